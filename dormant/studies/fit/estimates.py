"""Failure laws from lives: maximum likelihood, median-rank regression, Weibayes, constant rate."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc, chdtri

from dormant.model.records import SHAPE
from dormant.studies.fit.likelihood import Bounds, Floats, Lives, maximum, ratio_bounds

_LOG_LONGEST = math.log(1e30)


@dataclass(frozen=True)
class MaximumLikelihood:
    """The likeliest Weibull law, with `scale` in years, and its likelihood-ratio bounds."""

    scale: float
    shape: float
    scale_bounds: Bounds
    shape_bounds: Bounds


@dataclass(frozen=True)
class Regression:
    """The Weibull law of the straight line through the median ranks, with `scale` in years."""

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
    """The likeliest law; None where the records fix no shape that a model would accept."""
    if not lives.failures or not lives.were_watched or lives.low.max() <= lives.high.min():
        return None
    log_shapes = np.log(np.geomspace(SHAPE.low / 2, SHAPE.high * 2, 20))
    shape = math.exp(maximum(lives.profile_of_shape, log_shapes))
    log_scale = lives.best_log_scale(shape)
    if not SHAPE.low <= shape <= SHAPE.high or abs(log_scale) > _LOG_LONGEST:
        return None
    scale = math.exp(log_scale)
    return MaximumLikelihood(
        scale=scale,
        shape=shape,
        scale_bounds=ratio_bounds(lives.profile_of_scale, scale, confidence),
        shape_bounds=ratio_bounds(lives.profile_of_shape, shape, confidence),
    )


def median_ranks(lives: Lives) -> tuple[Floats, Floats]:
    """Each failure's age, and the share failed by then: Johnson's ranks in Benard's formula."""
    order = np.lexsort((~lives.failed, lives.ages))
    order = np.repeat(order, lives.count[order])
    ages, failed = lives.ages[order], lives.failed[order]
    units = len(ages)
    at_risk = np.arange(units, 0, -1)[failed]
    ranks = (units + 1) * (1 - np.cumprod(at_risk / (at_risk + 1)))
    return ages[failed], (ranks - 0.3) / (units + 0.4)


def observed_hazards(lives: Lives, law: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
    """Each failure's age, and the Nelson-Aalen cumulative hazard halfway up its step.

    Records say nothing of ages at which no unit was watched. There the cumulative hazard `law`
    stands in.
    """
    ages = np.sort(np.repeat(lives.ages[lives.failed], lives.count[lives.failed]))
    entries, exits = (np.sort(np.repeat(x, lives.count)) for x in (lives.entry, lives.ages))
    tied = np.arange(len(ages)) - np.searchsorted(ages, ages)
    at_risk = np.searchsorted(entries, ages) - np.searchsorted(exits, ages) - tied
    steps = 1 / np.maximum(at_risk, 1)
    gaps = np.maximum(law(entries) - law(np.append(0, exits[:-1])), 0)
    unseen = np.cumsum(gaps)[np.searchsorted(entries, ages, side="right") - 1]
    return ages, unseen + np.cumsum(steps) - steps / 2


def rank_regression(lives: Lives) -> Regression | None:
    """Least squares of ln(-ln(1 - F)) on ln(age).

    None without failures at two ages; and under late entry, where the ranks are unknown.
    """
    ages, shares = median_ranks(lives)
    if lives.late_entries or not len(ages) or math.isclose(ages[0], ages[-1]):
        return None
    x, y = np.log(ages), np.log(-np.log1p(-shares))
    shape, intercept = map(float, np.polyfit(x, y, 1))
    if not SHAPE.low <= shape <= SHAPE.high:
        return None
    return Regression(math.exp(-intercept / shape), shape, float(np.corrcoef(x, y)[0, 1] ** 2))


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
    statistic = np.sum((failures - expected) ** 2 / expected)
    return bool(chdtrc(len(failures) - 1, statistic) < 1 - confidence)


def _poisson_bounds(failures: int, confidence: float) -> Bounds:
    """Two-sided chi-squared bounds on the expected number of failures."""
    tail = (1 - confidence) / 2
    fewest = chdtri(2 * failures, 1 - tail) / 2 if failures else 0.0
    return float(fewest), float(chdtri(2 * failures + 2, tail)) / 2
