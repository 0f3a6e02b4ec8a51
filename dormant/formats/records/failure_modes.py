"""A user's table of failure modes and criticality classes."""

import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from dormant.formats.tables.dates import DateOr
from dormant.formats.tables.reader import Row, read_table
from dormant.model import size_limits
from dormant.model.checks.names import Names
from dormant.model.errors import Fault, InputError
from dormant.model.model import Model
from dormant.model.published.criticality import CriticalityKind, Judgement, Mode
from dormant.model.records import NAME, SHARE
from dormant.model.values.kinds import Choice, Duration, Kind, Rate, Text

_COLUMNS: dict[str, Kind] = {
    "component": NAME,
    "mode": Text(),
    "rate": Rate(),
    "alpha": SHARE,
    "beta": SHARE,
    "time": DateOr(Duration(high=size_limits.SERVICE_LIFE)),
    "class": CriticalityKind(),
    "share": SHARE,
    "screen": Choice(("pass", "fail")),
}
_ALIASES = {
    **dict.fromkeys(("name", "item", "part"), "component"),
    "failure mode": "mode",
    **dict.fromkeys(("failure rate", "lambda", "\u03bb"), "rate"),
    **dict.fromkeys(("fraction", "mode ratio", "\u03b1"), "alpha"),
    **dict.fromkeys(("conditional probability", "conditional prob", "\u03b2"), "beta"),
    **dict.fromkeys(("t", "duration", "mission", "mission time"), "time"),
    **dict.fromkeys(("criticality", "classification"), "class"),
    "weight": "share",
}
_OF_MODES = ("mode", "alpha", "beta")
_ROUNDING = 0.0101  # as of three shares of 0.33


@dataclass(frozen=True)
class FailureModes:
    """What a table says of each name. `unread` tells of columns that may change the result."""

    judgements: Mapping[str, Judgement]
    unread: tuple[str, ...] = ()


def read_failure_modes(
    path: str | os.PathLike[str], model: Model, columns: Mapping[str, str] | None = None
) -> FailureModes:
    """A mode with no component belongs to the one above. Raises `InputError` with every fault."""
    table = read_table(path, _COLUMNS, aliases=_ALIASES, chosen=columns)
    message = "this is a date or a calendar year. Write how long the part must serve, as in 10 y."
    faults = [row.fault("time", message) for row in table if isinstance(row.get("time"), date)]
    if faults:
        raise InputError(*faults)
    groups: dict[str, list[Row]] = {}
    unknown: list[Fault] = []
    names, name = Names("event or component", [*model.events, *model.components], unknown), None
    for row in table:
        if "component" in row:
            name = names.find(row["component"], ())
            if name not in names.names:
                faults.append(row.fault("component", unknown[-1].message))
        if name and ("component" in row or "mode" in row):
            groups.setdefault(name, []).append(row)
        else:
            faults.append(row.fault("component", "the row names no component. Add one."))
    for name, rows in groups.items():
        faults += _event_faults(name, rows) if name in model.events else _mode_faults(name, rows)
        faults += _disagreements(name, rows)
    if faults:
        raise InputError(*faults)
    return FailureModes({name: _judgement(rows) for name, rows in groups.items()}, table.unread)


def _modes(rows: list[Row]) -> list[Row]:
    return [row for row in rows if any(column in row for column in _OF_MODES)]


def _event_faults(name: str, rows: list[Row]) -> Iterator[Fault]:
    message = f'"{name}" is an event, which takes only class, share and screen. Empty this cell.'
    for row in rows:
        yield from (row.fault(c, message) for c in (*_OF_MODES, "rate", "time") if c in row)


def _mode_faults(name: str, rows: list[Row]) -> Iterator[Fault]:
    modes, seen = _modes(rows), set()
    for row in modes:
        if "mode" in row and row["mode"].casefold() in seen:
            yield row.fault("mode", f'"{name}" has this mode already. Keep one row.')
        seen.add(row.get("mode", "").casefold())
    total = sum(row.get("alpha", 1) for row in modes)
    if len(modes) > 1 and (blank := [row for row in modes if "alpha" not in row]):
        message = f'"{name}" has several modes. Give each its share of the failures.'
        yield from (row.fault("alpha", message) for row in blank)
    elif modes and abs(total - 1) > _ROUNDING:
        message = (
            f'the modes of "{name}" add up to {total:.6g}. Make them add up to 1, '
            "with a mode of beta 0 for failures that have no effect."
        )
        yield modes[-1].fault("alpha", message)


def _disagreements(name: str, rows: list[Row]) -> Iterator[Fault]:
    for column in ("rate", "time", "share", "screen"):
        given = [row for row in rows if column in row]
        for row in given[1:]:
            this, first = row[column], given[0][column]
            if not (this == first if column == "screen" else math.isclose(this, first)):
                message = (
                    f'this differs from {given[0].places[column]}. Give "{name}" one {column}.'
                )
                yield row.fault(column, message)


def _judgement(rows: list[Row]) -> Judgement:
    given = {column: value for row in rows for column, value in row.values.items()}
    classes = [row["class"] for row in rows if "class" in row]
    return Judgement(
        modes=tuple(
            Mode(row.get("mode", ""), row.get("alpha", 1.0), row.get("beta", 1.0))
            for row in _modes(rows)
        ),
        rate=given.get("rate"),
        time=given.get("time"),
        criticality=min(classes, key=lambda c: (c.function, c.hardware), default=None),
        share=given.get("share"),
        passes_screen=given["screen"] == "pass" if "screen" in given else None,
    )
