import pytest

import dormant


@pytest.fixture
def load(tmp_path):
    """Read this text as the file tree.xml."""

    def load(text, top=None):
        path = tmp_path / "tree.xml"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return dormant.load(path, top=top)

    return load


@pytest.fixture
def written(tmp_path):
    """Save a model as out.xml, and give its path."""

    def written(model):
        dormant.save(model, tmp_path / "out.xml")
        return tmp_path / "out.xml"

    return written
