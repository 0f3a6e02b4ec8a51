"""The models of a sweep, one at a time, and the variants of each."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from dormant.formats.files import file_error
from dormant.formats.folders import files_in, identity
from dormant.model.changes import Slot, find_slot, with_values
from dormant.model.errors import Fault, InputError, quoted
from dormant.model.model import Model
from dormant.model.result import jsonable
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import ListOf, Record

Models = Model | str | os.PathLike[str] | Iterable[Model | str | os.PathLike[str]]
Vary = Mapping[str, Iterable[Any]]

_MOST_VARIANTS = 10_000


@dataclass(frozen=True)
class Member:
    """A model or its file. One that is not `named` was only found in a folder."""

    source: Model | str
    named: bool = True


@dataclass(frozen=True)
class Setting:
    """One varied value: as the model holds it, and as a person writes it."""

    key: str
    slot: Slot
    value: Any
    text: str


def members(models: Models, skipped: Collection[str]) -> list[Member]:
    """Each model once, with folders opened. `skipped` has the identity of files that are none."""
    found: dict[object, Member] = {}
    for item in [models] if isinstance(models, Model | str | os.PathLike) else models:
        if isinstance(item, Model):
            found[id(item)] = Member(item)
        elif not isinstance(item, str | os.PathLike):
            raise InputError(f"{quoted(item)} is not a model. Give models, files or folders.")
        elif not os.path.isdir(item):
            found[identity(item)] = Member(os.fspath(item))
        elif names := [name for name in files_in(Path(item)) if identity(name) not in skipped]:
            for name in names:
                found.setdefault(identity(name), Member(name, named=False))
        else:
            raise file_error(item, "the folder holds no .yaml, .json, .xlsx or .xml model.")
    if not found:
        raise InputError("there are no models to sweep. Give at least one.")
    return list(found.values())


def listed_values(vary: Vary | None) -> dict[str, list[Any]]:
    """Each key's values as a list, of a length that can be swept."""
    lists = {}
    for key, values in (vary or {}).items():
        is_list = isinstance(values, Iterable) and not isinstance(values, str)
        lists[str(key)] = list(values) if is_list else [values]
        if not lists[str(key)]:
            raise InputError(Fault("there are no values. Give some.", place=f"vary {key}"))
    if (count := prod(map(len, lists.values()))) > _MOST_VARIANTS:
        message = f"there are {count:,} combinations, and the limit is {_MOST_VARIANTS:,}."
        raise InputError(Fault(f"{message} Give fewer values.", place="vary"))
    return lists


def settings_of(model: Model, vary: Mapping[str, list[Any]]) -> Iterator[tuple[Setting, ...]]:
    """Every combination of the varied values. With nothing varied, there is one: the empty one."""
    axes: list[list[Setting]] = []
    faults: list[Fault] = []
    for key, values in vary.items():
        place = f"{model.source.name}: vary {key}".removeprefix(": ")
        try:
            slot = find_slot(model, key)
            if any(axis[0].slot.path == slot.path for axis in axes):
                raise InputError("this value is varied twice. Keep one.")
            axes.append(_axis(key, slot, values))
        except InputError as error:
            faults += (Fault(fault.message, place=place) for fault in error.faults)
    if faults:
        raise InputError(*faults)
    return product(*axes)


def variant(model: Model, settings: Iterable[Setting]) -> Model:
    values = [(setting.slot, setting.value) for setting in settings]
    return with_values(model, values, "vary") if values else model


def plain_value(setting: Setting) -> Any:
    """The value for JSON: a number, with times in years, or else its text."""
    value = setting.value
    if isinstance(setting.slot.kind, ListOf) and len(value) == 1:
        (value,) = value
    return setting.text if isinstance(setting.slot.kind, Record) else jsonable(value)


def _axis(key: str, slot: Slot, values: list[Any]) -> list[Setting]:
    settings: dict[str, Setting] = {}
    for given in values:
        value = checked(slot.kind, given, key)
        written = slot.kind.write(value)
        text = "; ".join(map(str, written)) if isinstance(written, list) else str(written)
        if text in settings:
            raise InputError(f"{quoted(given)} is given twice. Keep one.")
        settings[text] = Setting(key, slot, value, text)
    return list(settings.values())
