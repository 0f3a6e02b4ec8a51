import pytest


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "pump.csv").write_text(text, encoding="utf-8")
        return tmp_path / "pump.csv"

    return write
