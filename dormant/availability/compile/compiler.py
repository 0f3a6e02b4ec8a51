"""From a model to an integrator: the steps that every question about unavailability shares."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

from dormant.availability.compile.integrator import Integrator
from dormant.availability.compile.parts import (
    PartModel,
    PartModeller,
    Renewals,
    Unit,
    UpkeepPrices,
)
from dormant.availability.compile.program import assemble
from dormant.availability.compile.tape import Tape, Value
from dormant.availability.compile.timetables import Timetable
from dormant.availability.fault_tree.conditioning import Algebra
from dormant.availability.fault_tree.expansion import Part, Tree
from dormant.availability.fault_tree.solver import Solver
from dormant.model.laws import CumulativeHazard
from dormant.model.model import Model


class Compiler:
    """`moving` and `drawn` are as for `Evaluator`."""

    def __init__(
        self,
        model: Model,
        renewals: Renewals | None = None,
        moving: Iterable[str] | None = None,
        drawn: Sequence[str] = (),
    ) -> None:
        self.model, self._modeller = model, PartModeller(model, renewals, drawn)
        life, names = model.service_life, set(model.searched if moving is None else moving)
        counts = [len(t.dates or ()) or life / (t.interval or life) for t in model.tests.values()]
        counts.append(life)  # for `YEARLY`

        @cache
        def round_count(timetables: frozenset[Timetable]) -> float:
            return sum(counts[each.test] * each.division for each in timetables)

        self.tape = Tape(round_count, {i for i, name in enumerate(model.tests) if name in names})
        self._part_models: dict[tuple[object, ...], PartModel] = {}
        self._coherent = True

    def part_model(self, part: Part) -> PartModel:
        key = (part.component, part.share, part.common_to, *part.turns.items())
        if key not in self._part_models:
            self._part_models[key] = self._modeller.part_model(part)
        return self._part_models[key]

    def value(self, part: Part) -> Value:
        return self.tape.part(self.part_model(part))

    def discount(self) -> Value:
        """What money at each time counts: it falls as a unit with a constant rate survives."""
        unit = Unit((CumulativeHazard(1.0, self.model.decay),))
        return self.tape.ite(self.tape.curve(unit), 0.0, 1.0)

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
