"""What a unit brings into the service life: a failure that no past round found."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dormant.availability.simulation.lives import LifeLaw
from dormant.availability.simulation.rounds import Rounds


@dataclass(frozen=True)
class Layer:
    """A unit's failure modes that the same rounds find. It met `past_rounds` in `past` years."""

    law: LifeLaw
    rounds: Rounds
    past_rounds: Rounds
    past: float

    def hidden(self, rng: np.random.Generator, runs: int) -> NDArray[np.bool_]:
        """Draw the past of each run, with instant repairs as old: is a failure left at time 0?"""
        is_left = np.zeros(runs, bool)
        run, now = np.arange(runs if self.past else 0), np.full(runs, -self.past)
        while len(run):
            failure = self.law.failures(rng, np.full(len(run), -self.past), now, np.zeros(len(run)))
            run = run[failure < np.inf]
            found = self.past_rounds.finding(rng, failure[failure < np.inf])
            is_left[run[found == np.inf]] = True
            run, now = run[found < 0], found[found < 0]
        return is_left

    def hidden_chance(self) -> float:
        """The probability of that, worked out round by round."""
        ages = np.concatenate([[0], self.past + self.past_rounds.times, [self.past]])
        fails = -np.expm1(-np.diff(self.law.hazard(ages)))
        chance = 0.0
        for fail, miss in zip(fails, [*self.past_rounds.miss, 1.0], strict=True):
            chance = (chance + (1 - chance) * fail) * miss
        return float(chance)
