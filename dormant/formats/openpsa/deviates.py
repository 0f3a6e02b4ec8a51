"""Following a lognormal deviate through an expression, to see if it becomes an error factor.

It does if it ends as a plain factor on a basic event's probability or cumulative hazard.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

from dormant.formats.openpsa.definitions import Definition
from dormant.formats.openpsa.elements import Element
from dormant.formats.openpsa.laws import FallingLaw, TimeLaw
from dormant.model.records import ERROR_FACTOR

LEVEL = 0.95
"""The percentile that our error factor compares with the median."""

NO_FLOOR = 1e-300
"""A lower bound that no draw reaches."""

_PROPORTIONAL = 0.1  # up to this probability, 1 - exp(-x) is within 5% of x


@dataclass(frozen=True)
class Deviate:
    """A value is proportional to this lognormal, raised to `power`.

    For a law of time, its cumulative hazard is. `is_final` says that the value is a probability
    to which nothing more may be done.
    """

    element: Element
    owner: Definition
    error_factor: float
    power: float = 1.0
    is_final: bool = False


def lognormal(element: Element, owner: Definition, arguments: Sequence[float]) -> Deviate | None:
    """From mu and sigma, or from a mean, an error factor and its level; None if they give none."""
    z = NormalDist().inv_cdf
    if len(arguments) == 2:
        sigma = arguments[1]
    elif arguments[1] >= 1 and 0.5 < arguments[2] < 1:
        sigma = math.log(arguments[1]) / z(arguments[2])
    else:
        return None
    if not 0 <= sigma * z(LEVEL) <= math.log(ERROR_FACTOR.high) + 1e-12:
        return None
    return Deviate(element, owner, float(f"{math.exp(sigma * z(LEVEL)):.12g}"))


def passed_on(
    deviate: Deviate, place: int, tag: str, arguments: Sequence[object], value: object
) -> Deviate | None:
    """What becomes of the deviate in one argument of an operation; None if it is lost."""
    own, last = arguments[place], arguments[-1]
    if deviate.is_final or isinstance(value, FallingLaw):
        return None
    if tag in ("mul", "neg", "div"):
        if isinstance(value, TimeLaw) and not isinstance(own, TimeLaw):
            return None
        return replace(deviate, power=-deviate.power) if tag == "div" and place else deviate
    if tag == "pow" and place == 0 and isinstance(last, float):
        return replace(deviate, power=deviate.power * last)
    if tag == "min" and len(arguments) == 2 and arguments[1 - place] == 1:
        return replace(deviate, is_final=True)
    if tag == "max" and len(arguments) == 2 and arguments[1 - place] in (0, NO_FLOOR):
        return deviate
    if tag in ("exp", "sub") and not isinstance(value, float):  # 1 - exp(-rate t), spelt out
        return deviate
    power = _power_in_hazard(tag, place, arguments)
    if power is None or (isinstance(value, float) and value > _PROPORTIONAL):
        return None
    return replace(deviate, power=deviate.power * power, is_final=isinstance(value, float))


def _power_in_hazard(tag: str, place: int, arguments: Sequence[object]) -> float | None:
    if (tag, place) in (("exponential", 0), ("periodic-test", 0)):
        return 1.0
    if (tag, place) == ("glm", 1) and arguments[0] == 0:
        return 1.0
    if (tag, place) == ("weibull", 0) and isinstance(arguments[1], float):
        return -arguments[1]
    return None
