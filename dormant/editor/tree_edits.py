"""Changes to the shape of a draft's fault tree. Each gives a new draft."""

from collections.abc import Collection

from dormant.editor.edits import removed, unused_name, with_entry, with_value
from dormant.editor.fields import Draft, listed_names, mapping, names_in, with_references, without
from dormant.model.errors import InputError, quoted

_INPUT_KEYS = ("or", "and", "not", "xor", "of")
_COPIES_KEYS = ("copies", "shared", "stagger", "common_cause")
GATES = ("or", "and", "vote", "copies", "not", "xor")


def _event(draft: Draft, name: str) -> Draft:
    return mapping(mapping(draft.get("events")).get(name))


def _input_key(event: Draft) -> str:
    return next((key for key in _INPUT_KEYS if key in event), "of" if "atleast" in event else "or")


def inputs_of(draft: Draft, name: str) -> list[str]:
    event = _event(draft, name)
    return listed_names(event.get(_input_key(event)))


def parents_of(draft: Draft, name: str) -> list[str]:
    return [event for event in mapping(draft.get("events")) if name in inputs_of(draft, event)]


def below(draft: Draft, *roots: str, skip: Collection[str] = ()) -> list[str]:
    """The roots and all under them, each once. A draft may have cycles and undefined names."""
    found: dict[str, None] = {}
    stack = list(reversed(roots))
    while stack:
        if (name := stack.pop()) not in found and name not in skip:
            found[name] = None
            stack += reversed(inputs_of(draft, name))
    return list(found)


def _with_inputs(draft: Draft, name: str, inputs: list[str]) -> Draft:
    return with_value(draft, ["events", name, _input_key(_event(draft, name))], inputs)


def linked(draft: Draft, name: str, parent: str, before: str | None = None) -> Draft:
    """Make a node an input of an event: the last, unless it goes `before` another."""
    inputs = inputs_of(draft, parent)
    if parent not in mapping(draft.get("events")):
        raise InputError(f"{quoted(parent)} is not an event, so it cannot have inputs.")
    if name in inputs:
        raise InputError(f"{quoted(name)} is an input of {quoted(parent)} already.")
    if parent in below(draft, name):
        raise InputError(f"{quoted(name)} cannot be an input of itself, or of an event under it.")
    inputs.insert(inputs.index(before) if before in inputs else len(inputs), name)
    return _with_inputs(draft, parent, inputs)


def unlinked(draft: Draft, name: str, parent: str) -> Draft:
    return _with_inputs(draft, parent, [n for n in inputs_of(draft, parent) if n != name])


def with_event_above(draft: Draft, name: str, event: str) -> Draft:
    """Put a new event in a node's place wherever it is an input, with that node under it."""
    for parent in parents_of(draft, name):
        inputs = [event if n == name else n for n in inputs_of(draft, parent)]
        draft = _with_inputs(draft, parent, inputs)
    draft = with_entry(draft, "events", event, {"or": [name]})
    return draft | {"top": event} if draft.get("top") == name else draft


def with_gate(draft: Draft, name: str, gate: str) -> Draft:
    """Give an event another gate over the same inputs. Copies of several get an event between."""
    if gate not in GATES:
        raise InputError(f"there is no gate {quoted(gate)}.")
    event, inputs = _event(draft, name), inputs_of(draft, name)
    rest = without(event, *_INPUT_KEYS, "atleast", *_COPIES_KEYS)
    if gate == "copies" and len(inputs) > 1:
        one = unused_name(f"one_of_{name}", names_in(draft, "nodes"))
        draft = with_entry(draft, "events", one, without(event, "description"), after=name)
        inputs = [one]
    logic: Draft = {gate: inputs}
    if gate == "copies":
        logic = {"copies": "2", "of": inputs, "atleast": "2"}
    elif gate == "vote":
        logic = {"atleast": "2", "of": inputs}
    return with_value(draft, ["events", name], logic | rest)


def _own_branch(draft: Draft, name: str) -> list[str]:
    """A node, and all under it that no other part of the tree uses."""
    branch = below(draft, name)
    others = (set(mapping(draft.get("events"))) - set(branch)) | set(listed_names(draft.get("top")))
    used = set(below(draft, *others, skip=[name]))
    return [n for n in branch if n not in used]


def duplicated(draft: Draft, name: str) -> tuple[Draft, str]:
    """A twin of a node and its branch, and the twin's name. What others use too stays shared."""
    taken, twins = set(names_in(draft, "nodes")), {}
    for old in (n for n in _own_branch(draft, name) if n in taken):
        twins[old] = unused_name(old, taken)
        taken.add(twins[old])
    if name not in twins:
        raise InputError(f"there is no {quoted(name)} to duplicate.")
    for section in ("events", "components"):
        entries = {n: entry for n, entry in mapping(draft.get(section)).items() if n in twins}
        copies = with_references({section: entries}, "nodes", twins)[section]
        for old, entry in copies.items():
            after = old if len(twins) == 1 else ""
            draft = with_entry(draft, section, twins[old], mapping(entry), after)
    return draft, twins[name]


def deleted(draft: Draft, name: str, parent: str | None) -> Draft:
    """Take a node from under its parent. If nothing else uses it, delete it with its branch."""
    if name == draft.get("top") and not parent:
        raise InputError("the top cannot be deleted. Make another event the top first.")
    if parent and (name == draft.get("top") or set(parents_of(draft, name)) - {parent}):
        return unlinked(draft, name, parent)
    return removed(draft, "nodes", _own_branch(draft, name))
