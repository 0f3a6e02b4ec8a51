"""Changes to a draft's values and named entries. Each gives a new draft."""

import re
from collections.abc import Collection, Sequence
from itertools import count
from typing import Any

from dormant.editor.fields import SECTIONS, Draft, mapping, names_in, with_references, without
from dormant.model.errors import InputError, quoted
from dormant.model.model import Model
from dormant.model.records import NAME
from dormant.model.values.kinds import Reading, keys_of

_ENTRIES = ("tests", "events", "components")
_DEEPEST = 8


def blank() -> Draft:
    return {
        "format": "1",
        "service_life": "50 y",
        "top": "system_fails",
        "events": {"system_fails": {"or": []}},
        "components": {},
    }


def with_value(draft: Draft, path: Sequence[str | int], value: Any) -> Draft:
    """Set a value, or remove it with None. A mapping that is left empty goes too."""
    if not 0 < len(path) <= _DEEPEST:
        raise InputError("there is no such place in a model.")
    # As text, components would name a parts list, which a saved file would later read.
    is_settable = path[0] in keys_of(Model) and (len(path) > 1 or path[0] not in _ENTRIES)
    if not is_settable and (value is not None or len(path) > 1):
        raise InputError(f"{quoted(path[0])} cannot be set here.")
    if path[0] in _ENTRIES and len(path) > 2 and path[1] not in mapping(draft.get(str(path[0]))):
        raise InputError(f"there is no {quoted(path[1])} any more.")
    is_named = path[0] in _ENTRIES or list(path[:2]) == ["flood", "seasons"]
    kept = (2 if path[0] in _ENTRIES else 3) if is_named else 0
    changed: Draft = _put(draft, path, value, kept)
    return _in_file_order(changed, str(path[0])) if path[0] not in draft else changed


def _put(around: Any, path: Sequence[str | int], value: Any, kept: int) -> Any:
    """The first `kept` steps of the path stay, even where they are left empty."""
    step = path[0]
    if isinstance(step, int):
        items = list(around) if isinstance(around, list) else []
        inner = items[step] if 0 <= step < len(items) else None
        item = _put(inner, path[1:], value, kept - 1) if path[1:] else value
        items[step : step + 1] = [] if item is None else [item]
        return items
    entries = mapping(around)
    item = _put(entries.get(step), path[1:], value, kept - 1) if path[1:] else value
    is_emptied = value is None and item in ({}, []) and kept <= 0
    return without(entries, step) if item is None or is_emptied else entries | {step: item}


def _in_file_order(draft: Draft, key: str) -> Draft:
    """A new key of the top level goes where the examples have it."""
    order = ["format", "name", "description", *keys_of(Model)]
    if key not in draft:
        return draft
    later = [k for k in draft if k in order and order.index(k) > order.index(key)]
    keys = [k for k in draft if k != key]
    keys.insert(keys.index(later[0]) if later else len(keys), key)
    return {k: draft[k] for k in keys}


def with_entry(draft: Draft, section: str, name: str, entry: Draft, after: str = "") -> Draft:
    """A new test, event or component; at the end of its section, unless `after` another."""
    draft = with_value(draft, [section, name], entry)
    if after not in draft[section]:
        return draft
    names = list(draft[section])[:-1]
    names.insert(names.index(after) + 1, name)
    return draft | {section: {n: draft[section][n] for n in names}}


def group_of(section: str) -> str:
    return "tests" if section == "tests" else "nodes"


def new_name(draft: Draft, group: str, name: str) -> str:
    """A name as the model would read it, if nothing else has it."""
    name = NAME.read(name, (), Reading(bare=False))
    if name in names_in(draft, group):
        raise InputError(f"the name {quoted(name)} is taken. Choose another.")
    return name


def unused_name(name: str, taken: Collection[str]) -> str:
    """The name if it is free, or else the next in its series: rope_2 after rope or rope_1."""
    stem = re.sub(r"_\d{1,3}$", "", name)
    series = (f"{stem}_{number}" for number in count(2))
    return name if name not in taken else next(n for n in series if n not in taken)


def renamed(draft: Draft, group: str, old: str, new: str) -> Draft:
    """Rename a test or a node where it is defined, and wherever it is used."""
    for section in SECTIONS[group]:
        if old in mapping(draft.get(section)):
            draft = draft | {section: with_key(draft[section], old, new)}
    return with_references(draft, group, {old: new})


def with_key(entries: dict[str, Any], old: str, new: str) -> dict[str, Any]:
    return {new if key == old else key: value for key, value in entries.items()}


def removed(draft: Draft, group: str, names: Collection[str]) -> Draft:
    """Remove tests or nodes, and every use of them."""
    for section in SECTIONS[group]:
        if mapping(draft.get(section)):
            draft = draft | {section: without(draft[section], *names)}
    return with_references(draft, group, dict.fromkeys(names))
