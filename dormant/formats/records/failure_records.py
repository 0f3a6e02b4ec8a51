"""An owner's failure records: one life to a row, or counts of failures over a period."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dormant.formats.tables.cells import CellReader
from dormant.formats.tables.groups import empty_cells, grouped
from dormant.formats.tables.reader import Row, read_table
from dormant.model.errors import Fault, InputError, KeyPath, quoted
from dormant.model.records import NAME
from dormant.model.values.kinds import Duration, Flag, Kind, Number, Reading, Schema, plain_key
from dormant.model.values.quantities import SAME_INSTANT

MOST_UNITS = 1_000_000


@dataclass(frozen=True)
class Life:
    """`count` units failed between the ages `low` and `high`. For survivors, `high` is infinite."""

    low: float
    high: float
    count: int


@dataclass(frozen=True)
class FailureCount:
    """The failures of `count` units, each watched for `period` years."""

    period: float
    failures: int
    count: int


@dataclass(frozen=True)
class FailureRecords:
    """Either lives or counts, by component; and what the reader has to say of them."""

    lives: dict[str, list[Life]]
    counts: dict[str, list[FailureCount]]
    notes: tuple[str, ...] = ()


class _Outcome:
    """Yes or no, also in the words of life data. There F is a failure, and elsewhere false."""

    def read(self, value: Any, path: KeyPath, reading: Reading) -> bool:
        word = plain_key(value)
        if word == "f":
            raise InputError(f"{quoted(value)} may mean failed or false. Write yes or no.")
        if word in ("s", "suspended", "suspension", "survived", "censored", "working", "ok"):
            return False
        return word in ("failed", "failure", "fail") or CellReader(Flag()).read(value)

    def write(self, value: bool) -> bool:
        return value

    def schema(self) -> Schema:
        return Flag().schema()


_AGE = Duration(above=False, high=1e9)
_COLUMNS: dict[str, Kind] = {
    "age": _AGE,
    "failed": _Outcome(),
    "component": NAME,
    "count": Number(high=MOST_UNITS, whole=True),
    "last_ok": _AGE,
    "period": Duration(high=1e9),
    "failures": Number(high=1e9, whole=True),
}
_ALIASES = {
    **dict.fromkeys(("part", "equipment", "structure", "type of structure"), "component"),
    **dict.fromkeys(("quantity", "qty", "number of units"), "count"),
    "number of failures": "failures",
    "interval": "period",
}
_UNITS = {"age": "y", "last_ok": "age", "period": "y"}


def read_failure_records(path: str | os.PathLike[str]) -> FailureRecords:
    """Raises `InputError` with every fault found."""
    rows = read_table(path, _COLUMNS, aliases=_ALIASES, units=_UNITS)
    present = rows[0].places.keys()
    is_count = "failed" not in present and (
        "period" in present or ("failures" in present and "age" not in present)
    )
    faults = empty_cells(rows, *(("period", "failures") if is_count else ("age", "failed")))
    counted = [row for row in rows if row.get("count") != 0]
    faults += [
        row.fault("count", "no units cannot have failures. Correct the count.")
        for row in rows
        if is_count and row.get("count") == 0 and row.get("failures")
    ]
    if not counted or sum(row.get("count", 1) for row in rows) > MOST_UNITS:
        message = f"the counts must add up to between 1 and {MOST_UNITS:,} units. Correct them."
        faults.append(Fault(message, place=str(path)))
    groups = grouped(counted, "component", Path(path).stem, faults)
    if not is_count:
        faults += [fault for row in rows if (fault := _life_fault(row))]
    if faults:
        raise InputError(*faults)
    notes = tuple(_notes(rows, is_count))
    if is_count:
        return FailureRecords(
            {}, {n: list(map(_failure_count, own)) for n, own in groups.items()}, notes
        )
    return FailureRecords({n: list(map(_life, own)) for n, own in groups.items()}, {}, notes)


def _failure_count(row: Row) -> FailureCount:
    return FailureCount(row["period"], row["failures"], row.get("count", 1))


def _life(row: Row) -> Life:
    age, count = row["age"], row.get("count", 1)
    if not row["failed"]:
        return Life(age, math.inf, count)
    low = row.get("last_ok", age)
    return Life(low if low < age - SAME_INSTANT else age, age, count)


def _life_fault(row: Row) -> Fault | None:
    if "age" not in row:
        return None
    if row.get("last_ok", 0) > row["age"] + SAME_INSTANT:
        return row.fault("last_ok", "this is after the row's age. Correct it, or its unit.")
    if row.get("failed") and row["age"] < SAME_INSTANT:
        message = "no life law has a failure at age 0. Give the age at which it was found."
        return row.fault("age", message)
    return None


def _notes(rows: list[Row], is_count: bool) -> Iterator[str]:
    for column in ("age", "last_ok") if is_count else ("period", "failures"):
        if any(column in row for row in rows):
            form = "counts of failures" if is_count else "lives"
            yield f'The rows are read as {form}, so the column "{column}" is not used.'
    if is_count:
        return
    if any(not row["failed"] and row.get("last_ok", math.inf) < row["age"] for row in rows):
        yield (
            "last_ok is not used for units that have not failed: each is taken as working at its "
            "age. If one has not been tested since, give the age at its last test."
        )
    if (oldest := max(row["age"] for row in rows)) > 200:
        yield (
            f"The ages reach {oldest:,.0f} years. If they are in another unit, name it in the "
            'header, as in "age (h)".'
        )
