"""The Weibull likelihood of censored lives, and confidence bounds from its profiles.

A law is written here as ``log H(age) = shape * (log(age) - log_scale)``. The log-likelihood is
concave in ``(shape, shape * log_scale)``, so it and each of its profiles have one summit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, minimize_scalar
from scipy.special import chdtri

Floats = NDArray[np.float64]
Bounds = tuple[float, float]

_LOG_SHAPES = (math.log(1e-3), math.log(1e4))
_FARTHEST = 64.0
"""A bound that lies farther than this from its estimate, in the logarithm, is no bound."""


@dataclass(frozen=True, eq=False)
class Lives:
    """`count` units failed between the ages `low` and `high`. For survivors, `high` is infinite."""

    low: Floats
    high: Floats
    count: NDArray[np.int64]

    @cached_property
    def failed(self) -> NDArray[np.bool_]:
        return np.isfinite(self.high)

    @cached_property
    def exact(self) -> NDArray[np.bool_]:
        return self.low == self.high

    @cached_property
    def between(self) -> NDArray[np.bool_]:
        """The failures that are known only to lie between two ages."""
        return self.failed & ~self.exact

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @cached_property
    def ages(self) -> Floats:
        """One age for each record: the middle of its span, where it has one."""
        return np.where(self.failed, (self.low + self.high) / 2, self.low)

    @cached_property
    def _logs(self) -> tuple[Floats, Floats]:
        with np.errstate(divide="ignore"):
            return np.log(self.low), np.log(self.high[self.between])

    def log_likelihood(self, log_scale: float, shape: float) -> float:
        log_low, log_high = self._logs
        start, end = shape * (log_low - log_scale), shape * (log_high - log_scale)
        terms = -_exp(start)
        terms[self.exact] += math.log(shape) + start[self.exact] - log_low[self.exact]
        gap = end + np.log(-np.expm1(shape * (log_low[self.between] - log_high)))
        small = gap < -30
        terms[self.between] += np.where(small, gap, np.log(-np.expm1(-_exp(np.maximum(gap, -30)))))
        return float(self.count @ terms)

    def log_scale_for(self, shape: float, failures: float) -> float:
        """The scale at which the units' cumulative hazards, at `ages`, add up to `failures`."""
        oldest = self.ages.max()
        total = self.count @ (self.ages / oldest) ** shape
        return math.log(oldest) + math.log(total / failures) / shape

    def best_log_scale(self, shape: float) -> float:
        """The likeliest scale for a given shape. It needs a failure, and a unit seen working."""
        guess = self.log_scale_for(shape, self.failures)
        if not self.between.any():
            return guess
        found = minimize_scalar(
            lambda step: -self.log_likelihood(guess + step / shape, shape), bracket=(0.0, 0.1)
        )
        return guess + found.x / shape

    def profile_of_shape(self, log_shape: float) -> float:
        shape = math.exp(np.clip(log_shape, *_LOG_SHAPES))
        return self.log_likelihood(self.best_log_scale(shape), shape)

    def profile_of_scale(self, log_scale: float) -> float:
        return -minimize_scalar(
            lambda log_shape: -self.log_likelihood(log_scale, math.exp(log_shape)),
            bounds=_LOG_SHAPES,
            method="bounded",
        ).fun


def _exp(x: Floats) -> Floats:
    """exp, continued as a straight line where it would overflow, so that searches see a slope."""
    return np.exp(np.minimum(x, 100)) * (1 + np.maximum(x - 100, 0))


def ratio_bounds(profile: Callable[[float], float], estimate: float, confidence: float) -> Bounds:
    """Two-sided likelihood-ratio bounds. `profile` takes the logarithm of the parameter."""
    centre = math.log(estimate)
    level = profile(centre) - chdtri(1, 1 - confidence) / 2

    def bound(side: int) -> float:
        near, far = 0.0, 0.25
        while profile(centre + side * far) > level:
            if far >= _FARTHEST:
                return math.inf if side > 0 else 0.0
            near, far = far, 2 * far
        step = brentq(lambda x: profile(centre + side * x) - level, near, far, xtol=1e-8)
        return math.exp(centre + side * step)

    return bound(-1), bound(1)
