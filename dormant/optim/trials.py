"""Points that have been tried, and the one order in which every search ranks them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dormant.optim.space import Floats

BARRED = 1e6
"""The least excess of a point that breaks a rule. No saving makes up for that, however small."""
_INFEASIBLE = 1000.0  # above the logarithm of any cost


@dataclass(frozen=True)
class Trials:
    """Points, with their costs (0 or more) and how far each is beyond its tightest limit.

    `excess` is a share of that limit: 0 or less for a feasible point, and -1 with no limit.
    """

    points: Floats
    cost: Floats
    excess: Floats

    def __len__(self) -> int:
        return len(self.cost)

    def __getitem__(self, rows: Any) -> "Trials":
        return Trials(self.points[rows], self.cost[rows], self.excess[rows])

    @property
    def feasible(self) -> NDArray[np.bool_]:
        return self.excess <= 0

    @property
    def standing(self) -> Floats:
        """Lower is better: feasible points by their cost, and then the others by their excess."""
        beyond = _INFEASIBLE + np.log1p(np.maximum(self.excess, 0))
        return np.where(self.feasible, np.log(self.cost + 1e-300), beyond)

    def order(self) -> NDArray[np.intp]:
        """The rows from best to worst. Of two that miss a limit equally, the cheaper leads."""
        return np.lexsort((self.cost, np.maximum(self.excess, 0)))

    def best(self) -> "Trials":
        missed = np.maximum(self.excess, 0)
        closest = np.flatnonzero(missed == missed.min())
        return self[closest[[self.cost[closest].argmin()]]]

    def limit_price(self) -> float:
        """The cost saved for each unit of excess allowed, at the limit; 0 if it does not bind.

        This is the limit's Lagrange multiplier: the slope at 0 of the lower convex hull of cost
        against excess.
        """
        inside, outside = self[self.feasible], self[~self.feasible & (self.excess < BARRED)]
        if not len(inside) or not len(outside) or outside.cost.min() >= inside.cost.min():
            return 0.0
        price, left = 0.0, inside.cost.argmin()
        for _ in range(20):
            saved = (inside.cost[left] - outside.cost) / (outside.excess - inside.excess[left])
            price, previous = float(saved.max()), left
            left = (inside.cost + price * inside.excess).argmin()
            if left == previous:
                break
        return price


Score = Callable[[Floats], Trials]
"""What is minimised: it takes a batch of points, one in each row."""


def joined(batches: Iterable[Trials]) -> Trials:
    columns = zip(*((t.points, t.cost, t.excess) for t in batches), strict=True)
    return Trials(*map(np.concatenate, columns))
