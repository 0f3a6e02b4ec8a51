"""Checks across a model's sections. They run on whatever could be read, to find every fault."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations, product
from typing import Any

from dormant.model.checks.components import component_faults, instants_fault
from dormant.model.checks.names import Names
from dormant.model.checks.tree import copies_faults, cycle_faults, event_faults
from dormant.model.errors import Fault, KeyPath
from dormant.model.records import Event, Flood, Objective, Test
from dormant.model.values.kinds import Reading
from dormant.model.values.quantities import SAME_INSTANT

_NODE_FIELDS = ("or_", "and_", "not_", "xor", "of", "shared")
_TEST_FIELDS = ("detection", "coverage", "outage")


def check_sections(values: dict[str, Any], reading: Reading) -> list[Fault]:
    """The faults between the model's entries. References in `values` take their defined names."""
    if any(values.get(section) is None for section in ("tests", "events", "components")):
        return []
    faults: list[Fault] = []
    _resolve_names(values, reading, faults)
    tests, events, components = (
        {name: entry for name, entry in values[section].items() if entry}
        for section in ("tests", "events", "components")
    )
    life, flood = values.get("service_life"), values.get("flood")
    objective = values.get("objective") or Objective()
    for name, test in tests.items():
        faults += _test_faults(test, life, ("tests", name))
    for name, component in components.items():
        faults += component_faults(component, life, ("components", name))
    for name, event in events.items():
        faults += event_faults(event, ("events", name))
        if name in values["components"]:
            faults.append(Fault("a component has this name too. Rename one.", ("events", name)))
    faults += cycle_faults(events)
    faults += _objective_faults(objective, "flood" in values)
    if flood:
        faults += _flood_faults(flood, values["events"], values["components"], life)
    if not faults and not reading.faults:
        tops = [values["top"], *([flood.gates] if flood else [])]
        faults += copies_faults(events, components, tops)
    return faults


def _resolve_names(values: dict[str, Any], reading: Reading, faults: list[Fault]) -> None:
    tests = Names("test", values["tests"], faults)
    nodes = Names("event or component", [*values["events"], *values["components"]], faults)
    for name, event in values["events"].items():
        if event:
            path = ("events", name)
            event = nodes.resolve(event, _NODE_FIELDS, path)
            values["events"][name] = tests.resolve(event, ("stagger",), path)
    for name, component in values["components"].items():
        if component:
            values["components"][name] = tests.resolve(
                component, _TEST_FIELDS, ("components", name)
            )
    for where, remains in reading.remains.items():
        for field, used in remains.items():
            if field in (*_NODE_FIELDS, *_TEST_FIELDS, "stagger"):
                names = nodes if field in _NODE_FIELDS else tests
                for name in filter(None, used or ()):
                    names.find(name, (*where, field.rstrip("_")))
    if values.get("top"):
        values["top"] = nodes.find(values["top"], ("top",))
    if flood := values.get("flood"):
        values["flood"] = replace(flood, gates=nodes.find(flood.gates, ("flood", "gates")))


def _test_faults(test: Test, life: float | None, path: KeyPath) -> Iterator[Fault]:
    if test.search and test.choices:
        yield Fault("search and choices cannot go together. Keep one.", path)
    if test.search and test.search[0] > test.search[1]:
        yield Fault("the range runs backwards. Put the shorter interval first.", (*path, "search"))
    yield from instants_fault(test.interval, life, (*path, "interval"))
    if test.bounds:
        key = "search" if test.search else "choices"
        yield from instants_fault(test.bounds[0], life, (*path, key))


def _objective_faults(objective: Objective, has_flood: bool) -> Iterator[Fault]:
    if objective.measure == "flood":
        if not has_flood:
            yield Fault("the model has no flood section. Add one.", ("objective", "measure"))
        if objective.demands is not None:
            message = "with measure: flood, the seasons give the demands. Remove this key."
            yield Fault(message, ("objective", "demands"))
    elif objective.max_yearly is not None:
        message = "this limits floods not passed. Add measure: flood, or remove it."
        yield Fault(message, ("objective", "max_yearly"))


def _flood_faults(
    flood: Flood, events: Mapping[str, Event], components: Mapping[str, Any], life: float | None
) -> Iterator[Fault]:
    gates = events.get(flood.gates)
    if flood.gates in components or (gates and not gates.copies):
        message = f'"{flood.gates}" has no copies. Name an event with a copy for each gate.'
        yield Fault(message, ("flood", "gates"))
    if not flood.seasons:
        yield Fault("there are no seasons. Give at least one.", ("flood", "seasons"))
    for (first, one), (second, other) in combinations(flood.seasons.items(), 2):
        pairs = product(one.periods, other.periods)
        if any(min(a[1], b[1]) - max(a[0], b[0]) > SAME_INSTANT for a, b in pairs):
            message = f'this overlaps the season "{first}". Move one of their ends.'
            yield Fault(message, ("flood", "seasons", second))
    for name, season in flood.seasons.items():
        if life and season.periods[0][0] > life - SAME_INSTANT:
            message = "the service life ends before this season begins. Lengthen the life."
            yield Fault(message, ("flood", "seasons", name))
