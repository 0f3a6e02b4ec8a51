"""The columns of failure records, and the other headers under which people keep them."""

import os
import re
from collections.abc import Mapping, Set
from typing import Any

from dormant.formats.tables.cells import CellReader
from dormant.formats.tables.dates import Date, DateOr
from dormant.formats.tables.reader import Rows, read_table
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


def read_columns(
    path: str | os.PathLike[str], chosen: Mapping[str, str] | None, without: Set[str] = frozenset()
) -> Rows:
    """The table's rows. `chosen` gives the user's header for any column."""
    known = {name: kind for name, kind in (_COLUMNS | _OPTIONAL).items() if name not in without}
    aliases = {other: name for name in known for other in _ALSO_HEADED.get(name, name).split(", ")}
    units = {name: "y" if unit in without else unit for name, unit in _UNITS.items()}
    return read_table(path, known, aliases=aliases, units=units, chosen=chosen)


def remark_columns(error: InputError) -> set[str]:
    """The columns at fault, if they may all be mere remarks under a header like one of ours.

    Such are a "Status" of open or closed beside counts, and a "Date" of "spring" beside ages.
    """
    columns = set()
    for fault in error.faults:
        column = str(fault.path[0]) if fault.path else ""
        holds_words = re.match(r'"[^"\d]+" ', fault.message) and column in ("failed", "age")
        if column not in _OPTIONAL and not holds_words:
            return set()
        columns.add(column)
    return columns
