"""When each test's rounds fall: the one way from plans to times, and the rounds of the past."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from dormant.model.model import Model
from dormant.model.planning.dates import time_of_year
from dormant.model.planning.months import place_in_months
from dormant.model.planning.plan import Floats, Plan, Plans, stacked
from dormant.model.records import Test
from dormant.model.roots import roots
from dormant.model.tree import under
from dormant.model.values.planning_kinds import NEVER
from dormant.model.values.quantities import SAME_INSTANT

_LONG = 1e30  # stands for never in arithmetic


@dataclass(frozen=True)
class EvenRounds:
    """In each of many plans, `count` rounds from `first` on, `step` apart."""

    first: Floats
    step: Floats
    count: Floats

    def listed(self) -> Floats:
        """A row of times for each plan, filled up with infinity."""
        k = np.arange(self.count.max(initial=0))
        times = self.first[:, None] + k * self.step[:, None]
        return np.where(k < self.count[:, None], times, NEVER)


class RoundRules:
    """A model's rules for its rounds. `place` is `place_in_months`, or a compiled copy of it."""

    def __init__(self, model: Model, place: Callable[..., int] = place_in_months) -> None:
        tests = list(model.tests.values())
        self.life, self._place = model.service_life, place
        self._origin = time_of_year(model.start)
        self._earliest = -SAME_INSTANT if model.start else SAME_INSTANT
        self._months = [sum(1 << month - 1 for month in test.months or ()) for test in tests]
        self._dates = [np.sort([model.time_of(when) for when in t.dates or ()]) for t in tests]
        self._first = np.array(
            [np.nan if t.first is None else model.time_of(t.first) for t in tests]
        )
        last = np.array([_last_done(model, test) for test in tests])
        self._kept: dict[tuple[int, float], tuple[object, Floats]] = {}
        self._has_last, self._last = ~np.isnan(last), np.nan_to_num(last)

    def due(self, plans: Plans) -> Floats:
        """When each test's first round is due; far beyond any life where it is never done."""
        return plans.recall("due", lambda: self._due(plans))

    def is_even(self, plans: Plans, column: int) -> bool:
        """Whether `even` gives this test's rounds. Otherwise only `listed` does."""
        return not (self._months[column] or _has_dates(plans, column))

    def even(self, plans: Plans, columns: Any, shift: Any = 0.0, division: Any = 1) -> EvenRounds:
        """The rounds of one test or of several, months and dates aside.

        Copy j of n has the `shift` j/n. With a `division` of n, all n copies' rounds are taken.
        """
        intervals = np.minimum(plans.intervals[:, columns], _LONG)
        first, step = self.due(plans)[:, columns] - shift * intervals, intervals / division
        if (early := first < SAME_INSTANT).any():
            later = first + step * np.ceil((self._earliest - first) / step)
            later = np.where(self._has_last[columns] | (later < SAME_INSTANT), 0.0, later)
            first = np.where(early, later, first)
        count = np.maximum(np.floor((self.life - SAME_INSTANT - first) / step) + 1, 0)
        return EvenRounds(first, step, count)

    def all_even(self, plans: Plans, shift: float = 0.0) -> EvenRounds:
        """As `even`, with a column for every test."""
        return plans.recall(("even", shift), lambda: self.even(plans, slice(None), shift))

    def listed(self, plans: Plans, column: int, shift: float = 0.0) -> Floats:
        """A test's rounds within the service life: a row for each plan, filled up with infinity."""
        return plans.recall((column, shift), lambda: self._listed(plans, column, shift))

    def listed_once(self, plans: Plans, column: int, shift: float = 0.0) -> Floats:
        """As `listed`, in one row, for a test that is the same in all the plans."""
        if not len(plans) or column in plans.dates:
            return self._listed(plans[:1], column, shift)
        key = (plans.intervals[0, column].tobytes(), plans.first[0, column].tobytes())
        kept = self._kept.get((column, shift))
        if not kept or kept[0] != key:
            kept = self._kept[column, shift] = key, self._listed(plans[:1], column, shift)
        return kept[1]

    def rough_counts(self, plans: Plans) -> Floats:
        """About how many rounds each test has, for estimates of size and time."""
        return plans.recall("counts", lambda: self._rough_counts(plans))

    def _due(self, plans: Plans) -> Floats:
        by_rule = np.maximum(self._last + np.minimum(plans.intervals, _LONG), 0.0)
        given = np.where(np.isnan(plans.first), self._first, plans.first)
        return np.where(plans.intervals == NEVER, _LONG, np.where(np.isnan(given), by_rule, given))

    def _listed(self, plans: Plans, column: int, shift: float) -> Floats:
        if _has_dates(plans, column):
            times = plans.dates.get(column, self._held(self._dates[column])[None])
            times = np.where(times > self.life - SAME_INSTANT, NEVER, times)
            return np.broadcast_to(times, (len(plans), times.shape[1]))
        every = self.all_even(plans, shift)
        due = EvenRounds(*(values[:, column].copy() for values in vars(every).values()))
        if not self._months[column]:
            return due.listed()
        room = int(self.life / due.step.min(initial=_LONG) + 6 * self.life) + 8
        out = np.full((len(plans), room), NEVER)
        last = float(self._last[column]) if self._has_last[column] else -_LONG
        limits = (self._origin, self._earliest, last, self.life)
        return out[:, : self._place(due.first, due.step, self._months[column], limits, out)]

    def _rough_counts(self, plans: Plans) -> Floats:
        counts = self.life / plans.intervals
        for column in np.flatnonzero(np.isnan(counts[:1])).tolist():
            counts[:, column] = (self.listed(plans, column) < NEVER).sum(axis=1)
        return counts

    def _held(self, times: Floats) -> Floats:
        held = times[(times >= self._earliest) & (times <= self.life - SAME_INSTANT)]
        return np.where(held < SAME_INSTANT, 0.0, held)


def round_times(model: Model, plan: Plan, test: str, copy: int = 0, copies: int = 1) -> Floats:
    """The years at which a test's rounds take place; for one copy, if `copies` take it in turn."""
    column = list(model.tests).index(test)
    times = RoundRules(model).listed(stacked(model, [plan]), column, copy / copies)[0]
    return times[times < NEVER]


def first_due(model: Model, plan: Plan) -> dict[str, float | None]:
    """When the first round of each test without dates is due; None where it is never done."""
    due = dict(zip(model.tests, RoundRules(model).due(stacked(model, [plan]))[0], strict=True))
    return {name: None if years == NEVER else float(due[name]) for name, years in plan.items()}


def past_rounds(model: Model, test: str, since: float | None = None) -> Floats:
    """The years, none above 0, of a test's rounds from `since` (or `built`) up to time 0.

    They follow the file's own interval, whatever plan is in hand.
    """
    entry = model.tests[test]
    if not model.built:
        return np.empty(0)
    since = model.time_of(model.built) if since is None else since
    times = _past_dates(model, entry)
    interval = entry.past_interval or entry.interval or NEVER
    if isinstance(entry.last, date) or (not entry.last and interval < NEVER):
        last = model.time_of(entry.last) if isinstance(entry.last, date) else 0.0
        count = (last - since + SAME_INSTANT) // min(interval, _LONG) + 1
        times += (last - min(interval, _LONG) * np.arange(count)).tolist()
    kept = np.sort([time for time in times if time > since - SAME_INSTANT])
    return kept[np.diff(kept, prepend=-NEVER) >= SAME_INSTANT]


def staggered(model: Model) -> dict[str, list[str]]:
    """For each test that copies take in turn, the events that stagger it."""
    found: dict[str, list[str]] = {}
    if any(event.stagger for event in model.events.values()):
        for name in under(model.events, *roots(model)):
            for test in model.events[name].stagger if name in model.events else ():
                found.setdefault(test, []).append(name)
    return found


def _has_dates(plans: Plans, column: int) -> bool:
    return len(plans) > 0 and math.isnan(plans.intervals[0, column])


def _past_dates(model: Model, test: Test) -> list[float]:
    return [time for time in map(model.time_of, test.dates or ()) if time < -SAME_INSTANT]


def _last_done(model: Model, test: Test) -> float:
    """NaN where the file does not say."""
    times = _past_dates(model, test)
    if test.last:
        times.append(model.time_of(test.last) if isinstance(test.last, date) else -2 * _LONG)
    return max(times, default=np.nan)
