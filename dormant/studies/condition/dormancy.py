"""The time between two inspections of a rated unit, and of several such units in series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dormant.model.published.ratings import Band, scale_for
from dormant.model.values.quantities import SAME_INSTANT

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Dormancy:
    """A unit that is rated and left working at `start`, and then ages unseen until `end`."""

    start: float
    end: float
    age: float
    band: Band
    years_in_band: float
    design_life: float
    shape: float

    def failure_probability(self, time: float) -> float:
        """What the rating says at this time, with its drift."""
        years = self.years_in_band + time - self.start
        return self.band.failure_probability(self.band.drifted(years, self.design_life))

    @cached_property
    def scale(self) -> float:
        """A rating at age 0 fixes no scale there, so it is matched at the period's end."""
        later = 0.0 if self.age >= SAME_INSTANT else self.end - self.start
        return scale_for(self.failure_probability(self.start + later), self.age + later, self.shape)

    def hazard(self, years: Floats) -> Floats:
        """The cumulative hazard over so many years from the start."""
        with np.errstate(over="ignore"):
            worn = ((self.age + years) / self.scale) ** self.shape
        return np.maximum(worn - (self.age / self.scale) ** self.shape, 0)


def failure_probability(series: Sequence[Dormancy], time: float) -> float:
    return -math.expm1(sum(math.log1p(-unit.failure_probability(time)) for unit in series))


def unavailability(series: Sequence[Dormancy], start: float, years: Floats) -> Floats:
    """The probability that some unit has failed unseen, so many years after `start`."""
    return -np.expm1(-np.sum([unit.hazard(start - unit.start + years) for unit in series], axis=0))


def average_unavailability(series: Sequence[Dormancy], start: float, end: float) -> float:
    """By Gauss's rule, on panels that shrink towards the start, where the curve can be steep."""
    edges = np.concatenate([[0], np.geomspace(1e-9, 1 / 16, 40)[:-1], np.linspace(1 / 16, 1, 61)])
    nodes, weights = np.polynomial.legendre.leggauss(10)
    halves = np.diff(edges)[:, None] / 2
    shares = edges[:-1, None] + halves * (1 + nodes)
    return float((unavailability(series, start, shares * (end - start)) * halves * weights).sum())
