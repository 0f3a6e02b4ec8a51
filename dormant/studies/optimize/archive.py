"""The plans that a search has measured. They can be priced under other terms with no evaluation.

A plan is kept as a row: the searched tests' intervals, and then their first rounds.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from dormant.availability.evaluator import joined
from dormant.costs.function import CostFunction, Evaluation
from dormant.model.planning.plan import Floats, Plan, Plans, stacked
from dormant.optim.space import Space
from dormant.optim.trials import Score, Trials
from dormant.studies.optimize.aims import MARGIN, Aim

_BATCH = 512  # plans between two looks at whether to stop
Tick = Callable[[int], None]


class Archive:
    """`tick` is told the size of each batch before it is measured, and may raise to stop."""

    def __init__(self, cost: CostFunction, extremes: bool, tick: Tick | None = None) -> None:
        self.cost, self._extremes, self._tick = cost, extremes, tick
        self._entries: list[tuple[Floats, Evaluation]] = []

    def __len__(self) -> int:
        return sum(len(rows) for rows, _ in self._entries)

    def blank(self) -> "Archive":
        return Archive(self.cost, self._extremes, self._tick)

    def add(self, other: "Archive") -> None:
        self._entries += other._entries

    def measure(self, rows: Floats) -> Evaluation:
        start = len(self._entries)
        for first in range(0, len(rows), _BATCH):
            batch = rows[first : first + _BATCH]
            if self._tick:
                self._tick(len(batch))
            found = self.cost.measure(plans_of(self.cost, batch), self._extremes)
            self._entries.append((batch, found))
        return joined([found for _, found in self._entries[start:]])

    def score(self, aim: Aim, space: Space) -> Score:
        """What a search of the space minimises. All that it tries is kept."""

        def scored(points: Floats) -> Trials:
            return aim.trials(
                self.cost, points, self.measure(np.hstack(space.plans(points))), MARGIN
            )

        return scored

    def contents(self) -> tuple[Floats, Evaluation]:
        if len(self._entries) > 1:
            rows, found = zip(*self._entries, strict=True)
            self._entries = [(np.concatenate(rows), joined(found))]
        return self._entries[0]

    def trials(self, aim: Aim, margin: float = MARGIN) -> Trials:
        """All that is kept. The points are the rows."""
        return aim.trials(self.cost, *self.contents(), margin)

    def part(self, places: np.ndarray) -> "Archive":
        """The plans at these places, in that order."""
        (rows, found), part = self.contents(), self.blank()
        figures: dict[str, Any] = {
            name: x if x is None else x[places] for name, x in vars(found).items()
        }
        part._entries = [(rows[places], Evaluation(**figures))]
        return part


def plans_of(cost: CostFunction, rows: Floats) -> Plans:
    count = len(cost.tests)
    return cost.plans(rows[:, :count], rows[:, count:])


def plan_of(cost: CostFunction, row: Floats) -> Plan:
    return plans_of(cost, row[None]).plan(cost.model)


def row_of(cost: CostFunction, plan: Plan) -> Floats:
    columns = [list(cost.model.tests).index(name) for name in cost.tests]
    whole = stacked(cost.model, [plan])
    return np.append(whole.intervals[0, columns], whole.first[0, columns])


def unbeaten(spending: Floats, figure: Floats) -> np.ndarray:
    """The places of the plans that no other beats in both, from the least spending up."""
    rounded = np.round(np.log(spending + 1e-300), 11)  # equal sums may differ in their last bits
    order = np.lexsort((figure, rounded))
    lowest = np.minimum.accumulate(figure[order])
    return order[lowest < np.append(np.inf, lowest[:-1])]
