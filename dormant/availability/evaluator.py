"""The one evaluator: a model's unavailability and upkeep, for one plan or a population."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dormant.availability import floods
from dormant.availability.compile.compiler import Compiler
from dormant.availability.compile.integrator import Integrals
from dormant.availability.compile.parts import Renewals
from dormant.availability.fault_tree.expansion import expand
from dormant.model.model import Model
from dormant.model.planning.plan import Floats, Plan, Plans, stacked
from dormant.model.values.planning_kinds import NEVER
from dormant.model.values.quantities import SAME_INSTANT

_BATCH = 5e5  # the most effort in one call of the kernel, so that Ctrl-C is heard


@dataclass(frozen=True)
class Measures:
    """A value for each plan. Upkeep is discounted, and so is `priced`, the risk that is paid for.

    `yearly` is there under ``measure: flood``, and the last three if extremes were asked for.
    """

    average: Floats
    upkeep: Floats
    priced: Floats
    yearly: Floats | None = None
    worst_year: Floats | None = None
    peak: Floats | None = None
    worst_yearly: Floats | None = None


@dataclass(frozen=True)
class YearlyRisk:
    """For each whole year of the life: its average, and under ``measure: flood`` its `yearly`.

    `peaks`, where it is given, also has a place for any part of a year at the end.
    """

    average: Floats
    yearly: Floats | None
    peaks: Floats | None = None


class Evaluator:
    """Compiles a model once. It can be pickled, and used from several threads.

    Only the tests that are `moving` (by default, those searched) may differ within a batch of
    plans. The hazards of the components that are `drawn` can be multiplied, sample by sample.
    """

    def __init__(
        self,
        model: Model,
        renewals: Renewals | None = None,
        moving: Iterable[str] | None = None,
        drawn: Sequence[str] = (),
    ) -> None:
        self.model = model = model.checked()
        compiler, tree = Compiler(model, renewals, moving, drawn), expand(model)
        outputs = {"average": compiler.solver(tree).solve(tree.root)}
        if model.flood and model.objective.measure == "flood":
            tree, lacking = floods.shortfalls(compiler, model.flood)
            outputs["yearly"] = floods.not_passed(compiler, lacking, model.service_life)
            if model.service_life > 1 and model.service_life % 1:
                outputs["each_year"] = floods.not_passed(compiler, lacking, 1.0)
        if model.objective.discount:
            risk = outputs.get("yearly", outputs["average"])
            outputs["priced"] = compiler.tape.times(compiler.discount(), risk)
        self._outputs = {name: i for i, name in enumerate(outputs)}
        self._integrator = compiler.integrator(list(outputs.values()), paying=tree.parts)
        self._revealed = [r for part in tree.parts if (r := compiler.part_model(part).revealed)]
        self._upkeep = self._revealed_upkeep(np.ones((1, len(drawn))))[0]

    def effort(self, plans: Plans) -> Floats:
        """Roughly the microseconds that each plan takes, from its size alone."""
        return self._integrator.effort(plans)

    def check_size(self, plans: Plans) -> None:
        """Refuse plans that are too large to evaluate."""
        self._integrator.check_size(plans)

    def points(self, plan: Plan, times: ArrayLike) -> Floats:
        """The unavailability just before each time."""
        when = np.atleast_1d(np.asarray(times, dtype=float))
        found = self._integrator.just_before(plan, when)[0]
        if self.model.start and (at_start := when < SAME_INSTANT).any():  # a round may fall there
            idle = Plan(dict.fromkeys(self.model.tests, NEVER))
            found[at_start] = self._integrator.just_before(idle, 0.0)[0, 0]
        return found

    def by_year(self, plan: Plan, factors: Floats | None = None) -> YearlyRisk:
        """With `factors`, as for `sample`, there is a row of years for each sample."""
        plans, floods = stacked(self.model, [plan]), self._output("each_year", "yearly")
        if factors is None:
            years = self._integrator.integrate(plans, True).years[0]
        else:
            samples = self._integrator.sample(plans, factors, True)
            years = np.stack([each.years[0] for each in samples], axis=1)
        return YearlyRisk(np.minimum(years[0], 1), years[floods] if floods else None)

    def measure(self, plans: Plans, extremes: bool = False) -> Measures:
        found = self._integrals(plans, extremes)
        return joined([self._measures(each, self._upkeep, extremes) for each in found])

    def measure_years(self, plans: Plans) -> tuple[Measures, YearlyRisk]:
        """As `measure` with extremes; and a row of years for each plan."""
        found = joined(self._integrals(plans, extremes=True))
        years, floods = found.years, self._output("each_year", "yearly")
        yearly = years[:, floods] if floods else None
        risk = YearlyRisk(np.minimum(years[:, 0], 1), yearly, found.year_peaks[:, 0])
        return self._measures(found, self._upkeep, extremes=True), risk

    def sample(self, plans: Plans, factors: Floats, extremes: bool = False) -> Measures:
        """As `measure`, with a row for each sample and a column for each plan.

        `factors` has a row for each sample, and a column for each component that is `drawn`.
        """
        upkeep = self._revealed_upkeep(factors)
        samples = zip(self._integrator.sample(plans, factors, extremes), upkeep, strict=True)
        return joined([self._measures(*each, extremes) for each in samples], np.stack)

    def _integrals(self, plans: Plans, extremes: bool) -> list[Integrals]:
        plans, size = plans.remembering(), 1
        if len(plans) > 1:
            size = int(np.clip(_BATCH / (self._integrator.most_effort(plans) + 1), 1, 4096))
        batches = (
            [plans]
            if len(plans) <= size
            else [plans[i : i + size] for i in range(0, len(plans), size)]
        )
        return [self._integrator.integrate(batch, extremes) for batch in batches]

    def _measures(self, found: Integrals, upkeep: float, extremes: bool) -> Measures:
        averages, floods = found.averages, self._output("each_year", "yearly")
        average = np.minimum(averages[:, 0], 1)
        priced = self._output("priced", "yearly")
        return Measures(
            average=average,
            upkeep=found.upkeep + upkeep,
            priced=averages[:, priced] if priced else average,
            yearly=averages[:, self._output("yearly")] if floods else None,
            worst_year=np.minimum(found.years[:, 0].max(axis=1), 1) if extremes else None,
            peak=found.peaks[:, 0] if extremes else None,
            worst_yearly=found.years[:, floods].max(axis=1) if extremes and floods else None,
        )

    def _output(self, *names: str) -> int:
        """The first of these outputs that the program has; or else 0, which is the top."""
        return next((self._outputs[name] for name in names if name in self._outputs), 0)

    def _revealed_upkeep(self, factors: Floats) -> Floats:
        life, decay, total = self.model.service_life, self.model.decay, np.zeros(len(factors))
        for each in self._revealed:
            total += each.upkeep(life, decay, factors[:, each.draw] if each.draw >= 0 else 1.0)
        return total


def joined(batches: Sequence[Any], join: Any = np.concatenate) -> Any:
    """The figures of several batches, each a dataclass of arrays or None, as those of one."""
    if len(batches) == 1 and join is np.concatenate:
        return batches[0]
    columns = {f.name: [getattr(batch, f.name) for batch in batches] for f in fields(batches[0])}
    return type(batches[0])(**{k: None if c[0] is None else join(c) for k, c in columns.items()})
