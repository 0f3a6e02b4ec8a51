"""The cost function: plans in, money out, with the limits reported apart."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dormant.availability.evaluator import Evaluator, Measures
from dormant.costs.assessment import Assessment, Cost
from dormant.costs.compliance import REQUIRED, Compliance
from dormant.costs.outlay import Accounts, Outlay
from dormant.costs.terms import BUDGETS, Terms, terms_of
from dormant.model import size_limits
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.planning.plan import Firsts, Floats, Intervals, Plans, full_plan, stacked
from dormant.model.planning.rounds import first_due

_ROUNDING = 1e-12  # a value that equals its limit but for rounding meets it
_AT_ONCE = 50_000  # plans, which keeps the memory for a million of them small


@dataclass(frozen=True, kw_only=True)
class Evaluation(Measures):
    """All that is known of plans before any terms price them: `Measures`, and `Outlay`."""

    tests: Floats
    spending: Floats
    spending_in_year: Floats | None
    overdue: Floats


@dataclass(frozen=True)
class Prices:
    """A value for each plan. `excess` is 0 where all limits are met, else the worst share over."""

    tests: Floats
    upkeep: Floats
    failure: Floats
    total: Floats
    excess: Floats


class CostFunction:
    """The total cost of many plans at once, for a search of your own.

    Parameters
    ----------
    model : Model
    terms : optional
        The price of failure and the limits; by default the model's own.
    moving : list of str, optional
        The tests that differ from plan to plan; by default those that are searched.
    drawn : list of str, optional
        The components whose hazards `sample` multiplies.

    Attributes
    ----------
    tests : tuple of str
        Those tests, in file order. A plan is a row with an interval in years for each of them, or
        ``math.inf`` for never. The other tests keep their intervals.

    Notes
    -----
    The total is tests + upkeep + failure over the service life, in the model's currency. With no
    upkeep and one demand, it is equation 5-5 of Kalantarnia's thesis. Limits are never added in.

    Examples
    --------
    >>> import dormant
    >>> cost = dormant.CostFunction(dormant.load("example:gate"))
    >>> cost.tests
    ('partial_lift', 'stoplog', 'full_lift')
    >>> cost([[2, 5, 15], [1, 5, 10]]).round(-3).tolist()
    [911000.0, 893000.0]
    """

    def __init__(
        self,
        model: Model,
        terms: Terms | None = None,
        moving: Iterable[str] | None = None,
        drawn: Sequence[str] = (),
    ) -> None:
        self.model = model = model.checked()
        self.terms, names = (
            terms or terms_of(model),
            set(model.searched if moving is None else moving),
        )
        self.tests = tuple(name for name in model.tests if name in names)
        self.evaluator = Evaluator(model, moving=self.tests, drawn=drawn)
        self.accounts = Accounts(model, self.tests)
        self._today = stacked(model, [full_plan(model)]).intervals
        self._columns = [i for i, name in enumerate(model.tests) if name in names]

    def __call__(self, plans: ArrayLike | Plans) -> Floats:
        """Each plan's total. Limits are never added in."""
        batch = self.plans(plans)
        if len(batch) > _AT_ONCE:
            starts = range(0, len(batch), _AT_ONCE)
            return np.concatenate([self(batch[start : start + _AT_ONCE]) for start in starts])
        batch = batch.remembering()
        found, tests = self.evaluator.measure(batch), self.accounts.outlay(batch).tests
        return tests + found.upkeep + self._failure(found, self.terms)

    def plans(self, intervals: ArrayLike | Plans, first: ArrayLike | None = None) -> Plans:
        """Whole plans, from rows with a column for each of `tests`.

        `first` has the same shape, and NaN where the file or the rule says when a test is due.
        """
        if isinstance(intervals, Plans):
            return intervals
        given = self._checked(intervals)
        whole = np.repeat(self._today, len(given), axis=0)
        due = np.full(whole.shape, np.nan)
        whole[:, self._columns] = given
        if first is not None:
            due[:, self._columns] = first
        return Plans(whole, due)

    def measure(self, plans: ArrayLike | Plans, extremes: bool | None = None) -> Evaluation:
        """Every figure; with the worst years and the peak if asked, or if they are limited."""
        batch = self.plans(plans).remembering()
        extremes = self.terms.needs_extremes if extremes is None else extremes
        return Evaluation(
            **vars(self.evaluator.measure(batch, extremes)), **vars(self.outlay(batch))
        )

    def sample(self, plans: Plans, factors: Floats, extremes: bool | None = None) -> Evaluation:
        """As `measure`, for each row of `factors`, which has a column for each drawn component.

        Risk and upkeep then have a row for each sample, and a column for each plan.
        """
        extremes = self.terms.needs_extremes if extremes is None else extremes
        risk = self.evaluator.sample(plans, factors, extremes)
        return Evaluation(**vars(risk), **vars(self.outlay(plans)))

    def outlay(self, plans: ArrayLike | Plans) -> Outlay:
        """The figures that need no evaluation: what the rounds cost, and the rules' gaps."""
        return self.accounts.outlay(self.plans(plans), self.terms.max_spending_in_year is not None)

    def spending(self, plans: ArrayLike | Plans) -> Floats:
        """The cost of the tests alone over the service life, which needs no evaluation."""
        return self.outlay(plans).tests

    def price(self, plans: object, measures: Evaluation, terms: Terms | None = None) -> Prices:
        """What measured plans cost under these terms. Their `measures` say all that is needed."""
        terms = terms or self.terms
        failure = self._failure(measures, terms)
        excess = np.zeros_like(failure)
        for over in self.excesses(measures, terms).values():
            excess = np.maximum(excess, over)
        total = measures.tests + measures.upkeep + failure
        return Prices(measures.tests, measures.upkeep, failure, total, excess)

    def excesses(
        self, measures: Evaluation | Outlay, terms: Terms | None = None, margin: float = 0.0
    ) -> dict[str, Floats]:
        """For each limit and rule, the share by which each plan is beyond it; 0 or less if met.

        A plan must keep the share `margin` inside each limit on risk. An `Outlay` gives only the
        limits that it can judge.
        """
        found = {}
        for name, limit in (terms or self.terms).limits.items():
            if isinstance(measures, Evaluation) or name in BUDGETS:
                value = getattr(measures, name.removeprefix("max_"))
                over = value / limit - 1 if limit else np.where(value > 0, 1 + value, -1.0)
                found[name] = over - _ROUNDING + (0.0 if name in BUDGETS else margin)
        for rule, overdue in zip(self.accounts.required, measures.overdue.T, strict=True):
            found[REQUIRED + rule.test] = np.where(overdue > 0, overdue, -1.0)
        return found

    def effort(self, plans: ArrayLike | Plans) -> Floats:
        """Roughly the microseconds that each plan takes to evaluate, the same on every machine."""
        return self.evaluator.effort(self.plans(plans))

    def assess(
        self,
        plan: Intervals | None = None,
        terms: Terms | None = None,
        at: float | None = None,
        first: Firsts | None = None,
    ) -> Assessment:
        """All about one plan, which may change any test."""
        terms, whole = terms or self.terms, full_plan(self.model, plan, first)
        batch = stacked(self.model, [whole]).remembering()
        extremes = self.evaluator.measure(batch, extremes=True)
        # Averages are taken as a search takes them, so that both judge a limit alike.
        risk = extremes if terms.needs_extremes else self.evaluator.measure(batch)
        found = Evaluation(**vars(risk), **vars(self.accounts.outlay(batch, in_year=True)))
        assert extremes.worst_year is not None and extremes.peak is not None
        prices = self.price(batch, found, terms)
        exceeded = tuple(name for name, over in self.excesses(found, terms).items() if over[0] > 0)
        parts = (prices.tests, prices.upkeep, prices.failure, prices.total)
        return Assessment(
            plan=whole,
            first=first_due(self.model, whole),
            average=float(found.average[0]),
            worst_year=float(extremes.worst_year[0]),
            peak=float(extremes.peak[0]),
            yearly=None if found.yearly is None else float(found.yearly[0]),
            worst_yearly=None if extremes.worst_yearly is None else float(extremes.worst_yearly[0]),
            cost=Cost(*(float(part[0]) for part in parts)),
            spending=float(found.spending[0]),
            spending_by_year=tuple(self.accounts.by_year(batch)[0].tolist()),
            compliance=self._compliance(batch),
            feasible=not exceeded,
            exceeded=exceeded,
            at=at,
            point=None if at is None else float(self.evaluator.points(whole, at)[0]),
            model=self.model,
            terms=terms,
        )

    def _failure(self, found: Measures, terms: Terms) -> Floats:
        demands = terms.demands if found.yearly is None else self.model.service_life
        return terms.failure_cost * (demands * found.priced)

    def _compliance(self, batch: Plans) -> tuple[Compliance, ...]:
        gaps = ((rule, self.accounts.gaps(batch, rule)[0]) for rule in self.accounts.required)
        return tuple(
            Compliance(rule.test, rule.every, rule.source, float(gap[0]), bool(rule.allows(gap)[0]))
            for rule, gap in gaps
        )

    def _checked(self, plans: ArrayLike) -> Floats:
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
        if given.size and not given.min() >= shortest:
            raise InputError(f"{form}, each at least {shortest:.3g}.")
        return given
