"""Published closed forms for one unit, or one series system, under a test that finds everything.

Durations are years or text such as ``"6 mo"``; rates are per year or text such as ``"2e-6 /h"``.
Equation numbers are those of Kalantarnia's thesis.
"""

import math

from dormant.model.records import SHAPE, SHARE
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Duration, Rate

Quantity = float | str
_TIME = Duration(above=False)


def start_up_on_demand(rate: Quantity, interval: Quantity, start_up: float = 1.0) -> float:
    """The probability of a successful start at a random time: PSSD, equation 3-10.

    `rate` is the dormant failure rate, and `start_up` the chance that a sound unit starts.
    """
    working, _, _ = _dormancy(rate, interval, start_up)
    return checked(SHARE, start_up, "start_up") * working


def mean_time_between_repairs(rate: Quantity, interval: Quantity, start_up: float = 1.0) -> float:
    """MTBR in years: the interval over the chance that a test ends in a repair (equation 3-9)."""
    _, years, repaired = _dormancy(rate, interval, start_up)
    return years / repaired if repaired else math.inf


def mean_time_to_failure(rate: Quantity, interval: Quantity, start_up: float = 1.0) -> float:
    """MTTF in years, to a hidden failure or to a failed start at a test (equation 3-8)."""
    working, _, _ = _dormancy(rate, interval, start_up)
    return working * mean_time_between_repairs(rate, interval, start_up)


def _dormancy(rate: Quantity, interval: Quantity, start_up: float) -> tuple[float, float, float]:
    """The working share of an interval, its years, and the chance that it ends in a repair."""
    years = checked(Duration(), interval, "interval")
    hazard = checked(Rate(), rate, "rate") * years
    failed = -math.expm1(-hazard)
    repaired = failed + (1 - checked(SHARE, start_up, "start_up")) * math.exp(-hazard)
    return failed / hazard if hazard else 1.0, years, repaired


def dormant_availability(
    scale: Quantity,
    interval: Quantity,
    shape: float = 1.0,
    test_time: Quantity = 0.0,
    repair_time: Quantity = 0.0,
) -> float:
    """Ebeling's long-run availability of a unit that is as new after each test (equation 3-12).

    A cycle is `interval` on standby, then `test_time`, then `repair_time` if the unit has failed.
    For a constant rate, `scale` is 1 / rate and `shape` is 1.
    """
    from scipy.special import gamma, gammainc

    scale, shape = checked(Duration(), scale, "scale"), checked(SHAPE, shape, "shape")
    years = checked(Duration(), interval, "interval")
    hazard = _hazard(years, scale, shape)
    uptime = scale * gamma(1 + 1 / shape) * gammainc(1 / shape, hazard) if hazard > 1e-17 else years
    repair = checked(_TIME, repair_time, "repair_time") * -math.expm1(-hazard)
    return float(uptime) / (years + checked(_TIME, test_time, "test_time") + repair)


def dormant_weibull(scale: Quantity, shape: float, age: Quantity, interval: Quantity) -> float:
    """The probability that a unit of this `age` has failed since it worked, `interval` ago.

    This is the dormant Weibull formula of Best Practices in Dam and Levee Safety, chapter G-4.
    """
    scale, shape = checked(Duration(), scale, "scale"), checked(SHAPE, shape, "shape")
    age = checked(_TIME, age, "age")
    years = checked(Duration(), interval, "interval")
    unseen = -math.expm1(shape * math.log1p(-years / age)) if years < age else 1.0
    return -math.expm1(-_hazard(age, scale, shape) * unseen)


def _hazard(age: float, scale: float, shape: float) -> float:
    return math.exp(min(shape * math.log(age / scale), 700)) if age else 0.0
