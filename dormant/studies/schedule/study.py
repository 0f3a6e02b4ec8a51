"""On which dates should each test be run, over the whole service life?"""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import partial

import numpy as np

from dormant.costs.assessment import Assessment
from dormant.costs.function import CostFunction
from dormant.costs.terms import Terms, terms_of
from dormant.model.checks.cautions import listed
from dormant.model.model import Model
from dormant.model.planning.adopt import with_plan
from dormant.model.planning.plan import Plan, stacked
from dormant.model.planning.rounds import past_rounds, round_times
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Number
from dormant.model.values.planning_kinds import NEVER
from dormant.studies.optimize.calendar_search import CalendarSearch
from dormant.studies.optimize.obstacles import obstacles
from dormant.studies.optimize.study import optimize_each
from dormant.studies.optimize.workers import Progress, Workers
from dormant.studies.schedule.conflicts import conflicts
from dormant.studies.schedule.moving_on import moved_on, pinned
from dormant.studies.schedule.pricing import Pricer
from dormant.studies.schedule.search import best_schedule
from dormant.studies.schedule.space import RANGE, ScheduleSpace, ranges

_REGULAR_SHARE = 0.2  # of the progress bar
_THINNER = 1.3  # a gap that is this much longer than an earlier one


@dataclass(frozen=True, kw_only=True)
class DatedAssessment(Assessment):
    """An assessment with each test's `rounds`, in years from time 0.

    `proven` says that no other plan of its kind is better. Today's plan has None.
    """

    rounds: dict[str, tuple[float, ...]] = field(repr=False)
    proven: bool | None = field(default=None, metadata=IF_SET)


@dataclass(frozen=True, kw_only=True)
class Schedule(Result):
    """Today's plan, the best regular plan, and the best list of dates found.

    Attributes
    ----------
    current, regular, schedule : Assessment
        Each pays for the rounds performed, and also has `rounds`: every test's times, in years
        from time 0. `regular` is the calendar plan of `optimize`. It and `schedule` have `proven`,
        which is true where no other plan of that kind is better.
    scheduled : tuple of str
        The tests that were given dates of their own.
    conflicts : tuple of str
        Empty if the schedule is feasible. Otherwise, limits that no schedule found keeps together,
        such as ``max_spending`` and ``required:lift``. ``search:lift`` is a range's upper end.
    obstacles : tuple of str
        The components that add most to the risk, where a limit on risk is among those.
    thinning : tuple of str
        The tests whose rounds thin out near the end, since nothing after it counts.
    warnings : tuple of str

    Examples
    --------
    >>> pump = dormant.Model(
    ...     service_life="1 y",
    ...     objective={"failure_cost": 1e6},
    ...     tests={"run": {"cost": 2000, "interval": "1 mo", "search": ["1 mo", "1 y"]}},
    ...     top="pump",
    ...     components={"pump": {"weibull": {"scale": "2 y", "shape": 3}, "detection": {"run": 1}}},
    ... )
    >>> found = dormant.schedule(pump)
    >>> [round(12 * years) for years in found.schedule.rounds["run"]], found.schedule.proven
    ([7, 9, 11], True)
    """

    current: DatedAssessment
    regular: DatedAssessment
    schedule: DatedAssessment
    scheduled: tuple[str, ...]
    conflicts: tuple[str, ...]
    obstacles: tuple[str, ...]
    thinning: tuple[str, ...]
    warnings: tuple[str, ...]
    model: Model = field(metadata=NOT_IN_JSON, repr=False)
    terms: Terms = field(metadata=NOT_IN_JSON, repr=False)

    def adopted(self, regular: bool = False) -> Model:
        """The model whose own plan is the schedule, or else the regular plan, to `save`."""
        chosen = self.regular if regular else self.schedule
        dated = [name for name in chosen.plan if self.model.tests[name].dates is not None]
        plan = chosen.plan.with_dates({name: chosen.rounds[name] for name in dated})
        return pinned(with_plan(self.model, plan, self.terms.limits))


def schedule(
    model: Model,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
    start: date | str | None = None,
) -> Schedule:
    """Give each searched test dates of its own, so that the total is least within all limits.

    Rounds fall on the 1sts of a test's `months`. They lie at least the lower end of its range
    apart, and the upper end binds as a `required` does. A test with `choices` or `stagger`, or
    whose range ends below a month, keeps the interval of the regular plan.

    Parameters
    ----------
    model : Model
        A schedule that was saved before is planned again, and keeps its past dates.
    seed : int
        The same seed gives the same answer, for any number of `jobs`.
    jobs : int, optional
        Threads; one for each core by default.
    progress : callable, optional
        Called with (done, total), from any of those threads.
    start : date or str, optional
        Plan again from this later date to the same end. Rounds before it are taken as done.

    Returns
    -------
    Schedule
        If no schedule meets the limits, it holds the closest, and names the `conflicts`.

    Notes
    -----
    A small case is solved by trying every schedule, and one test that finds everything by a
    shortest path over the months. Any other is searched by simulated annealing.

    Examples
    --------
    >>> valve = dormant.Model(
    ...     start="2027-01-01",
    ...     service_life="6 y",
    ...     objective={"failure_cost": 1e6},
    ...     tests={"run": {"cost": 9000, "interval": 1, "search": [1, 5], "months": ["Jun"]}},
    ...     top="valve",
    ...     components={"valve": {"weibull": {"scale": 12, "shape": 4}, "detection": {"run": 1}}},
    ... )
    >>> found = schedule(valve)
    >>> [str(valve.date_of(years)) for years in found.schedule.rounds["run"]]
    ['2031-06-01']
    """
    seed = checked(Number(whole=True), seed, "seed")
    model, notes = moved_on(model.checked(), start)
    if not model.pays_for_rounds:
        model = replace(model, objective=replace(model.objective, count_tests="performed"))
    terms, names = terms_of(model), tuple(ranges(model))
    searchable, report = _searchable(model), progress or (lambda done, total: None)
    workers = Workers(jobs, partial(_part, report, _REGULAR_SHARE, 1.0))
    if not (calendar := CalendarSearch(searchable, seed).cheapest(terms)).proven:
        early = partial(_part, report, 0.0, _REGULAR_SHARE)
        calendar = optimize_each(searchable, [terms], None, seed, jobs, early)[0].calendar
    cost = CostFunction(model, terms, moving=names)
    regular = cost.assess(calendar.plan)
    best, proven, against = regular, regular.feasible, regular.exceeded
    if names:
        best, proven, against = _searched(cost, regular.plan, seed, workers)
    on_risk = any(key in terms.limits and "spending" not in key for key in against)
    return Schedule(
        current=_dated(cost.assess()),
        regular=_dated(regular, calendar.proven and searchable is model),
        schedule=_dated(best, proven),
        scheduled=names,
        conflicts=against,
        obstacles=obstacles(model, best.plan, terms) if on_risk else (),
        thinning=tuple(name for name in names if _thins_out(best, name)),
        warnings=(*notes, *_warnings(model, terms, names)),
        model=model,
        terms=terms,
    )


def _searched(
    cost: CostFunction, regular: Plan, seed: int, workers: Workers
) -> tuple[Assessment, bool, tuple[str, ...]]:
    """The best schedule, whether it is proven, and the limits that conflict."""
    space = ScheduleSpace(cost.model, regular)
    pricer = Pricer(cost, space, cost.terms, workers.tick)
    starts = [space.nearest(plan) for plan in (regular, cost.assess().plan)]
    found, proven = best_schedule(pricer, starts, seed, workers)
    best = cost.assess(space.plan(found.draft))
    batch = stacked(cost.model, [best.plan])
    broken = [*best.exceeded] + [
        key
        for key, rule in space.rules.items()
        if key.startswith(RANGE) and not rule.allows(cost.accounts.gaps(batch, rule)[1])[0]
    ]
    if not broken:
        return best, proven, ()
    best = replace(best, feasible=False, exceeded=tuple(broken))
    return best, False, conflicts(pricer, found, broken, seed)


def _searchable(model: Model) -> Model:
    """The model in which `optimize` may give an interval to the tests that are planned again.

    Their past is then evenly spaced up to the last round. That guides the search only: the plan
    that it finds is assessed with the true past.
    """
    changed = {}
    for name, test in model.tests.items():
        if test.reschedule:
            past = past_rounds(model, name)
            last = model.date_of(past[-1]) if len(past) else "never" if model.built else None
            changed[name] = replace(
                test,
                dates=None,
                reschedule=None,
                search=test.reschedule,
                interval=test.interval or NEVER,
                last=last,
            )
    return replace(model, tests={**model.tests, **changed}) if changed else model


def _part(report: Progress, begin: float, end: float, done: int, total: int) -> None:
    report(round(total * begin + done * (end - begin)), total)


def _dated(plan: Assessment, proven: bool | None = None) -> DatedAssessment:
    model = plan.model
    rounds = {name: tuple(round_times(model, plan.plan, name).tolist()) for name in model.tests}
    shared = {each.name: getattr(plan, each.name) for each in fields(Assessment)}
    return DatedAssessment(**shared, rounds=rounds, proven=proven)


def _thins_out(plan: Assessment, test: str) -> bool:
    """Whether one of the last two gaps is much longer than those that came before it."""
    model, times = plan.model, plan.plan.dates[test]
    gaps = np.diff([*times, model.service_life])
    if model.tests[test].renews or len(gaps) < 2:
        return False
    return any(
        gaps[k] > _THINNER * np.median(gaps[max(k - 4, 0) : k]) + 1 / 12
        for k in range(max(len(gaps) - 2, 1), len(gaps))
    )


def _warnings(model: Model, terms: Terms, scheduled: tuple[str, ...]) -> Iterator[str]:
    if not scheduled:
        yield (
            "No test can be given dates of its own, so the schedule is the regular plan. A test "
            "needs a range that reaches a month or more, such as search: [1 mo, 10 y], and no "
            "stagger. One that has dates needs reschedule: [1 mo, 10 y] instead."
        )
    elif not terms.failure_cost and not terms.limits:
        yield (
            "Failure costs nothing and there is no limit, so the least testing is the cheapest. "
            "Give the objective a failure_cost or a max_average."
        )
    if fixed := [name for name in scheduled if model.tests[name].first is not None]:
        yield (
            f'The "first" of {listed(fixed)} holds for today\'s plan and the regular plan. The '
            "schedule chooses every date itself, the first among them."
        )
