"""Random histories of one unit: when it is down in each run, and how often it is repaired.

A replacement wipes out the past, so each unit in service between two of them is drawn on its
own. All of those, in all runs, then advance together by one failure or one move at a time.
The first of them has lived through the past, and may start the service life failed.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dormant.availability.simulation.discounting import worth
from dormant.availability.simulation.downtimes import Downtimes, Floats, Ints, TimeAxis, combine
from dormant.availability.simulation.layout import SimulatedUnit
from dormant.availability.simulation.lives import Ladder, lives
from dormant.availability.simulation.past import Layer
from dormant.availability.simulation.replacements import replacements
from dormant.availability.simulation.round_dates import RoundDates
from dormant.availability.simulation.rounds import JUST_BEFORE
from dormant.model import size_limits
from dormant.model.errors import Fault
from dormant.model.values.quantities import SAME_INSTANT

Generator = np.random.Generator
Step = tuple[Ints, Floats, Floats, Ints, Floats]
"""The run, start and end of some downtimes; and the run and time of each repair that is paid."""

_MOST_CALLS = 10_000


@dataclass(frozen=True)
class _InService:
    """Units, each with its run, the time of its age 0, its present time and its last."""

    run: Ints
    origin: Floats
    now: Floats
    end: Floats

    def where(self, chosen: np.ndarray) -> "_InService":
        return _InService(self.run[chosen], self.origin[chosen], self.now[chosen], self.end[chosen])


class Histories:
    """What is the same in every run of a unit, ready for drawing batches of runs."""

    def __init__(
        self, unit: SimulatedUnit, round_dates: RoundDates, renewals: Sequence[float] = ()
    ) -> None:
        self.model, self.life = round_dates.model, round_dates.model.service_life
        self.component = component = round_dates.model.aged(unit.component)
        self.rounds = round_dates.rounds(component.tests)
        self.layers = list(self._layers(unit.share, round_dates))
        hidden = self.layers[0].hidden_chance() if self.layers and component.replace else 0.0
        renewals = [*renewals, *round_dates.renewals(unit.component)]
        self.dates, paid = replacements(component, self.rounds, self.life, renewals, hidden)
        self.repair_cost = component.repair_cost * (unit.common_to or 1)
        self.fixed_cost, self.on_demand = 0.0, 0.0
        self.outages = np.empty((2, 0))
        if not unit.common_to:
            if component.replace:
                self.fixed_cost = component.replace.cost * float(worth(self.model, paid).sum())
            fixed = component.probability or 0
            self.on_demand = fixed + (1 - fixed) * component.start_failure
            outages = [
                np.add.outer([0, x], round_dates.dates(t)) for t, x in component.outage.items()
            ]
            self.outages = np.hstack([self.outages, *outages])
        if component.revealed:
            rate = float(self.layers[0].law.hazard(1.0))
            if self.life * rate / (1 + rate * (component.repair_time or 0)) > size_limits.INSTANTS:
                message = (
                    f"this fails over {size_limits.INSTANTS:,} times in the service life, "
                    "too often to simulate. Check the rate's unit, or give a constant probability."
                )
                raise round_dates.model.source.error(Fault(message, ("components", unit.component)))

    def _layers(self, share: float, round_dates: RoundDates) -> Iterator[Layer]:
        component = self.component
        past = component.age if self.model.built and not component.revealed else 0.0

        def layer(part: float, finders: Mapping[str, float]) -> Layer:
            law = lives(component, share * part)[0]
            return Layer(
                law, round_dates.rounds(finders), round_dates.past_rounds(finders, past), past
            )

        if component.coverage:
            for low, high in pairwise(sorted({0.0, 1.0, *component.coverage.values()})):
                finders = {test: 1.0 for test, c in component.coverage.items() if c >= high}
                yield layer(high - low, finders)
        elif component.law not in ("probability", "stages"):
            yield layer(1.0, component.tests)

    def draw(
        self, rng: Generator, axis: TimeAxis, failures_only: bool
    ) -> tuple[Downtimes, Floats, int]:
        """The downtimes, each run's discounted repair costs, and how many times were drawn.

        With `failures_only`, outages are left out and a constant probability is drawn once a run.
        """
        units = self._in_service(axis.runs)
        steps = [self._calls(rng, axis, once=failures_only)]
        if self.component.stages:
            steps += self._stages(rng, units)
        for layer in self.layers:
            steps += self._failures(rng, units, layer)
        run, start, end, repaired, when = map(np.concatenate, zip(*steps, strict=True))
        downtimes = axis.downtimes(run, start, end)
        if self.outages.size and not failures_only:
            downtimes = combine(
                [downtimes, axis.in_every_run(*self.outages)], lambda count: count > 0
            )
        costs = self.repair_cost * np.bincount(repaired, worth(self.model, when), axis.runs).astype(
            float
        )
        return downtimes, costs, 2 * len(run) + len(repaired)

    def _in_service(self, runs: int) -> _InService:
        edges = np.array([0.0, *self.dates, self.life])
        origins = np.array([-self.component.age, *self.dates])
        run = np.repeat(np.arange(runs), len(origins))
        return _InService(run, *(np.tile(x, runs) for x in (origins, edges[:-1], edges[1:])))

    def _calls(self, rng: Generator, axis: TimeAxis, once: bool) -> Step:
        """Failures on demand. Drawing afresh for many slices of the life lets rare ones show."""
        chance = self.on_demand
        slices = 1 if once or not chance else math.ceil(min(1 / chance, _MOST_CALLS))
        calls = axis.runs * slices
        failed = rng.choice(calls, rng.binomial(calls, chance), replace=False, shuffle=False)
        run, index = np.divmod(failed, slices)
        start, end = index / slices * self.life, (index + 1) / slices * self.life
        return run, start, end, run[:0], start[:0]

    def _failures(self, rng: Generator, units: _InService, layer: Layer) -> Iterator[Step]:
        repair_time, rounds = self.component.repair_time or 0.0, layer.rounds
        oldest = np.arange(0, len(units.run), len(self.dates) + 1)
        hidden = oldest[layer.hidden(rng, len(oldest))]
        while len(units.run):
            failure = layer.law.failures(rng, units.origin, units.now, units.end)
            failure[hidden], hidden = JUST_BEFORE, hidden[:0]
            units, failure = units.where(failure < np.inf), failure[failure < np.inf]
            if self.component.revealed:
                found, back = failure, failure + rng.exponential(repair_time, len(failure))
            else:
                found = rounds.finding(rng, failure)
                back = rounds.snap(found + repair_time)
            paid = found < units.end - SAME_INSTANT
            down = np.maximum(failure, 0), np.minimum(back, units.end)
            yield units.run, *down, units.run[paid], found[paid]
            origin = back if self.component.repair == "as_new" else units.origin
            units = _InService(units.run, origin, back, units.end).where(back < units.end)

    def _stages(self, rng: Generator, units: _InService) -> Iterator[Step]:
        ladder = Ladder.of(self.component)
        target = np.array([ladder.moves.get(i, -1) for i in range(ladder.failed + 1)])
        is_first = np.arange(len(units.run)) % (len(self.dates) + 1) == 0
        state = np.where(is_first, (self.component.state or 1) - 1, 0)
        since = np.where(is_first, JUST_BEFORE, units.now)
        while len(state):
            worse = np.full(len(state), np.inf)
            for i, law in enumerate(ladder.lives):
                here = units.where(state == i)
                worse[state == i] = law.failures(rng, here.origin, here.now, here.end)
            found = np.where(target[state] >= 0, self.rounds.finding(rng, since), np.inf)
            then = np.minimum(np.minimum(worse, found), units.end)
            goes_on, moved, down = then < units.end, found <= worse, state == ladder.failed
            paid = moved & goes_on
            yield units.run[down], units.now[down], then[down], units.run[paid], then[paid]
            fallen = np.minimum(state + 1 + (rng.random(len(state)) < ladder.skip), ladder.failed)
            state = np.where(moved, target[state], fallen)[goes_on]
            units = _InService(units.run, units.origin, then, units.end).where(goes_on)
            since = units.now
