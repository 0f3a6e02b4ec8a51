"""The changes that the page may ask for, by name. Each gives the new draft and a name to select."""

from collections.abc import Callable
from typing import Any

from dormant.editor import edits, tree_edits
from dormant.editor.edits import group_of, new_name, unused_name, with_entry, with_value
from dormant.editor.fields import Draft, mapping, names_in
from dormant.model.errors import InputError, quoted
from dormant.model.values.kinds import Reading
from dormant.model.values.planning_kinds import Months

Outcome = tuple[Draft, str | None]
_NOUNS = {"tests": "test", "events": "event", "components": "component"}


def set_value(draft: Draft, path: list[str | int], value: Any = None) -> Outcome:
    return with_value(draft, path, value), None


def add(
    draft: Draft, section: str, name: str = "", parent: str | None = None, before: str | None = None
) -> Outcome:
    group = group_of(section)
    name = name or unused_name(f"{_NOUNS[section]}_1", names_in(draft, group))
    name = new_name(draft, group, name)
    draft = with_entry(draft, section, name, {"or": []} if section == "events" else {})
    return (tree_edits.linked(draft, name, parent, before) if parent else draft), name


def rename(draft: Draft, section: str, name: str, to: str) -> Outcome:
    if to.strip() == name:
        return draft, name
    to = new_name(draft, group_of(section), to)
    return edits.renamed(draft, group_of(section), name, to), to


def rename_key(draft: Draft, path: list[str], name: str | None, to: str) -> Outcome:
    """Rename an item that nothing refers to, such as a season. With no name, add an empty one."""
    entries = mapping(_value_at(draft, path))
    if not to.strip() or (to != name and to in entries):
        raise InputError(f"{quoted(to)} is empty or taken. Write another.")
    entries = entries | {to: None} if name is None else edits.with_key(entries, name, to)
    return with_value(draft, path, entries), None


def set_nth(draft: Draft, path: list[str], position: str, value: Any) -> Outcome:
    """Set a mapping's value by its position, since its key may have been typed only just now."""
    entries = mapping(_value_at(draft, path))
    keys = list(entries)[int(position) :][:1]
    return (with_value(draft, path, entries | {keys[0]: value}) if keys else draft), None


def set_half(draft: Draft, path: list[str], half: str, value: Any) -> Outcome:
    """Set one end of a range: `half` is "0" or "1"."""
    given = _value_at(draft, path)
    ends = [*(given if isinstance(given, list) else ()), None, None][:2]
    ends[int(half)] = value
    return with_value(draft, path, ends if any(ends) else None), None


def set_reading(draft: Draft, name: str, to: str) -> Outcome:
    """Read what a component's tests find as detection, or as coverage."""
    if not (other := {"detection": "coverage", "coverage": "detection"}.get(to)):
        raise InputError(f"{quoted(to)} is not a way to read a test. Write detection or coverage.")
    component = draft["components"][name]
    if other in mapping(component) and to not in component:
        draft = with_value(draft, ["components", name], edits.with_key(component, other, to))
    return draft, None


def flip_month(draft: Draft, path: list[str], month: str) -> Outcome:
    kind, given = Months(), _value_at(draft, path)
    flipped, months = (
        set(kind.read(x, (), Reading(False))) if x else set() for x in ([month], given)
    )
    return with_value(draft, path, kind.write(tuple(sorted(months ^ flipped))) or None), None


def _value_at(draft: Draft, path: list[str]) -> Any:
    value: Any = draft
    for step in path:
        value = mapping(value).get(step)
    return value


def duplicate(draft: Draft, section: str, name: str, parent: str | None = None) -> Outcome:
    if section == "tests":
        twin = unused_name(name, names_in(draft, "tests"))
        return with_entry(draft, section, twin, draft[section][name], after=name), twin
    draft, twin = tree_edits.duplicated(draft, name)
    if parent:
        inputs = [*tree_edits.inputs_of(draft, parent), None]
        draft = tree_edits.linked(draft, twin, parent, inputs[inputs.index(name) + 1])
    return draft, twin


def delete(draft: Draft, section: str, name: str, parent: str | None = None) -> Outcome:
    if section == "tests":
        return edits.removed(draft, "tests", [name]), None
    return tree_edits.deleted(draft, name, parent), parent


def move(
    draft: Draft, name: str, to: str | None, parent: str | None = None, before: str | None = None
) -> Outcome:
    """Take a node from under `parent`, if any, and put it under `to`, if any."""
    if parent:
        draft = tree_edits.unlinked(draft, name, parent)
    return (tree_edits.linked(draft, name, to, before) if to else draft), name


def set_parents(draft: Draft, name: str, parents: list[str]) -> Outcome:
    """Make a node an input of just these events. A new name makes a new event, under the top."""
    present = tree_edits.parents_of(draft, name)
    for parent in set(present) - set(parents):
        draft = tree_edits.unlinked(draft, name, parent)
    for parent in (p for p in dict.fromkeys(parents) if p not in present):
        if parent not in names_in(draft, "nodes"):
            top = draft.get("top")
            is_or = isinstance(top, str) and "or" in mapping(mapping(draft.get("events")).get(top))
            draft, _ = add(draft, "events", parent, top if is_or else None)
        draft = tree_edits.linked(draft, name, parent)
    return draft, None


def set_gate(draft: Draft, name: str, gate: str) -> Outcome:
    return tree_edits.with_gate(draft, name, gate), name


def add_above(draft: Draft, name: str) -> Outcome:
    event = unused_name("event_1", names_in(draft, "nodes"))
    return tree_edits.with_event_above(draft, name, event), event


ACTIONS: dict[str, Callable[..., Outcome]] = {
    action.__name__: action
    for action in (
        *(set_value, set_nth, set_half, flip_month, add, rename, rename_key, duplicate, delete),
        *(move, set_reading, set_parents, set_gate, add_above),
    )
}


def applied(draft: Draft, steps: list[dict[str, Any]]) -> Outcome:
    """The draft after all the steps. Each has the key `action`, and that action's arguments."""
    chosen = None
    for step in steps:
        arguments = {key: value for key, value in step.items() if key != "action"}
        if not all(_is_name(x) for key, x in arguments.items() if key != "value"):
            raise TypeError("a name must be text")
        draft, chosen = ACTIONS[step["action"]](draft, **arguments)
    return draft, chosen


def _is_name(given: Any) -> bool:
    """Whether an argument is a name, nothing, or a list of names and positions."""
    if isinstance(given, list):
        return all(isinstance(step, str | int) for step in given)
    return given is None or isinstance(given, str)
