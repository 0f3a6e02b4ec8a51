"""What to do in one class: the plan to adopt, even where the class's limit is out of reach."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

from dormant.costs.assessment import Assessment
from dormant.costs.terms import BUDGETS, LIMITS, Terms
from dormant.model.model import Model
from dormant.model.planning.plan import Plan
from dormant.model.values.quantities import SAME_INSTANT
from dormant.studies.optimize.allowed import CALENDAR
from dormant.studies.optimize.calendar_search import CalendarSearch
from dormant.studies.portfolio.figures import is_more_risk
from dormant.studies.portfolio.searches import calendar_search
from dormant.studies.remedy import Improvements, Remedy, risks_exceeded

_RISK_LIMITS = tuple(name for name in LIMITS if name not in BUDGETS)


@dataclass(frozen=True)
class Advice:
    """The attributes are those of the same names in a `SweepRow`."""

    verdict: str
    advised: Assessment | None
    same_risk: Assessment | None = None
    within_budget: Assessment | None = None
    larger_budget: Assessment | None = None
    remedies: dict[str, Remedy] = field(default_factory=dict)


class Adviser:
    """For one model. It compiles and searches only once a class needs more than its optimum."""

    def __init__(self, model: Model, seed: int) -> None:
        self._model, self._seed = model, seed
        self._remedies: dict[str, Remedy] = {}
        self._unmet_limits: list[dict[str, float]] = []  # stricter ones need no search

    @cached_property
    def search(self) -> CalendarSearch:
        return calendar_search(self._model, self._seed)

    def advise(self, today: Assessment, calendar: Assessment, best: Assessment) -> Advice:
        """From today's plan and the class's two optima, all judged on its terms."""
        terms, advice = today.terms, Advice("met", calendar)
        if not calendar.feasible:
            advice = self._off_calendar(best) if best.feasible else Advice("out_of_reach", None)
        if not advice.advised:
            advice, terms = self._unmet(advice.verdict, calendar), _without(terms, LIMITS)
        if advice.advised and is_more_risk(advice.advised.risk, today.risk):
            found = self.search.same_risk(terms)
            advice = replace(advice, same_risk=found and self._judged(found, today.terms))
        return advice

    def _off_calendar(self, best: Assessment) -> Advice:
        """If the best plan fails once its tests are run a little more often, it interleaves."""
        plain, rounded = (
            self.search.cost.assess(_rounded_down(self._model, best.plan, way), best.terms)
            for way in (_on_calendar, _whole)
        )
        if risks_exceeded(plain):
            return Advice("interleaving", None)
        return Advice("met_off_calendar", rounded if rounded.feasible else best)

    def _unmet(self, verdict: str, closest: Assessment) -> Advice:
        terms = closest.terms
        by_cost = self._cheapest(terms, LIMITS)
        if not by_cost or by_cost.feasible:
            return Advice("met" if by_cost else verdict, by_cost)
        within = larger = None
        if terms.limits.keys() & BUDGETS:
            larger = self._cheapest(terms, BUDGETS)
        if set(by_cost.exceeded) & set(BUDGETS):
            within = self._cheapest(terms, _RISK_LIMITS)
        usual = {"within_budget": within} if within else {"advised": by_cost}
        return Advice(verdict, by_cost, None, within, larger, self._fewest(usual, closest))

    def _fewest(self, usual: dict[str, Assessment], closest: Assessment) -> dict[str, Remedy]:
        """The remedy for the plan that is shown, after the closest plan's if that needs less."""
        ((name, plan),) = usual.items()
        if not risks_exceeded(plan):
            return {}
        own = self._remedy(plan)
        if not risks_exceeded(closest) or closest.plan == plan.plan:
            return {name: own}
        other = self._remedy(closest)
        if not own.components:
            return {"calendar": other}
        is_fewer = 0 < len(other.components) < len(own.components)
        return {"calendar": other, name: own} if is_fewer else {name: own}

    def _cheapest(self, terms: Terms, dropped: tuple[str, ...]) -> Assessment | None:
        """The cheapest calendar plan without those limits, as the whole terms judge it."""
        limits = _without(terms, dropped).limits
        for unmet in self._unmet_limits:
            if all(limits.get(name, math.inf) <= limit for name, limit in unmet.items()):
                return None
        if (found := self.search.cheapest(_without(terms, dropped))).feasible:
            return self._judged(found, terms)
        self._unmet_limits.append(limits)
        return None

    def _judged(self, plan: Assessment, terms: Terms) -> Assessment:
        if terms == plan.terms:
            return plan
        judged = self.search.cost.assess(plan.plan, terms)
        return replace(plan, terms=terms, feasible=judged.feasible, exceeded=judged.exceeded)

    def _remedy(self, plan: Assessment) -> Remedy:
        """Classes often share a limit and the closest plan, which is then examined once."""
        if (key := repr((plan.plan, plan.first, plan.terms.limits))) not in self._remedies:
            self._remedies[key] = self._improvements.remedy(plan)
        return self._remedies[key]

    @cached_property
    def _improvements(self) -> Improvements:
        return Improvements(self._model)


def _without(terms: Terms, limits: tuple[str, ...]) -> Terms:
    return replace(terms, **dict.fromkeys(limits))  # type: ignore[arg-type]


def _rounded_down(model: Model, plan: Plan, way: Callable[[float], float]) -> Plan:
    """As far as each test's range allows."""
    ranges = {name: test.search for name, test in model.tests.items() if test.search}
    finite = (name for name in ranges if plan[name] < math.inf)
    return plan | {name: max(way(plan[name] + SAME_INSTANT), ranges[name][0]) for name in finite}


def _on_calendar(years: float) -> float:
    return max((usual for usual in CALENDAR if usual <= years), default=_whole(years))


def _whole(years: float) -> float:
    """In whole days, months or half years."""
    per_year = 2 if years > 2 else 12 if years > 1 / 12 else 365
    return math.floor(years * per_year) / per_year
