"""From a decision diagram to the zero-suppressed diagram of its minimal solutions (Rauzy, 1993).

Both are tables of rows (level, high, low), each after those it leads to. As a family of sets, row
0 is empty, row 1 holds only the empty set, and any other row holds the sets of `high`, each with
the level's variable added, and the sets of `low`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dormant.availability.fault_tree.bdd import too_large
from dormant.availability.fault_tree.bdd_table import Rows
from dormant.availability.kernel.jit import entry, inner
from dormant.model import size_limits

_FULL = -1
_HIGH_AGAIN, _LOW, _JOIN = range(3)  # the next step of a call that is under way


class _Store(NamedTuple):
    rows: Rows
    used: Rows  # one number: how many rows there are
    unique: Rows  # a hash table of the rows
    memory: Rows  # recent results of `_without`
    stack: Rows


def minimal_sets(diagram: Rows, root: int, is_monotone: bool) -> tuple[Rows, int]:
    """The rows of the family, and its root. It is quicker where no failure can mend the event."""
    capacity = 8 * len(diagram)
    while True:
        capacity = min(capacity, size_limits.DIAGRAM_NODES)
        slots = 2 << capacity.bit_length()
        store = _Store(
            rows=np.zeros((capacity, 3), np.int32),
            used=np.full(1, 2, np.int32),
            unique=np.zeros(slots, np.int32),
            memory=np.zeros((min(slots, 2**24), 3), np.int32),
            stack=np.zeros((diagram[0, 0] + 2, 4), np.int32),
        )
        store.rows[:2] = diagram[:2]
        top = _minimise(diagram, root, is_monotone, np.zeros(len(diagram), np.int64), store)
        if top != _FULL:
            return _reachable(store.rows[: max(top, 1) + 1], top)
        if capacity == size_limits.DIAGRAM_NODES:
            raise too_large()
        capacity *= 4


def _reachable(rows: Rows, top: int) -> tuple[Rows, int]:
    used, front = np.zeros(len(rows), bool), np.array([0, 1, top])
    while len(front):
        used[front] = True
        below = rows[front, 1:].ravel()
        front = np.unique(below[~used[below]])
    kept = rows[used]
    kept[:, 1:] = (np.cumsum(used) - 1)[kept[:, 1:]]
    return kept, len(kept) - 1 if top > 1 else top


@entry
def _minimise(
    diagram: Rows, root: int, is_monotone: bool, family: NDArray[np.int64], store: _Store
) -> int:
    """A solution with a variable is minimal if it holds no solution without that variable."""
    family[0], family[1] = 0, 1
    for place in range(2, len(diagram)):
        high, low = family[diagram[place, 1]], family[diagram[place, 2]]
        high = _without(high, low, is_monotone, store)
        if high == _FULL:
            return _FULL
        family[place] = _row(diagram[place, 0], high, low, store)
        if family[place] == _FULL:
            return _FULL
    return family[root]


@inner
def _without(sets: int, others: int, is_monotone: bool, store: _Store) -> int:
    """Those of the sets that hold none of the others. The recursion runs on `stack`.

    In a monotone diagram, one of the sets can hold one of the others only by being it.
    """
    rows, memory, stack = store.rows, store.memory, store.stack
    depth, result = 0, 0
    while True:
        while sets > 1 and rows[others, 0] < rows[sets, 0]:
            others = rows[others, 2]
        slot = _hash(sets, others, 0) & (len(memory) - 1)
        if sets == 0 or sets == others or (others == 1 and not is_monotone):
            result = 0
        elif sets == 1 or others <= 1:
            result = sets
        elif memory[slot, 0] == sets and memory[slot, 1] == others:
            result = memory[slot, 2]
        else:
            is_level = rows[sets, 0] == rows[others, 0]
            stack[depth, 0], stack[depth, 1] = sets, others
            stack[depth, 2] = _HIGH_AGAIN if is_level and not is_monotone else _LOW
            depth += 1
            sets = rows[sets, 1]
            others = rows[others, 1] if is_level else 0 if is_monotone else others
            continue
        while depth and stack[depth - 1, 2] == _JOIN:
            depth -= 1
            sets, others = stack[depth, 0], stack[depth, 1]
            result = _row(rows[sets, 0], stack[depth, 3], result, store)
            if result == _FULL:
                return _FULL
            slot = _hash(sets, others, 0) & (len(memory) - 1)
            memory[slot, 0], memory[slot, 1], memory[slot, 2] = sets, others, result
        if not depth:
            return result
        sets, others = stack[depth - 1, 0], stack[depth - 1, 1]
        if stack[depth - 1, 2] == _HIGH_AGAIN:
            stack[depth - 1, 2] = _LOW
            sets, others = result, rows[others, 2]
        else:
            stack[depth - 1, 2], stack[depth - 1, 3] = _JOIN, result
            sets = rows[sets, 2]


@inner
def _row(level: int, high: int, low: int, store: _Store) -> int:
    """The one row with these values."""
    rows, unique = store.rows, store.unique
    if high == 0:
        return low
    slot = _hash(high, low, level) & (len(unique) - 1)
    while unique[slot]:
        row = unique[slot]
        if rows[row, 0] == level and rows[row, 1] == high and rows[row, 2] == low:
            return row
        slot = (slot + 1) & (len(unique) - 1)
    row = store.used[0]
    if row == len(rows):
        return _FULL
    store.used[0] += 1
    unique[slot] = row
    rows[row, 0], rows[row, 1], rows[row, 2] = level, high, low
    return row


@inner
def _hash(a: int, b: int, c: int) -> int:
    return (a * 0x1E3779B97F4A7C15 + b * 0x42B2AE3D27D4EB4F + c * 0x165667B19E3779F9) >> 24
