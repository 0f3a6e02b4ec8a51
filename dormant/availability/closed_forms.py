"""Published closed forms for one unit, or one series system, under a test that finds everything.

Durations are years or text such as ``"6 mo"``; rates are per year or text such as ``"2e-6 /h"``.
"""

import math

from dormant.model.records import SHAPE, SHARE
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Duration, Rate

Quantity = float | str
_TIME = Duration(above=False)


def start_up_on_demand(rate: Quantity, interval: Quantity, start_up: float = 1.0) -> float:
    """The probability of a successful start at a random time (PSSD).

    Parameters
    ----------
    rate : float or str
        The failure rate while on standby: per year, or text such as "2e-6 /h".
    interval : float or str
        The time between tests: years, or text such as "6 mo".
    start_up : float
        The chance that a sound unit starts.

    Returns
    -------
    float
        A probability.

    References
    ----------
    Kalantarnia's thesis on the reliability of spillway gate systems, equation 3-10.

    Examples
    --------
    >>> round(start_up_on_demand("0.1 /y", "1 y"), 4)
    0.9516
    """
    working, _, _ = _dormancy(rate, interval, start_up)
    return checked(SHARE, start_up, "start_up") * working


def mean_time_between_repairs(rate: Quantity, interval: Quantity, start_up: float = 1.0) -> float:
    """MTBR: the interval over the chance that a test ends in a repair.

    Parameters
    ----------
    rate : float or str
        The failure rate while on standby: per year, or text such as "2e-6 /h".
    interval : float or str
        The time between tests: years, or text such as "6 mo".
    start_up : float
        The chance that a sound unit starts.

    Returns
    -------
    float
        Years; infinite if the unit never fails.

    References
    ----------
    Kalantarnia's thesis on the reliability of spillway gate systems, equation 3-9.

    Examples
    --------
    >>> round(mean_time_between_repairs("0.1 /y", "1 y"), 2)
    10.51
    """
    _, years, repaired = _dormancy(rate, interval, start_up)
    return years / repaired if repaired else math.inf


def mean_time_to_failure(rate: Quantity, interval: Quantity, start_up: float = 1.0) -> float:
    """MTTF: the mean time to a hidden failure, or to a failed start at a test.

    Parameters
    ----------
    rate : float or str
        The failure rate while on standby: per year, or text such as "2e-6 /h".
    interval : float or str
        The time between tests: years, or text such as "6 mo".
    start_up : float
        The chance that a sound unit starts.

    Returns
    -------
    float
        Years; infinite if the unit never fails.

    References
    ----------
    Kalantarnia's thesis on the reliability of spillway gate systems, equation 3-8.

    Examples
    --------
    >>> round(mean_time_to_failure("0.1 /y", "1 y"), 2)
    10.0
    """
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
    """Ebeling's long-run availability of a unit that is as new after each test.

    A cycle is `interval` on standby, then `test_time`, then `repair_time` if the unit has failed.

    Parameters
    ----------
    scale : float or str
        The Weibull scale, in years. For a constant rate, it is 1 / rate.
    interval : float or str
        The time between tests: years, or text such as "6 mo".
    shape : float
        The Weibull shape. For a constant rate, it is 1.
    test_time : float or str
        How long each test keeps the unit out of service, in years.
    repair_time : float or str
        How long a repair takes, in years.

    Returns
    -------
    float
        The share of the time for which the unit works.

    References
    ----------
    Kalantarnia's thesis on the reliability of spillway gate systems, equation 3-12.

    Examples
    --------
    >>> round(dormant_availability("10 y", "1 y"), 4)
    0.9516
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

    Parameters
    ----------
    scale : float or str
        The Weibull scale, in years. For a constant rate, it is 1 / rate.
    shape : float
        The Weibull shape. For a constant rate, it is 1.
    age : float or str
        The unit's age now, in years.
    interval : float or str
        The time between tests: years, or text such as "6 mo".

    Returns
    -------
    float
        A probability.

    References
    ----------
    The dormant Weibull formula of Best Practices in Dam and Levee Safety Risk Analysis, G-4.

    Examples
    --------
    >>> round(dormant_weibull("40 y", 2, age="20 y", interval="1 y"), 4)
    0.0241
    """
    scale, shape = checked(Duration(), scale, "scale"), checked(SHAPE, shape, "shape")
    age = checked(_TIME, age, "age")
    years = checked(Duration(), interval, "interval")
    unseen = -math.expm1(shape * math.log1p(-years / age)) if years < age else 1.0
    return -math.expm1(-_hazard(age, scale, shape) * unseen)


def _hazard(age: float, scale: float, shape: float) -> float:
    return math.exp(min(shape * math.log(age / scale), 700)) if age else 0.0
