"""Runs of a whole system, in batches that keep memory bounded."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dormant.availability.simulation.downtimes import (
    MOST_RUNS,
    Downtimes,
    Floats,
    TimeAxis,
    combine,
)
from dormant.availability.simulation.histories import Histories
from dormant.availability.simulation.layout import Gate, SimulatedUnit, lay_out
from dormant.availability.simulation.round_dates import RoundDates
from dormant.model.model import Model
from dormant.model.planning.plan import Plan

_BATCH_NUMBERS = 2_000_000


@dataclass(frozen=True)
class Batch:
    """The downtimes of the top and of its inputs, and each run's discounted upkeep."""

    axis: TimeAxis
    top: Downtimes
    inputs: list[Downtimes]
    upkeep: Floats


class Simulator:
    """One top of a model under one plan.

    `renewals` gives the years of one-off new units for components.
    For `failures_only`, see `Histories.draw`.
    """

    def __init__(
        self,
        model: Model,
        plan: Plan,
        top: str,
        renewals: Mapping[str, Sequence[float]] | None = None,
        failures_only: bool = False,
    ) -> None:
        self.life, self.failures_only = model.service_life, failures_only
        self.layout, years = lay_out(model, top), renewals or {}
        self.histories = {
            unit: Histories(
                unit, RoundDates(model, plan, unit.turns), years.get(unit.component, ())
            )
            for unit in dict.fromkeys(
                node for node in self.layout if isinstance(node, SimulatedUnit)
            )
        }

    def batches(self, runs: int, rng: np.random.Generator) -> Iterator[Batch]:
        """Batches grow for as long as the last one's size shows that there is room."""
        in_service = max((len(each.dates) + 1 for each in self.histories.values()), default=1)
        done, size = 0, 2
        while done < runs:
            axis = TimeAxis(min(size, runs - done), self.life)
            batch, held = self._batch(axis, rng)
            yield batch
            done += axis.runs
            room = _BATCH_NUMBERS // (held // axis.runs + 4 * in_service)
            size = max(1, min(room, 32 * size, MOST_RUNS))

    def _batch(self, axis: TimeAxis, rng: np.random.Generator) -> tuple[Batch, int]:
        downtimes: list[Downtimes] = []
        inputs: list[Downtimes] = []
        upkeep, work = np.zeros(axis.runs), 0
        for node in self.layout:
            if isinstance(node, Gate):
                inputs = [downtimes[i] for i in node.inputs]
                downtimes.append(_gate(node, inputs, axis))
                work = max(work, sum(map(len, inputs)))
            else:
                histories = self.histories[node]
                down, repairs, drawn = histories.draw(rng, axis, self.failures_only)
                downtimes.append(down)
                upkeep += repairs + histories.fixed_cost
                work = max(work, drawn)
        return Batch(axis, downtimes[-1], inputs, upkeep), work + sum(map(len, downtimes))


def _gate(gate: Gate, inputs: list[Downtimes], axis: TimeAxis) -> Downtimes:
    if gate.event.not_:
        return axis.complement(inputs[0])
    if gate.event.xor:
        return combine(inputs, lambda count: count % 2 == 1)
    return combine(inputs, lambda count: count >= gate.needed)
