"""Every input of a model, in the file's own keys."""

from collections.abc import Mapping
from typing import Any

from dormant.costs.assessment import Assessment
from dormant.model.laws import weibull_of
from dormant.model.model import Model, to_data
from dormant.model.published.catalog import citation
from dormant.model.records import Event
from dormant.model.values.planning_kinds import TODAY
from dormant.report import words
from dormant.report.blocks import Block, Column, Table

_LAW = ("rate", "weibull", "probability", "stages", "catalog", "condition")
_FACTORS = ("duty", "load", "k_factors", "age", "installed")
_SEEN = ("detection", "coverage")
_PRACTICE = ("interval", "first", "last", "past_interval", "dates")
_ALLOWED = ("search", "choices", "reschedule", "months")
_SHOWN_ELSEWHERE = ("format", "name", "description", "objective", "flood")
_TABLES = ("tests", "events", "components")


def plain(value: Any) -> str:
    """A value of the model file on one line."""
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_inner(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(_inner, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _inner(value: Any) -> str:
    return f"({plain(value)})" if isinstance(value, Mapping | list) else plain(value)


def settings(data: Mapping[str, Any], *keys: str) -> str:
    return "; ".join(f"{key}: {plain(data[key])}" for key in keys if key in data)


def _others(data: Mapping[str, Any], *shown: str) -> str:
    return settings(data, *(key for key in data if key not in (*shown, "description")))


def component_facts(model: Model, name: str, data: Mapping[str, Any]) -> dict[str, str]:
    """All that the file says of a component, under four headings."""
    component, law = model.aged(name), settings(data, *_LAW)
    if component.catalog or component.condition:
        life = weibull_of(component)
        law += f" (so scale {words.figure(life.scale, 5)} y, shape {life.shape:g})"
    notes = " ".join(filter(None, (component.description, citation(component))))
    return {
        "Life": "; ".join(filter(None, (law, settings(data, *_FACTORS)))),
        "Tests": settings(data, *_SEEN),
        "Other": _others(data, *_LAW, *_FACTORS, *_SEEN),
        "Source and notes": notes,
    }


def logic(event: Event) -> str:
    """When an event occurs, in words."""
    if event.copies:
        return f"{event.atleast} or more of {event.copies} copies fail"
    if event.atleast:
        return f"{event.atleast} or more of {len(event.inputs)} inputs fail"
    if event.not_ or event.xor:
        return "its input does not occur" if event.not_ else "an odd number of inputs occur"
    return "all inputs fail" if event.and_ else "any input fails"


def event_facts(event: Event, data: Mapping[str, Any]) -> dict[str, str]:
    other = settings(data, "shared", "stagger", "common_cause")
    return {"Occurs when": logic(event), "Other": other, "Notes": event.description}


def input_blocks(plan: Assessment) -> dict[str, list[Block]]:
    """The tables of inputs, by heading."""
    model, data = plan.model, to_data(plan.model)
    tests = {
        name: {
            "Cost": words.money(test.get("cost", 0), model.currency),
            "Today": settings(test, *_PRACTICE),
            "Allowed": settings(test, *_ALLOWED),
            "Rules and effects": _others(test, "cost", *_PRACTICE, *_ALLOWED),
            "Notes": test.get("description", ""),
        }
        for name, test in data.get("tests", {}).items()
    }
    parts = {n: component_facts(model, n, data["components"][n]) for n in model.components}
    events = {
        name: {"Inputs": ", ".join(event.inputs)} | event_facts(event, data["events"][name])
        for name, event in model.events.items()
    }
    found: dict[str, list[Block]] = {"Settings": [_objective(plan, data)]}
    if flood := data.get("flood"):
        seasons = {
            name: {"Time of year, and highest flow": plain(s)}
            for name, s in flood["seasons"].items()
        }
        found["Floods"] = [
            settings(flood, *(key for key in flood if key != "seasons")),
            *_table("Season", seasons),
        ]
    for noun, entries in (("Test", tests), ("Component", parts), ("Event", events)):
        if entries:
            found[f"{noun}s"] = _table(noun, entries)
    return found


def _objective(plan: Assessment, data: Mapping[str, Any]) -> Table:
    """The values in force, whether the file, its class or the command line gave them."""
    model, terms = plan.model, plan.terms
    values = {key: x for key, x in data.items() if key not in (*_SHOWN_ELSEWHERE, *_TABLES)}
    values |= data.get("objective", {})
    values |= {"failure_cost": words.money(terms.failure_cost, model.currency)}
    values |= {"demands": f"{terms.demands:g}"} if plan.yearly is None else {}
    values |= {"count_tests": "performed" if model.pays_for_rounds else "rate"}
    if model.objective.discount:
        values["discount"] = f"{100 * model.objective.discount:.10g}%"
    for key, limit in terms.limits.items():
        values[key] = f"today ({limit:.6g})" if values.get(key) == TODAY else f"{limit:.12g}"
    return Table([Column("Setting"), Column("Value")], [[k, plain(x)] for k, x in values.items()])


def _table(noun: str, entries: Mapping[str, Mapping[str, str]]) -> list[Block]:
    """A column for each fact that any entry has."""
    facts = [f for f in next(iter(entries.values()), ()) if any(e[f] for e in entries.values())]
    rows = [[name, *(entry[fact] for fact in facts)] for name, entry in entries.items()]
    return [Table([Column(header) for header in (noun, *facts)], rows)]
