"""What is still hidden in a unit at time 0, after the rounds that it has met since it was new."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dormant.model.laws import CumulativeHazard
from dormant.model.planning.plan import Floats
from dormant.model.values.quantities import SAME_INSTANT

_FORGOTTEN = 1e-30  # a chance of being missed by all later rounds that is as good as none


@dataclass(frozen=True)
class Past:
    """The rise in hazard up to each past round, with its chance of missing; time 0 comes last."""

    rises: Floats
    misses: Floats

    def hidden(self, factor: Any = 1.0) -> Any:
        """The chance of a hidden failure at time 0, with the hazard times a factor, or many."""
        chance = 0.0 * factor
        for rise, miss in zip(self.rises.tolist(), self.misses.tolist(), strict=True):
            chance = (chance - (1 - chance) * np.expm1(-factor * rise)) * miss
        return chance


def past_of(
    law: CumulativeHazard, age: float, rounds: Mapping[int, Floats], misses: Mapping[int, float]
) -> Past:
    """`rounds` has each test's past times, and `misses` its chance of missing a failure."""
    times = np.concatenate([[0.0], *(rounds[test] for test in misses)])
    chances = np.concatenate([[1.0], *(np.full(len(rounds[t]), m) for t, m in misses.items())])
    order = np.argsort(times, kind="stable")
    times, chances = times[order], chances[order]
    hazard = law.factor * (law.pace * np.maximum(age + times - law.location, 0)) ** law.shape
    is_kept = np.cumprod(chances[::-1])[::-1] > _FORGOTTEN
    is_kept &= times > SAME_INSTANT - age
    return Past(np.diff(hazard, prepend=0.0)[is_kept], chances[is_kept])
