"""Every input of a model, in the file's own keys, and what the results assume."""

from collections.abc import Iterator, Mapping
from typing import Any

from dormant.costs.assessment import Assessment
from dormant.model.laws import weibull_of
from dormant.model.model import to_data
from dormant.model.published.catalog import citation
from dormant.model.records import Component, Event
from dormant.model.roots import roots
from dormant.model.tree import under
from dormant.report import words
from dormant.report.blocks import Block, Column, Table

_LAW = ("rate", "weibull", "probability", "stages", "catalog", "condition")
_FACTORS = ("duty", "load", "k_factors", "age")
_SEEN = ("detection", "coverage")


def plain(value: Any) -> str:
    """A value of the model file on one line."""
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_inner(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(_inner, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _inner(value: Any) -> str:
    return f"({plain(value)})" if isinstance(value, Mapping | list) else plain(value)


def settings(data: Mapping[str, Any], *keys: str) -> str:
    return "; ".join(f"{key}: {plain(data[key])}" for key in keys if key in data)


def component_facts(component: Component, data: Mapping[str, Any]) -> dict[str, str]:
    """All that the file says of a component, under four headings."""
    law = settings(data, *_LAW, *_FACTORS)
    if component.catalog or component.condition:
        life = weibull_of(component)
        law += f" (so scale {words.figure(life.scale, 5)} y, shape {life.shape:g})"
    rest = [key for key in data if key not in (*_LAW, *_FACTORS, *_SEEN, "description")]
    notes = " ".join(filter(None, (component.description, citation(component))))
    return {
        "Life": law,
        "Tests": settings(data, *_SEEN),
        "Other": settings(data, *rest),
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
            "Today": test["interval"],
            "First": test.get("first", ""),
            "Allowed": " to ".join(test.get("search", ())) or plain(test.get("choices", "fixed")),
            "Notes": test.get("description", ""),
        }
        for name, test in data.get("tests", {}).items()
    }
    parts = {n: component_facts(c, data["components"][n]) for n, c in model.components.items()}
    events = {
        name: {"Inputs": ", ".join(event.inputs)} | event_facts(event, data["events"][name])
        for name, event in model.events.items()
    }
    found: dict[str, list[Block]] = {"Objective": [_objective(plan, data)]}
    if flood := data.get("flood"):
        seasons = {
            name: {"Time of year, and highest flow": plain(s)}
            for name, s in flood["seasons"].items()
        }
        found["Floods"] = [
            settings(flood, "gates", "capacity", "description"),
            *_table("Season", seasons),
        ]
    for noun, entries in (("Test", tests), ("Component", parts), ("Event", events)):
        if entries:
            found[f"{noun}s"] = _table(noun, entries)
    return found


def _objective(plan: Assessment, data: Mapping[str, Any]) -> Table:
    """The values in force, whether the file, its class or the command line gave them."""
    model, terms = plan.model, plan.terms
    values = {key: data[key] for key in ("top", "service_life")} | data.get("objective", {})
    values |= {"failure_cost": words.money(terms.failure_cost, model.currency)}
    values |= {"demands": f"{terms.demands:g}"} if plan.yearly is None else {}
    values |= {"count_tests": model.objective.count_tests, **terms.limits}
    return Table([Column("Setting"), Column("Value")], [[k, plain(x)] for k, x in values.items()])


def _table(noun: str, entries: Mapping[str, Mapping[str, str]]) -> list[Block]:
    """A column for each fact that any entry has."""
    facts = [f for f in next(iter(entries.values()), ()) if any(e[f] for e in entries.values())]
    rows = [[name, *(entry[fact] for fact in facts)] for name, entry in entries.items()]
    return [Table([Column(header) for header in (noun, *facts)], rows)]


def assumptions(plan: Assessment) -> Iterator[str]:
    """What a reader must know to rely on the figures. Only what bears on this model."""
    model = plan.model
    used = [
        model.components[n] for n in under(model.events, *roots(model)) if n in model.components
    ]
    yield "Everything is taken as tested and working at the start, which is 1 January of year 1."
    yield "Components fail independently, except where copies have a common_cause."
    if plan.yearly is None:
        yield (
            f"The expected cost of failure is the cost of one failure, times the average "
            f"unavailability, times the demands in the whole service life ({plan.terms.demands:g})."
        )
    else:
        yield (
            "The expected cost of failure is the cost of one failure, times the yearly "
            "probability of a flood not passed, times the service life."
        )
    if model.objective.count_tests == "rate" and model.tests:
        yield "A test is paid for at its rate (service life over interval), not by the round."
    yield "Money is not discounted."
    if any(c.detection for c in used):
        yield (
            "A test with a detection finds each failure with that probability, whatever earlier "
            "tests missed. That is hopeful for a partial test; coverage is the cautious reading."
        )
    if any(c.tests and not c.stages for c in used):
        yield "Unless a component says otherwise, it is repaired at once, and keeps its age."
    if any(c.duty not in (None, 1) for c in used):
        yield "A duty factor suits a life in hours of use, not one fitted in calendar years."
    if any(c.condition for c in used):
        yield (
            "A life from a condition rating is for screening: one point of index can move "
            "the hazard 260-fold."
        )
    if model.flood:
        yield "Floods are not stored or routed: any shortfall of gates counts in full."
    yield "The average is the low-demand PFDavg. It does not by itself establish a SIL."
    yield "The figures are exact for the model, and only as good as the inputs below."
