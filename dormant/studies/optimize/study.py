"""Which test plan is the cheapest that meets the limits?"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace

import numpy as np

from dormant.costs.assessment import Assessment
from dormant.costs.function import CostFunction
from dormant.costs.terms import Terms, terms_of
from dormant.model.checks.cautions import listed
from dormant.model.errors import Fault, InputError, quoted, unknown
from dormant.model.model import Model
from dormant.model.plan import Floats, full_plan
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.optim.methods import METHODS
from dormant.studies.optimize.allowed import range_ends
from dormant.studies.optimize.archive import MARGIN, Archive, excesses
from dormant.studies.optimize.obstacles import obstacles
from dormant.studies.optimize.search import Run, Search, plan_of
from dormant.studies.optimize.trust import Trust, trust
from dormant.studies.optimize.workers import Progress, Workers

DEFAULT_METHODS = ("ga", "crs", "de")
_SAME_COST = 1e-12


@dataclass(frozen=True, kw_only=True)
class CalendarAssessment(Assessment):
    """`proven`: every other calendar plan was tried, or its tests alone cost more."""

    proven: bool


@dataclass(frozen=True)
class Front:
    """The plans seen that no other beat in both test spending and average, cheapest first."""

    plans: Floats
    spending: Floats
    average: Floats


@dataclass(frozen=True)
class Optimum(Result):
    """Today's plan, the cheapest plan found, and the cheapest with calendar intervals.

    `decided_by` is "cost", "limit" (see `binding`), "range" (see `range_ends`), "out_of_reach"
    (no plan found meets the limits; see `obstacles`) or "nothing_searched". `trust` tells how
    much room the advised plan has.
    """

    current: Assessment
    best: Assessment
    calendar: CalendarAssessment
    runs: tuple[Run, ...]
    decided_by: str
    binding: tuple[str, ...]
    range_ends: dict[str, str]
    obstacles: tuple[str, ...] = field(default=(), kw_only=True)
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
    """Find the cheapest plan that meets the model's limits, or else the closest.

    `methods` are any of "ga", "crs", "de" and "ga-binary"; the first three by default. The same
    `seed` gives the same answer for any number of `jobs` (threads; one for each core by default).
    `progress` is called with (done, total), from any of those threads.
    """
    (optimum,) = optimize_each(model, [terms_of(model)], methods, seed, jobs, progress)
    return replace(optimum, trust=trust(optimum.advised)) if optimum.best.feasible else optimum


def optimize_each(
    model: Model,
    terms: Sequence[Terms],
    methods: Iterable[str] | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> list[Optimum]:
    """The optimum under each of the terms, from one search, and without `trust`.

    Each is chosen from all the plans that were tried for any of them. So without limits, a
    higher failure cost never gets a less safe plan.
    """
    names, workers = _method_names(methods), Workers(jobs, progress)
    if not isinstance(seed, int | np.integer) or seed < 0:
        message = f"{quoted(seed)} is out of range. Write a whole number of 0 or more."
        raise InputError(Fault(message, place="seed"))
    if not terms:
        return []
    cost = CostFunction(model, terms[0])
    if not cost.tests:
        return _with_obstacles([_as_it_stands(cost, each) for each in terms])
    search = Search(cost, list(dict.fromkeys(terms)), int(seed), workers)
    search.run(names)
    front = _front(cost, search.all_plans)
    return _with_obstacles([_optimum(cost, search, each, front) for each in terms])


def _method_names(methods: Iterable[str] | None) -> list[str]:
    names = [methods] if isinstance(methods, str) else list(dict.fromkeys(methods or ()))
    if faults := [unknown("method", name, METHODS) for name in names if name not in METHODS]:
        raise InputError(*faults)
    return names or list(DEFAULT_METHODS)


def _optimum(cost: CostFunction, search: Search, terms: Terms, front: Front) -> Optimum:
    model = cost.model
    calendar, best = (
        cost.assess(plan_of(cost, archive.trials(terms, margin).best().points[0]), terms)
        for archive, margin in ((search.calendar_plans, 0), (search.all_plans, MARGIN))
    )
    as_cheap = calendar.cost.total <= best.cost.total * (1 + _SAME_COST)
    if calendar.feasible and (as_cheap or not best.feasible):
        best = calendar
    binding = _binding(search.all_plans, terms, best) if best.feasible else ()
    ends = range_ends(model, best.plan)
    reasons = {"out_of_reach": not best.feasible, "limit": binding, "range": ends, "cost": True}
    return Optimum(
        current=cost.assess(full_plan(model), terms),
        best=best,
        calendar=_with_proof(calendar, search.proven[terms]),
        runs=tuple(search.runs[terms]),
        decided_by=next(reason for reason, holds in reasons.items() if holds),
        binding=binding,
        range_ends=ends,
        warnings=_warnings(terms, ends if best.feasible else {}),
        model=model,
        terms=terms,
        front=front,
    )


def _as_it_stands(cost: CostFunction, terms: Terms) -> Optimum:
    today = cost.assess(full_plan(cost.model), terms)
    return Optimum(
        current=today,
        best=today,
        calendar=_with_proof(today, proven=True),
        runs=(),
        decided_by="nothing_searched",
        binding=(),
        range_ends={},
        warnings=(
            "No test may change, so today's plan is the only one. Give a test "
            "search: [1 mo, 10 y] or choices: [6 mo, 1 y, 2 y].",
        ),
        model=cost.model,
        terms=terms,
        front=Front(np.empty((1, 0)), np.array([today.cost.tests]), np.array([today.average])),
    )


def _with_proof(plan: Assessment, proven: bool) -> CalendarAssessment:
    return CalendarAssessment(
        **{f.name: getattr(plan, f.name) for f in fields(plan)}, proven=proven
    )


def _binding(seen: Archive, terms: Terms, best: Assessment) -> tuple[str, ...]:
    """The limits that alone rule out a cheaper plan; failing that, those that do so together."""
    cheaper = seen.trials(terms).cost < best.cost.total * (1 - MARGIN)
    beyond = excesses(seen.contents()[1], terms)
    broken = np.array([excess[cheaper] > 0 for excess in beyond.values()])
    if not broken.any():
        return ()
    counts = broken.sum(axis=0)
    decisive = broken[:, counts == counts[counts > 0].min()]
    return tuple(name for name, plans in zip(beyond, decisive, strict=True) if plans.any())


def _with_obstacles(optima: list[Optimum]) -> list[Optimum]:
    """Terms that are out of reach often end at one plan, which is then examined once."""
    found: dict[tuple[object, ...], tuple[str, ...]] = {}

    def in_the_way(closest: Assessment) -> tuple[str, ...]:
        key = (*closest.plan.values(), *closest.exceeded)
        if key not in found:
            found[key] = obstacles(closest.model, closest.plan, closest.terms)
        return found[key]

    return [o if o.best.feasible else replace(o, obstacles=in_the_way(o.best)) for o in optima]


def _warnings(terms: Terms, ends: dict[str, str]) -> tuple[str, ...]:
    found = []
    if not terms.failure_cost and not terms.limits:
        found.append(
            "Failure costs nothing and there is no limit, so the least testing is the cheapest. "
            "Give the objective a failure_cost or a max_average."
        )
    for end, further in (("shortest", "shorter"), ("longest", "longer")):
        if names := [name for name, at in ends.items() if at == end]:
            found.append(
                f"The optimum is at the end of the range for {listed(names)}: the {end} interval "
                f"allowed. A {further} one may cost less, if you can allow it."
            )
    return tuple(found)


def _front(cost: CostFunction, seen: Archive) -> Front:
    plans, measures = seen.contents()
    spending = cost.spending(plans)
    order = np.lexsort((measures.average, spending))
    lowest = np.minimum.accumulate(measures.average[order])
    rows = order[lowest < np.append(np.inf, lowest[:-1])]
    return Front(plans[rows], spending[rows], measures.average[rows])
