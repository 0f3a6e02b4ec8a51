"""From a model to an integrator: the steps that every question about unavailability shares."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from dormant.availability.compile.integrator import Integrator
from dormant.availability.compile.parts import (
    PartModel,
    PartModeller,
    Renewals,
    Timetable,
    Unit,
    UpkeepPrices,
)
from dormant.availability.compile.program import assemble
from dormant.availability.compile.tape import Tape, Value
from dormant.availability.fault_tree.conditioning import Algebra
from dormant.availability.fault_tree.expansion import Part, Tree
from dormant.availability.fault_tree.solver import Solver
from dormant.model.model import Model


class Compiler:
    def __init__(self, model: Model, renewals: Renewals | None = None) -> None:
        self.model, self._modeller = model, PartModeller(model, renewals)
        tests = list(model.tests.values())

        @cache
        def test_times(timetables: frozenset[Timetable]) -> float:
            return sum(model.service_life / tests[c.test].interval * c.division for c in timetables)

        self.tape = Tape(test_times, {i for i, test in enumerate(tests) if test.bounds})
        self._part_models: dict[tuple[object, ...], PartModel] = {}
        self._coherent = True

    def part_model(self, part: Part) -> PartModel:
        key = (part.component, part.share, part.common_to, *part.turns.items())
        if key not in self._part_models:
            self._part_models[key] = self._modeller.part_model(part)
        return self._part_models[key]

    def value(self, part: Part) -> Value:
        return self.tape.part(self.part_model(part))

    def solver(
        self,
        tree: Tree,
        algebra: Algebra | None = None,
        value_of: Callable[[int], Any] | None = None,
    ) -> Solver:
        """A solver for the tree; by default on the tape, from its parts' own curves."""
        self._coherent &= not any(node.is_not for node in tree.graph.nodes)
        return Solver(tree, algebra or self.tape, value_of or (lambda i: self.value(tree.parts[i])))

    def integrator(
        self, outputs: Sequence[Value], paying: Sequence[Part] = (), noise: float = 0
    ) -> Integrator:
        """The integrator for these outputs, and for the upkeep of the units of these parts."""
        prices_of: dict[Unit, UpkeepPrices] = {}
        for part in paying:
            for unit, prices in self.part_model(part).units:
                if any(prices):
                    before = prices_of.get(unit, UpkeepPrices(0, 0))
                    prices_of[unit] = UpkeepPrices(before[0] + prices[0], before[1] + prices[1])
        program = assemble(
            self.model, self.tape, outputs, prices_of, watch_curves=not self._coherent
        )
        return Integrator(self.model, program, self._coherent, noise)
