"""Minimal cut sets: counted exactly, and listed from the likeliest without listing them all.

A cut set is a least set of parts whose failure, with all others working, gives the event. So a
negated part is in none, and an event that holds while everything works has one, which is empty.
"""

import heapq
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from dormant.availability.fault_tree.bdd import at_least, diagram_table
from dormant.availability.fault_tree.expansion import Tree
from dormant.availability.fault_tree.graph import FALSE, TRUE
from dormant.availability.fault_tree.modules import body_of, find_modules, simplified
from dormant.availability.fault_tree.variable_order import copies_side_by_side

_NO_SET, _EMPTY_SET = 0, 1
_LOG_OF_ZERO = -1e9
_Row = tuple[int, int, int]


@dataclass(frozen=True)
class CutSets:
    """Families of sets, by number: no set, the empty set, each part alone, then one for each row.

    A row (a, b, c) holds each set of a joined with each of b, and the sets of c.
    """

    _names: Sequence[str] = field(repr=False)
    _rows: Sequence[_Row] = field(repr=False)
    _root: int

    @cached_property
    def count(self) -> int:
        counts = [0, 1] + [1] * len(self._names)
        for item, high, low in self._rows:
            counts.append(counts[item] * counts[high] + counts[low])
        return counts[self._root]

    @cached_property
    def orders(self) -> dict[str, int]:
        """For each part that is in a cut set, the size of the smallest that holds it."""
        least = [math.inf, 0] + [1] * len(self._names)
        for item, high, low in self._rows:
            least.append(min(least[item] + least[high], least[low]))
        around = [math.inf] * len(least)  # the fewest parts that make a family's set a cut set
        around[self._root] = 0
        for row, (item, high, low) in enumerate(reversed(self._rows), 1):
            if (rest := around[-row]) < math.inf:
                around[item] = min(around[item], rest + least[high])
                around[high] = min(around[high], rest + least[item])
                around[low] = min(around[low], rest)
        rests = zip(self._names, around[2:], strict=False)
        return {name: int(rest) + 1 for name, rest in rests if rest < math.inf}

    @property
    def singles(self) -> list[str]:
        """The single points of failure, in the tree's order."""
        return [name for name, order in self.orders.items() if order == 1]

    def leading(self, weights: Mapping[str, float]) -> Iterator[tuple[str, ...]]:
        """Every cut set, by falling product of its parts' weights. Each is found when asked for."""
        first_row = len(self._names) + 2
        best = [-math.inf, 0.0]  # the logarithm of the greatest product in each family
        best += [math.log(w) if (w := weights.get(n, 0)) > 0 else _LOG_OF_ZERO for n in self._names]
        for item, high, low in self._rows:
            best.append(max(best[item] + best[high], best[low]))
        # An entry is a choice half made: its parts so far, and the families still to choose from,
        # both as linked lists. It ranks by how far its best outcome falls short of the very best.
        turn = itertools.count(1)
        heap: list[tuple[float, int, Any, Any]] = [(0.0, 0, None, (self._root, None))]
        while heap and self._root != _NO_SET:
            shortfall, _, parts, pending = heapq.heappop(heap)
            while pending:
                family, pending = pending
                if family >= first_row:
                    item, high, low = self._rows[family - first_row]
                    lead = best[item] + best[high] - best[low]
                    take, skip = (item, (high, pending)), (low, pending)
                    pending, other = (take, skip) if lead >= 0 else (skip, take)
                    if low != _NO_SET:
                        heapq.heappush(heap, (shortfall + abs(lead), next(turn), parts, other))
                elif family != _EMPTY_SET:
                    parts = (family, parts)
            chosen = []
            while parts:
                part, parts = parts
                chosen.append(part)
            yield self._named(chosen)

    def _named(self, families: list[int]) -> tuple[str, ...]:
        return tuple(self._names[family - 2] for family in sorted(families))


def cut_sets(tree: Tree, root: int | None = None) -> CutSets:
    """The minimal cut sets of a node of the tree; by default, of its top."""
    root = simplified(tree.graph, tree.root if root is None else root)
    families = _Families(tree, root)
    top = _EMPTY_SET if families.at_rest[root] else families.of[root]
    return CutSets([part.name for part in tree.parts], families.rows, top)


class _Families:
    """For each module, the least sets of failures that change it from what it is with none."""

    def __init__(self, tree: Tree, root: int) -> None:
        self.tree, self.graph = tree, tree.graph
        self.rows: list[_Row] = []
        self.of = {FALSE: _NO_SET, TRUE: _NO_SET}
        self.at_rest = {FALSE: False, TRUE: True}
        modules = find_modules(self.graph, root)
        for number in self.graph.under(root) if root > TRUE else ():
            node = self.graph.nodes[number]
            true = sum(self.at_rest[below] for below in node.inputs)
            self.at_rest[number] = node.is_not or 0 < node.k <= true
            if not node.inputs:
                self.of[number] = node.part + 2
            elif number in modules:
                self.of[number] = self._module(number, modules)

    def _row(self, item: int, high: int, low: int) -> int:
        if _NO_SET in (item, high):
            return low
        self.rows.append((item, high, low))
        return len(self.tree.parts) + 1 + len(self.rows)

    def _module(self, module: int, modules: set[int]) -> int:
        node = self.graph.nodes[module]
        if node.is_not:
            return self.of[node.inputs[0]]
        if not modules.issuperset(node.inputs) or len(set(node.inputs)) < len(node.inputs):
            return self._through_diagram(module, modules)
        state = self.at_rest[module]
        alike = [self.of[below] for below in node.inputs if self.at_rest[below] == state]
        needed = len(alike) - node.k + 1 if state else node.k - (len(node.inputs) - len(alike))
        return at_least(needed, alike[::-1], self._row, _NO_SET, _EMPTY_SET)

    def _through_diagram(self, module: int, modules: set[int]) -> int:
        from dormant.availability.fault_tree.zdd import minimal_sets

        gates, variables = body_of(self.graph, module, modules)
        hint = copies_side_by_side(self.tree, variables)
        order, rows, root = diagram_table(self.graph, gates, hint)
        if root <= TRUE:
            return _NO_SET
        # Restate the diagram in changes: of each variable, and of the module.
        inverted = np.array([*(self.at_rest[variable] for variable in order), False, False])
        rows = np.where(inverted[rows[:, :1]], rows.take([0, 2, 1], axis=1), rows)
        if self.at_rest[module]:
            rows[2:, 1:] ^= rows[2:, 1:] <= TRUE
        is_monotone = not any(self.at_rest[node] for node in (*variables, *gates))
        rows, root = minimal_sets(rows, root, is_monotone)
        items, families = [self.of[variable] for variable in order], [_NO_SET, _EMPTY_SET]
        for level, high, low in zip(*rows[2:].T.tolist(), strict=True):
            families.append(self._row(items[level], families[high], families[low]))
        return families[root]
