"""Open-PSA files to a model."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dormant.formats.files import file_error
from dormant.formats.openpsa.basic_events import BasicEvents
from dormant.formats.openpsa.definitions import Definitions
from dormant.formats.openpsa.draft import Draft
from dormant.formats.openpsa.elements import Element, read_elements
from dormant.formats.openpsa.formulas import add_gate
from dormant.model.checks.cautions import listed
from dormant.model.errors import InputError, Source
from dormant.model.model import Model, from_data

SETTINGS = ("name", "currency", "service_life", "objective", "tests", "top")
"""The keys of a model that travel in the root's attribute."""

_MISSION_TIME = "8760 h"


def read_openpsa(paths: Sequence[Path], top: str | None = None) -> Model:
    """The model that these files define together. `top` is needed where they have several."""
    name = " + ".join(map(str, paths))
    definitions, roots = Definitions(), []
    for path in paths:
        with definitions.noting_faults():
            roots.append(read_elements(path))
            definitions.add_file(roots[-1])
    if len(roots) < len(paths) or (definitions.faults and not definitions.events):
        raise InputError(*definitions.faults)
    data = _settings(roots)
    draft = _draft(definitions, data.setdefault("tests", {}))
    data["top"] = _top(top or data.get("top"), definitions, draft, name)
    _settle_constants(definitions, draft, data["top"])
    notes = tuple(
        remark.format(listed(list(dict.fromkeys(subjects))))
        for remark, subjects in definitions.notes.items()
    )
    data |= {"events": draft.events, "components": draft.components}
    return from_data(data, Source(name, draft.places, notes, files=tuple(map(str, paths))))


def _settings(roots: list[Element]) -> dict[str, Any]:
    trees = [e for root in roots for e in root.children if e.tag == "define-fault-tree"]
    titled = [*roots, *trees] if len(trees) == 1 else roots
    data: dict[str, Any] = {
        "name": next(filter(None, (e.attributes.get("name") for e in titled)), ""),
        "description": next(filter(None, (e.label for e in titled)), ""),
        "service_life": _MISSION_TIME,
    }
    carriers = [(root, carried) for root in roots if (carried := root.carried(*SETTINGS))]
    if len(carriers) > 1:
        message = f"{carriers[0][0].file} has a model's settings too. Remove one's attributes."
        raise carriers[1][0].error(message)
    for root, carried in carriers:
        tests = carried.get("tests", {})
        if not isinstance(tests, dict) or not all(isinstance(t, dict) for t in tests.values()):
            raise root.error("the tests in the attributes are damaged. Remove the attributes.")
        data |= carried
    return data


def _draft(definitions: Definitions, tests: dict[str, Any]) -> Draft:
    _restore_names(definitions)
    draft = Draft(event.name for event in definitions.events)
    basic_events = BasicEvents(definitions, draft, tests)
    for event in definitions.events:
        with definitions.noting_faults():
            if event.kind == "gate":
                add_gate(event, definitions, draft)
            elif event.kind == "basic-event":
                basic_events.add(event)
            else:
                state = bool(event.element.content) and event.element.only("value").truth()
                draft.constants[event.name] = state
                remark = f"These house events are built into the tree as {str(state).lower()}: "
                definitions.note(remark + "{}.", event.name)
    if definitions.faults:
        raise InputError(*definitions.faults)
    return draft


def _restore_names(definitions: Definitions) -> None:
    """Give back the names that our writer had to make into identifiers."""
    names = [
        str(event.element.carried("name", "test", "repair_cost").get("name", event.name))
        for event in definitions.events
    ]
    if len(set(names)) == len(names):
        for event, name in zip(definitions.events, names, strict=True):
            event.name = name


def _top(wanted: object, definitions: Definitions, draft: Draft, file: str) -> str:
    if wanted:
        is_name = any(event.name == wanted for event in definitions.events)
        found = None if is_name else definitions.event(str(wanted))
        return found.name if found else str(wanted)
    gates = [event.name for event in definitions.events if event.kind == "gate"]
    if not gates:
        raise file_error(file, "there is no gate. Add the file that has the fault tree.")
    unused = draft.unused()
    tops = [gate for gate in gates if gate in unused] or gates[:1]  # none where there is a cycle
    if len(tops) > 1:
        raise file_error(file, f"there are several top gates: {listed(tops)}. Pick one with --top.")
    return tops[0]


def _settle_constants(definitions: Definitions, draft: Draft, top: str) -> None:
    """Fold the constants away. A gate that becomes one keeps its name, as a component."""
    draft.fold_constants()
    for event in definitions.events:
        if event.name in draft.constants and (event.kind == "gate" or event.name == top):
            entry = {"probability": int(draft.constants[event.name])}
            draft.component(event.name, entry | {"description": event.element.label}, event.element)
            remark = "These gates are always true or always false, and become components: {}."
            definitions.note(remark, event.name)
