"""The mean of a figure over the runs, and how far it can be trusted."""

import math

import numpy as np

from dormant.availability.simulation.downtimes import Floats

CONFIDENCE = 0.95
ENOUGH = 20
"""The fewest telling runs for which the mean is taken to be normal."""

_ROUNDING = 1e-10  # a relative spread that arithmetic alone can cause
_Z = 1.959964
_TAIL = math.log(2 / (1 - CONFIDENCE))


class Tally:
    """Running moments, about the first value so that a constant has no spread at all.

    They are kept in a `unit` of about the figure's size, so that no power leaves a float's range.
    """

    def __init__(self, unit: float = 1.0) -> None:
        self.runs, self._shift, self._unit, self._sums = 0, 0.0, unit, np.zeros(4)

    def add(self, values: Floats) -> None:
        if not self.runs:
            self._shift = float(values[0])
        self.runs += len(values)
        gap = (values - self._shift) / self._unit
        square = gap * gap
        self._sums += [gap.sum(), square.sum(), (square * gap).sum(), (square * square).sum()]

    @property
    def mean(self) -> float:
        return self._shift + self._unit * float(self._sums[0]) / self.runs

    @property
    def standard_error(self) -> float:
        return self._unit * math.sqrt(self._central()[0] / max(self.runs - 1, 1))

    @property
    def telling(self) -> float:
        """How many runs carry the spread: of a rare event, about those in which it occurred."""
        second, fourth = self._central()
        is_spread = fourth > 0 and math.sqrt(second) > _ROUNDING * abs(self.mean) / self._unit
        return self.runs * second**2 / fourth if is_spread else 0.0

    def interval(self, most: float) -> tuple[float, float]:
        """The confidence interval of the mean of a figure that lies between 0 and `most`.

        With too few telling runs it is Chernoff's bound, which is wide and holds for any law.
        """
        if self.telling >= ENOUGH:
            below = above = _Z * self.standard_error
        elif math.isinf(most):
            return 0.0, most
        else:
            step, mean = _TAIL * most / self.runs, max(self.mean, 0)
            below, above = math.sqrt(2 * step * mean), step + math.sqrt(step * (step + 2 * mean))
        return max(self.mean - below, 0.0), min(self.mean + above, most)

    def _central(self) -> tuple[float, float]:
        m1, m2, m3, m4 = map(float, self._sums / self.runs)
        return max(m2 - m1**2, 0.0), m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4


def share_interval(hits: Floats, runs: int) -> tuple[Floats, Floats]:
    """Clopper and Pearson's confidence interval of a probability, from the runs that it befell."""
    from scipy.special import betaincinv

    tail = (1 - CONFIDENCE) / 2
    low = np.where(hits > 0, betaincinv(np.maximum(hits, 1), runs - hits + 1, tail), 0)
    high = np.where(hits < runs, betaincinv(hits + 1, np.maximum(runs - hits, 1), 1 - tail), 1)
    return low, high
