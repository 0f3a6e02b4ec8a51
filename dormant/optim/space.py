"""Where a search may go: positive variables, each within a range or from a list."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Axis:
    """One variable. With `choices`, in rising order, it takes no other values.

    The cost may kink or jump where the variable goes a whole number of times into its `horizon`,
    and where it is in a simple ratio to one of the `periods` or to another variable.
    """

    low: float
    high: float
    choices: tuple[float, ...] = ()
    horizon: float | None = None
    periods: tuple[float, ...] = ()


@dataclass(frozen=True)
class Space:
    axes: tuple[Axis, ...]

    def __len__(self) -> int:
        return len(self.axes)

    @cached_property
    def low(self) -> Floats:
        return np.array([axis.low for axis in self.axes], dtype=float)

    @cached_property
    def high(self) -> Floats:
        return np.array([axis.high for axis in self.axes], dtype=float)

    @cached_property
    def horizons(self) -> Floats:
        return np.array([axis.horizon or axis.high for axis in self.axes], dtype=float)

    @cached_property
    def free(self) -> NDArray[np.intp]:
        """The variables that can move by any small step."""
        return np.flatnonzero([a.low < a.high and not a.choices for a in self.axes])

    def from_unit(self, unit: Floats) -> Floats:
        """Points from the unit cube: ranges on a log scale, and an equal share for each choice."""
        points = np.where(unit < 1, self.low * (self.high / self.low) ** unit, self.high)
        for index, axis in enumerate(self.axes):
            if count := len(axis.choices):
                share = np.clip((unit[:, index] * count).astype(int), 0, count - 1)
                points[:, index] = np.take(axis.choices, share)
        return np.clip(points, self.low, self.high)

    def nearest(self, points: Floats) -> Floats:
        """For each point, the nearest that is allowed."""
        points = np.clip(points, self.low, self.high)
        for index, axis in enumerate(self.axes):
            if axis.choices:
                choices = np.array(axis.choices)
                borders = np.sqrt(choices[1:] * choices[:-1])
                points[:, index] = choices[np.searchsorted(borders, points[:, index])]
        return points

    def narrowed(self, floor: Callable[[Floats], Floats], ceiling: float) -> "Space":
        """Without the low values at which `floor` must exceed `ceiling`. It must never rise."""
        axes = list(self.axes)
        for index in self.free:
            line = np.tile(self.high, (32, 1))
            line[:, index] = np.geomspace(self.low[index], self.high[index], len(line))
            if len(too_low := line[:-1, index][floor(line[:-1]) > ceiling]):
                axes[index] = replace(axes[index], low=float(too_low[-1]))
        return Space(tuple(axes))
