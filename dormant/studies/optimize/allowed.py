"""The plans that a model allows: for the best plan, and for the calendar."""

from collections.abc import Mapping

import numpy as np

from dormant.model.model import Model
from dormant.model.plan import Floats
from dormant.model.records import Test
from dormant.model.values.quantities import SAME_INSTANT
from dormant.optim.space import Axis, Space

CALENDAR = (
    *(months / 12 for months in (1, 2, 3, 4, 6)),
    *(1, 1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50),
)
"""The intervals, in years, that a crew can put on a wall."""
_AT_THE_END = 0.005  # closer than the three figures in which an interval is shown


def space_of(model: Model) -> Space:
    """The searched tests' ranges, with the periods against which their rounds fall in step."""
    periods = {test.interval for test in model.tests.values() if not test.bounds}
    periods |= {c.replace.every for c in model.components.values() if c.replace and c.replace.every}
    if model.objective.measure == "flood" or model.objective.max_worst_year:
        periods.add(1.0)
    axes = []
    for test in _searched(model):
        horizon = max(model.service_life - (test.first or 0), SAME_INSTANT)
        allowed = sorted(set(test.choices or test.search or ()))
        choices = tuple(allowed) if test.choices else ()
        axes.append(Axis(allowed[0], allowed[-1], choices, horizon, tuple(sorted(periods))))
    return Space(tuple(axes))


def grain_of(model: Model, intervals: Floats) -> Floats:
    """About how wide the cost's basins are near a plan, as a share of each interval.

    A change of this share moves a test's last round by a whole interval.
    """
    return np.clip(intervals / model.service_life, 0.002, 0.04)


def calendar_of(model: Model) -> list[Floats]:
    """The intervals that each searched test may take in a calendar plan, shortest first."""
    return [_calendar_intervals(test) for test in _searched(model)]


def range_ends(model: Model, plan: Mapping[str, float]) -> dict[str, str]:
    """The tests that are at the "shortest" or "longest" end of a range with room inside it."""
    ends = {}
    for name, test in model.tests.items():
        if test.bounds and (test.search or len(set(test.choices or ())) > 2):
            low, high = test.bounds
            above, below = plan[name] / low - 1, high / plan[name] - 1
            if low < high and min(above, below) < _AT_THE_END:
                ends[name] = "shortest" if above < below else "longest"
    return ends


def _searched(model: Model) -> list[Test]:
    return [model.tests[name] for name in model.searched]


def _calendar_intervals(test: Test) -> Floats:
    if not test.search:
        return np.unique(test.choices or ())
    low, high = test.search
    inside = [years for years in CALENDAR if low - SAME_INSTANT < years < high + SAME_INSTANT]
    return np.unique(np.clip(inside or test.search, low, high))
