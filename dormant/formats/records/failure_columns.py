"""The columns of failure records, and the other headers under which people keep them."""

import os
from collections.abc import Mapping
from datetime import date
from typing import Any

from dormant.formats.tables.cells import CellReader
from dormant.formats.tables.dates import Date, DateOr
from dormant.formats.tables.reader import Rows, read_table
from dormant.formats.tables.tentative import Tentative, TrialColumn, nothing_readable
from dormant.model.errors import InputError, KeyPath, quoted
from dormant.model.records import NAME
from dormant.model.values.kinds import Duration, Flag, Kind, Number, Reading, Schema, plain_key

MOST_UNITS = 1_000_000
_SURVIVED = (
    *("s", "suspended", "suspension", "survived", "censored", "right_censored"),
    *("working", "ok", "in_service", "running", "operating", "passed", "pass"),
)


class _Outcome:
    """Yes or no, also in the words of life data. There F is a failure, and elsewhere false."""

    def read(self, value: Any, path: KeyPath, reading: Reading) -> bool:
        word = plain_key(value)
        if word == "f":
            raise InputError(f"{quoted(value)} may mean failed or false. Write yes or no.")
        if word in _SURVIVED:
            return False
        return word in ("failed", "failure", "fail") or CellReader(Flag()).read(value)

    def write(self, value: bool) -> bool:
        return value

    def schema(self) -> Schema:
        return Flag().schema()


_AGE = DateOr(Duration(above=False, high=1e9))
_COLUMNS: dict[str, Kind] = {
    "age": _AGE,
    "failed": _Outcome(),
    "component": NAME,
    "count": Number(high=MOST_UNITS, whole=True),
    "last_ok": _AGE,
    "entry": _AGE,
    "period": DateOr(Duration(high=1e9)),
    "failures": Number(high=1e9, whole=True),
}
_OPTIONAL: dict[str, Kind] = {
    "installed": Date(),
    "date": Date(),
    "failure_date": Date(),
    "censored": Flag(),
    "year": _AGE,
    "tests": Number(low=1, high=1e9, whole=True),
    "test": NAME,
}
"""Columns that a table of ages or periods can do without, and so may hold only remarks."""
_ALSO_HEADED = {
    "age": "time, duration, lifetime, life, time to failure, ttf, exit, exit age, stop, end age",
    "failed": "event, status, failure, observed, outcome",
    "component": "part, equipment, structure, type of structure",
    "count": "quantity, qty, number of units, n, units, unit count",
    "last_ok": "last good, last passed, last ok date",
    "entry": "entry age, age at entry, entry time, entry date, start, start age, log start, since",
    "period": "interval, exposure, unit years",
    "failures": "number of failures, events, failure count",
    "installed": "installation date, install date, year installed, commissioned, in service date",
    "date": "end date, last seen, event date",
    "failure_date": "date failed, date of failure, failed on",
    "censored": "suspended",
    "tests": "number of tests, demands, starts",
}
_UNITS = {"age": "y", "last_ok": "age", "entry": "age", "period": "y", "year": "y"}


_FIRM = (
    *("part", "equipment", "structure", "type of structure", "quantity", "qty"),
    *("number of units", "interval", "number of failures"),
)
"""The other headers that can hardly mean anything else."""


def read_columns(
    path: str | os.PathLike[str], chosen: Mapping[str, str] | None, leniently: bool = False
) -> Rows:
    """The table's rows. `chosen` gives the user's header for any column.

    `leniently` passes over remarks under a header like one of ours: a "Status" of open or closed
    beside counts, or a "Date" of "spring" beside ages.
    """
    aliases = {other: name for name, others in _ALSO_HEADED.items() for other in others.split(", ")}
    loose = {"entry", *_OPTIONAL, *aliases} - set(_FIRM)
    tentative = Tentative(loose, _as_remarks) if leniently else None
    known = _COLUMNS | _OPTIONAL
    return read_table(
        path, known, aliases=aliases, units=_UNITS, chosen=chosen, tentative=tentative
    )


def _as_remarks(column: TrialColumn) -> str | None:
    """Why a column cannot be what its header says, if it cannot."""
    if column.name in _OPTIONAL:
        return next(iter(column.errors), None)
    are_dates = column.values and all(isinstance(value, date) for value in column.values)
    is_ours = plain_key(column.header) in ("entry", "log_start") or {"installed", "date"} & {
        *column.beside
    }
    if column.name == "entry" and are_dates and not is_ours:
        return 'if these are the dates at which the log begins, add a column "installed".'
    return nothing_readable(column)
