"""Where a search may go: intervals, each within a range or from a list, and when each starts."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_FINEST, _COARSEST = 0.002, 0.04  # the width of a basin, as a share of an interval
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Axis:
    """One interval. With `choices`, in rising order, it takes no other values.

    The cost may kink or jump where the interval goes a whole number of times into its `horizon`,
    and where it is in a simple ratio to one of the `periods` or to another interval. A value
    above `never` is `high`, which then stands for no rounds at all. `firsts`, in rising order,
    are the times at which the first round may be set, if they are within one interval.
    """

    low: float
    high: float
    choices: tuple[float, ...] = ()
    horizon: float | None = None
    periods: tuple[float, ...] = ()
    never: float = np.inf
    firsts: tuple[float, ...] = ()


@dataclass(frozen=True)
class Space:
    """A point has each axis's interval, and then the first round of each axis that has `firsts`.

    A first round is kept as exp(time / horizon). So every variable is positive, and one factor
    moves the last round equally far, whether it is applied to an interval or to a first round.
    A time just below 0 stands for a first round that is left unset.
    """

    axes: tuple[Axis, ...]

    def __len__(self) -> int:
        return len(self.axes) + len(self.dated)

    @cached_property
    def dated(self) -> NDArray[np.intp]:
        """The axes whose first rounds are variables."""
        return np.flatnonzero([bool(axis.firsts) for axis in self.axes])

    @cached_property
    def free(self) -> NDArray[np.intp]:
        """The intervals that can move by any small step."""
        return np.flatnonzero([a.low < min(a.high, a.never) and not a.choices for a in self.axes])

    @cached_property
    def horizons(self) -> Floats:
        return np.array([axis.horizon or axis.high for axis in self.axes], dtype=float)

    @cached_property
    def low(self) -> Floats:
        return np.array([axis.low for axis in self.axes] + [c[0] for c in self._codes], dtype=float)

    @cached_property
    def high(self) -> Floats:
        return np.array([a.high for a in self.axes] + [c[-1] for c in self._codes], dtype=float)

    @cached_property
    def _times(self) -> list[Floats]:
        return [np.array([-1 / 12, *self.axes[axis].firsts]) for axis in self.dated]

    @cached_property
    def _codes(self) -> list[Floats]:
        return [np.exp(t / h) for t, h in zip(self._times, self.horizons[self.dated], strict=True)]

    @cached_property
    def _lists(self) -> list[tuple[int, Floats, Floats]]:
        """Each variable that has a list of values: its column, those, and the borders between."""
        lists = [(i, np.array(axis.choices)) for i, axis in enumerate(self.axes) if axis.choices]
        lists += enumerate(self._codes, len(self.axes))
        return [(column, values, np.sqrt(values[1:] * values[:-1])) for column, values in lists]

    @cached_property
    def _never(self) -> Floats:
        return np.array([axis.never for axis in self.axes] + [np.inf] * len(self.dated))

    def points(self, intervals: Floats, firsts: Floats) -> Floats:
        """The points nearest to these plans, in which inf is never and NaN is unset."""
        times = np.nan_to_num(firsts[:, self.dated], nan=-1, posinf=-1)
        codes = np.exp(np.minimum(times / self.horizons[self.dated], 2))
        return self.nearest(np.hstack([intervals, codes]))

    def plans(self, points: Floats) -> tuple[Floats, Floats]:
        """Each axis's interval and first round, as `points` takes them."""
        count = len(self.axes)
        intervals = np.where(points > self._never, np.inf, points)[:, :count]
        firsts = np.full(intervals.shape, np.nan)
        for index, (axis, times) in enumerate(zip(self.dated, self._times, strict=True)):
            place = np.searchsorted(self._codes[index], points[:, count + index] - _ROUNDING)
            firsts[:, axis] = np.where(place > 0, times[place], np.nan)
        return intervals, firsts

    def from_unit(self, unit: Floats) -> Floats:
        """Points from the unit cube: ranges on a log scale, and an equal share for each choice."""
        points = self.low * (self.high / self.low) ** unit
        for column, values, _ in self._lists:
            count: int | NDArray[np.intp] = len(values)
            if column >= len(self.axes):
                index = column - len(self.axes)
                count = self._within(index, points[:, self.dated[index]])
            points[:, column] = values[np.clip((unit[:, column] * count).astype(int), 0, count - 1)]
        return self.nearest(points)

    def nearest(self, points: Floats) -> Floats:
        """For each point, the nearest that is allowed."""
        points = np.where(points < self.low * (1 + _ROUNDING), self.low, points)
        top = np.minimum(self.high * (1 - _ROUNDING), self._never)
        points = np.where(points > top, self.high, points)
        for column, values, borders in self._lists:
            place = np.searchsorted(borders, points[:, column])
            if (index := column - len(self.axes)) >= 0:
                place = np.minimum(place, self._within(index, points[:, self.dated[index]]) - 1)
            points[:, column] = values[place]
        return points

    def grain(self, point: Floats) -> Floats:
        """About how wide the cost's basins are near a point, as a share of each variable.

        A change of this share in an interval moves its last round by a whole interval.
        """
        shares = np.clip(point[: len(self.axes)] / self.horizons, _FINEST, _COARSEST)
        return np.append(shares, shares[self.dated] / 2)

    def narrowed(self, floor: Callable[[Floats], Floats], ceiling: float) -> "Space":
        """Without the short intervals at which the `floor` of a point exceeds `ceiling`."""
        axes, longest = (
            list(self.axes),
            np.append(self.high[: len(self.axes)], self.low[len(self.axes) :]),
        )
        for index in self.free:
            line = np.tile(longest, (32, 1))
            line[:, index] = np.geomspace(self.low[index], self.high[index], len(line))
            too_low = np.logical_and.accumulate(floor(self.nearest(line)) > ceiling)
            if len(values := line[too_low & (line[:, index] < axes[index].never), index][:-1]):
                axes[index] = replace(axes[index], low=float(values[-1]))
        return Space(tuple(axes))

    def _within(self, index: int, intervals: Floats) -> NDArray[np.intp]:
        """How many of a first round's values each interval allows, counting the unset one."""
        count = np.searchsorted(self._times[index], intervals + 1e-9)
        return np.where(intervals > self.axes[self.dated[index]].never, 1, count)
