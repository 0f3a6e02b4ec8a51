"""How the kernel is compiled and cached."""

import hashlib
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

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


def source_digest() -> str:
    """Numba's cache watches only the entry point's own file; this covers the others."""
    files = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def entry(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, say so, and keep the result wherever that is allowed."""
    try:
        compiled = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
        outlook = "This is done once."
    except RuntimeError:
        compiled = numba.njit(nogil=True, **_OPTIONS)(function)
        outlook = "To keep the result, set NUMBA_CACHE_DIR to a folder that you can write to."
    numba.core.event.register("numba:compile", _Notice(compiled, outlook))
    return compiled


class _Notice(numba.core.event.Listener):
    def __init__(self, compiled: Any, outlook: str) -> None:
        self.compiled, self.outlook = compiled, outlook

    def on_start(self, event: Any) -> None:
        if event.data["dispatcher"] is self.compiled:
            logging.getLogger("dormant").info(
                "Compiling the evaluator for this machine, in under half a minute. %s", self.outlook
            )

    def on_end(self, event: Any) -> None:
        pass
