"""Compiled code on disk is never stale, and a disk that fails costs only time."""

import importlib.util
import logging

import pytest

import dormant
from dormant.availability.kernel import cache, layout, run
from dormant.availability.kernel.jit import entry


@pytest.fixture
def compiled(tmp_path, monkeypatch):
    """Compiles a function afresh from a source file whose constant is given."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    cache._say_once.cache_clear()

    def load(constant):
        (source := tmp_path / "sample.py").write_text(f"def add(x):\n    return x + {constant}\n")
        spec = importlib.util.spec_from_file_location("sample", source)
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        module.add.__module__ = __name__
        return entry(module.add)

    return load


def test_changed_code_never_loads_the_old_and_a_damaged_file_is_compiled_again(
    compiled, tmp_path, caplog
):
    assert (compiled(1)(1), compiled(2)(1)) == (2, 3)
    assert [r.levelno for r in caplog.records if "Compiling" in r.message] == [logging.WARNING]
    again = compiled(1)
    assert (again(1), sum(again.stats.cache_hits.values())) == (2, 1)
    for file in (tmp_path / "cache" / "dormant").iterdir():
        file.write_bytes(file.read_bytes()[:100])
    assert compiled(2)(1) == 3


def test_a_folder_that_cannot_be_written_gives_a_warning(compiled, tmp_path, caplog):
    (tmp_path / "cache").write_text("a file is in the way")
    assert compiled(1)(1) == 2
    assert "could not be saved" in caplog.text


def test_a_numba_without_the_private_parts_uses_its_own_cache(compiled, monkeypatch, caplog):
    def missing(function):
        raise ImportError

    monkeypatch.setattr(cache, "_Cache", missing)
    assert compiled(1)(1) == 2
    assert "does not know numba" in caplog.text


def test_a_loop_that_ends_at_its_limit_is_reported_once(monkeypatch, caplog):
    real = run.run

    def rough(work, *rest):
        real(work, *rest)
        work.state[layout.ROUGH] = 1

    cost = dormant.CostFunction(dormant.load("example:gate"))
    cost.assess()
    assert "accuracy" not in caplog.text
    monkeypatch.setattr(run, "run", rough)
    cost.assess()
    assert caplog.text.count("the promised accuracy") == 1
