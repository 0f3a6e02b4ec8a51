"""An owner's failure records: one life to a row, or counts of failures."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TypeVar

from dormant.formats.records import counts, lives
from dormant.formats.records.counts import FailureCount
from dormant.formats.records.failure_columns import MOST_UNITS, read_columns
from dormant.formats.records.lives import Life
from dormant.formats.tables.dates import Year
from dormant.formats.tables.groups import grouped
from dormant.formats.tables.reader import Row, Rows
from dormant.model.errors import Fault, InputError

_Read = TypeVar("_Read")


@dataclass(frozen=True)
class FailureRecords:
    """Either lives or counts, by component; and what the reader has to say of them.

    `unread` tells of columns that may change the result. Where the rows name no component,
    `is_named` is false, and the one name is the file's.
    """

    lives: dict[str, list[Life]]
    counts: dict[str, list[FailureCount]]
    notes: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()
    source: str = ""
    is_named: bool = True


_OUTCOMES = {"failed", "censored", "failure_date"}
_OF_LIVES = ("last_ok", "entry", "censored", "failure_date")


def read_failure_records(
    path: str | os.PathLike[str],
    columns: Mapping[str, str] | None = None,
    since: date | None = None,
    until: date | None = None,
) -> FailureRecords:
    """The records in a table, whose log runs from `since` to `until`, where those are given.

    `columns` gives the user's header for any column. Raises `InputError` with every fault found.
    """
    try:
        return _records(read_columns(path, columns), path, since, until)
    except InputError as error:
        try:
            return _records(read_columns(path, columns, leniently=True), path, since, until)
        except InputError:
            raise error from None


def _records(
    table: Rows, path: str | os.PathLike[str], since: date | None, until: date | None
) -> FailureRecords:
    is_count = _is_count(table[0])
    if is_count and (since or until):
        message = "--since and --until are for lives, and these rows are counts. Leave them out."
        raise InputError(Fault(message, place=str(path)))
    rows, faults = _with_plain_ages(table), list[Fault]()
    if is_count:
        rows = counts.with_calendar_years(rows)
        _each(counts.failure_count, rows, faults)
    else:
        rows = _each(lambda row: lives.in_ages(row, since, until), rows, faults)
    used = [r for r in rows if r.get("count") != 0 and (is_count or not lives.ends_before_log(r))]
    if not faults and not 0 < sum(row.get("count", 1) for row in used) <= MOST_UNITS:
        within = " after the log begins" if since else ""
        message = f"the counts must add up to between 1 and {MOST_UNITS:,} units{within}."
        faults.append(Fault(f"{message} Correct them.", place=str(path)))
    groups = grouped(used, "component", Path(path).stem, faults)
    if faults:
        raise InputError(*faults)
    notes = counts.count_notes(groups) if is_count else lives.life_notes(rows)
    return FailureRecords(
        lives={} if is_count else {n: list(map(lives.life, own)) for n, own in groups.items()},
        counts={n: list(map(counts.failure_count, own)) for n, own in groups.items() if is_count},
        notes=(*_unused(table, is_count), *_gaps(table), *notes),
        unread=(*table.unread, *_row_numbers(table)),
        source=str(path),
        is_named="component" in used[0],
    )


def _each(read: Callable[[Row], _Read], rows: Sequence[Row], faults: list[Fault]) -> list[_Read]:
    found = []
    for row in rows:
        try:
            found.append(read(row))
        except InputError as error:
            faults += error.faults
    return found


def _is_count(row: Row) -> bool:
    """Which form the columns show. Raises `InputError` where it lacks a column."""
    present = row.places.keys()
    has_time = bool(present & {"period", "tests"}) or ("year" in present and "age" not in present)
    is_life = "failed" in present and bool(present & {"age", "installed"})
    is_count = not is_life and (
        (has_time and "failures" in present)
        or (not present & _OUTCOMES and bool(present & {"period", "tests"}))
        or ("failures" in present and not present & {"age", "installed", "failed"})
    )
    if is_count:
        found = {"period": has_time, "failures": "failures" in present}
    else:
        has_dates = "installed" in present and bool(present & {"date", "failure_date", "year"})
        found = {"age": "age" in present or has_dates, "failed": bool(present & _OUTCOMES)}
    faults = []
    for column in (column for column, is_there in found.items() if not is_there):
        instead = ', or the dates "installed" and "date"' if column == "age" else ""
        message = (
            f'the column "{column}" is missing. Add it{instead}. If it has another header, '
            f"name that with --column {column}=HEADER."
        )
        faults.append(Fault(message, place=row.place))
    if faults:
        raise InputError(*faults)
    return is_count


def _with_plain_ages(rows: Sequence[Row]) -> list[Row]:
    """An age of 2000 is a number among other great ages. Else it is a date, and out of place."""
    ages = [row["age"] for row in rows if isinstance(row.get("age"), float | int)]
    are_great = max(ages, default=0) > lives.OLDEST
    for row in rows:
        age = row.get("age")
        if isinstance(age, date) and not (are_great and isinstance(age, Year)):
            message = (
                f"{age.year if isinstance(age, Year) else age} looks like a date, not an age. "
                'Give dates in the columns "installed" and "date". If it is an age, name its '
                'unit in the header, as in "age (h)".'
            )
            raise InputError(row.fault("age", message))
    return [counts.year_as_number(row, "age") for row in rows]


def _unused(rows: Sequence[Row], is_count: bool) -> Iterator[str]:
    unused = ["failed", *_OF_LIVES] if is_count else ["period", "failures", "tests"]
    if not is_count and all("age" in row or "date" in row for row in rows):
        unused.append("year")
    for column in unused:
        if any(column in row for row in rows):
            form = "counts of failures" if is_count else "lives"
            yield f'The rows are read as {form}, so the column "{column}" is not used.'


def _gaps(rows: Sequence[Row]) -> Iterator[str]:
    """An empty cell among full ones may mean "not known", so say how it is read."""
    for column, meaning in {"count": "one unit", "entry": "watched from new"}.items():
        empty = [row for row in rows if column not in row]
        if 0 < len(empty) < len(rows):
            yield f"Rows with no {column}, such as {empty[0].place}, are taken as {meaning}."


def _row_numbers(rows: Sequence[Row]) -> Iterator[str]:
    """Headers such as "N" and "Entry" also stand over the numbers of a log's rows."""
    meanings = {"count": "how many units it stands for", "entry": "the age when the log began"}
    for column, meaning in meanings.items():
        if len(rows) > 2 and all(row.get(column) == n for n, row in enumerate(rows, 1)):
            yield (
                f"The column at {rows[0].places[column]} runs 1, 2, 3 and so on. For each row it "
                f'is read as {meaning}. If it only numbers the rows, begin its header with "note".'
            )
