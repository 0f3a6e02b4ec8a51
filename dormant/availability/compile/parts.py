"""A part as the few kinds of curve that the kernel knows, joined in series."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from dormant.availability.compile.draws import DrawnProbability, Revealed
from dormant.availability.compile.past import Past, past_of
from dormant.availability.compile.timetables import Timetable
from dormant.availability.fault_tree.expansion import Part, Turn
from dormant.model.laws import DEFAULT_SKIP, CumulativeHazard, hazards
from dormant.model.model import Model
from dormant.model.planning.plan import Floats
from dormant.model.planning.rounds import past_rounds
from dormant.model.records import Component

Renewals = Mapping[str, Sequence[float]]
"""For each component, the times at which it is replaced once, outside any rule."""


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
    renewed_by: frozenset[int] = frozenset()  # the tests whose rounds replace it
    stages: Stages | None = None
    hidden: float = 0.0  # its chance of having failed unseen by time 0
    past: Past | None = field(default=None, compare=False)
    mending: float = 0.0  # a rate that is added to its own, for a revealed failure
    draw: int = -1  # which of a sample's factors multiplies its hazard, if any does

    @property
    def is_replaced(self) -> bool:
        return bool(self.renewed_by) or min(self.every, self.above, *self.renewals) < math.inf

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

    The unit of a `revealed` failure counts only with the weight to which that failure tends.
    """

    constant: float | DrawnProbability
    window: Window | None
    units: tuple[tuple[Unit, UpkeepPrices], ...] = ()
    revealed: Revealed | None = None


class PartModeller:
    """Turns the parts of one model into units. Each component that is `drawn` keeps its own."""

    def __init__(
        self, model: Model, renewals: Renewals | None = None, drawn: Sequence[str] = ()
    ) -> None:
        self.model, self.renewals = model, renewals or {}
        self.index = {name: i for i, name in enumerate(model.tests)}
        self._draws = {name: i for i, name in enumerate(drawn)}
        self._renewed_by: dict[str, list[str]] = {}
        for name, test in model.tests.items():
            for component in test.renews:
                self._renewed_by.setdefault(component, []).append(name)
        self._past_rounds: dict[int, Floats] = {}
        if model.built:
            since = -max(model.aged(name).age for name in model.components)
            self._past_rounds = {i: past_rounds(model, n, since) for n, i in self.index.items()}

    def part_model(self, part: Part) -> PartModel:
        component, draw = self.model.aged(part.component), self._draws.get(part.component, -1)
        own = not part.common_to
        start = component.start_failure if own else 0.0
        outage = {test: time for test, time in component.outage.items() if time > 0 and own}
        window = Window(self._timetables(outage, part), self._by_index(outage)) if outage else None
        if component.probability is not None:
            constant = DrawnProbability(draw, component.probability, start)
            return PartModel(constant if draw >= 0 else float(constant.at(1.0)), window)
        laws = tuple(_scaled(law, part.share) for law in hazards(component))
        repair = component.repair_cost * (part.common_to or 1)
        if component.revealed:
            mending = 1 / (component.repair_time or math.inf)
            revealed = Revealed(draw, laws[0].factor * laws[0].pace, mending, repair)
            unit = Unit(laws, mending=mending, draw=draw)
            return PartModel(start, window, ((unit, UpkeepPrices(0.0, 0.0)),), revealed)
        units = [self._with_past(unit) for unit in self._units(component, part, laws)]
        price = component.replace.cost if component.replace and own else 0.0
        prices_of = [UpkeepPrices(repair, price), *[UpkeepPrices(repair, 0.0)] * len(units)]
        return PartModel(start, window, tuple(zip(units, prices_of, strict=False)))

    def _units(
        self, component: Component, part: Part, laws: tuple[CumulativeHazard, ...]
    ) -> list[Unit]:
        plan, tests = component.replace, component.tests
        renewed_by = self._renewed_by.get(part.component, [])
        unit = Unit(
            laws,
            float(component.age),
            self._timetables([*tests, *renewed_by], part),
            self._by_index({test: 1 - found for test, found in tests.items()}),
            as_new=component.repair == "as_new" and laws[0].ages,
            repair_time=component.repair_time or 0.0,
            every=plan.every if plan and plan.every else math.inf,
            at_test=bool(plan and plan.at_test),
            above=plan.above if plan and plan.above is not None else math.inf,
            renewals=tuple(sorted(self.renewals.get(part.component, ()))),
            renewed_by=frozenset(self.index[test] for test in renewed_by),
            stages=_stages(component),
            draw=self._draws.get(part.component, -1),
        )
        if not component.coverage:
            return [unit]
        edges, layers = sorted({0.0, 1.0, *tests.values()}), []
        for low, high in pairwise(edges):
            misses = {test: float(c < high) for test, c in tests.items()}
            layer = replace(unit, hazards=(_scaled(laws[0], high - low),))
            layers.append(replace(layer, misses=self._by_index(misses)))
        return layers

    def _with_past(self, unit: Unit) -> Unit:
        if not self.model.built or unit.stages or not unit.age:
            return unit
        misses = {test: miss for test, miss in unit.misses if miss < 1}
        past = past_of(unit.hazards[0], unit.age, self._past_rounds, misses)
        return replace(unit, hidden=float(past.hidden()), past=past)

    def _by_index(self, values: Mapping[str, float]) -> tuple[tuple[int, float], ...]:
        return tuple(sorted((self.index[test], value) for test, value in values.items()))

    def _timetables(self, tests: Iterable[str], part: Part) -> frozenset[Timetable]:
        timetables = set()
        for name in tests:
            test, is_dated = self.index[name], self.model.start or self.model.tests[name].months
            for copy, copies in part.turns.get(name, {Turn(0, 1)}):
                if copy >= 0 or is_dated:
                    taken = range(copies) if copy < 0 else [copy]
                    timetables |= {Timetable(test, shift=j / copies) for j in taken}
                else:  # all the copies' rounds together are evenly spaced
                    timetables.add(Timetable(test, shift=(copies - 1) / copies, division=copies))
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
