"""Inspectors' condition ratings, each at a date or at an age."""

import calendar
import os
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from pathlib import Path

from dormant.formats.tables.dates import Date
from dormant.formats.tables.groups import empty_cells, grouped
from dormant.formats.tables.reader import Row, read_table
from dormant.model.errors import Fault, InputError
from dormant.model.records import NAME, SHAPE
from dormant.model.values.kinds import Duration, Kind, Number
from dormant.model.values.quantities import SAME_INSTANT

_OLDEST = 500  # years: so that a calendar year is never read as an age
_COLUMNS: dict[str, Kind] = {
    "index": Number(high=100, whole=True),
    "component": NAME,
    "age": Duration(above=False, high=_OLDEST),
    "date": Date(),
    "installed": Date(),
    "shape": SHAPE,
    "design_life": Duration(high=_OLDEST),
}
_ALIASES = {
    **dict.fromkeys(("rating", "ci", "condition", "condition index"), "index"),
    **dict.fromkeys(("year", "inspected", "inspection date"), "date"),
    **dict.fromkeys(("installation date", "year installed"), "installed"),
    **dict.fromkeys(("part", "equipment"), "component"),
}


@dataclass(frozen=True)
class Rating:
    """`time` is on the scale that all components share: the calendar year, or else the age."""

    time: float
    date: date | None
    age: float
    index: int


@dataclass(frozen=True)
class RatedComponent:
    name: str
    ratings: tuple[Rating, ...]
    shape: float | None
    design_life: float | None


def read_ratings(path: str | os.PathLike[str]) -> list[RatedComponent]:
    """Each component with its ratings, oldest first. Raises `InputError` with every fault found."""
    units = {"age": "y", "design_life": "y"}
    rows = read_table(path, _COLUMNS, ["index"], aliases=_ALIASES, units=units)
    faults = empty_cells(rows, "date" if any("date" in row for row in rows) else "age")
    if faults and not rows[0].places.keys() & {"date", "age"}:
        faults = [Fault('nothing says when. Add a column "date" or "age".', place=str(path))]
    if faults:
        raise InputError(*faults)
    groups = grouped(rows, "component", Path(path).stem, faults)
    found = [_component(name, own, faults) for name, own in groups.items()]
    if faults:
        raise InputError(*faults)
    return found


def _component(name: str, rows: list[Row], faults: list[Fault]) -> RatedComponent:
    rows = sorted(rows, key=_time)
    for before, row in pairwise(rows):
        if _time(row) - _time(before) < SAME_INSTANT:
            message = f"{before.place} rates this component at the same time. Keep one."
            faults.append(row.fault("date" if "date" in row else "age", message))
    ratings = []
    born = next((_birth(row) for row in rows if _birth(row) is not None), None)
    if born is None:
        message = f'the age of "{name}" is not known. Give it in a column "age" or "installed".'
        faults.append(Fault(message, place=rows[0].place))
    for row in rows if born is not None else ():
        born = born if _birth(row) is None else _birth(row)
        assert born is not None
        age = row.get("age", _time(row) - born)
        if age < 0:
            faults.append(row.fault("date", "this is before the installation. Correct one."))
        ratings.append(Rating(_time(row), row.get("date"), age, row["index"]))
    shape, life = (_one_value(rows, column, faults) for column in ("shape", "design_life"))
    return RatedComponent(name, tuple(ratings), shape, life)


def _time(row: Row) -> float:
    return _year(row["date"]) if "date" in row else row["age"]


def _birth(row: Row) -> float | None:
    """When the unit was new, if the row says."""
    if "age" in row:
        return _time(row) - row["age"]
    return _year(row["installed"]) if "installed" in row else None


def _year(day: date) -> float:
    """A date as a year with its fraction, such that anniversaries lie whole years apart."""
    days = day.timetuple().tm_yday - 1
    if calendar.isleap(day.year) and days >= 59:
        return day.year + (days - (1 if days > 59 else 0.5)) / 365
    return day.year + days / 365


def _one_value(rows: list[Row], column: str, faults: list[Fault]) -> float | None:
    """A value that belongs to the component, and so needs to stand in only one of its rows."""
    given = [row for row in rows if column in row]
    for row in given[1:]:
        if row[column] != given[0][column]:
            faults.append(row.fault(column, f"{given[0].place} gives another value. Keep one."))
    return given[0][column] if given else None
