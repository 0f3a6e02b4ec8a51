"""The binary decision diagram of one module, flattened to a list."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from dormant.availability.graph import Graph
from dormant.model import limits
from dormant.model.errors import InputError

T = TypeVar("T")
Branch = tuple[int, int, int]
"""A variable (a graph node), and where to go if it has failed and if not.

Place 0 is false, place 1 is true, and place i + 2 is branch i of the list.
"""


def at_least(k: int, inputs: Sequence[T], ite: Callable[[T, T, T], T], no: T, yes: T) -> T:
    """`k` or more of the inputs, in any algebra that has if-then-else."""
    row = [yes] + [no] * k  # row[j]: j or more of the inputs so far
    for done, item in enumerate(inputs, 1):
        for j in range(min(k, done), max(0, k - len(inputs) + done - 1), -1):
            row[j] = ite(item, row[j - 1], row[j])
    return row[k]


def diagram(
    graph: Graph, gates: Sequence[int], variables: Sequence[int], keep_order: bool = False
) -> tuple[list[Branch], int]:
    """The branches, each after those it leads to, and the root's place.

    `gates` and `variables` are a module's body. With `keep_order`, the caller knows a good order.
    """
    from oxidd.bdd import BDDFunction, BDDManager
    from oxidd.util import DDMemoryError

    manager = BDDManager(limits.DIAGRAM_NODES, 1 << 16, 1)
    manager.add_vars(len(variables))
    no, yes = manager.false(), manager.true()
    built = {node: manager.var(level) for level, node in enumerate(variables)}
    try:
        for number in gates:
            node = graph.nodes[number]
            inputs = [built[below] for below in reversed(node.inputs)]
            built[number] = (
                ~inputs[0] if node.is_not else at_least(node.k, inputs, BDDFunction.ite, no, yes)
            )
    except DDMemoryError:
        raise InputError(
            f"the tree needs a decision diagram of over {limits.DIAGRAM_NODES:,} nodes. "
            "Assess its subsystems apart, with --top."
        ) from None
    branches: list[Branch] = []
    place, stack = {no: 0, yes: 1}, [built[gates[-1]]]
    while stack:
        function = stack[-1]
        if function in place:
            stack.pop()
            continue
        high, low = function.cofactors() or (no, no)
        if high in place and low in place:
            place[function] = len(branches) + 2
            branches.append((variables[function.node_var() or 0], place[high], place[low]))
        else:
            stack += (high, low)
    return branches, place[built[gates[-1]]]
