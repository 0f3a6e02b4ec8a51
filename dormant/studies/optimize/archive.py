"""The plans that a search has measured, kept so that other terms can price them for nothing."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np

from dormant.costs.function import CostFunction, Evaluation
from dormant.costs.terms import Terms
from dormant.model.plan import Floats
from dormant.optim.trials import Score, Trials

MARGIN = 1e-9
"""How far inside a limit a search stays, as a share of it, so that rounding cannot break it."""
_BATCH = 512  # plans between two looks at whether to stop
Tick = Callable[[int], None]


class Archive:
    """`tick` is told the size of each batch before it is measured, and may raise to stop."""

    def __init__(self, cost: CostFunction, extremes: bool, tick: Tick | None = None) -> None:
        self._cost, self._extremes, self._tick = cost, extremes, tick
        self._entries: list[tuple[Floats, Evaluation]] = []

    def blank(self, tick: Tick | None = None) -> "Archive":
        return Archive(self._cost, self._extremes, tick)

    def add(self, other: "Archive") -> None:
        self._entries += other._entries

    def measure(self, plans: Floats) -> Evaluation:
        start = len(self._entries)
        for first in range(0, len(plans), _BATCH):
            batch = plans[first : first + _BATCH]
            if self._tick:
                self._tick(len(batch))
            self._entries.append((batch, self._cost.measure(batch, self._extremes)))
        return _joined(self._entries[start:])[1]

    def score(self, terms: Terms, margin: float = MARGIN) -> Score:
        """What a search minimises under these terms. All that it tries is logged."""
        return lambda plans: self._priced(plans, self.measure(plans), terms, margin)

    def contents(self) -> tuple[Floats, Evaluation]:
        self._entries = [_joined(self._entries)]
        return self._entries[0]

    def trials(self, terms: Terms, margin: float = MARGIN) -> Trials:
        """All that is logged, priced under these terms."""
        return self._priced(*self.contents(), terms, margin)

    def _priced(self, plans: Floats, measures: Evaluation, terms: Terms, margin: float) -> Trials:
        excess = np.full(len(plans), -1.0)
        for beyond in excesses(measures, terms).values():
            excess = np.maximum(excess, beyond + margin)
        return Trials(plans, self._cost.price(plans, measures, terms).total, excess)


def excesses(measures: Evaluation, terms: Terms) -> dict[str, Floats]:
    """For each limit, the share by which each plan is beyond it; negative for those inside."""
    return {
        name: getattr(measures, name.removeprefix("max_")) / limit - 1
        for name, limit in terms.limits.items()
    }


def _joined(entries: list[tuple[Floats, Evaluation]]) -> tuple[Floats, Evaluation]:
    if len(entries) == 1:
        return entries[0]
    columns = {f.name: [getattr(m, f.name) for _, m in entries] for f in fields(Evaluation)}
    joined: dict[str, Any] = {
        name: None if c[0] is None else np.concatenate(c) for name, c in columns.items()
    }
    return np.concatenate([plans for plans, _ in entries]), Evaluation(**joined)
