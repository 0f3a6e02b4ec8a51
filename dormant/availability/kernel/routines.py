"""The kinds of curve that many models lack. Each is compiled apart, when a model first has one.

The kernel calls their two routines by address: one builds a curve, and one loads its values.
"""

from importlib import import_module
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import cgutils

from dormant.availability.kernel import layout
from dormant.availability.kernel.jit import operation
from dormant.availability.kernel.rows import RowType, as_rows_type

_HOMES = {
    layout.HISTORY: ("history", "build_history", "load_history"),
    layout.STAGES: ("stages", "build_stages", "load_stages"),
    layout.WINDOW: ("windows", "build_window", "load_window"),
}
_ADDRESSES: dict[int, np.ndarray] = {}  # of what this process has compiled or loaded
_LOADING = (RowType(types.int64), types.int64, RowType(types.float64))  # after the first two


def link(work: layout.Workspace, kinds: frozenset[int]) -> None:
    """Enter the addresses of the routines for these kinds of curve."""
    if kinds - _ADDRESSES.keys():
        given = numba.typeof(work)
        inside = types.NamedTuple(list(map(as_rows_type, given)), layout.Workspace)
        for kind in kinds:
            _ADDRESSES[kind] = _compiled(kind, (inside, numba.from_dtype(layout.CURVE)))
    for kind in kinds:
        work.routines[kind] = _ADDRESSES[kind]


def _compiled(kind: int, arguments: tuple[Any, Any]) -> np.ndarray:
    name, *routines = _HOMES[kind]
    module, addresses = import_module(f"dormant.availability.kernel.curves.{name}"), []
    for routine, signature in zip(routines, (arguments, arguments + _LOADING), strict=True):
        function = getattr(module, routine)
        function.compile(signature)
        result = function.overloads[signature]
        addresses.append(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))
    return np.array(addresses)


def _call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    convention, given, kinds = context.call_conv, signature.return_type, signature.args[1:]
    function = builder.inttoptr(values[0], convention.get_function_type(given, kinds).as_pointer())
    status, result = convention.call_function(builder, function, given, kinds, values[1:])
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)
    return result


@operation
def build_at(typing: Any, address: Any, w: Any, curve: Any) -> Any:
    """Build a curve by the routine at an address, and give its upkeep."""
    return types.float64(address, w, curve), _call


@operation
def load_at(typing: Any, address: Any, w: Any, curve: Any, pieces: Any, n: Any, out: Any) -> Any:
    """Load a curve at the nodes of n spans, by the routine at an address."""
    return types.none(address, w, curve, *_LOADING), _call
