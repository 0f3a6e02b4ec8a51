"""Questions that calendar plans alone answer, for studies that choose among many of them."""

from dataclasses import dataclass, fields

import numpy as np

from dormant.costs.assessment import Assessment
from dormant.costs.function import CostFunction
from dormant.costs.terms import Terms
from dormant.model.model import Model
from dormant.model.planning.plan import Floats, Plan, full_plan
from dormant.studies.optimize import effort
from dormant.studies.optimize.aims import Aim, same_risk, within
from dormant.studies.optimize.archive import Archive, plan_of, row_of, unbeaten
from dormant.studies.optimize.calendar_plans import CalendarPlans
from dormant.studies.optimize.simplest import simplest

_BUDGETS = 16  # between the least spending and that of the cheapest plan


@dataclass(frozen=True, kw_only=True)
class CalendarAssessment(Assessment):
    """An assessment of a plan whose intervals a crew can put on a wall calendar.

    Attributes
    ----------
    proven : bool
        Whether no other calendar plan can be better: each was tried, or breaks a rule or a
        budget, or costs more in its tests alone.

    Examples
    --------
    >>> dormant.optimize(dormant.load("example:valves")).calendar.proven
    True
    """

    proven: bool


class CalendarSearch:
    """Each question gains from the plans measured for those before it. Rules always count.

    Terms are the model's own by default. With no test to search, the only plan is today's.
    """

    def __init__(self, model: Model, seed: int = 0, terms: Terms | None = None) -> None:
        self.cost, self._seed = CostFunction(model, terms), seed
        self._brief = effort.for_brief_descent(self.cost)
        self._calendars: dict[bool, CalendarPlans] = {}

    def cheapest(self, terms: Terms | None = None) -> CalendarAssessment:
        """The plan with the least total among those that keep the limits, or else the closest."""
        terms = terms or self.cost.terms
        return self._answer(Aim(terms), terms)

    def same_risk(self, terms: Terms | None = None) -> CalendarAssessment | None:
        """The plan that keeps the limits and spends least, with no more risk than today's."""
        today = self.cost.assess(terms=terms)
        found = self._answer(aim := same_risk(today), today.terms)
        return found if self.cost.assess(found.plan, aim.terms).feasible else None

    def efficient(self, terms: Terms | None = None) -> tuple[list[Plan], bool]:
        """The plans that keep the limits, and that no other beats in both spending and total.

        The one that spends least comes first. The flag says that no plan can be missing.
        """
        aim = Aim(terms := terms or self.cost.terms)
        if not self.cost.tests:
            return self.good_plans(terms, 1), True
        calendar, proven = self._calendar(terms), self._solve(aim)
        spending = self._front(aim)[1]
        if len(spending) and not calendar.prove(Aim(within(terms, spending[-1]), "risk")):
            proven = False
            self._solve(Aim(terms, "spending"))
            for budget in np.linspace(spending[-1], self._front(aim)[1][0], _BUDGETS):
                limited = Aim(within(terms, budget))
                calendar.descend(limited, calendar.trials(limited), self._brief, self._seed)
        rows = (simplest(calendar, aim, row) for row in self._front(aim)[0])
        return [plan_of(self.cost, row) for row in rows], proven

    def good_plans(self, terms: Terms, count: int, start: Plan | None = None) -> list[Plan]:
        """The `count` cheapest feasible plans of a brief search, which also tries `start`."""
        if not self.cost.tests:
            return [full_plan(self.cost.model)] * self.cost.assess(terms=terms).feasible
        calendar, aim = self._calendar(terms), Aim(terms)
        if start is not None:
            calendar.measure(calendar.nearest(row_of(self.cost, start)))
        calendar.descend(aim, calendar.trials(aim), self._brief, self._seed)
        seen = calendar.trials(aim)
        seen = seen[seen.order()[:count]]
        return [plan_of(self.cost, row) for row in calendar.rows(seen.points[seen.feasible])]

    def _calendar(self, terms: Terms) -> CalendarPlans:
        if (extremes := terms.needs_extremes) not in self._calendars:
            self._calendars[extremes] = CalendarPlans(Archive(self.cost, extremes))
        return self._calendars[extremes]

    def _answer(self, aim: Aim, terms: Terms) -> CalendarAssessment:
        if not self.cost.tests:
            return with_proof(self.cost.assess(terms=terms), proven=True)
        return assessed(self._calendar(terms), aim, terms, proven=self._solve(aim))

    def _solve(self, aim: Aim) -> bool:
        """Descend, and then try every plan that might still win. False if those are too many."""
        calendar = self._calendar(aim.terms)
        if not calendar.is_small:
            calendar.descend(aim, calendar.trials(aim), self._brief, self._seed)
        if calendar.prove(aim):
            return True
        plans = 2 * effort.for_descent(self.cost, calendar.best(aim), aim.terms)
        calendar.descend(aim, calendar.trials(aim), plans, self._seed + 1)
        return calendar.prove(aim)

    def _front(self, aim: Aim) -> tuple[Floats, Floats]:
        """The rows of the efficient plans so far, and their spending."""
        archive = self._calendar(aim.terms).seen()[1]
        seen, spending = archive.trials(aim, margin=0), archive.contents()[1].spending
        seen, spending = seen[seen.feasible], spending[seen.feasible]
        places = unbeaten(spending, seen.cost)
        return seen.points[places], spending[places]


def assessed(calendar: CalendarPlans, aim: Aim, terms: Terms, proven: bool) -> CalendarAssessment:
    """The aim's best calendar plan so far, in its simplest form, as these terms judge it."""
    plan = plan_of(calendar.cost, simplest(calendar, aim, calendar.best(aim)))
    return with_proof(calendar.cost.assess(plan, terms), proven)


def with_proof(plan: Assessment, proven: bool) -> CalendarAssessment:
    return CalendarAssessment(**vars(without_proof(plan)), proven=proven)


def without_proof(plan: Assessment) -> Assessment:
    return Assessment(**{f.name: getattr(plan, f.name) for f in fields(Assessment)})
