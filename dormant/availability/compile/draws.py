"""Values that follow a component's drawn factor, so that samples need no new compilation."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class DrawnProbability:
    """A constant probability times its factor, in series with a failure to start."""

    draw: int
    probability: float
    start_failure: float

    def at(self, factor: Any) -> Any:
        failed = np.minimum(self.probability * factor, 1.0)
        return self.start_failure + (1 - self.start_failure) * failed


@dataclass(frozen=True)
class Revealed:
    """A failure that shows at once. Its chance tends to the value that `at` gives."""

    draw: int
    rate: float
    mending: float
    repair_cost: float

    def at(self, factor: Any) -> Any:
        return self.rate * factor / (self.rate * factor + self.mending)

    def upkeep(self, life: float, decay: float, factor: Any = 1.0) -> Any:
        """The cost of its repairs, where money at time t counts exp(-decay t)."""
        rate = self.rate * factor
        both = rate + self.mending
        whole = -np.expm1(-decay * life) / decay if decay else life
        uptime = (
            self.mending * whole - rate * np.expm1(-(both + decay) * life) / (both + decay)
        ) / both
        return self.repair_cost * rate * uptime


Drawn = DrawnProbability | Revealed
"""A constant of the tape that differs from sample to sample. `draw` is its factor's column."""
