"""Failure records with one life to a row, given by ages or by dates."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from dormant.formats.records.ages import age_conflict, calendar_year
from dormant.formats.tables.dates import Year
from dormant.formats.tables.reader import Row
from dormant.model.errors import InputError
from dormant.model.values.quantities import SAME_INSTANT

OLDEST = 200
"""Years. An age or a period above this is likely to be in another unit."""


@dataclass(frozen=True)
class Life:
    """`count` units, watched from the age `entry`, failed between the ages `low` and `high`.

    For survivors, `high` is infinite. All are in years.
    """

    low: float
    high: float
    count: int
    entry: float = 0.0


def in_ages(row: Row, since: date | None, until: date | None) -> Row:
    """The row with `failed`, and with `age`, `entry` and `last_ok` in years from new.

    `since` and `until` are the dates on which the log begins and ends. Raises `InputError`.
    """
    failed = _has_failed(row)
    age, born = _age_and_birth(row, failed, until)
    values = {"failed": failed, "age": age}
    for column in ("entry", "last_ok"):
        if column in row:
            values[column] = _age_at(row, column, age, born)
    if since and born is None:
        message = '--since needs to know when each unit was new. Give it in a column "installed".'
        raise InputError(row.fault("installed", message))
    if since and born is not None:
        values["entry"] = max(values.get("entry", 0.0), calendar_year(since) - born)
    if failed and age < SAME_INSTANT:
        message = "no life law has a failure at age 0. Give the age or day at which it was found."
        raise InputError(row.fault("age" if "age" in row else "date", message))
    return replace(row, values=row.values | values)


def life(row: Row) -> Life:
    """The life in a row that is in ages."""
    age, count = row["age"], row.get("count", 1)
    entry = min(row.get("entry", 0.0), age)
    if not row["failed"]:
        return Life(age, math.inf, count, entry)
    low = max(row.get("last_ok", age), entry)
    return Life(low if low < age - SAME_INSTANT else age, age, count, entry)


def ends_before_log(row: Row) -> bool:
    return row.get("entry", 0) > row["age"] + SAME_INSTANT


def life_notes(rows: Sequence[Row]) -> Iterator[str]:
    """What to say of rows that are in ages."""
    if early := [row for row in rows if ends_before_log(row)]:
        yield (
            f"The rows that end before the log begins are left out: {len(early):,}, the first at "
            f"{early[0].place}."
        )
    if any(not row["failed"] and row.get("last_ok", math.inf) < row["age"] for row in rows):
        yield (
            "last_ok is not used for units that have not failed: each is taken as working at its "
            "age. If one has not been tested since, give the age at its last test."
        )
    if any(row["failed"] and row.get("last_ok", math.inf) < row.get("entry", 0) for row in rows):
        yield "Where last_ok is before the entry, the unit is taken as working at its entry."
    today = calendar_year(date.today())
    for row in rows:
        if "installed" in row and calendar_year(row["installed"]) + row["age"] > today + 1:
            yield f"{row.place}: this record ends in the future. Check its dates and its age."
            break
    if (oldest := max(row["age"] for row in rows)) > OLDEST:
        yield (
            f"The ages reach {oldest:,.0f} years. If they are in another unit, name it in the "
            'header, as in "age (h)".'
        )


def _has_failed(row: Row) -> bool:
    """What the columns that can tell it say. They must agree."""
    said = {row["failed"]} if "failed" in row else set()
    if "censored" in row:
        said.add(not row["censored"])
    if "failure_date" in row or (not said and "failure_date" in row.places):
        said.add("failure_date" in row)
    if len(said) == 1:
        return said.pop()
    column = next(c for c in ("failed", "censored") if c in row.places)
    conflict = "the row says both that the unit failed and that it did not. Correct it."
    raise InputError(row.fault(column, conflict if said else "the cell is empty. Fill it in."))


def _age_and_birth(row: Row, failed: bool, until: date | None) -> tuple[float, float | None]:
    """The age at the end of the record, and the calendar year in which the unit was new."""
    age, installed = row.get("age"), row.get("installed")
    column = next((c for c in ("failure_date", "date") if c in row), "date")
    day = row.get(column)
    if age is None and not day and isinstance(row.get("year"), date):
        column, day = "year", row["year"]
    if until and day and day > until:
        raise InputError(row.fault(column, "this is after the log ends (--until). Correct one."))
    if installed and day and day < installed:
        raise InputError(row.fault(column, "this is before the installation. Correct one."))
    if age is not None and installed and day and (fault := age_conflict(row, age, installed, day)):
        raise InputError(fault)
    day = day or (None if failed else until)
    if age is not None:
        born = calendar_year(day) - age if day else None
        return age, calendar_year(installed) if installed else born
    if installed and day:
        if day < installed:
            message = "this is after the log ends (--until). Correct one."
            raise InputError(row.fault("installed", message))
        return calendar_year(day) - calendar_year(installed), calendar_year(installed)
    if installed and not failed:
        message = (
            "nothing says when this unit was last seen to work. Give that date, or give the day "
            "on which the log ends with --until."
        )
        raise InputError(row.fault("date", message))
    column = "date" if installed else "age" if "age" in row.places else "installed"
    raise InputError(row.fault(column, "the cell is empty. Fill it in."))


def _age_at(row: Row, column: str, age: float, born: float | None) -> float:
    """A cell that holds an age or a date, as an age."""
    value = row[column]
    if isinstance(value, Year) and value.year <= age:
        value = float(value.year)
    if isinstance(value, date):
        if born is None:
            message = 'a date needs to know when the unit was new. Add a column "installed".'
            raise InputError(row.fault(column, message))
        value = calendar_year(value) - born
        if "age" in row and value <= age + 1:  # that age may have been rounded down
            value = min(value, age)
    if value > age + SAME_INSTANT:
        message = "this is after the row's age or date. Correct it, or its unit."
        raise InputError(row.fault(column, message))
    return max(value, 0.0)
