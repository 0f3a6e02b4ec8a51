"""The Weibull likelihood of censored and left-truncated lives, and bounds from its profiles.

A law is written here as ``log H(age) = shape * (log(age) - log_scale)``. Each life is conditional
on the unit's working at its entry age. Without late entry, the log-likelihood is concave in
``(shape, shape * log_scale)``. With it, a profile may have two maxima, so a grid comes first.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, minimize_scalar
from scipy.special import chdtri

from dormant.formats.records.lives import Life

Floats = NDArray[np.float64]
Bounds = tuple[float, float]

_LOG_SHAPES = (math.log(1e-3), math.log(1e4))
_SHAPE_GRID = np.linspace(*_LOG_SHAPES, 33)
_FARTHEST = 64.0
"""A bound that lies farther than this from its estimate, in the logarithm, is no bound."""


@dataclass(frozen=True, eq=False)
class Lives:
    """`count` units, watched from the age `entry`, failed between the ages `low` and `high`.

    For survivors, `high` is infinite.
    """

    low: Floats
    high: Floats
    count: NDArray[np.int64]
    entry: Floats

    @classmethod
    def of(cls, records: Iterable[Life]) -> "Lives":
        """The records as arrays, with equal rows merged."""
        counts: Counter[tuple[float, float, float]] = Counter()
        for life in records:
            counts[life.low, life.high, life.entry] += life.count
        low, high, entry = np.array(list(counts)).T
        return cls(low, high, np.array(list(counts.values())), entry)

    @cached_property
    def late_entries(self) -> int:
        """How many units were first watched in mid-life."""
        return int(self.count[self.entry > 0].sum())

    @property
    def were_watched(self) -> bool:
        """Whether any unit was seen to work for some time. If none was, no law is likeliest."""
        return bool((self.low > self.entry).any())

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

    @cached_property
    def _log_entry_shares(self) -> Floats:
        return _log_share(self.entry, self.low)

    def log_likelihood(self, log_scale: float, shape: float) -> float:
        log_low, log_high = self._logs
        start, end = shape * (log_low - log_scale), shape * (log_high - log_scale)
        terms = _exp(start) * np.expm1(shape * self._log_entry_shares)
        terms[self.exact] += math.log(shape) + start[self.exact] - log_low[self.exact]
        gap = end + np.log(-np.expm1(shape * (log_low[self.between] - log_high)))
        small = gap < -30
        terms[self.between] += np.where(small, gap, np.log(-np.expm1(-_exp(np.maximum(gap, -30)))))
        return float(self.count @ terms)

    def log_scale_for(self, shape: float, failures: float) -> float:
        """The scale at which the hazards gathered from `entry` to `ages` add up to `failures`."""
        watched = self.ages > self.entry
        ages, oldest = self.ages[watched], self.ages[watched].max()
        seen = -np.expm1(shape * _log_share(self.entry[watched], ages))
        total = self.count[watched] @ ((ages / oldest) ** shape * seen)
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
        def likelihood(log_shape: float) -> float:
            return self.log_likelihood(log_scale, math.exp(log_shape))

        return likelihood(maximum(likelihood, _SHAPE_GRID if self.late_entries else _LOG_SHAPES))


def maximum(function: Callable[[float], float], grid: Floats | Bounds) -> float:
    """Where a function is highest: Brent's search between the best grid point's neighbours."""
    best = int(np.argmax([function(x) for x in grid]))
    around = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    options = {"xatol": 1e-8}
    return minimize_scalar(lambda x: -function(x), bounds=around, options=options).x


def _log_share(entry: Floats, age: Floats) -> Floats:
    """log(entry / age), which is minus infinity for a unit watched from new."""
    with np.errstate(divide="ignore"):
        return np.log(entry / np.where(entry > 0, age, 1))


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
