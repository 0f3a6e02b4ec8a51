"""Open-PSA files to a model."""

from collections.abc import Sequence
from contextlib import suppress
from copy import copy, deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any

from dormant.formats.files import file_error
from dormant.formats.openpsa.basic_events import BasicEvents
from dormant.formats.openpsa.carried import SETTINGS
from dormant.formats.openpsa.definitions import Definition, Definitions
from dormant.formats.openpsa.draft import Draft
from dormant.formats.openpsa.elements import Element
from dormant.formats.openpsa.formulas import add_gate
from dormant.formats.openpsa.includes import read_with_includes
from dormant.formats.openpsa.selection import Selection, skipped_note
from dormant.model.checks.cautions import listed
from dormant.model.errors import InputError, Source, unknown
from dormant.model.model import Model, from_data

_MISSION_TIME = "8760 h"


def read_openpsa(paths: Sequence[Path], top: str | None = None, includes: bool = True) -> Model:
    """The model that these files define together. `top` is needed where they have several.

    Where the files hold anything besides fault trees that can be read exactly, only what lies
    under the top is read. Without `includes`, a file that names another is refused.
    """
    definitions, files = Definitions(), list(paths)
    roots: list[Element] = []
    for path in paths:
        with definitions.noting_faults():
            root, included = read_with_includes(path, includes)
            roots, files = [*roots, root], files + included
            definitions.add_file(root)
    if len(roots) < len(paths) or (definitions.faults and not definitions.events):
        raise InputError(*definitions.faults)
    name = " + ".join(map(str, paths))
    source = Source(name, {("top",): f"{name}: --top"} if top else {}, files=tuple(map(str, files)))
    data = _settings(roots)
    _restore_names(definitions)
    selection, wanted = Selection(definitions), str(top or data.get("top") or "")
    chosen = None
    with definitions.noting_faults():
        chosen = selection.named(wanted) if wanted else selection.only_top(name)
    if not chosen:
        if definitions.skipped and wanted:
            names = [event.name for event in definitions.events]
            raise file_error(source.locate(("top",)), unknown("event", wanted, names))
        # The top may be an event that reading makes, such as a nested formula.
        return _model(definitions, definitions.events, data | {"top": wanted}, source)
    data["top"], used = chosen.name, selection.under(chosen)
    selection.check_skipped(used)
    if len(used) < len(definitions.events) and not definitions.skipped:
        with suppress(InputError):
            return _model(definitions, definitions.events, data, source, needed=used)
    if len(used) < len(definitions.events) or definitions.skipped:
        source = replace(source, notes=(skipped_note(definitions, used, chosen.name),))
    return _model(definitions, used, data, source)


def _model(
    definitions: Definitions,
    events: list[Definition],
    settings: dict[str, Any],
    source: Source,
    needed: list[Definition] | None = None,
) -> Model:
    """The model of these events. Only those that are `needed` may be read approximately."""
    data, definitions = deepcopy(settings), copy(definitions)
    definitions.faults, definitions.notes = list(definitions.faults), deepcopy(definitions.notes)
    draft = Draft(event.name for event in definitions.events)
    basic_events = BasicEvents(definitions, draft, data)
    for event in events:
        with definitions.noting_faults():
            event.check_unique()
            if event.kind == "gate":
                add_gate(event, definitions, draft)
            elif event.kind == "basic-event":
                basic_events.add(event)
            else:
                _add_house_event(event, definitions, draft)
    if definitions.faults or basic_events.approximate.difference(needed or events):
        raise InputError(*definitions.faults)
    basic_events.name_families()
    _settle_constants(definitions, draft, data["top"])
    notes = (
        remark.format(listed(list(dict.fromkeys(subjects))))
        for remark, subjects in definitions.notes.items()
    )
    data |= {"events": draft.events, "components": draft.components}
    places = {**source.places, **draft.places}
    return from_data(data, replace(source, places=places, notes=(*source.notes, *notes)))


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


def _add_house_event(event: Definition, definitions: Definitions, draft: Draft) -> None:
    state = bool(event.element.content) and event.element.only("value").truth()
    draft.constants[event.name] = state
    remark = f"These house events are built into the tree as {str(state).lower()}: "
    definitions.note(remark + "{}.", event.name)


def _restore_names(definitions: Definitions) -> None:
    """Give back the names that our writer had to make into identifiers."""
    names = [
        str(event.element.carried("name", "test", "repair_cost").get("name", event.name))
        for event in definitions.events
    ]
    if len(set(names)) == len(names):
        for event, name in zip(definitions.events, names, strict=True):
            event.name = name


def _settle_constants(definitions: Definitions, draft: Draft, top: str) -> None:
    """Fold the constants away. A gate that becomes one keeps its name, as a component."""
    draft.fold_constants()
    for event in definitions.events:
        if event.name in draft.constants and (event.kind == "gate" or event.name == top):
            entry = {"probability": int(draft.constants[event.name])}
            draft.component(event.name, entry | {"description": event.element.label}, event.element)
            remark = "These gates are always true or always false, and become components: {}."
            definitions.note(remark, event.name)
