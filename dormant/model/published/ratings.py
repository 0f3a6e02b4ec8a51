"""From an inspector's condition index to a probability of failure and a Weibull scale.

The method is that of Estes and others (2005), as Kalantarnia's thesis gives it (sections 2.3.5
and 3.3.3).
"""

import math
from dataclasses import dataclass

FAILURE_MEAN, FAILURE_DEVIATION = 25.0, 12.5
ACTIONS = {
    1: "No action is needed now.",
    2: "Compare the costs and benefits of the ways to repair it.",
    3: "Examine it in detail, to decide whether to repair, rehabilitate or rebuild it. "
    "A safety evaluation is advised.",
}
"""What the thesis's table 3-1 recommends in each of its three zones."""


@dataclass(frozen=True)
class Band:
    """One state of the rating scale (the thesis's table 3-1)."""

    name: str
    low: int
    high: int
    zone: int

    @property
    def midpoint(self) -> float:
        return (self.low + self.high) / 2

    @property
    def deviation(self) -> float:
        """The spread at which an inspector picks the right band 95 times in 100."""
        return (self.high - self.low) / 2 / 1.96

    def drifted(self, years: float, design_life: float) -> float:
        """The mean index after so many years in the band (equation 2-11)."""
        stay = design_life / (len(BANDS) - 1)
        return max(self.midpoint - (self.midpoint - self.low) * years / stay, self.low)

    def failure_probability(self, mean: float | None = None) -> float:
        """The chance that the index is below that of failure (equations 2-10 and 2-12)."""
        margin = (self.midpoint if mean is None else mean) - FAILURE_MEAN
        return math.erfc(margin / math.hypot(self.deviation, FAILURE_DEVIATION) / math.sqrt(2)) / 2


BANDS = (
    Band("excellent", 85, 100, 1),
    Band("good", 70, 84, 1),
    Band("fair", 55, 69, 2),
    Band("marginal", 40, 54, 2),
    Band("poor", 25, 39, 3),
    Band("very poor", 10, 24, 3),
    Band("failed", 0, 9, 3),
)


def band_of(index: int) -> Band:
    return next(band for band in BANDS if index >= band.low)


def scale_for(failure_probability: float, age: float, shape: float) -> float:
    """The Weibull scale that gives this probability of failure at this age (equation 3-15)."""
    return age / (-math.log1p(-failure_probability)) ** (1 / shape)
