"""Compiled code on disk, under a name that stale code can never have.

Numba's own cache watches one source file, and writes its index before its data. Here each entry is
one file, written whole, and named by a digest of all the sources, the versions and the processor.
"""

import hashlib
import inspect
import logging
import os
import pickle
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numba

_LOG = logging.getLogger("dormant")
_COMPILING = "Compiling for this machine, which takes up to half a minute. This is done once."
_NOT_KEPT = (
    "warning: the compiled code could not be saved, so the next run will compile it again. "
    "Free some disk space, or set NUMBA_CACHE_DIR to a folder that you can write to."
)


def use_cache(compiled: Any) -> None:
    """Give a numba function our cache; or numba's own, if this numba lacks what ours needs."""
    try:
        compiled._cache = _Cache(compiled.py_func)
    except (ImportError, AttributeError, TypeError):
        _say_once(
            f"warning: this release does not know numba {numba.__version__}, so it starts more "
            "slowly and does not say when it compiles. Upgrade dormant, or install an older numba."
        )
        compiled.enable_caching()


class _Cache:
    """What numba asks of a cache."""

    def __init__(self, function: Any) -> None:
        from numba.core.compiler import CompileResult
        from numba.core.serialize import dumps

        self._reduce, self._rebuild = CompileResult._reduce, CompileResult._rebuild
        self._dumps, self._name, self.cache_path = dumps, function.__name__, None
        self._sources = [Path(inspect.getfile(function))]
        if self._sources[0].is_relative_to(Path(__file__).parent):
            self._sources = sorted(Path(__file__).parent.rglob("*.py"))

    def load_overload(self, signature: Any, context: Any) -> Any:
        for folder in _folders():
            try:
                data = (folder / self._file_name(signature, context)).read_bytes()
                return self._rebuild(context, *pickle.loads(data))
            except Exception:  # a file that is missing or cut short fails in many ways
                continue
        _say_once(_COMPILING)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        name = self._file_name(signature, result.target_context)
        data = self._dumps(self._reduce(result))
        if not any(_written(folder / name, data) for folder in _folders()):
            _say_once(_NOT_KEPT)

    def _file_name(self, signature: Any, context: Any) -> str:
        triple, processor, features = context.codegen().magic_tuple()
        facts = (signature, triple, features, numba.__version__, sys.version)
        digest = hashlib.sha256(str(facts).encode())
        for source in self._sources:
            digest.update(source.read_bytes())
        return f"{self._name}-{processor}-{digest.hexdigest()[:32]}.nbc"


@cache
def _say_once(message: str) -> None:
    _LOG.warning(message)


def _folders() -> list[Path]:
    """The folder that the user names; or else the package's own, and then the user's cache."""
    if named := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(named) / "dormant"]
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return [
        Path(__file__).with_name("__pycache__"),
        Path(home or os.path.expanduser("~/.cache")) / "dormant",
    ]


def _written(path: Path, data: bytes) -> bool:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            whole = Path(folder) / path.name
            whole.write_bytes(data)
            whole.replace(path)
    except OSError:
        return False
    return True
