"""Checks across a model's sections. They run on whatever could be read, to find every fault."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from dormant.model.checks.components import component_faults, with_age
from dormant.model.checks.floods import flood_faults
from dormant.model.checks.names import Names
from dormant.model.checks.rounds import date_faults, faults_of_test, renewal_faults
from dormant.model.checks.tree import copies_faults, cycle_faults, event_faults
from dormant.model.errors import Fault
from dormant.model.records import Objective, Test
from dormant.model.values.kinds import Reading, Unstated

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
    start = values.get("start")
    objective = values.get("objective") or Objective()
    for name, test in tests.items():
        faults += faults_of_test(test, life, ("tests", name))
    given, components = components, {}
    for name, component in given.items():
        if component.installed and not isinstance(component.age, Unstated):
            message = "age and installed cannot go together. Keep one."
            faults.append(Fault(message, ("components", name, "installed")))
        components[name] = with_age(component, start, values.get("built"))
        faults += component_faults(components[name], life, ("components", name))
    for name, event in events.items():
        faults += event_faults(event, ("events", name))
        if name in values["components"]:
            faults.append(Fault("a component has this name too. Rename one.", ("events", name)))
    faults += cycle_faults(events)
    faults += _objective_faults(objective, "flood" in values)
    faults += date_faults(values, tests, given)
    faults += renewal_faults(tests, events, components)
    is_by_rate = objective.count_tests == "rate" and not isinstance(objective.count_tests, Unstated)
    if is_by_rate and (key := performed_because(start, objective, tests)):
        message = f"a model with {key} pays for the rounds performed. Remove this key."
        faults.append(Fault(message, ("objective", "count_tests")))
    if flood:
        faults += flood_faults(flood, values["events"], values["components"], life, start)
    if not faults and not reading.faults:
        tops = [values["top"], *([flood.gates] if flood else [])]
        faults += copies_faults(events, components, tops)
    return faults


def _resolve_names(values: dict[str, Any], reading: Reading, faults: list[Fault]) -> None:
    tests = Names("test", values["tests"], faults)
    nodes = Names("event or component", [*values["events"], *values["components"]], faults)
    components = Names("component", values["components"], faults)
    for name, test in values["tests"].items():
        if test:
            test = tests.resolve(test, ("counts_as",), ("tests", name))
            values["tests"][name] = components.resolve(test, ("renews",), ("tests", name))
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


def performed_because(start: Any, objective: Objective, tests: Mapping[str, Test]) -> str | None:
    """The key that makes a model pay for the rounds performed, if one does."""
    keys = {
        "start": start,
        "discount": objective.discount,
        "max_spending_in_year": objective.max_spending_in_year is not None,
        "months": any(test.months for test in tests.values()),
        "dates": any(test.dates is not None for test in tests.values()),
        "renews": any(test.renews for test in tests.values()),
    }
    return next((key for key, is_set in keys.items() if is_set), None)


def _objective_faults(objective: Objective, has_flood: bool) -> Iterator[Fault]:
    if objective.measure == "flood":
        if not has_flood:
            yield Fault("the model has no flood section. Add one.", ("objective", "measure"))
        if objective.demands is not None:
            message = "with measure: flood, the seasons give the demands. Remove this key."
            yield Fault(message, ("objective", "demands"))
    else:
        for key in ("max_yearly", "max_worst_yearly"):
            if getattr(objective, key) is not None:
                message = "this limits floods not passed. Add measure: flood, or remove it."
                yield Fault(message, ("objective", key))
