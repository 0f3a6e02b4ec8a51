"""The compiled model: the tables of units, curves and instructions that the kernel runs."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dormant.availability.compile.draws import Drawn
from dormant.availability.compile.parts import Unit, UpkeepPrices, Window
from dormant.availability.compile.tape import Curve, Tape, Value
from dormant.availability.compile.timetables import YEARLY, Timetable
from dormant.availability.kernel import layout
from dormant.model.errors import Fault
from dormant.model.laws import CumulativeHazard
from dormant.model.model import Model

_NEVER = 1e300
_FREE = UpkeepPrices(0.0, 0.0)


@dataclass(frozen=True)
class Program:
    """The tables of `kernel.layout`, with the number of registers and of outputs."""

    timetables: layout.Array
    timelines: layout.Array
    curves: layout.Array
    units: layout.Array
    numbers: layout.Array
    code: layout.Array
    registers: int
    outputs: int
    distinct: tuple[Timetable, ...]  # what the numbers in `timetables` stand for
    moving: set[int]  # the tests that may differ within a batch of plans
    drawn_units: dict[int, Unit]  # by their rows in `units`
    drawn_numbers: dict[int, Drawn]  # by their places in `numbers`


def assemble(
    model: Model,
    tape: Tape,
    outputs: Sequence[Value],
    prices_of: Mapping[Unit, UpkeepPrices],
    watch_curves: bool = False,
) -> Program:
    """The program for these outputs and for the upkeep of these units.

    With `watch_curves`, each curve is an output too, after the others, so that spans are split
    wherever one turns quickly.
    """
    wanted = [tape.number(value) for value in outputs]
    order = _needed(tape, wanted)
    loads = [number for number in order if tape.steps[number][0] == layout.LOAD]
    wanted += loads if watch_curves else []
    tables = _Tables(model, tape, prices_of)
    sources = [tape.steps[number][1] for number in loads]
    curve_of = {source: tables.add_curve(source, loaded=True) for source in sources}
    for unit in list(tables.unpaid):
        tables.add_curve(frozenset({(unit, 1)}) if unit.is_plain else unit, loaded=False)
    code, registers = _instructions(tape, order, wanted, curve_of, tables)
    timetables, timelines = tables.timeline_tables()
    return Program(
        timetables,
        timelines,
        _table(tables.curves, layout.CURVE),
        _table(tables.units, layout.UNIT),
        np.array(tables.numbers, dtype=float),
        np.array(code, dtype=np.int64).reshape(-1, 5),
        registers,
        len(wanted),
        tuple(tables.distinct),
        tape.moving,
        tables.drawn_units,
        tables.drawn_numbers,
    )


def _operands(step: tuple[Any, ...]) -> tuple[int, ...]:
    return step[2:] if step[0] in (layout.LOAD, layout.CONSTANT) else step[1:]


def _needed(tape: Tape, wanted: Sequence[int]) -> list[int]:
    """The steps under the outputs, in order, with each curve loaded just before its first use."""
    needed = set(wanted)
    for number in range(len(tape.steps) - 1, -1, -1):
        if number in needed:
            needed.update(_operands(tape.steps[number]))
    order: dict[int, None] = {}
    for number in sorted(needed):
        if operands := _operands(tape.steps[number]):
            order.update(dict.fromkeys((*operands, number)))
    return list(order | dict.fromkeys(wanted))


def _instructions(
    tape: Tape,
    order: list[int],
    wanted: list[int],
    curve_of: dict[Curve, int],
    tables: "_Tables",
) -> tuple[list[tuple[int, ...]], int]:
    steps = _fused(tape, order, wanted)
    last_use = {x: number for number, step in steps.items() for x in (number, *_operands(step))}
    outputs_of: dict[int, list[int]] = {}
    for output, number in enumerate(wanted):
        outputs_of.setdefault(number, []).append(output)
    code: list[tuple[int, ...]] = []
    register_of: dict[int, int] = {}
    free: list[int] = []
    count = layout.SCRATCH
    for number, step in steps.items():
        target = register_of[number] = free.pop() if free else count
        count = max(count, target + 1)
        arguments = [register_of[x] for x in _operands(step)]
        if step[0] == layout.LOAD:
            arguments.insert(0, curve_of[step[1]])
        elif step[0] == layout.CONSTANT:
            arguments = [tables.add_constant(step[1])]
        code.append((step[0], target, *arguments, 0, 0)[:5])
        code += [(layout.OUTPUT, output, target, 0, 0) for output in outputs_of.get(number, ())]
        free += [register_of[x] for x in {number, *_operands(step)} if last_use[x] == number]
    return code, count


def _fused(tape: Tape, order: list[int], wanted: list[int]) -> dict[int, tuple[Any, ...]]:
    """The steps in order. An EITHER takes in a load or an EITHER that nothing else uses."""
    uses = Counter([*wanted, *(x for number in order for x in _operands(tape.steps[number]))])
    steps = {number: tape.steps[number] for number in order}
    for number in order:
        code, *pair = steps[number]
        if code != layout.EITHER:
            continue
        # A load by itself is the shortest step, and so is tried first.
        for inner, other in sorted((pair, pair[::-1]), key=lambda x: len(steps[x[0]])):
            kind, *rest = steps[inner]
            is_lone_load = kind == layout.LOAD and len(rest) == 1
            if uses[inner] == 1 and (is_lone_load or kind == layout.EITHER):
                steps[number] = (layout.LOAD if is_lone_load else layout.ANY, *rest, other)
                del steps[inner]
                break
    return steps


def _table(rows: Iterable[Mapping[str, float]], dtype: np.dtype[Any]) -> layout.Array:
    names = dtype.names or ()
    return np.array([tuple(row.get(name, 0) for name in names) for row in rows], dtype=dtype)


class _Tables:
    def __init__(self, model: Model, tape: Tape, prices_of: Mapping[Unit, UpkeepPrices]) -> None:
        self.model, self._tape = model, tape
        self.unpaid = {unit: prices for unit, prices in prices_of.items() if any(prices)}
        self.lines: dict[frozenset[Timetable], int] = {}
        self.curves: list[dict[str, float]] = []
        self.units: list[dict[str, float]] = []
        self.numbers: list[float] = []
        self.distinct: dict[Timetable, int] = {}
        self.drawn_units: dict[int, Unit] = {}
        self.drawn_numbers: dict[int, Drawn] = {}
        self._stored: dict[tuple[float, ...], int] = {}

    def add_constant(self, value: float | Drawn) -> int:
        if isinstance(value, Drawn):
            self.drawn_numbers[len(self.numbers)] = value
        self.numbers.append(value.at(1.0) if isinstance(value, Drawn) else value)
        return len(self.numbers) - 1

    def add_curve(self, source: Curve, loaded: bool) -> int:
        row: dict[str, float] = {"first_unit": len(self.units), "loaded": loaded}
        if isinstance(source, Window):
            timetables = source.timetables
            durations = self._by_bit(timetables, source.durations)
            row |= {"kind": layout.WINDOW, "durations": durations, "opening": source.opening}
        elif isinstance(source, Unit):
            timetables = source.timetables
            row["kind"] = layout.STAGES if source.stages else layout.HISTORY
            for law in source.hazards:
                self._add_unit(source, law, timetables)
        else:
            timetables = frozenset().union(*(unit.timetables for unit, _ in source))
            rows = [self._add_unit(u, u.hazards[0], timetables, n) for u, n in _sorted(source)]
            row |= {"kind": layout.PLAIN, "rate": sum(r["rate"] * r["copies"] for r in rows)}
        line = self.lines.setdefault(timetables, len(self.lines) + 2)
        moving = any(map(self._moves, timetables))
        self.curves.append(row | {"end_unit": len(self.units), "timeline": line, "moving": moving})
        return len(self.curves) - 1

    def timeline_tables(self) -> tuple[layout.Array, layout.Array]:
        """Timeline 0 has every fixed timetable and then the year's; timeline 1 every moving one."""
        every = frozenset().union(*self.lines)
        groups = [
            [*self._rarest_first(c for c in every if not self._moves(c)), Timetable(YEARLY)],
            self._rarest_first(filter(self._moves, every)),
            *map(self._rarest_first, self.lines),
        ]
        timetables: list[dict[str, float]] = []
        lines = []
        for index, group in enumerate(groups):
            bits = {test: bit for bit, test in enumerate(_tests_of(group))} if index > 1 else {}
            moving = index == 1 or any(map(self._moves, group))
            ends = {
                "first_timetable": len(timetables),
                "end_timetable": len(timetables) + len(group),
            }
            lines.append(ends | {"bits": len(bits), "moving": moving})
            for timetable in group:
                number = self.distinct.setdefault(timetable, len(self.distinct))
                timetables.append({"number": number, "bit": bits.get(timetable.test, 0)})
        return _table(timetables, layout.TIMETABLE), _table(lines, layout.TIMELINE)

    def _moves(self, timetable: Timetable) -> bool:
        return timetable.test in self._tape.moving

    def _rarest_first(self, timetables: Iterable[Timetable]) -> list[Timetable]:
        return sorted(timetables, key=lambda t: (self._tape.round_count(frozenset({t})), t))

    def _add_unit(
        self, unit: Unit, law: CumulativeHazard, timetables: frozenset[Timetable], copies: int = 1
    ) -> dict[str, float]:
        prices = self.unpaid.pop(unit, _FREE)
        fails = law.factor > 0 and law.pace > 0
        log_factor = math.log2(law.factor) + law.shape * math.log2(law.pace) if fails else -1e30
        row = {
            "log_factor": log_factor,
            "shape": law.shape,
            "rate": 0.0 if law.ages else law.factor * law.pace + unit.mending,
            "copies": copies,
            "hidden": unit.hidden,
            "age": unit.age,
            "location": law.location,
            "misses": self._by_bit(timetables, unit.misses),
            "repair_price": prices.repair,
        }
        if not unit.is_plain:
            row |= {
                "as_new": unit.as_new,
                "repair_time": unit.repair_time,
                "every": min(unit.every, _NEVER),
                "at_test": unit.at_test,
                "above": unit.above,
                "renews": sum(1 << _tests_of(timetables).index(test) for test in unit.renewed_by),
                "renewals": self._store((len(unit.renewals), *unit.renewals, _NEVER)),
                "replace_price": prices.replacement,
            }
        if unit.stages:
            row |= vars(unit.stages) | {"restore": self._store(unit.stages.restore)}
        if unit.draw >= 0:
            self.drawn_units[len(self.units)] = unit
        self.units.append(row)
        return row

    def _by_bit(self, timetables: frozenset[Timetable], values: Iterable[tuple[int, float]]) -> int:
        """Store a value for each test of a timeline; a test without one misses everything."""
        tests, given = _tests_of(timetables), dict(values)
        if len(tests) > layout.TESTS_PER_CURVE:
            message = (
                f"a component has {len(tests)} tests, and the limit is {layout.TESTS_PER_CURVE}. "
                "Merge some of them."
            )
            raise self.model.source.error(Fault(message, ("components",)))
        return self._store(tuple(given.get(test, 1.0) for test in tests))

    def _store(self, values: tuple[float, ...]) -> int:
        if values not in self._stored:
            self._stored[values] = len(self.numbers)
            self.numbers += values
        return self._stored[values]


def _tests_of(timetables: Iterable[Timetable]) -> list[int]:
    return sorted({timetable.test for timetable in timetables})


def _sorted(bundle: Iterable[tuple[Unit, int]]) -> list[tuple[Unit, int]]:
    """In an order of their own, with neighbours sharing logarithms and misses where they can."""

    def key(member: tuple[Unit, int]) -> tuple[Any, ...]:
        unit, law = member[0], member[0].hazards[0]
        rest = (sorted(unit.timetables), unit.hidden, unit.mending, unit.draw)
        return unit.age - law.location, unit.misses, *vars(law).values(), *rest

    return sorted(bundle, key=key)
