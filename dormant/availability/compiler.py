"""From a model to a machine: the steps that every question about unavailability shares."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from dormant.availability.machine import Machine
from dormant.availability.program import assemble
from dormant.availability.solver import Algebra, Solver
from dormant.availability.tape import Tape, Value
from dormant.availability.tree import Part, Tree
from dormant.availability.units import Bill, Clock, Lowering, Makeup, Renewals, Unit
from dormant.model.model import Model


class Compiler:
    def __init__(self, model: Model, renewals: Renewals | None = None) -> None:
        self.model, self._lowering = model, Lowering(model, renewals)
        tests = list(model.tests.values())

        @cache
        def strokes(clocks: frozenset[Clock]) -> float:
            return sum(model.service_life / tests[c.test].interval * c.division for c in clocks)

        self.tape = Tape(strokes, {i for i, test in enumerate(tests) if test.bounds})
        self._makeups: dict[tuple[object, ...], Makeup] = {}
        self._coherent = True

    def makeup(self, part: Part) -> Makeup:
        key = (part.component, part.share, part.common_to, *part.turns.items())
        if key not in self._makeups:
            self._makeups[key] = self._lowering.makeup(part)
        return self._makeups[key]

    def value(self, part: Part) -> Value:
        return self.tape.part(self.makeup(part))

    def solver(
        self,
        tree: Tree,
        algebra: Algebra | None = None,
        value_of: Callable[[int], Any] | None = None,
    ) -> Solver:
        """A solver for the tree; by default on the tape, from its parts' own curves."""
        self._coherent &= not any(node.is_not for node in tree.graph.nodes)
        return Solver(tree, algebra or self.tape, value_of or (lambda i: self.value(tree.parts[i])))

    def machine(
        self, outputs: Sequence[Value], paying: Sequence[Part] = (), noise: float = 0
    ) -> Machine:
        """The machine for these outputs, and for the upkeep of the units of these parts."""
        bills: dict[Unit, Bill] = {}
        for part in paying:
            for unit, bill in self.makeup(part).units:
                if any(bill):
                    before = bills.get(unit, Bill(0, 0))
                    bills[unit] = Bill(before[0] + bill[0], before[1] + bill[1])
        program = assemble(self.model, self.tape, outputs, bills, watch_curves=not self._coherent)
        return Machine(self.model, program, self._coherent, noise)
