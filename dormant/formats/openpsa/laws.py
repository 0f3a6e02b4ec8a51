"""The format's built-in laws of time, each as the same curve in our terms.

All are exact, but for a periodic test whose tests or repairs take time.

The formulas are those of the Open-PSA Model Exchange Format 2.0, "Stochastic Layer". Its times
are in hours.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from dormant.model.errors import InputError
from dormant.model.values.quantities import PER_YEAR, SAME_INSTANT

INSTANT = SAME_INSTANT * PER_YEAR["h"]
"""A test or repair of fewer hours than this takes no time."""

_AT_ONCE = 1e-3  # hours; stands for a test at time 0, where ours have none
_NEGLIGIBLE = 0.01  # of a component's time out of action


@dataclass(frozen=True)
class PeriodicTest:
    """A periodic test, in hours."""

    interval: float
    first: float


@dataclass(frozen=True)
class TimeLaw:
    """A probability that changes with time: `share` times that of a component with these keys."""

    keys: dict[str, Any]
    schedule: PeriodicTest | None = None
    detection: float = 1.0
    share: float = 1.0
    outage: float = 0.0  # hours, at each test
    is_approximate: bool = False


@dataclass(frozen=True)
class FallingLaw:
    """A probability that falls from `start` to `end` at an hourly rate, as no component's does."""

    start: float
    end: float
    rate: float
    share: float = 1.0


@dataclass(frozen=True)
class MissionTime:
    """The time argument of a law: `hours`, or where it `runs`, so many times the mission time."""

    hours: float
    runs: bool


Law = float | TimeLaw | FallingLaw


def exponential(rate: float, time: MissionTime) -> Law:
    """1 - exp(-rate t)."""
    _check(rate >= 0, "a rate of 0 or more")
    return TimeLaw(_rate(rate * time.hours)) if time.runs else -math.expm1(-rate * time.hours)


def weibull(scale: float, shape: float, shift: float, time: MissionTime) -> Law:
    """1 - exp(-((t - shift) / scale) ^ shape), after the shift."""
    _check(scale > 0 and shape > 0 and shift >= 0, "a scale and shape above 0, and no shift below")
    if not time.runs:
        return -math.expm1(-((max(time.hours - shift, 0) / scale) ** shape))
    scale, shift = scale / time.hours, shift / time.hours
    return TimeLaw(
        {"weibull": {"scale": f"{scale!r} h", "shape": shape, "location": f"{shift!r} h"}}
    )


def glm(start: float, rate: float, repair: float, time: MissionTime) -> Law:
    """From `start` towards rate / (rate + repair), at the sum of the two rates."""
    _check(0 <= start <= 1 and min(rate, repair) >= 0, "a probability, then rates of 0 or more")
    if rate + repair == 0:
        return start
    end, speed = rate / (rate + repair), (rate + repair) * time.hours
    if not time.runs or start == end:
        return start - (end - start) * math.expm1(-speed)
    if start > end:
        return FallingLaw(start, end, speed)
    # Our start_failure lasts for ever, where theirs is repaired; these rates make up for that.
    keys = _rate((end - start) / (1 - start) * speed if start else rate * time.hours)
    if repair:
        keys |= {"revealed": True, "repair_time": f"{(1 - start) / (repair * time.hours)!r} h"}
    return TimeLaw(keys | {"start_failure": start})


def tested(
    rate: float, interval: float, first: float, time: MissionTime, detection: float = 1
) -> Law:
    """A constant rate, with tests and repairs that take no time."""
    _check(rate >= 0 and interval > 0 and first >= 0, "an interval above 0, and nothing below 0")
    _check(0 <= detection <= 1, "a chance of detection from 0 to 1")
    if time.runs:
        schedule = PeriodicTest(interval / time.hours, (first or interval) / time.hours)
        return TimeLaw(_rate(rate * time.hours), schedule, detection)
    _check(detection == 1, "<system-mission-time/> as its time, where a test can miss a failure")
    since = time.hours if time.hours <= first else (time.hours - first) % interval or interval
    return -math.expm1(-rate * since)


def _tested_and_repaired(
    rate: float, repair: float, interval: float, first: float, time: MissionTime
) -> Law:
    return _tested_in_full(rate, rate, repair, interval, first, 0, 0, 1, 1, 0, time)


def _tested_in_full(*arguments: Any) -> Law:
    """A failed unit waits for the end of the test, then for a repair of random length.

    Ours is down for a fixed time instead: the test's duration and the mean of that repair.
    """
    rate, rate_in_test, repair, interval, first, harm, duration, *rest = arguments
    is_available, detection, restart, time = rest
    _check(min(repair, rate_in_test) >= 0, "rates of 0 or more")
    _check(0 <= duration < interval or not duration, "a test duration from 0 to its interval")
    extras = {"failures caused by the test": harm != 0, "bad restarts": restart != 0}
    if used := [extra for extra, is_used in extras.items() if is_used]:
        raise InputError(
            f"has {' and '.join(used)}, which cannot be represented. Write 0 there, and allow "
            "for them in the failure rate, or with a start_failure after converting."
        )
    duration = duration if duration >= INSTANT else 0.0
    if repair == 0 and not duration:
        return exponential(rate, time)
    wait = duration + (1 / repair if 0 < repair * INSTANT < 1 else 0.0)
    if not wait:
        return tested(rate, interval, first, time, detection)
    _check(time.runs, "<system-mission-time/> as its time, where tests or repairs take time")
    outage, detection = 0.0 if is_available else duration, detection if repair else 0.0
    law = tested(rate, interval, first or (_AT_ONCE if outage else 0), time, detection)
    assert isinstance(law, TimeLaw)
    # The hours out of action in each interval, to first order, and what is left out of them.
    unseen = (1 / max(detection, 1e-9) - 1) * interval
    down = rate * interval * (interval / 2 + unseen + wait) + outage
    if abs(rate_in_test - rate) * duration * (unseen + wait) > _NEGLIGIBLE * down:
        raise InputError(
            "has a failure rate during the test that is too far from its usual one to be left "
            "out, and it cannot be represented. Give one rate for both."
        )
    keys = law.keys | {"repair_time": f"{wait / time.hours!r} h"}
    return replace(law, keys=keys, outage=outage / time.hours, is_approximate=True)


BUILT_INS: dict[str, dict[int, Callable[..., Law]]] = {
    "exponential": {2: exponential},
    "weibull": {4: weibull},
    "glm": {4: glm},
    "periodic-test": {4: tested, 5: _tested_and_repaired, 11: _tested_in_full},
}
"""Each law by its tag and its number of arguments. The last argument is the time."""


def _rate(hourly: float) -> dict[str, Any]:
    return {"rate": f"{hourly!r} /h"}


def _check(holds: bool, wanted: str) -> None:
    if not holds:
        raise InputError(f"needs {wanted}. Correct its arguments.")
