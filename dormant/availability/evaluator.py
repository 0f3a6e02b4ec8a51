"""The one evaluator: a model's unavailability and upkeep, for one plan or a population."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dormant.availability import floods
from dormant.availability.compile.compiler import Compiler
from dormant.availability.compile.parts import Renewals
from dormant.availability.fault_tree.expansion import expand
from dormant.model.model import Model
from dormant.model.plan import Floats, Plan

_BATCH = 5e5  # the most effort in one call of the kernel, so that Ctrl-C is heard


@dataclass(frozen=True)
class Measures:
    """A value for each plan. `yearly` is there under ``measure: flood``, the last two if asked."""

    average: Floats
    upkeep: Floats
    yearly: Floats | None = None
    worst_year: Floats | None = None
    peak: Floats | None = None


class Evaluator:
    """Compiles a model once. It can be pickled, and used from several threads."""

    def __init__(self, model: Model, renewals: Renewals | None = None) -> None:
        compiler, tree = Compiler(model, renewals), expand(model)
        outputs = [compiler.solver(tree).solve(tree.root)]
        self._has_floods = model.objective.measure == "flood"
        if model.flood and self._has_floods:
            tree, lacking = floods.shortfalls(compiler, model.flood)
            outputs.append(0.0)
            for curve in floods.not_passed(compiler, model.flood, lacking).values():
                outputs[1] = compiler.tape.add_product(outputs[1], 1.0, curve)
        self._integrator = compiler.integrator(outputs, paying=tree.parts)
        self._upkeep = sum(compiler.part_model(part).upkeep for part in tree.parts)

    def effort(self, plans: Floats) -> Floats:
        """Roughly the microseconds that each plan takes, from its size alone."""
        return self._integrator.effort(plans)

    def check_size(self, plans: Floats) -> None:
        """Refuse plans that are too large to evaluate."""
        self._integrator.check_size(plans)

    def points(self, plan: Plan, times: ArrayLike) -> Floats:
        """The unavailability just before each time."""
        return self._integrator.just_before(plan, times)[0]

    def measure(self, plans: Floats, extremes: bool = False) -> Measures:
        """Plans have a column of years for every test; those not searched must not vary."""
        average, upkeep, yearly, worst_year, peak = np.zeros((5, len(plans)))
        size = 1
        if len(plans) > 1:
            size = int(np.clip(_BATCH / (self.effort(plans.min(axis=0)[None])[0] + 1), 1, 4096))
        for start in range(0, len(plans), size):
            batch = slice(start, start + size)
            found = self._integrator.integrate(plans[batch], extremes)
            average[batch], upkeep[batch] = found.averages[:, 0], found.upkeep + self._upkeep
            if self._has_floods:
                yearly[batch] = found.averages[:, 1]
            if extremes:
                worst_year[batch], peak[batch] = found.years[:, 0].max(axis=1), found.peaks[:, 0]
        return Measures(
            np.minimum(average, 1),
            upkeep,
            yearly if self._has_floods else None,
            np.minimum(worst_year, 1) if extremes else None,
            peak if extremes else None,
        )
