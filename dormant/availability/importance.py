"""What the top's average would be with each part always failed, or never.

The top is linear in each part's probability q, with a slope B. One backward pass over the solved
tree gives every B, and then Q1 = Q + (1 - q) B and Q0 = Q - q B at each instant.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dormant.availability.averages import Averager
from dormant.availability.compile.compiler import Compiler
from dormant.availability.compile.tape import Tape, Value
from dormant.availability.fault_tree.bdd_table import BddTable
from dormant.availability.fault_tree.expansion import Tree, expand
from dormant.availability.fault_tree.solver import TakesDiagrams
from dormant.model.model import Model
from dormant.model.planning.plan import Floats, Plan

_CANCELLED = 1e-4  # below this share of Q, a difference has lost too many digits


@dataclass(frozen=True)
class PartAverages:
    """The top's `average` Q, and for each part named in `parts`, averages over the life."""

    average: float
    parts: tuple[str, ...]
    own: Floats  # the part's unavailability
    birnbaum: Floats  # Q1 - Q0
    saved: Floats  # Q - Q0
    if_failed: Floats  # Q1
    if_working: Floats  # Q0


def part_averages(model: Model, plan: Plan, tree: Tree | None = None) -> PartAverages:
    compiler, tree = Compiler(model), tree or expand(model)
    tape, trace = compiler.tape, _Trace(compiler.tape)
    averager = Averager(compiler, plan, tree.parts)
    chances = [tape.settled(compiler.value(part)) for part in tree.parts]
    firsts: dict[object, int] = {}  # copies that are tested alike have the same importance
    alike = [
        firsts.setdefault((part.component, part.common_to, frozenset(part.turns.items())), index)
        for index, part in enumerate(tree.parts)
    ]
    distinct = list(firsts.values())
    averager.check_size(2 * len({chances[i] for i in distinct if isinstance(chances[i], int)}))
    own = np.array([figures.average for figures in averager.of_parts()])
    inputs = [trace.record(chance) for chance in chances]
    root = compiler.solver(tree, trace, inputs.__getitem__).solve(tree.root)
    top, slopes = trace.value(root), trace.slopes(root)
    outputs = [x for i in distinct for x in (slopes[i], tape.times(chances[i], slopes[i]))]
    average, *rest = averager.averages([top, *outputs], top)
    birnbaum, saved = np.reshape(rest, (-1, 2)).T
    given = {1.0: average - saved + birnbaum, 0.0: average - saved}
    for state, averages in given.items():
        lost = np.flatnonzero(averages < _CANCELLED * average)
        tops = [_top_given(compiler, tree, chances, distinct[index], state) for index in lost]
        averages[lost] = Averager(compiler, plan, tree.parts).averages(tops) if tops else []
    names = tuple(part.name for part in tree.parts)
    rows = np.searchsorted(distinct, alike)
    columns = (column[rows] for column in (birnbaum, saved, given[1.0], given[0.0]))
    return PartAverages(average, names, own, *columns)


def _top_given(
    compiler: Compiler, tree: Tree, chances: Sequence[Value], index: int, state: float
) -> Value:
    solver = compiler.solver(tree, None, lambda i: state if i == index else chances[i])
    return solver.solve(tree.root)


class _Trace(TakesDiagrams):
    """The solver's algebra, with each step remembered, so that it can be walked backwards.

    Its values are the constants 0.0 and 1.0, and the numbers of its own steps.
    """

    def __init__(self, tape: Tape) -> None:
        self.tape = tape
        self.values: list[Value] = []
        self.operands: list[tuple[float | int, ...]] = []
        self.factors: dict[int, list[float]] = {}  # a whole diagram's slope for each operand

    def record(self, value: Value, *operands: float | int) -> int:
        self.values.append(value)
        self.operands.append(operands)
        return len(self.values) - 1

    def value(self, step: float | int) -> Value:
        return self.values[step] if isinstance(step, int) else step

    def ite(self, condition: float | int, then: float | int, otherwise: float | int) -> int:
        operands = (condition, then, otherwise)
        return self.record(self.tape.ite(*map(self.value, operands)), *operands)

    def any_of(self, values: Sequence[float | int]) -> float | int:
        """In pairs, so that each slope is a short product."""
        while len(values) > 1:
            pairs = [self.ite(a, 1.0, b) for a, b in zip(values[::2], values[1::2], strict=False)]
            values = [*pairs, *values[2 * len(pairs) :]]
        return values[0]

    def are_constant(self, values: Sequence[float | int]) -> bool:
        return all(type(self.value(step)) is float for step in values)

    def diagram(self, table: BddTable, chances: Sequence[float | int]) -> int:
        constants = [x for x in map(self.value, chances) if isinstance(x, float)]
        step = self.record(table.probability(constants), *chances)
        self.factors[step] = table.slopes(constants)
        return step

    def settled(self, value: float | int) -> float | int:
        return value

    def slopes(self, root: float | int) -> list[Value]:
        """How the root changes with each step."""
        tape = self.tape
        slopes: list[Value] = [0.0] * len(self.values)
        if not isinstance(root, int):
            return slopes
        slopes[root] = 1.0
        for step in range(root, -1, -1):
            if self.operands[step]:
                factors = self.factors.get(step) or self._factors_of_ite(step)
                for operand, factor in zip(self.operands[step], factors, strict=True):
                    if isinstance(operand, int):
                        slopes[operand] = tape.add_product(slopes[operand], slopes[step], factor)
        return slopes

    def _factors_of_ite(self, step: int) -> Sequence[Value]:
        chance, then, otherwise = map(self.value, self.operands[step])
        rise = self.tape.add_product(then, -1.0, otherwise)
        return rise, chance, self.tape.ite(chance, 0.0, 1.0)
