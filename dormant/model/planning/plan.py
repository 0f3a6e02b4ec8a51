"""Plans: for each test an interval and when its first round is due, or else a list of dates."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dormant.model.checks.components import instants_fault
from dormant.model.checks.names import Names
from dormant.model.checks.rounds import first_faults
from dormant.model.errors import Fault, InputError, KeyPath
from dormant.model.model import Model
from dormant.model.values.kinds import Reading
from dormant.model.values.planning_kinds import NEVER, Interval, Time
from dormant.model.values.quantities import SAME_INSTANT, write_duration

Floats = NDArray[np.float64]
Intervals = Mapping[str, float | str | None]
"""A user's changes to the file's intervals: years, or text such as ``"6 mo"`` or ``"never"``."""
Firsts = Mapping[str, float | str | date | None]
"""A user's times for first rounds: years, dates, or text such as ``"2027-04"`` or ``"6 mo"``."""
_NEVER_DONE = (
    'warning: "%s" is never done, so its first round changes nothing. To hold it once, also give '
    "it an interval as long as the service life."
)


class Plan(dict[str, float]):
    """The years between rounds for each test that has no dates; infinity is never.

    It also carries what it sets in place of the file's own, in years from time 0: `first`, when a
    test's first round is due, and `dates`, a test's rounds. ``plan | {test: years}`` keeps those.
    """

    def __init__(
        self,
        intervals: Any = (),
        first: Mapping[str, float] | None = None,
        dates: Mapping[str, Iterable[float]] | None = None,
    ) -> None:
        self.dates = {name: tuple(map(float, times)) for name, times in (dates or {}).items()}
        super().__init__((n, x) for n, x in dict(intervals).items() if n not in self.dates)
        self.first = {name: time for name, time in (first or {}).items() if name in self}

    def __or__(self, intervals: Any) -> "Plan":  # type: ignore[override]
        dates = {name: times for name, times in self.dates.items() if name not in intervals}
        return Plan({**self, **intervals}, self.first, dates)

    def with_dates(self, dates: Mapping[str, Iterable[float]]) -> "Plan":
        """This plan, with these rounds in place of their tests' intervals."""
        return Plan(self, self.first, {**self.dates, **dates})

    def __eq__(self, other: object) -> bool:
        same_rest = not isinstance(other, Plan) or vars(self) == vars(other)
        return same_rest and super().__eq__(other) is True

    def __ne__(self, other: object) -> bool:
        return not self == other


@dataclass(frozen=True)
class Plans:
    """Many plans: a row for each, and a column for every test of the model, in years.

    A NaN in `first` leaves that to the file or the rule. A column of `intervals` is NaN where the
    test has dates: the file's, or its rows in `dates`, each rising and filled up with infinity.
    """

    intervals: Floats
    first: Floats
    dates: Mapping[int, Floats] = field(default_factory=dict)
    known: dict[Any, Any] | None = field(default=None, repr=False, compare=False)

    def remembering(self) -> "Plans":
        """These plans for one piece of work, in which their rounds are worked out only once."""
        return self if self.known is not None else Plans(self.intervals, self.first, self.dates, {})

    def recall(self, key: Any, work: Callable[[], Any]) -> Any:
        if self.known is None:
            return work()
        if key not in self.known:
            self.known[key] = work()
        return self.known[key]

    def __len__(self) -> int:
        return len(self.intervals)

    def __getitem__(self, rows: Any) -> "Plans":
        """The plans that a slice, a mask or a list of rows picks."""
        dates = {column: times[rows] for column, times in self.dates.items()}
        return Plans(self.intervals[rows], self.first[rows], dates)

    def plan(self, model: Model, row: int = 0) -> Plan:
        names, intervals, first = list(model.tests), self.intervals[row], self.first[row]
        return Plan(
            {n: float(x) for n, x in zip(names, intervals, strict=True) if not np.isnan(x)},
            {n: float(x) for n, x in zip(names, first, strict=True) if not np.isnan(x)},
            {names[i]: times[row][times[row] < NEVER] for i, times in self.dates.items()},
        )


def stacked(model: Model, given: Sequence[Mapping[str, float]]) -> Plans:
    """Whole plans as one batch. The same tests must have dates in all of them."""
    plans = [plan if isinstance(plan, Plan) else Plan(plan) for plan in given]
    intervals, first = np.full((2, len(plans), len(model.tests)), np.nan)
    dates = {}
    for column, name in enumerate(model.tests):
        intervals[:, column] = [plan.get(name, np.nan) for plan in plans]
        first[:, column] = [plan.first.get(name, np.nan) for plan in plans]
        if any(name in plan.dates for plan in plans):
            rows = [sorted(plan.dates[name]) for plan in plans]
            width = max(map(len, rows))
            dates[column] = np.array([row + [NEVER] * (width - len(row)) for row in rows])
    return Plans(intervals, first, dates)


def full_plan(
    model: Model, intervals: Intervals | None = None, first: Firsts | None = None
) -> Plan:
    """The file's plan with these intervals and first rounds in place of its own.

    A `Plan` given as `intervals` brings its own first rounds and dates.
    """
    reading = Reading(bare=True)
    own = intervals if isinstance(intervals, Plan) else Plan()
    years = {n: t.interval for n, t in model.tests.items() if t.dates is None and t.interval}
    for name, value, path in _by_test(model, intervals, "interval", reading):
        if interval := NEVER if value is None else reading.read(Interval(), value, path):
            reading.faults.extend(instants_fault(interval, model.service_life, path))
            years[name] = interval
    due = dict(own.first)
    for name, value, path in _by_test(model, first, "first", reading):
        if value is None or (time := _time(model, value, path, reading)) is None:
            continue
        if name in own.dates or (name in model.tests and name not in years):
            message = "this test has dates. Change those, or give it an interval too."
            reading.faults.append(Fault(message, path))
        elif years.get(name) == NEVER:
            logging.getLogger("dormant").warning(_NEVER_DONE, name)
        due[name] = time
    _raise_faults(reading, model)
    return Plan({name: years[name] for name in model.tests if name in years}, due, own.dates)


def times_within(model: Model, times: Iterable[float | str | date], key: str) -> Floats:
    """A user's times as years, each from 0 to the service life. `key` names them in errors."""
    reading = Reading(bare=True)
    is_lone = isinstance(times, str) or not isinstance(times, Iterable)
    given: Iterable[object] = [times] if is_lone else times
    years = [_time(model, time, (key,), reading) for time in given]
    if (last := max(filter(None, years), default=0)) > model.service_life + SAME_INSTANT:
        late, end = (model.date_of(t) or write_duration(t) for t in (last, model.service_life))
        message = f"{late} is after the service life. Write at most {end}."
        reading.faults.append(Fault(message, (key,)))
    _raise_faults(reading, model)
    return np.minimum(np.array(years, dtype=float), model.service_life)


def _by_test(
    model: Model, given: Mapping[str, Any] | None, key: str, reading: Reading
) -> list[tuple[str, Any, KeyPath]]:
    tests = Names("test", model.tests, reading.faults)
    found: dict[str, tuple[str, Any, KeyPath]] = {}
    for raw, value in (given or {}).items():
        name, path = tests.find(str(raw), (key,)), (key, str(raw))
        if name in found:
            reading.faults.append(Fault("this is given twice. Keep one.", path))
        found[name] = (name, value, path)
    return list(found.values())


def _time(model: Model, value: object, path: KeyPath, reading: Reading) -> float | None:
    when = reading.read(Time(), value, path)
    faults = list(first_faults(when, model.start, path))
    reading.faults.extend(faults)
    return None if when is None or faults else model.time_of(when)


def _raise_faults(reading: Reading, model: Model) -> None:
    if reading.faults:
        raise InputError(*(Fault(f.message, f.path, model.source.name) for f in reading.faults))
