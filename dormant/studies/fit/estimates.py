"""Failure laws from lives: maximum likelihood, median-rank regression, Weibayes, constant rate."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import chdtri
from scipy.stats import CensoredData, chisquare, linregress, weibull_min

from dormant.model.records import SHAPE
from dormant.studies.fit.likelihood import Bounds, Floats, Lives, ratio_bounds

_LOG_LONGEST = math.log(1e30)


@dataclass(frozen=True)
class MaximumLikelihood:
    scale: float
    shape: float
    scale_bounds: Bounds
    shape_bounds: Bounds


@dataclass(frozen=True)
class Regression:
    scale: float
    shape: float
    r_squared: float


@dataclass(frozen=True)
class Weibayes:
    """With no failures, `scale` is the customary cautious figure: as if one were imminent."""

    scale: float
    shape: float
    scale_bounds: Bounds


@dataclass(frozen=True)
class ConstantRate:
    """Per year. With no failures, `rate` is the 50% upper bound and `mtbf` is infinite."""

    rate: float
    rate_bounds: Bounds
    mtbf: float
    one_year_reliability: float


def maximum_likelihood(lives: Lives, confidence: float) -> MaximumLikelihood | None:
    """SciPy's censored fit; None where the records fix no shape that a model would accept."""
    if not lives.failures or lives.low.max() <= lives.high.min():
        return None
    shapes = np.geomspace(SHAPE.low / 2, SHAPE.high * 2, 20)
    start = max(shapes, key=lambda shape: lives.profile_of_shape(math.log(shape)))
    log_scale = lives.best_log_scale(start)
    if start in shapes[[0, -1]] or abs(log_scale) > _LOG_LONGEST:
        return None
    low, high = np.repeat(lives.low, lives.count), np.repeat(lives.high, lives.count)
    sample = CensoredData.interval_censored(np.where(low > 0, low, -np.inf), high)
    with np.errstate(all="ignore"):
        shape, _, scale = weibull_min.fit(
            sample, start, floc=0, scale=math.exp(log_scale), optimizer=_climb
        )
    if not SHAPE.low <= shape <= SHAPE.high:
        return None
    return MaximumLikelihood(
        scale=float(scale),
        shape=float(shape),
        scale_bounds=ratio_bounds(lives.profile_of_scale, scale, confidence),
        shape_bounds=ratio_bounds(lives.profile_of_shape, shape, confidence),
    )


def _climb(loss: Callable[..., float], start: Floats, args: Any = (), disp: int = 0) -> Floats:
    """SciPy's simplex search, in logarithms: its default stops short where most units survive."""
    logs = np.log(start)
    options = {"xatol": 1e-7, "fatol": math.inf, "maxiter": 2000, "maxfev": 4000}
    options["initial_simplex"] = logs + np.array([[0, 0], [0.1, 0], [0, 0.1 / start[0]]])
    found = minimize(lambda x: loss(np.exp(x), *args), logs, method="Nelder-Mead", options=options)
    return np.exp(found.x)


def median_ranks(lives: Lives) -> tuple[Floats, Floats]:
    """Each failure's age, and the share failed by then: Johnson's ranks in Benard's formula."""
    order = np.lexsort((~lives.failed, lives.ages))
    order = np.repeat(order, lives.count[order])
    ages, failed = lives.ages[order], lives.failed[order]
    units = len(ages)
    at_risk = np.arange(units, 0, -1)[failed]
    ranks = (units + 1) * (1 - np.cumprod(at_risk / (at_risk + 1)))
    return ages[failed], (ranks - 0.3) / (units + 0.4)


def rank_regression(lives: Lives) -> Regression | None:
    """Least squares of ln(-ln(1 - F)) on ln(age); None without failures at two ages."""
    ages, shares = median_ranks(lives)
    if not len(ages) or math.isclose(ages[0], ages[-1]):
        return None
    line = linregress(np.log(ages), np.log(-np.log1p(-shares)))
    if not SHAPE.low <= line.slope <= SHAPE.high:
        return None
    scale = math.exp(-line.intercept / line.slope)
    return Regression(scale, float(line.slope), float(line.rvalue**2))


def weibayes(lives: Lives, shape: float, confidence: float) -> Weibayes:
    """The likeliest scale for a given shape, with chi-squared bounds.

    Those bounds take each failure's age as known. Where it is not, they are widened to the
    likelihood-ratio bounds, if these are wider.
    """
    failures = lives.failures
    scale = math.exp(lives.best_log_scale(shape) if failures else lives.log_scale_for(shape, 1))
    fewest, most = _poisson_bounds(failures, confidence)
    low = scale * (max(failures, 1) / most) ** (1 / shape)
    high = scale * (failures / fewest) ** (1 / shape) if failures else math.inf
    if lives.between.any():
        ratio = ratio_bounds(lambda x: lives.log_likelihood(x, shape), scale, confidence)
        low, high = min(low, ratio[0]), max(high, ratio[1])
    return Weibayes(scale, shape, (low, high))


def constant_rate(lives: Lives, confidence: float) -> ConstantRate:
    """Weibayes with a shape of 1, as a rate."""
    law = weibayes(lives, 1.0, confidence)
    low, high = law.scale_bounds
    rate = counted_rate(lives.failures, law.scale * max(lives.failures, 1), confidence)
    return replace(rate, rate_bounds=(1 / high, 1 / low if low else math.inf))


def counted_rate(failures: int, exposure: float, confidence: float) -> ConstantRate:
    """From failures in so many unit-years: Marriott and Andrews, and ERDC TR-05-3's equation 4."""
    fewest, most = _poisson_bounds(failures, confidence)
    return ConstantRate(
        rate=(failures or float(chdtri(2, 0.5)) / 2) / exposure,
        rate_bounds=(fewest / exposure, most / exposure),
        mtbf=exposure / failures if failures else math.inf,
        one_year_reliability=math.exp(-failures / exposure),
    )


def rates_differ(failures: Sequence[int], exposures: Sequence[float], confidence: float) -> bool:
    """Whether Pearson's test rejects one rate for all these counts."""
    if len(failures) < 2 or not any(failures):
        return False
    expected = np.array(exposures) * sum(failures) / sum(exposures)
    return bool(chisquare(failures, expected).pvalue < 1 - confidence)


def _poisson_bounds(failures: int, confidence: float) -> Bounds:
    """Two-sided chi-squared bounds on the expected number of failures."""
    tail = (1 - confidence) / 2
    fewest = chdtri(2 * failures, 1 - tail) / 2 if failures else 0.0
    return float(fewest), float(chdtri(2 * failures + 2, tail)) / 2
