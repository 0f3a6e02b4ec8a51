"""When a unit is tested, and which test finds its failure."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dormant.availability.simulation.downtimes import Floats
from dormant.availability.simulation.layout import Turns
from dormant.model.model import Model
from dormant.model.values.quantities import SAME_INSTANT

_CERTAIN = 60.0  # an exponential draw passes this once in 1e26


@dataclass(frozen=True)
class Rounds:
    """The instants of a unit's tests, and the chance that each misses a failure."""

    times: Floats
    miss: Floats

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


@dataclass(frozen=True)
class Diary:
    """A plan as it falls on the units that take these turns."""

    model: Model
    plan: Mapping[str, float]
    turns: Turns

    def dates(self, test: str) -> Floats:
        interval, life = self.plan[test], self.model.service_life
        first = self.model.tests[test].first
        first = interval if first is None else first
        ahead = sorted(float(share) for name, share in self.turns if name == test) or [0.0]
        steps = np.arange(max(life - first, 0) // interval + 3)
        times = first + interval * np.subtract.outer(steps, ahead).ravel()
        return np.sort(times[(times >= SAME_INSTANT) & (times <= life - SAME_INSTANT)])

    def rounds(self, detection: Mapping[str, float]) -> Rounds:
        """Tests that fall together act as one, which misses what all of them miss."""
        dates = [self.dates(test) for test in detection]
        times = np.concatenate([[], *dates])
        miss = np.repeat([1.0 - found for found in detection.values()], list(map(len, dates)) or 0)
        order = np.argsort(times)
        starts = np.flatnonzero(np.diff(times[order], prepend=-1) >= SAME_INSTANT)
        return Rounds(times[order][starts], np.multiply.reduceat(miss[order], starts))
