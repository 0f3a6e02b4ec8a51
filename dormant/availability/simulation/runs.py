"""Runs of a whole system, in batches that keep memory bounded."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dormant.availability.simulation.histories import Histories
from dormant.availability.simulation.layout import Gate, Unit, lay_out
from dormant.availability.simulation.rounds import Diary
from dormant.availability.simulation.spells import MOST_RUNS, Axis, Floats, Spells, combine
from dormant.model.model import Model
from dormant.model.records import Event

_BATCH_NUMBERS = 2_000_000


@dataclass(frozen=True)
class Batch:
    """The spells of the top and of its inputs, and each run's upkeep."""

    axis: Axis
    top: Spells
    inputs: list[Spells]
    upkeep: Floats


class Simulator:
    """One top of a model under one plan.

    `renewals` gives the years of one-off new units for components. The units whose labels are in
    `sound` never fail. For `failures_only`, see `Histories.draw`.
    """

    def __init__(
        self,
        model: Model,
        plan: Mapping[str, float],
        top: str,
        renewals: Mapping[str, Sequence[float]] | None = None,
        sound: Collection[str] = (),
        failures_only: bool = False,
    ) -> None:
        self.life, self.failures_only = model.service_life, failures_only
        self.layout = lay_out(model, top)
        alike: dict[Unit, Histories] = {}
        self.histories: dict[int, Histories] = {}
        for index, node in enumerate(self.layout):
            if isinstance(node, Unit) and node.label not in sound:
                kind = replace(node, label="")
                if kind not in alike:
                    years = (renewals or {}).get(node.component, ())
                    alike[kind] = Histories(node, Diary(model, plan, node.turns), years)
                self.histories[index] = alike[kind]

    def batches(
        self,
        runs: int,
        rng: np.random.Generator,
        progress: Callable[[int, int], None] | None = None,
    ) -> Iterator[Batch]:
        """Batches grow for as long as the last one's size shows that there is room."""
        in_service = max((len(each.dates) + 1 for each in self.histories.values()), default=1)
        done, size = 0, 2
        while done < runs:
            axis = Axis(min(size, runs - done), self.life)
            batch, held = self._batch(axis, rng)
            yield batch
            done += axis.runs
            room = _BATCH_NUMBERS // (held // axis.runs + 4 * in_service)
            size = max(1, min(room, 32 * size, MOST_RUNS))
            if progress:
                progress(done, runs)

    def _batch(self, axis: Axis, rng: np.random.Generator) -> tuple[Batch, int]:
        spells: list[Spells] = []
        inputs: list[Spells] = []
        upkeep, work = np.zeros(axis.runs), 0
        for index, node in enumerate(self.layout):
            if isinstance(node, Gate):
                inputs = [spells[i] for i in node.inputs]
                spells.append(_gate(node.event, inputs, axis))
                work = max(work, sum(map(len, inputs)))
            elif histories := self.histories.get(index):
                down, repairs, drawn = histories.draw(rng, axis, self.failures_only)
                spells.append(down)
                upkeep += repairs + histories.fixed_cost
                work = max(work, drawn)
            else:
                spells.append(np.empty(0, np.int64))
        return Batch(axis, spells[-1], inputs, upkeep), work + sum(map(len, spells))


def _gate(event: Event, inputs: list[Spells], axis: Axis) -> Spells:
    if event.not_:
        return axis.complement(inputs[0])
    if event.xor:
        return combine(inputs, lambda count: count % 2 == 1)
    needed = len(inputs) if event.and_ else event.atleast or 1
    return combine(inputs, lambda count: count >= needed)
