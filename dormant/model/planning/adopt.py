"""A model that has a given plan as its own, so that the plan can be saved and followed."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from dormant.model.model import Model
from dormant.model.planning.plan import Plan
from dormant.model.records import Test
from dormant.model.values.planning_kinds import TODAY
from dormant.model.values.quantities import SAME_INSTANT

_LEAST_RISK = 1e-300  # a file's limit on risk must lie above 0, and at most at 1


def with_plan(model: Model, plan: Plan, limits: Mapping[str, float]) -> Model:
    """The model whose own plan is this one, with the same past and the same limits.

    `limits` are the figures of the limits in force, which take the place of each ``today``.
    """
    tests = dict(model.tests)
    for name, test in model.tests.items():
        if name in plan.dates:
            tests[name] = _with_dates(model, name, plan.dates[name])
        elif name in plan and test.dates is not None:
            raise ValueError(f"{name} has dates, which an interval cannot replace in a file")
        elif name in plan:
            tests[name] = _with_interval(model, name, plan[name], plan.first.get(name))
    numbers = {
        key: x if "spending" in key else min(max(x, _LEAST_RISK), 1.0)
        for key, x in limits.items()
        if getattr(model.objective, key) == TODAY
    }
    objective = replace(model.objective, **numbers)  # type: ignore[arg-type]
    if plan.dates and not model.start:
        objective = replace(objective, count_tests="performed")
    return replace(model, tests=tests, objective=objective)


def _with_dates(model: Model, name: str, times: tuple[float, ...]) -> Test:
    """The test's `interval` and `last` stay, and describe its past."""
    test = model.tests[name]
    past = [when for when in test.dates or () if model.time_of(when) < -SAME_INSTANT]
    return replace(
        test,
        dates=(*past, *(_as_written(model, time) for time in times)),
        first=None,
        search=None,
        choices=None,
        reschedule=test.search or test.reschedule,
    )


def _with_interval(model: Model, name: str, interval: float, first: float | None) -> Test:
    """Where the equipment has a past, the old interval stays on as `past_interval`."""
    test = model.tests[name]
    changed = replace(test, interval=interval)
    if first is not None:
        changed = replace(changed, first=_as_written(model, first))
    if model.built and interval != test.interval:
        changed = replace(changed, past_interval=test.past_interval or test.interval)
    return changed


def _as_written(model: Model, time: float) -> date | float:
    """A date, where the time is exactly that of a day."""
    day = model.date_of(time)
    return day if day and abs(model.time_of(day) - time) < SAME_INSTANT / 100 else time
