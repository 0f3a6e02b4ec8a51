"""How the kernel is compiled and cached."""

import hashlib
import logging
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, NullCache

_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
}

_INNER: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}

inner: Callable[..., Any] = numba.njit(**_INNER)
"""For functions that only the kernel calls: no reference counts, no checks for division by zero."""

small: Callable[..., Any] = numba.njit(forceinline=True, **_INNER)
"""For those that must melt into their caller's loop, so that it can use vector instructions."""

once: Callable[..., Any] = numba.njit(inline="always", **_INNER)
"""For those that are called in one place and call much else: each level of calls recompiles it."""


def entry(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, say so, and keep the result wherever that is allowed."""
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    try:
        compiled._cache = _Cache(function)
    except RuntimeError:  # numba found no folder that it may write to
        compiled._cache = _NoCache()
    return compiled


def _announce(outlook: str) -> None:
    message = "Compiling for this machine, which takes up to half a minute. %s"
    logging.getLogger("dormant").info(message, outlook)


class _Cache(FunctionCache):
    """Numba's disk cache, with two changes."""

    def _index_key(self, signature: Any, generator: Any) -> Any:
        """Numba watches only the entry point's own file. This covers all that it calls."""
        files = sorted(Path(__file__).parent.glob("*.py"))
        digest = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
        return *super()._index_key(signature, generator), digest

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import its whole compiler, which doubles a command's time."""
        try:
            found = self._load_overload(signature, context)
        except (OSError, EOFError, pickle.UnpicklingError):
            found = None
            self.flush()
        if found is None:
            _announce("This is done once.")
        return found


class _NoCache(NullCache):
    def load_overload(self, signature: Any, context: Any) -> None:
        _announce("To keep the result, set NUMBA_CACHE_DIR to a folder that you can write to.")
