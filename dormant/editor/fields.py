"""The model's field specs as the forms need them, and a draft's data in one spelling.

A draft is what a model file holds before it is checked: mappings, lists, and text for every value.
"""

from collections.abc import Iterable, Mapping
from dataclasses import MISSING, Field
from typing import Any

from dormant.model.errors import plain_key
from dormant.model.model import Model
from dormant.model.values.kinds import Kind, ListOf, MapOf, Record, default_of, keys_of

Draft = dict[str, Any]
"""Never changed in place, so that the steps of undo share all that they have in common."""

REFERENCES = {
    ("events", "or"): "nodes",
    ("events", "and"): "nodes",
    ("events", "not"): "nodes",
    ("events", "xor"): "nodes",
    ("events", "of"): "nodes",
    ("events", "shared"): "nodes",
    ("events", "stagger"): "tests",
    ("components", "detection"): "tests",
    ("components", "coverage"): "tests",
    ("components", "outage"): "tests",
    ("tests", "counts_as"): "tests",
    ("tests", "renews"): "nodes",
    ("flood", "gates"): "nodes",
    ("", "top"): "nodes",
}
"""The keys that hold names, by section, and whether they name tests or nodes of the tree."""

SECTIONS = {"nodes": ("events", "components"), "tests": ("tests",)}


def form_of(kind: Kind, section: str = "") -> dict[str, Any]:
    """A kind of value, described for the page. `kinds` names its class and that class's bases."""
    form: dict[str, Any] = {"kinds": [base.__name__ for base in type(kind).__mro__[:-1]]}
    if isinstance(kind, Record):
        entries = keys_of(kind.record).items()
        return form | {"fields": [_field(key, entry, section) for key, entry in entries]}
    if isinstance(kind, ListOf):
        return form | {"item": form_of(kind.item, section), "pair": kind.least == kind.most == 2}
    if isinstance(kind, MapOf):
        return form | {"names": form_of(kind.key), "value": form_of(kind.value, section)}
    return form | {"options": list(getattr(kind, "options", ()))}


def _field(key: str, entry: Field[Any], section: str) -> dict[str, Any]:
    return form_of(entry.metadata["kind"], section or key) | {
        "key": key,
        "help": entry.metadata["doc"],
        "required": default_of(entry) is MISSING,
        "refers": REFERENCES.get((section, key)),
    }


def draft_of(data: Mapping[str, Any]) -> Draft:
    """A file's data with each key and name in its defined spelling, and no short forms."""
    draft: Draft = _spelled(Record(Model), data)
    for group in SECTIONS:
        defined: dict[str, list[str]] = {}
        for name in names_in(draft, group):
            defined.setdefault(name.casefold(), []).append(name)
        spellings = {
            used: fits[0]
            for used in names_used(draft, group)
            if len(fits := defined.get(used.casefold(), [])) == 1 and fits[0] != used
        }
        draft = with_references(draft, group, spellings)
    return draft


def _spelled(kind: Kind | None, value: Any) -> Any:
    if isinstance(kind, Record) and kind.short and isinstance(value, str):
        value = {kind.short: value}
    if isinstance(kind, ListOf) and kind.lone and not isinstance(value, list | tuple | Mapping):
        value = None if value is None else [value]
    if isinstance(value, list | tuple):
        return [_spelled(kind.item if isinstance(kind, ListOf) else None, x) for x in value]
    if not isinstance(value, Mapping):
        return None if value is None else str(value).lower() if type(value) is bool else str(value)
    if not isinstance(kind, Record):
        inner = kind.value if isinstance(kind, MapOf) else None
        return {str(name): _spelled(inner, item) for name, item in value.items()}
    keys, spelled = keys_of(kind.record), {}
    for given, item in value.items():
        key = given if given in keys else plain_key(given)
        if key in keys and key not in spelled and (key == given or key not in value):
            spelled[key] = _spelled(keys[key].metadata["kind"], item)
        else:
            spelled[str(given)] = _spelled(None, item)
    return spelled


def mapping(value: Any) -> dict[str, Any]:
    """A draft may hold anything where a mapping belongs. All else counts as empty."""
    return value if isinstance(value, dict) else {}


def listed_names(value: Any) -> list[str]:
    """The names in a list, the keys of a mapping, or a lone name."""
    names: Iterable[Any] = value if isinstance(value, list | dict) else [value]
    return [name for name in names if isinstance(name, str)]


def names_in(draft: Draft, group: str) -> list[str]:
    return [name for section in SECTIONS[group] for name in mapping(draft.get(section))]


def names_used(draft: Draft, group: str) -> set[str]:
    return {
        name
        for (section, key), refers in REFERENCES.items()
        if refers == group
        for entry in _entries(draft, section).values()
        for name in listed_names(mapping(entry).get(key))
    }


def with_references(draft: Draft, group: str, names: Mapping[str, str | None]) -> Draft:
    """The draft with each use of these names changed to the new name, or for None, removed."""
    for (section, key), refers in REFERENCES.items():
        entries = _entries(draft, section) if refers == group and names else {}
        changed = {
            name: _with_names(entry, key, names)
            for name, entry in entries.items()
            if any(used in names for used in listed_names(mapping(entry).get(key)))
        }
        if changed and section in ("", "flood"):
            draft = draft | {section: changed[""]} if section else changed[""]
        elif changed:
            draft = draft | {section: entries | changed}
    return draft


def _entries(draft: Draft, section: str) -> dict[str, Any]:
    if section in ("", "flood"):
        return {"": draft.get(section) if section else draft}
    return mapping(draft.get(section))


def _with_names(entry: Draft, key: str, names: Mapping[str, str | None]) -> Draft:
    value: Any = entry[key]
    if isinstance(value, dict):
        value = {new: x for name, x in value.items() if (new := names.get(name, name))}
    elif isinstance(value, list):
        value = [new for name in listed_names(value) if (new := names.get(name, name))]
    else:
        value = names[value]
    is_gate = key in ("or", "and", "not", "xor", "of")
    return entry | {key: value} if value or is_gate else without(entry, key)


def without(entries: dict[str, Any], *keys: str) -> dict[str, Any]:
    gone = set(keys)
    return {key: value for key, value in entries.items() if key not in gone}
