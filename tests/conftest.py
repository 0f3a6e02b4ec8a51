import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from dormant.cli.main import dormant

settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture
def cli():
    """Run the command line in this process. The result has exit_code, stdout and stderr."""
    return lambda *args: CliRunner().invoke(dormant, [str(a) for a in args], catch_exceptions=False)


@pytest.fixture
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
