"""The sheets and columns of a model's workbook, derived from the fields of its records."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import MISSING, dataclass, replace
from typing import Any

from dormant.formats.tables.headers import Headers
from dormant.model import size_limits
from dormant.model.errors import InputError, KeyPath, quoted
from dormant.model.model import Model
from dormant.model.records import NAME, Component, Event, Season, Test
from dormant.model.values.kinds import (
    Choice,
    Kind,
    ListOf,
    MapOf,
    Reading,
    Record,
    Schema,
    default_of,
    keys_of,
)

SECTIONS: dict[str, KeyPath] = {
    "settings": (),
    "tests": ("tests",),
    "events": ("events",),
    "components": ("components",),
    "seasons": ("flood", "seasons"),
}
"""Each sheet, and where its entries lie in a model file."""

REQUIRED = {
    "settings": (),
    "tests": ("name", "interval"),
    "events": ("name", "gate", "inputs"),
    "components": ("name",),
    "seasons": ("name", "from", "to"),
}
INPUT_KEYS = {"or": "or", "and": "and", "atleast": "of", "not": "not", "xor": "xor"}
"""For each gate, the key that holds its inputs in a model file."""

ANY_FAILURE = "any_failure"
"""The top event of a model that has no tree of its own."""

_ALIASES = {
    "settings": {"life": "service life", "title": "name", "top event": "top"},
    "tests": {
        "test": "name",
        "test name": "name",
        "test cost": "cost",
        "price": "cost",
        "test interval": "interval",
        "current interval": "interval",
        "search low": "search from",
        "search high": "search to",
    },
    "events": {"event": "name", "type": "gate", "of": "inputs"},
    "components": {
        "component": "name",
        "part": "name",
        "current age": "age",
        "failure rate": "rate",
        "scale": "weibull scale",
        "shape": "weibull shape",
        "characteristic life": "weibull scale",
        "duty factor": "duty",
        "load factor": "load",
        "k factor": "k factors",
    },
    "seasons": {"season": "name", "location": "gumbel location", "scale": "gumbel scale"},
}
_RESERVED = {"settings": ("",), "components": ("detection", "coverage", "outage", "weibull")}


@dataclass(frozen=True)
class SheetColumn:
    """A column, or a row of the settings. `path` leads from the entry to its value."""

    header: str
    path: KeyPath
    kind: Kind
    doc: str


@dataclass(frozen=True)
class Moves:
    """A `restore` mapping in one cell: ``6 to 1; 5 to 3``. Excel would make a time of ``6:1``."""

    mapping: MapOf

    def read(self, value: Any, path: KeyPath, reading: Reading) -> dict[str, str]:
        text = str(value).strip("{} ").lower()
        items = [] if text == "none" else re.split(r"[;,\n]", text.rstrip(";"))
        moves = [re.fullmatch(r"\s*(\d+) *(?:to|:|-?>) *(\d+)\s*", item) for item in items]
        found = {move[1]: move[2] for move in moves if move}
        if len(found) < len(moves):
            message = "is not a list of moves, one from each state. Write it as in 6 to 1; 5 to 3."
            raise InputError(f"{quoted(value)} {message}")
        return found

    def write(self, value: Mapping[Any, Any]) -> Mapping[Any, Any]:
        return value

    def schema(self) -> Schema:
        return self.mapping.schema()

    def text(self, value: Mapping[int, int]) -> str:
        return "; ".join(f"{start} to {end}" for start, end in value.items()) or "none"


def slots_of(sheet: str, tests: Sequence[str] = ()) -> list[SheetColumn]:
    """Every column that a sheet may have in a model with these tests."""
    if sheet == "settings":
        slots = [s for s in _flatten(Model, (), ()) if s.path != ("format",)]
        plain = (replace(s, header=s.header.removeprefix("objective ")) for s in slots)
        short = [s if p.header == "description" else p for s, p in zip(slots, plain, strict=True)]
        return [*short, SheetColumn("format", ("format",), *_spec(Model, "format"))]
    record = {"tests": Test, "events": Event, "components": Component, "seasons": Season}[sheet]
    slots = [SheetColumn("name", ("name",), NAME, "a name of your choice, used once.")]
    if record is Event:
        gate = "or: any input fails it; and: all must fail; atleast: a vote; not; xor."
        inputs = "the events and components under it, as in motor; brake."
        slots.append(SheetColumn("gate", ("gate",), Choice(tuple(INPUT_KEYS)), gate))
        slots.append(SheetColumn("inputs", ("inputs",), ListOf(NAME, least=1), inputs))
    return slots + [s for s in _flatten(record, (), tests) if s.header not in INPUT_KEYS.values()]


def headers_of(sheet: str, slots: Iterable[SheetColumn]) -> Headers:
    columns, aliases = {}, dict(_ALIASES[sheet])
    for slot in slots:
        columns[slot.header] = slot.kind
        if slot.path[0] in ("detection", "coverage", "outage"):
            aliases[f"{slot.path[1]} {slot.path[0]}"] = slot.header
        if slot.path[0] == "detection":
            aliases.setdefault(str(slot.path[1]), slot.header)
        if slot.path[0] == "objective":
            aliases[f"objective {slot.header}"] = slot.header
    for word in ("detection", "coverage", "outage"):
        if len(group := [header for header in columns if header.startswith(f"{word}:")]) == 1:
            aliases[word] = group[0]
    noun = "setting" if sheet == "settings" else "column"
    return Headers(columns, aliases, reserved=_RESERVED.get(sheet, ()), noun=noun)


def _spec(record: type, key: str) -> tuple[Kind, str]:
    entry = keys_of(record)[key]
    return entry.metadata["kind"], entry.metadata["doc"]


def _flatten(
    record: type, path: KeyPath, tests: Sequence[str], about: str = ""
) -> Iterator[SheetColumn]:
    for key in sorted(keys_of(record), key=lambda key: key == "description"):
        kind, doc = _spec(record, key)
        here = (*path, key)
        header = " ".join(str(step + 1) if isinstance(step, int) else step for step in here)
        header = header.replace("_", " ").replace("stages ", "stage ").replace(" name", "")
        if default_of(keys_of(record)[key]) is MISSING and about:
            doc = f"{about.rstrip('.').partition(':')[0]}: {doc}"
        if isinstance(kind, Record):
            yield from _flatten(kind.record, here, tests, doc)
        elif isinstance(kind, ListOf) and isinstance(kind.item, Record):
            for index in range(size_limits.STAGES):
                yield from _flatten(kind.item.record, (*here, index), tests, doc)
        elif key == "search" and isinstance(kind, ListOf):
            for index, end in enumerate(("from", "to")):
                doc = (
                    f"to optimise this test, the {('shortest', 'longest')[index]} interval to try."
                )
                yield SheetColumn(f"{header} {end}", (*here, index), kind.item, doc)
        elif not isinstance(kind, MapOf):
            yield SheetColumn(header, here, kind, doc)
        elif key == "restore":
            yield SheetColumn(
                header, here, Moves(kind), "with stages, a test's moves: 6 to 1; 5 to 3."
            )
        elif not isinstance(kind.value, Record):
            yield from (
                SheetColumn(f"{header}: {test}", (*here, test), kind.value, doc) for test in tests
            )
