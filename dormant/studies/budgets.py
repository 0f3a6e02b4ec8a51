"""How many plans each part of a search may try. No clock has a say, so results can be repeated."""

from dataclasses import dataclass

from dormant.costs.function import CostFunction
from dormant.model.plan import Floats
from dormant.optim.space import Space


@dataclass(frozen=True)
class Budgets:
    cost: CostFunction
    space: Space

    def descent(self, calendar: list[Floats]) -> int:
        return 40 * len(self.space) ** 2

    def run(self) -> int:
        return 400 * len(self.space)

    def proof(self) -> int:
        return 60_000

    def polish(self, leader: Floats) -> int:
        return 1000 * len(self.space.free) ** 2
