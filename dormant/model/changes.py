"""One value of a model, named by a key such as ``tests.stoplog.cost``, and put in its place."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from dormant.model.errors import InputError, KeyPath, plain_key, quoted, unknown
from dormant.model.model import Model
from dormant.model.values.kinds import Kind, ListOf, MapOf, Record, keys_of

_SECTIONS = ("tests", "components", "events")


@dataclass(frozen=True)
class Slot:
    """Where a value lies in a model, and its kind."""

    path: KeyPath
    kind: Kind


def find_slot(model: Model, key: str) -> Slot:
    """The value that a key names, which the file may have left at its default.

    The key may leave out its section, as in ``stoplog.cost``. A list's items count from 1.
    """
    kind: Kind = Record(Model)
    value: Any = model
    path: KeyPath = ()
    rest = _with_section(model, key.strip())
    while rest:
        step, rest = _first_step(kind, value, rest)
        kind, value, path = _kind_at(kind, step), _value_at(kind, value, step), (*path, step)
    if isinstance(kind, Record) and not kind.short:
        raise InputError(f"this holds several values. Add one of: {_listed(keys_of(kind.record))}.")
    if isinstance(kind, MapOf) or (isinstance(kind, ListOf) and not kind.lone):
        inner = "a name" if isinstance(kind, MapOf) else "an item's number, from 1"
        raise InputError(f"this holds several values. Add a dot and {inner}.")
    return Slot(path, kind)


def with_values(model: Model, values: Iterable[tuple[Slot, Any]], place: str) -> Model:
    """The model with these values, checked as a whole. Their faults are blamed on `place`."""
    record, places = Record(Model), dict(model.source.places)
    data = record.given(model)
    for slot, value in values:
        data = _put(record, data, slot.path, value)
        places[slot.path] = f"{model.source.name}: {place}".removeprefix(": ")
    return Model(**data, source=replace(model.source, places=places))


def _put(kind: Kind, around: Any, path: KeyPath, value: Any) -> Any:
    """What lies around a value, opened into mappings and lists, with the value replaced."""
    if not path:
        return value
    step = path[0]
    if isinstance(kind, ListOf):
        opened: Any = list(around)
    elif isinstance(kind, Record) and isinstance(around, kind.record):
        opened = kind.given(around)
    else:
        opened = dict(around or {})
    inner = opened[step] if isinstance(kind, ListOf) else opened.get(step)
    opened[step] = _put(_kind_at(kind, step), inner, path[1:], value)
    return opened


def _with_section(model: Model, key: str) -> str:
    if not key:
        raise InputError("the key is empty. Write one, such as tests.stoplog.cost.")
    if plain_key(key.partition(".")[0]) in keys_of(Model):
        return key
    sections = [s for s in _SECTIONS if _leading_name(key, getattr(model, s))]
    if len(sections) > 1:
        raise InputError(f"this is ambiguous. Write {sections[0]}.{key} or {sections[1]}.{key}.")
    if not sections:
        known = [*keys_of(Model), *(name for s in _SECTIONS for name in getattr(model, s))]
        raise InputError(unknown("key or name", key.partition(".")[0], known))
    return f"{sections[0]}.{key}"


def _first_step(kind: Kind, value: Any, key: str) -> tuple[str | int, str]:
    word, _, rest = key.partition(".")
    if isinstance(kind, Record):
        if plain_key(word) not in keys_of(kind.record):
            raise InputError(unknown("key", word, keys_of(kind.record)))
        return plain_key(word), rest
    if isinstance(kind, ListOf):
        if not re.fullmatch("[0-9]{1,6}", word) or not 1 <= int(word) <= len(value or ()):
            raise InputError(
                f"there is no item {quoted(word)}: the list has {len(value or ())}. Count from 1."
            )
        return int(word) - 1, rest
    if not isinstance(kind, MapOf):
        raise InputError(f"there is nothing under a single value. Remove .{key}")
    if (name := _leading_name(key, value or {})) is not None:
        return name, key[len(str(name)) + 1 :]
    if isinstance(kind.value, Record):
        raise InputError(unknown("name", word, value or ()))
    return key, ""  # a new entry, such as one more detection; the model checks its name


def _leading_name(key: str, names: Mapping[Any, Any]) -> str | int | None:
    """The longest name with which a key begins. Names may hold dots."""
    for fold in (str, str.lower):
        if fitting := [name for name in names if fold(f"{key}.").startswith(fold(f"{name}."))]:
            return max(fitting, key=lambda name: len(str(name)))
    return None


def _kind_at(kind: Kind, step: str | int) -> Kind:
    if isinstance(kind, Record):
        return keys_of(kind.record)[str(step)].metadata["kind"]
    assert isinstance(kind, ListOf | MapOf)
    return kind.item if isinstance(kind, ListOf) else kind.value


def _value_at(kind: Kind, value: Any, step: str | int) -> Any:
    if isinstance(kind, Record):
        return getattr(value, keys_of(kind.record)[str(step)].name, None)
    return value[step] if isinstance(kind, ListOf) else (value or {}).get(step)


def _listed(keys: Sequence[str] | Mapping[str, Any]) -> str:
    return ", ".join(key for key in keys if key != "description")
