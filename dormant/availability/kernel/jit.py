"""How the kernel is compiled."""

from collections.abc import Callable
from typing import Any

import numba
from numba.extending import intrinsic

from dormant.availability.kernel.cache import use_cache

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


operation: Callable[..., Any] = intrinsic
"""For an operation that is written for LLVM. Its first argument is numba's, and never passed."""


def apart(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a routine that is compiled and kept by itself, and that the kernel calls by address."""
    return entry(function, no_cpython_wrapper=True)


def entry(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    """Compile on first use, say so, and keep the result wherever that is allowed."""
    compiled: Any = numba.njit(nogil=True, **_OPTIONS | options)(function)
    use_cache(compiled)
    return compiled
