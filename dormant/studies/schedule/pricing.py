"""Prices schedules with the one evaluator, and remembers the best that it has seen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dormant.costs.function import CostFunction, Evaluation
from dormant.costs.terms import Terms
from dormant.model.planning.plan import Floats
from dormant.studies.schedule.space import Draft, ScheduleSpace

_REMEMBERED = 30_000
_YEARLY_LIMITS = {"max_worst_year": "average", "max_worst_yearly": "yearly", "max_peak": "peaks"}
TOTAL, OVERDUE, LIMITS = 0, 1, slice(2, None)
"""The columns of a schedule's figures: its total; the share by which its gaps are too long; and
the share by which it is over each limit, or under it. A limit on any one year has one a year."""


@dataclass(frozen=True, order=True)
class Priced:
    """The better of two sorts first: it keeps the rules, is nearer the limits, or costs less."""

    overdue: float
    excess: float
    total: float
    draft: Draft

    @property
    def is_feasible(self) -> bool:
        return not (self.overdue or self.excess)


class Pricer:
    """For one thread. `tick` is told of each batch, and may raise to end the search."""

    def __init__(
        self, cost: CostFunction, space: ScheduleSpace, terms: Terms, tick: Callable[[int], None]
    ) -> None:
        self.cost, self.space, self.terms, self.tick = cost, space, terms, tick
        self.best = Priced(np.inf, np.inf, np.inf, ())
        self.shares = np.empty(0)  # for each column of LIMITS, 1 / the columns that its limit has
        self._known: dict[Draft, Floats] = {}

    def fresh(self) -> "Pricer":
        return Pricer(self.cost, self.space, self.terms, self.tick)

    def figures(self, drafts: Sequence[Draft]) -> Floats:
        """A row for each schedule."""
        self.tick(len(drafts))
        if len(self._known) > _REMEMBERED:
            self._known.clear()
        if new := [draft for draft in dict.fromkeys(drafts) if draft not in self._known]:
            rows = self._measured(new)
            self._known.update(zip(new, rows, strict=True))
            excess = rows[:, LIMITS].max(axis=1, initial=0.0)
            i = np.lexsort((rows[:, TOTAL], excess, rows[:, OVERDUE]))[0]
            found = Priced(float(rows[i, OVERDUE]), float(excess[i]), float(rows[i, TOTAL]), new[i])
            self.best = min(self.best, found)
        return np.array([self._known[draft] for draft in drafts])

    def _measured(self, drafts: Sequence[Draft]) -> Floats:
        cost, terms, plans = self.cost, self.terms, self.space.plans(drafts)
        if terms.needs_extremes:
            risk, years = cost.evaluator.measure_years(plans)
        else:
            risk = cost.evaluator.measure(plans)
        outlay = cost.accounts.outlay(plans, terms.max_spending_in_year is not None)
        found = Evaluation(**vars(risk), **vars(outlay))
        excesses, overdue, limits = cost.excesses(found, terms), np.zeros(len(drafts)), []
        for key, rule in self.space.rules.items():
            if key in excesses:
                overdue += np.maximum(excesses[key], 0.0)
            else:
                gap = cost.accounts.gaps(plans, rule)[1]
                overdue += np.where(rule.allows(gap), 0.0, gap / rule.every - 1)
        for key, limit in terms.limits.items():
            values = np.zeros((len(drafts), 1))
            if key in _YEARLY_LIMITS:
                values = getattr(years, _YEARLY_LIMITS[key])
            elif key == "max_spending_in_year":
                values = cost.accounts.by_year(plans)
            below_worst = (values.max(axis=1, keepdims=True) - values) / (limit or 1)
            limits.append(excesses[key][:, None] - below_worst)
        self.shares = np.array([1 / x.shape[1] for x in limits for _ in range(x.shape[1])])
        total = cost.price(plans, found, terms).total
        return np.column_stack([total, overdue.round(9), *limits])
