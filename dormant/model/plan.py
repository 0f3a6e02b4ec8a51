"""Plans: an interval for each test, and the instants at which its rounds fall."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dormant.model.checks.components import instants_fault
from dormant.model.checks.names import Names
from dormant.model.errors import Fault, InputError
from dormant.model.model import Model
from dormant.model.records import Test
from dormant.model.values.kinds import Duration, Reading
from dormant.model.values.quantities import SAME_INSTANT, write_duration

Floats = NDArray[np.float64]
Plan = dict[str, float]
"""Years between rounds for every test, in file order."""
Intervals = Mapping[str, float | str]
"""A user's changes to the file's plan: years, or text such as ``"6 mo"``."""


def full_plan(model: Model, intervals: Intervals | None = None) -> Plan:
    """The file's plan with these intervals in place of its own."""
    plan = {name: test.interval for name, test in model.tests.items()}
    reading = Reading(bare=True)
    tests = Names("test", plan, reading.faults)
    changed: set[str] = set()
    for given, value in (intervals or {}).items():
        name, path = tests.find(str(given), ("interval",)), ("interval", str(given))
        if name in changed:
            reading.faults.append(Fault("this is given twice. Keep one.", path))
        changed.add(name)
        if years := reading.read(Duration(), value, path):
            reading.faults.extend(instants_fault(years, model.service_life, path))
            plan[name] = years
    _raise_faults(reading, model)
    return plan


def times_within(model: Model, times: Iterable[float | str], key: str) -> Floats:
    """A user's times as years, each from 0 to the service life. `key` names them in errors."""
    reading = Reading(bare=True)
    is_lone = isinstance(times, str) or not isinstance(times, Iterable)
    given: Iterable[object] = [times] if is_lone else times
    years = [reading.read(Duration(above=False), time, (key,)) for time in given]
    if (last := max(filter(None, years), default=0)) > model.service_life + SAME_INSTANT:
        life = write_duration(model.service_life)
        message = f"{write_duration(last)} is after the service life. Write at most {life}."
        reading.faults.append(Fault(message, (key,)))
    _raise_faults(reading, model)
    return np.minimum(np.array(years, dtype=float), model.service_life)


def round_count(test: Test, intervals: ArrayLike, life: float) -> Floats:
    """How many rounds take place within the service life, for each interval."""
    years = np.asarray(intervals, dtype=float)
    first = test.first if test.first and test.first >= SAME_INSTANT else years
    return np.maximum(np.floor((life - SAME_INSTANT - first) / years) + 1, 0)


def round_times(test: Test, interval: float, life: float) -> Floats:
    """When those rounds take place, staggering aside."""
    first = test.first if test.first and test.first >= SAME_INSTANT else interval
    return first + interval * np.arange(float(round_count(test, interval, life)))


def _raise_faults(reading: Reading, model: Model) -> None:
    if reading.faults:
        raise InputError(*(Fault(f.message, f.path, model.source.name) for f in reading.faults))
