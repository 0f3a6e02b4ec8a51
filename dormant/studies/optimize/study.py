"""Which test plan is the cheapest that meets the limits?"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dormant.costs.assessment import Assessment
from dormant.costs.function import CostFunction
from dormant.costs.terms import Terms, terms_of
from dormant.model.errors import Fault, InputError, quoted, unknown
from dormant.model.model import Model
from dormant.model.planning.plan import Floats
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.optim.methods import METHODS
from dormant.studies.added_risk import added_risk
from dormant.studies.optimize import reasons
from dormant.studies.optimize.aims import Aim, same_risk, same_spending
from dormant.studies.optimize.allowed import range_ends
from dormant.studies.optimize.archive import Archive, plan_of, unbeaten
from dormant.studies.optimize.calendar_search import (
    CalendarAssessment,
    assessed,
    with_proof,
    without_proof,
)
from dormant.studies.optimize.obstacles import obstacles
from dormant.studies.optimize.search import Run, Search
from dormant.studies.optimize.simplest import SAME_COST, simplest
from dormant.studies.optimize.trust import Trust, trust
from dormant.studies.optimize.workers import Progress, Workers

DEFAULT_METHODS = ("ga", "crs", "de")


@dataclass(frozen=True)
class Front:
    """The plans seen that keep every rule, and that no other beat in both spending and average.

    `plans` has the searched tests' intervals, and `spending` is over the whole life, and rises.
    """

    plans: Floats
    spending: Floats
    average: Floats


@dataclass(frozen=True)
class Optimum(Result):
    """Today's plan, and the best plans that a search found.

    Attributes
    ----------
    current : Assessment
        The model's own plan.
    best : Assessment
        The cheapest plan found that meets the limits, with any intervals; or else the closest.
    calendar : CalendarAssessment
        The same among plans with calendar intervals, such as 6 months or 4 years.
    same_risk, same_spending : CalendarAssessment or None
        The calendar plan that spends least with no more risk than today's, and the one with the
        least risk for no more spending. Each meets the limits, and is None if none was found.
    runs : tuple of Run
        What each run of each method reached.
    decided_by : str
        "cost", "limit", "range", "out_of_reach" or "nothing_searched".
    binding : tuple of str
        The limits and rules that bar a cheaper plan, such as ``max_average`` or ``required:lift``.
    range_ends : dict
        The tests that `best` puts at their "shortest" or "longest" allowed interval.
    added_risk : dict
        Each figure of risk that the advised plan raises, with today's value and the new one.
    obstacles : tuple of str
        Where a limit on risk is out of reach, the components that are most in the way.
    trust : Trust or None
        How far the advised plan may be changed at a cost of 1% or less.
    warnings : tuple of str

    Examples
    --------
    >>> found = dormant.optimize(dormant.load("example:valves"))
    >>> found.advised.plan, found.decided_by, found.binding
    ({'proof': 0.5}, 'limit', ('max_average',))
    """

    current: Assessment
    best: Assessment
    calendar: CalendarAssessment
    same_risk: CalendarAssessment | None = field(default=None, kw_only=True)
    same_spending: CalendarAssessment | None = field(default=None, kw_only=True)
    runs: tuple[Run, ...]
    decided_by: str
    binding: tuple[str, ...]
    range_ends: dict[str, str]
    obstacles: tuple[str, ...] = field(default=(), kw_only=True)
    added_risk: dict[str, tuple[float, float]] = field(default_factory=dict, kw_only=True)
    warnings: tuple[str, ...]
    model: Model = field(metadata=NOT_IN_JSON, repr=False)
    terms: Terms = field(metadata=NOT_IN_JSON, repr=False)
    front: Front = field(metadata=NOT_IN_JSON, repr=False, compare=False)
    trust: Trust | None = field(default=None, metadata=IF_SET)

    @property
    def advised(self) -> Assessment:
        """The calendar plan if it meets the limits, and else the best."""
        return self.calendar if self.calendar.feasible else self.best


def optimize(
    model: Model,
    methods: Iterable[str] | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Optimum:
    """Find the cheapest test plan that meets the model's limits and rules, or else the closest.

    It changes the tests that have a `search` range or `choices`. In a model with a `start`, it
    also chooses when each of them is first due, unless the model says so. The problem is that of
    chapter 5 of Kalantarnia's thesis.

    Parameters
    ----------
    model : Model
    methods : list of str, optional
        Any of "ga", "crs", "de" and "ga-binary"; the first three by default.
    seed : int
        The same seed gives the same answer, for any number of `jobs`.
    jobs : int, optional
        How many threads to use; one for each core by default.
    progress : callable, optional
        It is called with (done, total), from any of those threads.

    Returns
    -------
    Optimum
        Intervals are in years, and costs are over the service life.

    Examples
    --------
    >>> found = optimize(dormant.load("example:valves"))
    >>> found.current.feasible, found.calendar.plan
    (False, {'proof': 0.5})
    """
    model, workers = model.checked(), Workers(jobs, progress)
    (optimum,) = _optima(model, [terms_of(model)], methods, seed, workers, True)
    optimum = replace(optimum, added_risk=added_risk(optimum.current, optimum.advised))
    found = trust(optimum.advised, workers=workers) if optimum.best.feasible else None
    return replace(optimum, trust=found)


def optimize_each(
    model: Model,
    terms: Sequence[Terms],
    methods: Iterable[str] | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> list[Optimum]:
    """The optimum under each of the terms, without `trust`, `same_risk` and `same_spending`.

    Each is chosen from all the plans that were tried for any of them. So without limits, a
    higher failure cost never gets a less safe plan.
    """
    return _optima(model.checked(), terms, methods, seed, Workers(jobs, progress), False)


def _optima(
    model: Model,
    terms: Sequence[Terms],
    methods: Iterable[str] | None,
    seed: int,
    workers: Workers,
    like_today: bool,
) -> list[Optimum]:
    names = _method_names(methods)
    if not isinstance(seed, int | np.integer) or seed < 0:
        message = f"{quoted(seed)} is out of range. Write a whole number of 0 or more."
        raise InputError(Fault(message, place="seed"))
    if not terms:
        return []
    cost = CostFunction(model, terms[0])
    todays = [cost.assess(terms=each) for each in terms]
    if not cost.tests:
        return _with_obstacles([_as_it_stands(today) for today in todays])
    sides = {aim.__name__: aim(todays[0]) for aim in (same_risk, same_spending) if like_today}
    search = Search(cost, [*map(Aim, dict.fromkeys(terms))], [*sides.values()], int(seed), workers)
    seen = search.run(names)
    front = _front(seen)
    optima = [_optimum(search, seen, today, front) for today in todays]
    for name, aim in sides.items():
        if search.calendar.trials(aim).feasible.any():
            plan = assessed(search.calendar, aim, terms[0], search.proven[aim])
            optima[0] = replace(optima[0], **{name: plan})  # type: ignore[arg-type]
    return _with_obstacles(optima)


def _method_names(methods: Iterable[str] | None) -> list[str]:
    names = [methods] if isinstance(methods, str) else list(dict.fromkeys(methods or ()))
    if faults := [unknown("method", name, METHODS) for name in names if name not in METHODS]:
        raise InputError(*faults)
    return names or list(DEFAULT_METHODS)


def _optimum(search: Search, seen: Archive, today: Assessment, front: Front) -> Optimum:
    cost, model, terms, aim = seen.cost, today.model, today.terms, Aim(today.terms)
    calendar = assessed(search.calendar, aim, terms, search.proven[aim])
    leader, best = seen.trials(aim).best(), without_proof(calendar)
    is_cheaper = leader.feasible[0] and leader.cost[0] * (1 + SAME_COST) < calendar.cost.total
    if is_cheaper or not calendar.feasible:
        row = simplest(search.calendar, aim, leader.points[0])
        best = cost.assess(plan_of(cost, row), terms)
    binding = reasons.binding(seen, best) if best.feasible else ()
    ends = range_ends(model, best.plan)
    causes = {"out_of_reach": not best.feasible, "limit": binding, "range": ends, "cost": True}
    return Optimum(
        current=today,
        best=best,
        calendar=calendar,
        runs=tuple(search.runs[aim]),
        decided_by=next(cause for cause, holds in causes.items() if holds),
        binding=binding,
        range_ends=ends,
        warnings=reasons.warnings(model, terms, ends if best.feasible else {}),
        model=model,
        terms=terms,
        front=front,
    )


def _as_it_stands(today: Assessment) -> Optimum:
    only, life = with_proof(today, proven=True), today.model.service_life
    return Optimum(
        current=today,
        best=today,
        calendar=only,
        same_risk=only if today.feasible else None,
        same_spending=only if today.feasible else None,
        runs=(),
        decided_by="nothing_searched",
        binding=(),
        range_ends={},
        warnings=(
            "No test may change, so today's plan is the only one. Give a test "
            "search: [1 mo, 10 y] or choices: [6 mo, 1 y, 2 y].",
        ),
        model=today.model,
        terms=today.terms,
        front=Front(np.empty((1, 0)), np.array([today.spending * life]), np.array([today.average])),
    )


def _with_obstacles(optima: list[Optimum]) -> list[Optimum]:
    """Terms that are out of reach often end at one plan, which is then examined once."""
    found: dict[tuple[object, ...], tuple[str, ...]] = {}

    def in_the_way(closest: Assessment) -> tuple[str, ...]:
        key = (*closest.plan.values(), *closest.first.values(), *closest.exceeded)
        if key not in found:
            found[key] = obstacles(closest.model, closest.plan, closest.terms)
        return found[key]

    return [o if o.best.feasible else replace(o, obstacles=in_the_way(o.best)) for o in optima]


def _front(seen: Archive) -> Front:
    rows, found = seen.contents()
    breaks = found.overdue.any(axis=1)
    kept = np.flatnonzero(breaks == breaks.min())
    kept = kept[unbeaten(found.spending[kept], found.average[kept])]
    spending = found.spending[kept] * seen.cost.model.service_life
    return Front(rows[kept, : len(seen.cost.tests)], spending, found.average[kept])
