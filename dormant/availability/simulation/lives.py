"""Cumulative hazards, forwards and backwards."""

import math
from dataclasses import dataclass

import numpy as np

from dormant.availability.simulation.downtimes import Floats
from dormant.model.laws import weibull_of
from dormant.model.records import Component
from dormant.model.values.quantities import SAME_INSTANT


@dataclass(frozen=True)
class LifeLaw:
    """H(age) = weight * (speed * max(age - onset, 0)) ** shape."""

    weight: float
    speed: float
    shape: float = 1.0
    onset: float = 0.0

    def hazard(self, age: Floats | float) -> Floats:
        if not self.weight:
            return np.zeros_like(age, dtype=float)
        worn = age - self.onset
        return self.weight * (self.speed * np.where(worn < SAME_INSTANT, 0, worn)) ** self.shape

    def failures(
        self, rng: np.random.Generator, origin: Floats, now: Floats, end: Floats
    ) -> Floats:
        """When units that work `now`, and had age 0 at `origin`, fail; infinity if not by `end`."""
        fatal = self.hazard(now - origin) + rng.standard_exponential(len(now))
        fails = np.flatnonzero(fatal < self.hazard(end - origin))
        age = self.onset + (fatal[fails] / self.weight) ** (1 / self.shape) / self.speed
        times = np.full(len(now), np.inf)
        times[fails] = np.maximum(origin[fails] + age, now[fails])
        return np.where(times < end, times, np.inf)


def lives(component: Component, share: float = 1.0) -> list[LifeLaw]:
    """This share of a component's one law, or of the law of each of its stages."""
    weight = share * math.prod(component.k_factors)
    use = math.prod(1 if x is None else x for x in (component.duty, component.load))
    if component.rate is not None:
        return [LifeLaw(weight, use * component.rate)]
    if component.stages:
        return [LifeLaw(weight, use / stage.scale, stage.shape) for stage in component.stages]
    law = weibull_of(component)
    return [LifeLaw(weight, use / law.scale, law.shape, law.location)]


@dataclass(frozen=True)
class Ladder:
    """A component with stages. States count from 0 here, and the last has failed."""

    lives: list[LifeLaw]
    skip: float
    moves: dict[int, int]

    @classmethod
    def of(cls, component: Component) -> "Ladder":
        last = len(component.stages or ()) + 1
        moves = {last: last - 1} if component.restore is None else component.restore
        skip = 0.05 if component.skip is None else component.skip
        return cls(lives(component), skip, {a - 1: b - 1 for a, b in moves.items() if a != b})

    @property
    def failed(self) -> int:
        return len(self.lives)
