"""The kinds of value in a model. Each reads itself, writes itself and states its JSON Schema."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, Field, dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any, Protocol

from dormant.model.errors import Fault, InputError, KeyPath, plain_key, quoted, unknown
from dormant.model.values import quantities
from dormant.model.values.in_place import is_as_checked, mark_checked

Schema = dict[str, Any]


class Unstated:
    """Marks a default that means something else when the model states that very value."""


class UnstatedNumber(Unstated, float):
    pass


class UnstatedText(Unstated, str):
    pass


@dataclass(frozen=True)
class Reading:
    """One pass over input. With `bare`, as in Python objects, a plain number means years.

    `remains` holds what could be read of each entry that has faults, to find its others too.
    """

    bare: bool
    faults: list[Fault] = field(default_factory=list)
    remains: dict[KeyPath, dict[str, Any]] = field(default_factory=dict)

    def read(self, kind: "Kind", value: Any, path: KeyPath) -> Any:
        """The value in its clean form, with None for each piece whose fault has been noted."""
        try:
            return kind.read(value, path, self)
        except InputError as error:
            self.faults.extend(Fault(fault.message, path) for fault in error.faults)
            return None


class Kind(Protocol):
    def read(self, value: Any, path: KeyPath, reading: Reading) -> Any: ...
    def write(self, value: Any) -> Any: ...
    def schema(self) -> Schema: ...


def spec(kind: Kind, doc: str, default: Any = MISSING) -> Any:
    """A dataclass field that is also a key of the model file."""
    metadata = {"kind": kind, "doc": doc}
    if default == {}:
        return field(default_factory=dict, metadata=metadata)
    return field(default=default, metadata=metadata)


@cache
def keys_of(record: type) -> dict[str, Field[Any]]:
    """A record's fields by their keys in the file: the field ``or_`` has the key ``or``."""
    return {f.name.rstrip("_"): f for f in fields(record) if "kind" in f.metadata}


def default_of(entry: Field[Any]) -> Any:
    return {} if entry.default_factory is dict else entry.default


def scalar(value: Any, wanted: str) -> Any:
    """The value, unless it is missing or holds several. `wanted` says what to write."""
    if value is None:
        raise InputError(f"the value is missing. Write {wanted}.")
    if isinstance(value, Mapping | list | tuple):
        raise InputError(f"a list or mapping does not belong here. Write {wanted}.")
    return value


@dataclass(frozen=True)
class Number:
    low: float = 0.0
    high: float = 1e100
    above: bool = False
    whole: bool = False

    def read(self, value: Any, path: KeyPath, reading: Reading) -> float:
        number = quantities.parse_number(scalar(value, "a number"))
        fits = self.low <= number <= self.high and not (self.above and number == self.low)
        if not fits or (self.whole and number != int(number)):
            span = f"above {self.low:g}" if self.above else f"of {self.low:g} or more"
            if self.high < 1e100 or number > self.high:
                start = f"above {self.low:g} and up" if self.above else f"from {self.low:g}"
                span = f"{start} to {self.high:g}"
            noun = "whole number" if self.whole else "number"
            raise InputError(f"{quoted(value)} is out of range. Write a {noun} {span}.")
        return int(number) if self.whole else number

    def write(self, value: float) -> float:
        return int(value) if value == int(value) and abs(value) < 1e15 else value

    def schema(self) -> Schema:
        high = {"maximum": self.high} if self.high < 1e100 else {}
        low = {"exclusiveMinimum" if self.above else "minimum": self.low}
        return {"type": "integer" if self.whole else "number", **low, **high}


@dataclass(frozen=True)
class Duration:
    above: bool = True
    high: float = 1e30

    def read(self, value: Any, path: KeyPath, reading: Reading) -> float:
        given = scalar(value, "a duration, such as 18 mo")
        is_refused_anyway = self.above and str(given) == "0"  # so do not ask for its unit
        years = 0.0 if is_refused_anyway else quantities.parse_duration(given, reading.bare)
        if years < 0 or (self.above and years == 0) or years > self.high:
            span = "above 0" if self.above else "of 0 y or more"
            span = f"of at most {self.high:g} y" if years > self.high else span
            raise InputError(f"{quoted(value)} is out of range. Write a duration {span}.")
        return years

    def write(self, value: float) -> str:
        return quantities.write_duration(value)

    def schema(self) -> Schema:
        return {"type": "string", "pattern": _quantity_pattern(""), "examples": ["18 mo"]}


@dataclass(frozen=True)
class Rate:
    def read(self, value: Any, path: KeyPath, reading: Reading) -> float:
        rate = quantities.parse_rate(scalar(value, "a rate, such as 2e-6 /h"), reading.bare)
        if not 0 <= rate <= 1e12:
            raise InputError(f"{quoted(value)} is out of range. Write a rate from 0 to 1e12 /y.")
        return rate

    def write(self, value: float) -> str:
        return quantities.write_rate(value)

    def schema(self) -> Schema:
        pattern = _quantity_pattern("(/|per )")
        return {"type": "string", "pattern": pattern, "examples": ["2e-6 /h"]}


def _quantity_pattern(joint: str) -> str:
    return rf"^\s*[0-9.]+([eE][+-]?[0-9]+)?\s*{joint}\s*({'|'.join(quantities.UNITS)})\s*$"


@dataclass(frozen=True)
class Text:
    """Free text, or with `name` the name of something: one line, never empty."""

    name: bool = False

    def read(self, value: Any, path: KeyPath, reading: Reading) -> str:
        text = str(scalar(value, "a name" if self.name else "some text"))
        text = unicodedata.normalize("NFC", text).strip()
        if self.name:
            text = " ".join(text.split())
        if re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text):
            raise InputError(f"{text[:60]!a} holds a control character. Remove it.")
        if self.name and not text:
            raise InputError("the name is empty. Write one.")
        return text

    def write(self, value: str) -> str:
        return value

    def schema(self) -> Schema:
        return {"type": ["string", "number"]}


@dataclass(frozen=True)
class Flag:
    def read(self, value: Any, path: KeyPath, reading: Reading) -> bool:
        text = plain_key(scalar(value, "true or false"))
        if text not in ("true", "false"):
            raise InputError(f"{quoted(value)} is not true or false. Write one of the two.")
        return text == "true"

    def write(self, value: bool) -> bool:
        return value

    def schema(self) -> Schema:
        return {"type": "boolean"}


@dataclass(frozen=True)
class Choice:
    options: tuple[str, ...]

    def read(self, value: Any, path: KeyPath, reading: Reading) -> str:
        option = plain_key(scalar(value, " or ".join(self.options)))
        for known in self.options:
            if known.replace("_", "") == option.replace("_", ""):
                return known
        raise InputError(unknown("option", value, self.options))

    def write(self, value: str) -> str:
        return value

    def schema(self) -> Schema:
        return {"enum": list(self.options)}


@dataclass(frozen=True)
class ListOf:
    """A list. With `lone`, a single item may stand without brackets."""

    item: Kind
    least: int = 0
    most: float = math.inf
    lone: bool = False

    def read(self, value: Any, path: KeyPath, reading: Reading) -> tuple[Any, ...]:
        if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
            if not self.lone or isinstance(value, Mapping):
                raise InputError("a list belongs here. Write it in brackets, as in [a, b].")
            value = [value]
        items = list(value)
        if not self.least <= len(items) <= self.most:
            wanted = f"at least {self.least}" if len(items) < self.least else f"at most {self.most}"
            wanted = str(self.least) if self.least == self.most else wanted
            raise InputError(f"the list has {len(items)} items. Give {wanted}.")
        return tuple(reading.read(self.item, item, (*path, i)) for i, item in enumerate(items))

    def write(self, value: tuple[Any, ...]) -> list[Any]:
        return [self.item.write(item) for item in value]

    def schema(self) -> Schema:
        most = {"maxItems": self.most} if self.most < math.inf else {}
        array = {"type": "array", "items": self.item.schema(), "minItems": self.least, **most}
        return {"anyOf": [array, self.item.schema()]} if self.lone else array


@dataclass(frozen=True)
class MapOf:
    """Values by name."""

    value: Kind
    key: Kind = field(default_factory=lambda: Text(name=True))
    most: float = math.inf

    def read(self, value: Any, path: KeyPath, reading: Reading) -> dict[Any, Any]:
        if not isinstance(value, Mapping):
            raise InputError("a mapping belongs here. Write it as {name: value, ...}.")
        if len(value) > self.most:
            raise InputError(
                f"there are {len(value):,} entries, and the limit is {self.most:,}. "
                "Split the model, or use copies."
            )
        clean: dict[Any, Any] = {}
        for raw, item in value.items():
            key = reading.read(self.key, raw, (*path, str(raw)))
            if clean and _is_split_number(str(raw), item):
                reading.faults.append(Fault(_unknown_key(str(raw), item, ()), (*path, str(raw))))
            elif key in clean:
                reading.faults.append(Fault("this is given twice. Keep one.", (*path, str(raw))))
            elif key is not None:
                clean[key] = reading.read(self.value, item, (*path, str(raw)))
        return clean

    def write(self, value: Mapping[Any, Any]) -> dict[Any, Any]:
        return {self.key.write(key): self.value.write(item) for key, item in value.items()}

    def schema(self) -> Schema:
        return {"type": "object", "additionalProperties": self.value.schema()}


@dataclass(frozen=True)
class Record:
    """A dataclass, from a mapping or an instance. A lone value stands for the key `short`."""

    record: type
    short: str | None = None

    def read(self, value: Any, path: KeyPath, reading: Reading) -> Any:
        if isinstance(value, self.record):
            if is_as_checked(value):
                return value
            value, reading = self.given(value), Reading(True, reading.faults, reading.remains)
        elif self.short and isinstance(value, str | int | float):
            value = {self.short: value}
        before = len(reading.faults)
        values = self.values(value, path, reading)
        if len(reading.faults) > before:
            reading.remains[path] = values
            return None
        clean = self.record(**values)
        mark_checked(clean)
        return clean

    def values(self, value: Any, path: KeyPath, reading: Reading) -> dict[str, Any]:
        """The clean value of each field that is given; None where it has faults."""
        keys = keys_of(self.record)
        if not isinstance(value, Mapping):
            first = next(key for key in keys if key != "description")
            raise InputError(f"a mapping belongs here. Write it as {{{first}: ..., ...}}.")
        values: dict[str, Any] = {}
        misspelt = ""
        for raw, item in value.items():
            key, here = raw if raw in keys else plain_key(raw), (*path, str(raw))
            if key not in keys:
                misspelt += (message := _unknown_key(key, item, keys))
                reading.faults.append(Fault(message, here))
            elif keys[key].name in values:
                reading.faults.append(Fault("this is given twice. Keep one.", here))
            else:
                values[keys[key].name] = self._value(keys[key], item, here, reading)
        for key, entry in keys.items():
            required = default_of(entry) is MISSING
            if required and entry.name not in values and f'mean "{key}"' not in misspelt:
                message = f'"{key}" is missing. Add it: {entry.metadata["doc"]}'
                reading.faults.append(Fault(message, path))
        return values

    def _value(self, entry: Field[Any], item: Any, path: KeyPath, reading: Reading) -> Any:
        default = default_of(entry)
        if item is None and (default in ({}, "") or is_dataclass(default)):
            return default
        return reading.read(entry.metadata["kind"], item, path)

    def given(self, value: Any) -> dict[str, Any]:
        """An instance's values by key, without those left at their default."""
        pairs = ((key, getattr(value, f.name), f) for key, f in keys_of(self.record).items())
        return {key: item for key, item, f in pairs if not _is_default(item, f)}

    def write(self, value: Any) -> Any:
        keys = keys_of(self.record)
        given = sorted(self.given(value).items(), key=lambda pair: pair[0] == "description")
        data = {key: keys[key].metadata["kind"].write(item) for key, item in given}
        return data[self.short] if self.short and list(data) == [self.short] else data

    def schema(self) -> Schema:
        keys = keys_of(self.record)
        mapping = {
            "type": "object",
            "properties": {
                key: {"description": f.metadata["doc"], **f.metadata["kind"].schema()}
                for key, f in keys.items()
            },
            "required": [key for key, f in keys.items() if default_of(f) is MISSING],
            "additionalProperties": False,
        }
        return {"anyOf": [mapping, {"type": "string"}]} if self.short else mapping


def _is_default(value: Any, entry: Field[Any]) -> bool:
    default = default_of(entry)
    if isinstance(default, Unstated):
        return isinstance(value, Unstated)
    if is_dataclass(default) and type(value) is type(default):
        return not Record(type(default)).given(value)
    return value is default or (not hasattr(value, "ndim") and value == default)


def _is_split_number(key: str, value: Any) -> bool:
    """Whether a key is the end of a number, as 8 is in ``{lift: 0,8}``."""
    return value is None and key[:1].isdigit()


def _unknown_key(key: str, value: Any, keys: Iterable[str]) -> str:
    if _is_split_number(key, value):
        return (
            f"a comma before {quoted(key)} splits a value in two. "
            "Write numbers with a decimal point, and with no commas."
        )
    return unknown("key", key, keys)
