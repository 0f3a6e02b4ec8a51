"""The binary decision diagram of one module, built with oxidd.

Its size hangs on the order of the variables, and no one order suits all trees. So several are
tried within a budget of nodes, which grows until one succeeds; the order that has got furthest
is a step ahead of the others. One more order joins them if the first budget is too small for all.
Budgets count nodes, never time, so a tree always gets one diagram.
"""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import TYPE_CHECKING, TypeVar

from dormant.availability.fault_tree.bdd_table import BddTable, table_of
from dormant.availability.fault_tree.graph import Graph, Node
from dormant.availability.fault_tree.variable_order import ORDERINGS, RESERVE
from dormant.model import size_limits
from dormant.model.errors import InputError

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction

T = TypeVar("T")

_NODES_AN_INPUT = 500  # the first budget, for each input of a gate
_FIRST_BUDGET = 1_000_000  # at most
_GROWTH = 4
_SPARE = 40  # for each input, the nodes spent on trying to better a diagram, beyond its own size
_SMALL = 2  # with this many nodes for each variable, no other order is worth a try
_SHALLOW = 2_000  # levels
_WORKER_STACK = 2**23  # bytes

_Gates = tuple[tuple[int, Node], ...]


@dataclass(frozen=True)
class _Attempt:
    """How many gates were built in an order; and if all were, the result and its size."""

    order: list[int]
    progress: int
    function: "BDDFunction | None" = None
    size: int = 0


def at_least(k: int, inputs: Sequence[T], ite: Callable[[T, T, T], T], no: T, yes: T) -> T:
    """`k` or more of the inputs, in any algebra that has if-then-else."""
    row = [yes] + [no] * k  # row[j]: j or more of the inputs so far
    for done, item in enumerate(inputs, 1):
        for j in range(min(k, done), max(0, k - len(inputs) + done - 1), -1):
            row[j] = ite(item, row[j - 1], row[j])
    return row[k]


def diagram_table(
    graph: Graph, gates: Sequence[int], hint: Sequence[int] | None = None
) -> BddTable:
    """The diagram of a module's gates. `hint` is an order of the variables to try first."""
    return remembered_table(tuple((gate, graph.nodes[gate]) for gate in gates), tuple(hint or ()))


@lru_cache(maxsize=32)
def remembered_table(gates: _Gates, hint: tuple[int, ...]) -> BddTable:
    """One study asks many questions of one tree, and each needs the same diagrams."""
    variables = {below for _, node in gates for below in node.inputs} - dict(gates).keys()

    def build() -> BddTable:
        best = _smallest(gates, hint)
        assert best.function is not None
        return table_of(best.function, best.order, best.size)

    return _with_stack(len(variables), build)


def too_large() -> InputError:
    return InputError(
        f"the tree needs a decision diagram of over {size_limits.DIAGRAM_NODES:,} nodes. "
        "Assess its subsystems apart, with --top."
    )


def _with_stack(levels: int, work: Callable[[], T]) -> T:
    """oxidd recurses once for each level, and would overflow an ordinary stack on a deep one."""
    # Its own threads do none of that work here, yet each would reserve 1 GiB of address space.
    os.environ.setdefault("OXIDD_STACK_SIZE", str(_WORKER_STACK))
    if levels <= _SHALLOW:
        return work()
    with ThreadPoolExecutor(1) as pool:
        before = threading.stack_size(min(levels // 1024 + 4, 255) * 2**20)
        try:
            done = pool.submit(work)
        finally:
            threading.stack_size(before)
        return done.result()


def _smallest(gates: _Gates, hint: tuple[int, ...]) -> _Attempt:
    body = {gate: node.inputs for gate, node in gates}
    orders: list[Callable[[], list[int]]] = [partial(list, hint)] if hint else []
    orders += [cache(partial(ordering, body)) for ordering in ORDERINGS]
    inputs = sum(map(len, body.values()))
    budget = min(_NODES_AN_INPUT * inputs, _FIRST_BUDGET + _GROWTH * inputs)
    too_few, progress = dict.fromkeys(orders, 0), dict.fromkeys(orders, 0)
    leaders, reserve = orders[:1], [cache(partial(RESERVE, body))]
    while min(too_few.values()) < size_limits.DIAGRAM_NODES:
        best = None
        for order in orders:
            allowed = budget if order in leaders else budget // _GROWTH
            allowed = min(allowed, size_limits.DIAGRAM_NODES)
            if best:
                allowed = min(allowed, min(best.size, _FIRST_BUDGET) + _SPARE * inputs)
            failed = too_few.setdefault(order, 0)
            if allowed <= failed or (best and (allowed < 2 * failed or order in leaders)):
                continue
            attempt = _attempt(gates, order(), allowed)
            too_few[order], progress[order] = allowed, attempt.progress
            if attempt.size and (not best or attempt.size < best.size):
                best = attempt
                if best.size <= _SMALL * (len(best.order) + 2):
                    break
        if best:
            return best
        orders.sort(key=progress.__getitem__, reverse=True)
        leaders = [orders[0], *reserve]
        orders, reserve, budget = [*leaders, *orders[1:]], [], budget * _GROWTH
    raise too_large()


def _attempt(gates: _Gates, order: list[int], budget: int) -> _Attempt:
    from oxidd.bdd import BDDFunction, BDDManager
    from oxidd.util import DDMemoryError

    # Near its capacity the manager collects garbage, at no fixed moment; the budget ends before.
    # With a cache much smaller than that, one operation can repeat its work without end.
    manager = BDDManager(budget * 9 // 8 + 100, budget // 2 + 1, 1)
    manager.add_vars(len(order))
    no, yes = manager.false(), manager.true()
    stride, progress = len(order) // 500 + 1, 0  # counting nodes takes a step for each variable
    span = {node: (level, level) for level, node in enumerate(order)}  # the levels under each

    def ite(condition: BDDFunction, then: BDDFunction, otherwise: BDDFunction) -> BDDFunction:
        if manager.gc_count():
            raise DDMemoryError
        return condition.ite(then, otherwise)

    try:
        built = {node: manager.var(level) for level, node in enumerate(order)}
        for done, (number, node) in enumerate(gates, 1):
            # From the bottom up, so that each step adds to the top and copies little.
            ranked = sorted(node.inputs, key=span.__getitem__, reverse=True)
            span[number] = span[ranked[-1]][0], max(span[below][1] for below in ranked)
            inputs = [built[below] for below in ranked]
            built[number] = ~inputs[0] if node.is_not else at_least(node.k, inputs, ite, no, yes)
            if done % stride == 0 or done == len(gates):
                if manager.num_inner_nodes() > budget or manager.gc_count():
                    return _Attempt(order, progress)
                progress = done
    except DDMemoryError:
        return _Attempt(order, progress)
    root = built[gates[-1][0]]
    return _Attempt(order, progress, root, root.node_count())
