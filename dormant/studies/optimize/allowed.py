"""The plans that a model allows: for the best plan, and for the calendar."""

from collections.abc import Mapping

import numpy as np

from dormant.costs.function import CostFunction
from dormant.model.model import Model
from dormant.model.planning.dates import firsts_of_months
from dormant.model.planning.plan import Floats, Plans, full_plan
from dormant.model.planning.rounds import RoundRules, staggered
from dormant.model.records import Test
from dormant.model.values.planning_kinds import NEVER
from dormant.model.values.quantities import SAME_INSTANT
from dormant.optim.grid import Options
from dormant.optim.space import Axis, Space

CALENDAR = (
    *(months / 12 for months in (1, 2, 3, 4, 6)),
    *(1, 1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50),
)
"""The intervals, in years, that a crew can put on a wall."""
_AT_THE_END = 0.005  # closer than the three figures in which an interval is shown
_ROOM_FOR_NEVER = 1.3  # a search goes this far beyond the longest interval, and that means never


def space_of(model: Model) -> Space:
    """The searched tests' ranges, with the periods against which their rounds fall in step."""
    tests, objective = model.tests.values(), model.objective
    periods = {years for name, years in full_plan(model).items() if name not in model.searched}
    periods |= {c.replace.every for c in model.components.values() if c.replace and c.replace.every}
    periods |= {test.required.every for test in tests if test.required}
    if model.start or objective.measure == "flood" or objective.max_worst_year:
        periods.add(1.0)
    in_step = tuple(sorted(periods - {NEVER}))
    return Space(tuple(_axis(model, name, in_step) for name in model.searched))


def finite_range(model: Model, test: Test) -> tuple[float, float]:
    """A searched test's shortest and longest interval, never aside."""
    assert test.bounds
    low, high = test.bounds
    if test.choices:
        high = max(set(test.choices) - {NEVER}, default=NEVER)
    elif high == NEVER:
        high = max(low, model.service_life)
    return low, high


def calendar_intervals(model: Model, test: Test) -> Floats:
    """The intervals that a searched test may take in a calendar plan, shortest first."""
    if not test.search:
        return np.unique(test.choices or ())
    low, high = finite_range(model, test)
    inside = [years for years in CALENDAR if low - SAME_INSTANT < years < high + SAME_INSTANT]
    finite = np.clip(inside or (low, high), low, high)
    return np.unique([*finite, *{NEVER} & {*test.search}])


def first_dates(model: Model, name: str) -> tuple[float, ...]:
    """The 1sts of months on which a search may set a test's first round, in years.

    One that falls in a barred month is moved, so one such 1st stands for all, unless copies take
    turns. So does one beyond the service life.
    """
    test = model.tests[name]
    longest = finite_range(model, test)[1]
    if not model.start or test.first is not None or longest == NEVER:
        return ()
    if name in staggered(model):
        return tuple(firsts_of_months(model.start, longest + 3 * SAME_INSTANT))
    span = min(longest, model.service_life + 1) + 3 * SAME_INSTANT
    allowed = firsts_of_months(model.start, span, test.months)
    barred = set(firsts_of_months(model.start, min(span, 1))) - set(allowed)
    return tuple(sorted([*allowed, *sorted(barred)[:1]]))


def calendar_options(cost: CostFunction, name: str) -> Options:
    """Each interval and first round that a test may have in a calendar plan.

    Of those that give the same rounds, only the simplest to say is kept. Those that must break a
    `required` rule are left out, unless all do.
    """
    model = cost.model
    times, intervals = (
        np.array(first_dates(model, name)),
        calendar_intervals(model, model.tests[name]),
    )
    pairs = [
        (years, first)
        for years in intervals
        for first in (np.nan, *times[(times < years + SAME_INSTANT) & (years < NEVER)])
    ]
    intervals, firsts = np.array(pairs).T
    plans, column = varied(cost, name, intervals, firsts), list(model.tests).index(name)
    kept = np.arange(len(plans))
    if model.start and name not in staggered(model):
        kept = _simplest_of_each(model, plans, name)
    own = [set(rule.tests) & set(cost.tests) == {name} for rule in cost.accounts.required]
    if any(own):
        keeps_rules = ~cost.outlay(plans[kept]).overdue[:, own].any(axis=1)
        kept = kept[keeps_rules] if keeps_rules.any() else kept
    due = RoundRules(model).due(plans[kept])[:, column]
    return Options(intervals[kept], firsts[kept], np.where(intervals[kept] < NEVER, due, NEVER))


def varied(cost: CostFunction, name: str, intervals: Floats, firsts: Floats) -> Plans:
    """Plans with these intervals and first rounds for one searched test, and never for the rest."""
    here = np.array(cost.tests) == name
    return cost.plans(
        np.where(here, intervals[:, None], NEVER), np.where(here, firsts[:, None], np.nan)
    )


def range_ends(model: Model, plan: Mapping[str, float]) -> dict[str, str]:
    """The tests that are at the "shortest" or "longest" end of a range with room inside it.

    There is no going beyond never, or beyond what a rule requires, so those are not such ends.
    """
    ends = {}
    for name, test in model.tests.items():
        if test.bounds and (test.search or len(set(test.choices or ())) > 2):
            low, high = test.bounds
            if low == high or plan[name] == NEVER:
                continue
            above, below = plan[name] / low - 1, high / plan[name] - 1
            if above < min(below, _AT_THE_END) and low < finite_range(model, test)[1]:
                ends[name] = "shortest"
            elif below < _AT_THE_END and not (test.required and test.required.every <= high):
                ends[name] = "longest"
    return ends


def _axis(model: Model, name: str, periods: tuple[float, ...]) -> Axis:
    test = model.tests[name]
    low, longest = finite_range(model, test)
    horizon = max(model.service_life - model.time_of(test.first or 0), model.service_life / 100)
    if low == NEVER:
        return Axis(2 * horizon, 2 * horizon, horizon=horizon, never=horizon)
    has_never = NEVER in (test.choices or test.search or ())
    high = longest * _ROOM_FOR_NEVER if has_never else longest
    choices = tuple(sorted({min(years, high) for years in test.choices or ()}))
    never = longest if has_never else np.inf
    return Axis(low, high, choices, horizon, periods, never, first_dates(model, name))


def _simplest_of_each(model: Model, plans: Plans, name: str) -> np.ndarray:
    """For each list of rounds, the row that describes it best.

    Today's comes first. Then the interval should be the usual gap, or the longest there is where
    there is no gap. Then the first round should be done when it is due.
    """
    rules, column = RoundRules(model), list(model.tests).index(name)
    intervals, firsts = plans.intervals[:, column], plans.first[:, column]
    due, chosen = rules.due(plans)[:, column], dict[bytes, tuple[tuple[float, ...], int]]()
    for years in np.unique(intervals):
        rows = np.flatnonzero(intervals == years)
        for row, listed in zip(rows, rules.listed(plans[rows], column).round(8), strict=True):
            times, is_set = listed[listed < NEVER], not np.isnan(firsts[row])
            is_today = not is_set and years == model.tests[name].interval and len(times) > 0
            misfit = (
                abs((times[-1] - times[0]) / (len(times) - 1) - years) if len(times) > 1 else -years
            )
            is_moved = len(times) > 0 and abs(times[0] - due[row]) > 1e-7
            rank = (not is_today, round(float(misfit), 6), is_moved, is_set), int(row)
            chosen[times.tobytes()] = min(rank, chosen.get(times.tobytes(), rank))
    return np.sort([row for _, row in chosen.values()])
