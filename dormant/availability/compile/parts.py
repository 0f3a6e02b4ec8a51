"""A part as the few kinds of curve that the kernel knows, joined in series."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from dormant.availability.fault_tree.expansion import Part, Turn
from dormant.model.laws import DEFAULT_SKIP, CumulativeHazard, hazards
from dormant.model.model import Model
from dormant.model.records import Component

Renewals = Mapping[str, Sequence[float]]
"""For each component, the times at which it is replaced once, outside any rule."""
YEARLY = -1
"""In place of a test's index: a timetable with one round a year, whatever the plan."""


class Timetable(NamedTuple):
    """A test's times: first + (k / division - shift) * interval, for k = 0, 1, ..."""

    test: int
    first: float = -1.0  # below 0: one interval
    shift: float = 0.0
    division: int = 1


@dataclass(frozen=True)
class Stages:
    """States are counted from 0 here. `shown` is the one whose probability is the curve."""

    state: int
    skip: float
    restore: tuple[int, ...]
    shown: int


@dataclass(frozen=True)
class Unit:
    """Something that fails by its hazards and is found by its timetables."""

    hazards: tuple[CumulativeHazard, ...]
    age: float = 0.0
    timetables: frozenset[Timetable] = frozenset()
    misses: tuple[tuple[int, float], ...] = ()  # for each test, its chance of missing a failure
    as_new: bool = False
    repair_time: float = 0.0
    every: float = math.inf
    at_test: bool = False
    above: float = math.inf
    renewals: tuple[float, ...] = ()
    stages: Stages | None = None

    @property
    def is_replaced(self) -> bool:
        return min(self.every, self.above, *self.renewals) < math.inf

    @property
    def is_plain(self) -> bool:
        """Whether tests are all that ever happens to it. Plain units in series share one curve."""
        return not (self.as_new or self.repair_time or self.is_replaced or self.stages)


@dataclass(frozen=True)
class Window:
    """1 for a while after each round of its timetables, and from time 0 until `opening`; else 0."""

    timetables: frozenset[Timetable]
    durations: tuple[tuple[int, float], ...]
    opening: float = 0.0


class UpkeepPrices(NamedTuple):
    """The price of each failure found in a unit, and of each replacement."""

    repair: float
    replacement: float


@dataclass(frozen=True)
class PartModel:
    """A part has failed if its constant says so, its window is open, or a unit has failed.

    Units count with the weight `ceiling`, which is below 1 only for a revealed failure.
    """

    constant: float
    window: Window | None
    units: tuple[tuple[Unit, UpkeepPrices], ...] = ()
    ceiling: float = 1.0
    upkeep: float = 0.0  # what is known without the kernel


class PartModeller:
    """Turns the parts of one model into units."""

    def __init__(self, model: Model, renewals: Renewals | None = None) -> None:
        self.model, self.renewals = model, renewals or {}
        self.index = {name: i for i, name in enumerate(model.tests)}

    def part_model(self, part: Part) -> PartModel:
        component = self.model.components[part.component]
        own = not part.common_to
        start = component.start_failure if own else 0.0
        outage = {test: time for test, time in component.outage.items() if time > 0 and own}
        window = Window(self._timetables(outage, part), self._by_index(outage)) if outage else None
        if component.probability is not None:
            return PartModel(start + (1 - start) * component.probability, window)
        laws = tuple(_scaled(law, part.share) for law in hazards(component))
        repair = component.repair_cost * (part.common_to or 1)
        if component.revealed:
            return self._revealed(PartModel(start, window), laws[0], component, repair)
        units = self._units(component, part, laws)
        price = component.replace.cost if component.replace and own else 0.0
        prices_of = [UpkeepPrices(repair, price), *[UpkeepPrices(repair, 0.0)] * len(units)]
        return PartModel(start, window, tuple(zip(units, prices_of, strict=False)))

    def _revealed(
        self, rest: PartModel, law: CumulativeHazard, component: Component, repair: float
    ) -> PartModel:
        rate, life = law.factor * law.pace, self.model.service_life
        mending = 1 / (component.repair_time or math.inf)
        both = rate + mending
        uptime = (mending * life - rate * math.expm1(-both * life) / both) / both
        units = ((Unit((CumulativeHazard(1.0, both),)), UpkeepPrices(0.0, 0.0)),)
        return replace(rest, units=units, ceiling=rate / both, upkeep=repair * rate * uptime)

    def _units(
        self, component: Component, part: Part, laws: tuple[CumulativeHazard, ...]
    ) -> list[Unit]:
        plan, tests = component.replace, component.tests
        unit = Unit(
            laws,
            component.age,
            self._timetables(tests, part),
            self._by_index({test: 1 - found for test, found in tests.items()}),
            as_new=component.repair == "as_new" and laws[0].ages,
            repair_time=component.repair_time or 0.0,
            every=plan.every if plan and plan.every else math.inf,
            at_test=bool(plan and plan.at_test),
            above=plan.above if plan and plan.above is not None else math.inf,
            renewals=tuple(sorted(self.renewals.get(part.component, ()))),
            stages=_stages(component),
        )
        if not component.coverage:
            return [unit]
        edges, layers = sorted({0.0, 1.0, *tests.values()}), []
        for low, high in pairwise(edges):
            misses = {test: float(c < high) for test, c in tests.items()}
            layer = replace(unit, hazards=(_scaled(laws[0], high - low),))
            layers.append(replace(layer, misses=self._by_index(misses)))
        return layers

    def _by_index(self, values: Mapping[str, float]) -> tuple[tuple[int, float], ...]:
        return tuple(sorted((self.index[test], value) for test, value in values.items()))

    def _timetables(self, tests: Iterable[str], part: Part) -> frozenset[Timetable]:
        timetables = set()
        for name in tests:
            first = self.model.tests[name].first
            for copy, copies in part.turns.get(name, {Turn(0, 1)}):
                shift, division = (
                    ((copies - 1) / copies, copies) if copy < 0 else (copy / copies, 1)
                )
                timetables.add(
                    Timetable(self.index[name], -1 if first is None else first, shift, division)
                )
        return frozenset(timetables)


def _scaled(law: CumulativeHazard, share: float) -> CumulativeHazard:
    return law if share == 1 else replace(law, factor=law.factor * share)


def _stages(component: Component) -> Stages | None:
    if not component.stages:
        return None
    failed = len(component.stages)
    moves = {failed + 1: failed} if component.restore is None else component.restore
    restore = tuple(moves.get(state + 1, state + 1) - 1 for state in range(failed + 1))
    skip = DEFAULT_SKIP if component.skip is None else component.skip
    return Stages((component.state or 1) - 1, skip, restore, shown=failed)
