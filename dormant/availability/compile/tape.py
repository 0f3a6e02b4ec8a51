"""Arithmetic on curves, recorded once so that the kernel can replay it for any plan.

Constants are folded and equal steps are stored once, so identical components and identical copies
are computed once. Plain units in series are merged into a few curves.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from dormant.availability.compile.draws import Drawn
from dormant.availability.compile.parts import PartModel, Unit, Window
from dormant.availability.compile.timetables import Timetable
from dormant.availability.kernel import layout

Bundle = frozenset[tuple[Unit, int]]
"""Plain units in series, each with the number of times that it occurs."""
Curve = Bundle | Unit | Window


@dataclass(frozen=True, eq=False)
class Series:
    """Plain units and other values in series, kept apart for as long as more may join them."""

    units: tuple[Unit, ...]
    others: tuple["Value", ...] = ()


Value = float | int | Series
"""A constant, the number of a step on the tape, or a series not yet written to it."""
_NOTHING: float | int = 0.0


class Tape:
    def __init__(
        self, round_count: Callable[[frozenset[Timetable]], float], moving: set[int]
    ) -> None:
        """`round_count` estimates how many rounds timetables have in the service life."""
        self.steps: list[tuple[Any, ...]] = []
        self._numbers: dict[tuple[Any, ...], int] = {}
        self._settled: dict[Series, float | int] = {}
        self.round_count, self.moving = round_count, moving

    def part(self, part_model: PartModel) -> Value:
        failed = self.any_of([self.curve(unit) for unit, _ in part_model.units])
        if part_model.revealed:
            failed = self.times(self._constant(part_model.revealed), failed)
        closed = self.curve(part_model.window) if part_model.window else 0.0
        return self.any_of([self._constant(part_model.constant), closed, failed])

    def curve(self, source: Unit | Window) -> Value:
        if isinstance(source, Unit) and source.is_plain:
            law = source.hazards[0]
            return Series((source,)) if law.factor and law.pace else 0.0
        return self._step(layout.LOAD, source)

    def any_of(self, values: Sequence[Value]) -> Value:
        units: list[Unit] = []
        others: list[Value] = []
        for value in values:
            units += value.units if isinstance(value, Series) else ()
            others += value.others if isinstance(value, Series) else (value,)
        constant = reduce(self._either, (x for x in others if type(x) is float), 0.0)
        others = [*(x for x in others if type(x) is not float), constant]
        return Series(tuple(units), tuple(others)) if units else reduce(self._either, others)

    def settled(self, value: Value) -> float | int:
        if not isinstance(value, Series):
            return value
        if value not in self._settled:
            curves = [self._step(layout.LOAD, bundle) for bundle in self._bundles(value.units)]
            self._settled[value] = reduce(self._either, [*curves, *value.others], _NOTHING)
        return self._settled[value]

    def ite(self, condition: Value, then: Value, otherwise: Value) -> Value:
        if type(condition) is float and type(then) is float and type(otherwise) is float:
            return condition * then + (1 - condition) * otherwise
        p, a, b = self.settled(condition), self.settled(then), self.settled(otherwise)
        if _is(p, 1) or (type(a) is type(b) and a == b):
            return a
        if _is(p, 0):
            return b
        if _is(a, 1):
            return self._either(p, b)
        return self.times(p, a) if _is(b, 0) else self._operation(layout.ITE, p, a, b)

    def times(self, first: Value, second: Value) -> float | int:
        a, b = self.settled(first), self.settled(second)
        if type(a) is type(b) is float:
            return a * b
        if _is(a, 0) or _is(b, 1):
            return a
        if _is(b, 0) or _is(a, 1):
            return b
        return self._operation(layout.TIMES, *sorted((a, b)))

    def add_product(self, total: Value, first: Value, second: Value) -> float | int:
        """total + first * second"""
        c, a, b = self.settled(total), self.settled(first), self.settled(second)
        if type(a) is type(b) is type(c) is float:
            return c + a * b
        if _is(a, 0) or _is(b, 0):
            return c
        return self.times(a, b) if _is(c, 0) else self._operation(layout.ADD_PRODUCT, a, b, c)

    def number(self, value: Value) -> int:
        """The step that gives a value; a constant gets one of its own."""
        value = self.settled(value)
        return value if isinstance(value, int) else self._step(layout.CONSTANT, value)

    def _constant(self, value: float | Drawn) -> float | int:
        """A drawn value gets a step of its own, so that it is neither folded nor merged."""
        if not isinstance(value, Drawn):
            return value
        return self._step(layout.CONSTANT, value) if value.draw >= 0 else value.at(1.0)

    def _either(self, first: Value, second: Value) -> float | int:
        a, b = self.settled(first), self.settled(second)
        if type(a) is type(b) is float:
            return a + b * (1 - a)
        if _is(a, 1) or _is(b, 0):
            return a
        if _is(b, 1) or _is(a, 0):
            return b
        return self._operation(layout.EITHER, *sorted((a, b)))

    def _operation(self, code: int, *values: float | int) -> int:
        return self._step(code, *map(self.number, values))

    def _step(self, *step: Any) -> int:
        number = self._numbers.setdefault(step, len(self.steps))
        if number == len(self.steps):
            self.steps.append(step)
        return number

    def _bundles(self, units: Sequence[Unit]) -> list[Bundle]:
        """Units by their timetables. A few may join a bundle with more of them, to save a curve."""
        groups: dict[frozenset[Timetable], Counter[Unit]] = {}
        for unit in units:
            groups.setdefault(unit.timetables, Counter())[unit] += 1
        if len(groups) > 200:
            return [frozenset(group.items()) for group in groups.values()]
        busiest = max(map(self.round_count, groups))
        for timetables in sorted(groups, key=len):
            host = min((c for c in groups if c > timetables), key=self.round_count, default=None)
            is_fixed = timetables and not any(
                timetable.test in self.moving for timetable in timetables
            )
            if host and not is_fixed:
                extra = len(groups[timetables]) * (
                    self.round_count(host) - self.round_count(timetables)
                )
                if extra <= 2 * busiest:
                    groups[host] += groups.pop(timetables)
        return [frozenset(group.items()) for group in groups.values()]


def _is(value: float | int, constant: int) -> bool:
    return type(value) is float and value == constant
