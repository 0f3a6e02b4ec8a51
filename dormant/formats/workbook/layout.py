"""The sheets and columns of a model's workbook, derived from the fields of its records."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import MISSING, dataclass, replace

from dormant.formats.tables.cells import item_of
from dormant.formats.tables.headers import FLOW, PER_YEAR, Headers
from dormant.formats.workbook.compound_cells import Moves, RequiredCell, ReturnPeriodsCell
from dormant.model import size_limits
from dormant.model.errors import KeyPath
from dormant.model.model import Model
from dormant.model.records import NAME, Component, Event, Season, Test
from dormant.model.values.kinds import (
    Choice,
    Duration,
    Kind,
    ListOf,
    MapOf,
    Number,
    Record,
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
    "tests": ("name",),
    "events": ("name", "gate", "inputs"),
    "components": ("name",),
    "seasons": ("name",),
}
TELLING = {
    "tests": {"interval", "dates"},
    "events": {"gate"},
    "components": {"rate", "weibull scale", "probability", "catalog"},
    "seasons": {"from", "gumbel location", "return periods"},
}
"""For each sheet, the columns of which one shows what it holds, whatever its title."""

RANGES = ("search", "reschedule")
"""The keys whose two ends each have a column."""

INPUT_KEYS = {"or": "or", "and": "and", "atleast": "of", "not": "not", "xor": "xor"}
"""For each gate, the key that holds its inputs in a model file."""

ANY_FAILURE = "any_failure"
"""The top event of a model that has no tree of its own."""

_ALIASES = {
    "settings": {
        "life": "service life",
        "title": "name",
        "top event": "top",
        "start date": "start",
        "year built": "built",
        "discount rate": "discount",
    },
    "tests": {
        "test": "name",
        "test name": "name",
        "test cost": "cost",
        "price": "cost",
        "test interval": "interval",
        "current interval": "interval",
        "search low": "search from",
        "search high": "search to",
        **dict.fromkeys(("last done", "last test", "last tested", "last date"), "last"),
        **dict.fromkeys(("first due", "next due"), "first"),
        **dict.fromkeys(("month", "allowed months", "months allowed"), "months"),
        **dict.fromkeys(("required every", "required interval"), "required"),
        **dict.fromkeys(("required by", "rule source"), "required source"),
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
        **dict.fromkeys(("year installed", "date installed", "installation date"), "installed"),
    },
    "seasons": {"season": "name", "location": "gumbel location", "scale": "gumbel scale"},
}
TENTATIVE = {
    "tests": (
        *("last", "past interval", "dates", "reschedule from", "reschedule to", "months"),
        *("required", "required source", "required description", "counts as", "renews"),
        *("first due", "next due"),
    ),
    "components": ("installed", "common cause", "error factor", "family"),
    "seasons": ("months", "return periods"),
}
"""The headers that a model with no `start` may have over its owner's own remarks."""

_UNITS = {
    **dict.fromkeys(("discount", "max spending", "max spending in year"), PER_YEAR),
    **dict.fromkeys(("max yearly", "max worst yearly"), PER_YEAR),
    **dict.fromkeys(("flood capacity", "flood threshold", "gumbel location", "gumbel scale"), FLOW),
}
_FLOOD = re.compile(
    r"(?:return periods?|flow|flood)?:? ?(\d+(?:\.\d)?|\d{1,3}(?:,000)+)[- ]?(?:y|yr|years?)"
    r"(?: flow| flood)?|q ?(\d+)",
    re.IGNORECASE,
)
_RESERVED = {"settings": ("",), "components": ("detection", "coverage", "outage", "weibull")}


@dataclass(frozen=True)
class SheetColumn:
    """A column, or a row of the settings. `path` leads from the entry to its value."""

    header: str
    path: KeyPath
    kind: Kind
    doc: str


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


def flood_slots(cells: Iterable[object]) -> list[SheetColumn]:
    """A column for each of these cells that heads a return period: "100-year flow" or "Q100"."""
    texts = dict.fromkeys(str(cell)[:100].partition("(")[0].strip() for cell in cells)
    return [
        SheetColumn(
            text, ("return_periods", f"{match[1] or match[2]} y".replace(",", "")), Number(), ""
        )
        for text in texts
        if (match := _FLOOD.fullmatch(text))
    ]


def headers_of(sheet: str, slots: Iterable[SheetColumn]) -> Headers:
    columns, aliases, units, no_years = {}, dict(_ALIASES[sheet]), dict(_UNITS), set()
    for slot in slots:
        columns[slot.header] = slot.kind
        if slot.path[0] in ("detection", "coverage", "outage"):
            aliases[f"{slot.path[1]} {slot.path[0]}"] = slot.header
        if slot.path[0] == "detection":
            aliases.setdefault(str(slot.path[1]), slot.header)
        if slot.path[0] == "return_periods":
            units[slot.header] = FLOW
        if isinstance(item_of(slot.kind), Duration) and slot.path[-1] != "scale":
            no_years.add(slot.header)
        if slot.path[0] == "objective":
            aliases[f"objective {slot.header}"] = slot.header
    for word in ("detection", "coverage", "outage"):
        if len(group := [header for header in columns if header.startswith(f"{word}:")]) == 1:
            aliases[word] = group[0]
    noun = "setting" if sheet == "settings" else "column"
    return Headers(columns, aliases, units, _RESERVED.get(sheet, ()), noun, no_years=no_years)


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
        if here == ("required", "every"):
            yield SheetColumn("required", here, RequiredCell(), _spec(record, key)[1])
        elif key == "return_periods":
            doc = "in place of gumbel, the flow for each return period: 10 y: 330; 100 y: 560."
            yield SheetColumn(header, here, ReturnPeriodsCell(), doc)
        elif isinstance(kind, Record):
            yield from _flatten(kind.record, here, tests, doc)
        elif isinstance(kind, ListOf) and isinstance(kind.item, Record):
            for index in range(size_limits.STAGES):
                yield from _flatten(kind.item.record, (*here, index), tests, doc)
        elif key in RANGES and isinstance(kind, ListOf):
            aim = "to optimise this test" if key == "search" else "to plan its dates again"
            for index, end in enumerate(("from", "to")):
                doc = f"{aim}, the {('shortest', 'longest')[index]} interval to try."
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
