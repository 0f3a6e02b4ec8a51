"""When a unit is tested, and which test finds its failure."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dormant.availability.simulation.downtimes import Floats
from dormant.model.values.quantities import SAME_INSTANT

JUST_BEFORE = -SAME_INSTANT
"""A time after which the rounds at time 0 are still to come."""

_CERTAIN = 60.0  # an exponential draw passes this once in 1e26


@dataclass(frozen=True)
class Rounds:
    """The instants of a unit's tests, and the chance that each misses a failure."""

    times: Floats
    miss: Floats

    @classmethod
    def of(cls, tests: Sequence[tuple[Floats, float]]) -> "Rounds":
        """From each test's dates and detection. Tests that fall together act as one."""
        times = np.concatenate([[], *(dates for dates, _ in tests)])
        miss = np.concatenate([[], *(np.full(len(dates), 1.0 - found) for dates, found in tests)])
        order = np.argsort(times)
        starts = np.flatnonzero(np.diff(times[order], prepend=-np.inf) >= SAME_INSTANT)
        return cls(times[order][starts], np.multiply.reduceat(miss[order], starts))

    def finding(self, rng: np.random.Generator, since: Floats) -> Floats:
        """The first test after each of these times that does not miss; infinity if all do."""
        passed = self._effort[np.searchsorted(self.times, since, side="right")]
        needed = passed + rng.standard_exponential(len(since))
        return self._padded[np.searchsorted(self._effort, needed, side="right") - 1]

    def at_or_after(self, times: Floats | float) -> Floats:
        return self._padded[np.searchsorted(self.times, times - SAME_INSTANT, side="right")]

    def snap(self, times: Floats | float) -> Floats:
        """These times, with any that is the same instant as a test made equal to it."""
        test = self.at_or_after(times)
        return np.where(test < times + SAME_INSTANT, test, times)

    @cached_property
    def _effort(self) -> Floats:
        """Minus the logarithm of the chance that the first so many tests all miss."""
        return np.append(0, np.cumsum(-np.log(np.maximum(self.miss, np.exp(-_CERTAIN)))))

    @cached_property
    def _padded(self) -> Floats:
        return np.append(self.times, np.inf)


def distinct(times: Floats) -> Floats:
    """These times in order, each instant once."""
    times = np.sort(times)
    return times[np.diff(times, prepend=-np.inf) >= SAME_INSTANT]
