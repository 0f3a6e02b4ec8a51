"""The cost function: plans in, money out, with the limits reported apart."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dormant.availability.evaluator import Evaluator, Measures
from dormant.costs.assessment import Assessment, Cost
from dormant.costs.terms import Terms, terms_of
from dormant.model import size_limits
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.plan import Floats, Intervals, full_plan, round_count

_ROUNDING = 1e-12  # a value that equals its limit but for rounding meets it


@dataclass(frozen=True)
class Prices:
    """A value for each plan. `excess` is 0 where all limits are met, else the worst share over."""

    tests: Floats
    upkeep: Floats
    failure: Floats
    total: Floats
    excess: Floats


class CostFunction:
    """The total cost of many plans at once.

    A plan is a row of intervals in years, one for each name in `tests`: the model's searched
    tests, in file order. The other tests keep their intervals.
    """

    def __init__(self, model: Model, terms: Terms | None = None) -> None:
        self.model, self.terms, self.tests = model, terms or terms_of(model), model.searched
        self._evaluator = Evaluator(model)
        self._today = np.array([test.interval for test in model.tests.values()])
        self._columns = [i for i, test in enumerate(model.tests.values()) if test.bounds]

    def __call__(self, plans: ArrayLike) -> Floats:
        """Each plan's total. Limits are never added in."""
        full = self._full(plans)
        return self._price(full, self._evaluator.measure(full), self.terms, {}).total

    def measure(self, plans: ArrayLike, extremes: bool | None = None) -> Measures:
        """Unavailability and upkeep; with `worst_year` and `peak` if asked, or if limited."""
        extremes = self.terms.needs_extremes if extremes is None else extremes
        return self._evaluator.measure(self._full(plans), extremes)

    def price(self, plans: ArrayLike, measures: Measures, terms: Terms | None = None) -> Prices:
        terms = terms or self.terms
        return self._price(self._full(plans), measures, terms, terms.limits)

    def spending(self, plans: ArrayLike) -> Floats:
        """The cost of the tests alone, which needs no evaluation."""
        return self._spending(self._full(plans))

    def effort(self, plans: ArrayLike) -> Floats:
        """Roughly the microseconds that each plan takes to evaluate, the same on every machine."""
        return self._evaluator.effort(self._full(plans))

    def assess(
        self, plan: Intervals | None = None, terms: Terms | None = None, at: float | None = None
    ) -> Assessment:
        """All about one plan, which may change the interval of any test."""
        terms, intervals = terms or self.terms, full_plan(self.model, plan)
        full = np.array([list(intervals.values())])
        extremes = self._evaluator.measure(full, extremes=True)
        # Averages are taken as a search takes them, so that both judge a limit alike.
        found = extremes if terms.needs_extremes else self._evaluator.measure(full)
        assert extremes.worst_year is not None and extremes.peak is not None
        prices = self._price(full, found, terms, {})
        exceeded = tuple(k for k, limit in terms.limits.items() if _excess(found, k, limit)[0])
        parts = (prices.tests, prices.upkeep, prices.failure, prices.total)
        return Assessment(
            plan=intervals,
            average=float(found.average[0]),
            worst_year=float(extremes.worst_year[0]),
            peak=float(extremes.peak[0]),
            yearly=None if found.yearly is None else float(found.yearly[0]),
            cost=Cost(*(float(part[0]) for part in parts)),
            feasible=not exceeded,
            exceeded=exceeded,
            at=at,
            point=None if at is None else float(self._evaluator.points(intervals, at)[0]),
            model=self.model,
            terms=terms,
        )

    def _price(self, full: Floats, found: Measures, terms: Terms, held: dict[str, float]) -> Prices:
        failures = terms.demands * found.average
        if found.yearly is not None:
            failures = self.model.service_life * found.yearly
        tests, failure, excess = self._spending(full), terms.failure_cost * failures, 0 * failures
        for name, limit in held.items():
            excess = np.maximum(excess, _excess(found, name, limit))
        return Prices(tests, found.upkeep, failure, tests + found.upkeep + failure, excess)

    def _spending(self, full: Floats) -> Floats:
        life, total = self.model.service_life, np.zeros(len(full))
        by_rate = self.model.objective.count_tests == "rate"
        for test, years in zip(self.model.tests.values(), full.T, strict=True):
            total += test.cost * (life / years if by_rate else round_count(test, years, life))
        return total

    def _full(self, plans: ArrayLike) -> Floats:
        """The plans with a column for every test."""
        form = (
            f"plans must be rows of {len(self.tests)} intervals in years ({', '.join(self.tests)})"
        )
        try:
            given = np.atleast_2d(np.asarray(plans, dtype=float))
        except (TypeError, ValueError):
            raise InputError(f"{form}.") from None
        if given.shape[1:] != (len(self.tests),):
            raise InputError(f"{form}, and these have the shape {given.shape}.")
        shortest = self.model.service_life / size_limits.INSTANTS * (1 - _ROUNDING)
        if given.size and not (given.min() >= shortest and given.max() <= 1e30):
            raise InputError(f"{form}, each finite and at least {shortest:.3g}.")
        full = np.empty((len(given), len(self._today)))
        full[:] = self._today
        full[:, self._columns] = given
        return full


def _excess(found: Measures, name: str, limit: float) -> Floats:
    over = getattr(found, name.removeprefix("max_")) / limit - 1
    return np.where(over > _ROUNDING, over, 0.0)
