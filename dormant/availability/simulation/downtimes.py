"""When something is down, in each of many runs, and how fault tree gates combine that.

The runs of a batch lie end to end on one axis of whole ticks, with a gap between them. `Downtimes`
are the sorted ticks at which something goes down and comes back, in turn. A gate is then one
sort and one running sum for all runs, and no time step enters.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Downtimes = Ints

MOST_RUNS = 2**15
_LIFE_TICKS = 2**45
_RUN_BITS = 46


@dataclass(frozen=True)
class TimeAxis:
    """So many runs, at most `MOST_RUNS`, of one service life."""

    runs: int
    life: float

    def downtimes(self, run: Ints, start: ArrayLike, end: ArrayLike) -> Downtimes:
        """The union of these periods, each in its own run and cut off at the end of the life."""
        downs, ups = ((run << _RUN_BITS) + self._ticks(years) for years in (start, end))
        return _where(*_steps(downs, ups), lambda count: count > 0)

    def in_every_run(self, start: ArrayLike, end: ArrayLike) -> Downtimes:
        one = self.downtimes(np.zeros(np.size(start), np.int64), start, end)
        return ((np.arange(self.runs)[:, None] << _RUN_BITS) + one).ravel()

    def complement(self, downtimes: Downtimes) -> Downtimes:
        return combine([self.in_every_run([0], [self.life]), downtimes], lambda count: count == 1)

    def time_down(
        self, downtimes: Downtimes, weighting: Callable[[Floats], Floats] = np.asarray
    ) -> Floats:
        """Each run's years down. `weighting(t)` gives the years up to t that are to count."""
        read = weighting(self._years(downtimes))
        return self._by_run(downtimes[::2], read[1::2] - read[::2])

    def cost(
        self, inputs: Sequence[Downtimes], price: Floats, weighting: Callable[[Floats], Floats]
    ) -> Floats:
        """Each run's integral of `price[k]`, where k inputs are down. `price[0]` must be 0."""
        ticks, count = _count(inputs)
        return self._by_run(ticks[:-1], price[count[:-1]] * np.diff(weighting(self._years(ticks))))

    def first_down(self, downtimes: Downtimes, longer_than: float) -> Floats:
        """When each run's first downtime of some length starts; infinity where there is none."""
        years = self._years(downtimes)
        lasting = years[1::2] - years[::2] > longer_than
        first = np.full(self.runs, np.inf)
        np.minimum.at(first, downtimes[::2][lasting] >> _RUN_BITS, years[::2][lasting])
        return first

    def _ticks(self, years: ArrayLike) -> Ints:
        return np.rint(np.minimum(years, self.life) / self.life * _LIFE_TICKS).astype(np.int64)

    def _years(self, ticks: Ints) -> Floats:
        return (ticks & (2**_RUN_BITS - 1)) / _LIFE_TICKS * self.life

    def _by_run(self, ticks: Ints, amounts: Floats) -> Floats:
        return np.bincount(ticks >> _RUN_BITS, amounts, self.runs).astype(float)


def combine(inputs: Sequence[Downtimes], fails: Callable[[Ints], NDArray[np.bool_]]) -> Downtimes:
    """The downtimes in which the number of inputs down `fails`. With none down, it must not."""
    return _where(*_count(inputs), fails)


def _count(inputs: Sequence[Downtimes]) -> tuple[Ints, Ints]:
    ticks = np.concatenate(inputs)
    return _steps(ticks[::2], ticks[1::2])


def _steps(downs: Ints, ups: Ints) -> tuple[Ints, Ints]:
    """The ticks at which anything happens, and how many are down from each on."""
    marked = np.sort(np.concatenate([2 * downs + 1, 2 * ups]))
    ticks, count = marked >> 1, np.cumsum(2 * (marked & 1) - 1)
    last = np.diff(ticks, append=-1) != 0
    return ticks[last], count[last]


def _where(ticks: Ints, count: Ints, fails: Callable[[Ints], NDArray[np.bool_]]) -> Downtimes:
    return ticks[np.diff(fails(count), prepend=False)]
