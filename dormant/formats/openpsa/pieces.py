"""A component as expressions of the format, where some give exactly its curve.

A component that no one expression describes is several pieces in series.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from dormant.formats.openpsa.laws import INSTANT, PeriodicTest
from dormant.model.checks.cautions import listed
from dormant.model.errors import InputError
from dormant.model.laws import CumulativeHazard, hazards
from dormant.model.records import Component
from dormant.model.values.quantities import PER_YEAR

HOURS = PER_YEAR["h"]
_NO_TIME = 1e-12  # hours; the form with a chance of detection needs a duration and a repair rate


@dataclass(frozen=True)
class Piece:
    """A built-in with its arguments before the time, or a ``float``. `test` sets its schedule."""

    tag: str
    arguments: tuple[float, ...]
    test: str | None = None
    role: str = ""
    outdone: tuple[str, ...] = ()  # its other tests, whose rounds all fall on those of `test`


def pieces(
    component: Component, share: float, schedules: Mapping[str, PeriodicTest]
) -> list[Piece]:
    """The pieces for this share of a component's hazard. Raises `InputError` where none can be."""
    _refuse_options(component)
    if component.probability is not None:
        return [Piece("float", (component.probability,))]
    (law,) = hazards(component)
    if law.factor * law.pace * share == 0:
        return [Piece("float", (0.0,))]
    if law.shape != 1 or law.location > component.age:
        return [_weibull(component, law, share)]
    rate = law.factor * law.pace * share / HOURS
    if component.revealed and component.repair_time:
        return [Piece("GLM", (0.0, rate, 1 / (component.repair_time * HOURS)))]
    if not component.coverage:
        return [_tested(rate, component.tests, schedules, "")]
    edges = sorted({0.0, 1.0, *component.tests.values()})
    return [
        _tested(
            rate * (high - low),
            {test: 1.0 for test, coverage in component.tests.items() if coverage >= high},
            schedules,
            f"layer {layer}",
        )
        for layer, (low, high) in enumerate(pairwise(edges), 1)
    ]


def _refuse_options(component: Component) -> None:
    options = {
        "stages": component.stages,
        "replace": component.replace,
        "outage": any(component.outage.values()),
        "a fixed repair_time": component.repair_time and component.tests,
    }
    if used := [option for option, is_used in options.items() if is_used]:
        raise InputError(f"Open-PSA has no expression for {' or '.join(used)}.")


def _weibull(component: Component, law: CumulativeHazard, share: float) -> Piece:
    if component.tests:
        raise InputError("Open-PSA has no expression for a Weibull life with tests.")
    if component.age > law.location:
        raise InputError("Open-PSA has no expression for a Weibull life with an age.")
    try:
        scale = HOURS / law.pace * (law.factor * share) ** (-1 / law.shape)
    except OverflowError:
        raise InputError("with its factors, the Weibull scale is too large to write.") from None
    return Piece("Weibull", (scale, law.shape, (law.location - component.age) * HOURS))


def _tested(
    rate: float, detection: Mapping[str, float], schedules: Mapping[str, PeriodicTest], role: str
) -> Piece:
    if not detection:
        return Piece("exponential", (rate,), role=role)
    for test, chance in detection.items():
        schedule, others = schedules[test], tuple(other for other in detection if other != test)
        times = (schedule.interval, schedule.first)
        if chance == 1 and all(_includes(schedule, schedules[other]) for other in others):
            return Piece("periodic-test", (rate, *times), test, role, others)
        if not others:
            arguments = (rate, rate, 1 / _NO_TIME, *times, 0, _NO_TIME, 1, chance, 0)
            return Piece("periodic-test", arguments, test, role)
    raise InputError(
        f"Open-PSA gives a component one periodic test, and this has {listed(list(detection))}."
    )


def _includes(schedule: PeriodicTest, other: PeriodicTest) -> bool:
    """Whether every round of the other falls on one of the schedule's."""
    offset = other.first - schedule.first
    return (
        offset > -INSTANT
        and abs(math.remainder(offset, schedule.interval)) < INSTANT
        and abs(math.remainder(other.interval, schedule.interval)) < 1e-12 * other.interval
    )
