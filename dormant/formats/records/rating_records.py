"""Inspectors' condition ratings, each at a date or at an age."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from pathlib import Path

from dormant.formats.records.ages import age_conflict, calendar_year
from dormant.formats.tables.dates import Date, DateOr
from dormant.formats.tables.groups import empty_cells, grouped
from dormant.formats.tables.reader import Row, read_table
from dormant.formats.tables.tentative import Tentative
from dormant.model.errors import Fault, InputError
from dormant.model.records import NAME, SHAPE
from dormant.model.values.kinds import Duration, Kind, Number
from dormant.model.values.quantities import SAME_INSTANT

_OLDEST = 500  # years: so that a calendar year is never read as an age
_SHORT_SCALE = 10
_ROUNDING = 1.001  # years: ages may be given in whole years
_COLUMNS: dict[str, Kind] = {
    "index": Number(high=100, whole=True),
    "component": NAME,
    "age": DateOr(Duration(above=False, high=_OLDEST)),
    "date": Date(),
    "installed": Date(),
    "shape": SHAPE,
    "design_life": Duration(high=_OLDEST),
}
_ALIASES = {
    **dict.fromkeys(("rating", "ci", "condition", "condition index", "score"), "index"),
    **dict.fromkeys(("year", "inspected", "inspection date", "date inspected"), "date"),
    **dict.fromkeys(("installation date", "year installed", "install date"), "installed"),
    "commissioned": "installed",
    **dict.fromkeys(("part", "equipment"), "component"),
}
_TENTATIVE = Tentative(("score", "date inspected", "install date", "commissioned"))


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


@dataclass(frozen=True)
class Ratings:
    """Each component with its ratings, oldest first; and what the reader has to say of them.

    `unread` tells of columns that may change the result.
    """

    components: list[RatedComponent]
    notes: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()


def read_ratings(path: str | os.PathLike[str], columns: Mapping[str, str] | None = None) -> Ratings:
    """`columns` gives the user's header for any column. Raises `InputError` with every fault."""
    units = {"age": "y", "design_life": "y"}
    rows = read_table(
        path,
        _COLUMNS,
        ["index"],
        aliases=_ALIASES,
        units=units,
        chosen=columns,
        tentative=_TENTATIVE,
    )
    faults = empty_cells(rows, "date" if any("date" in row for row in rows) else "age")
    if faults and not rows[0].places.keys() & {"date", "age"}:
        faults = [Fault('nothing says when. Add a column "date" or "age".', place=str(path))]
    faults += _age_faults(rows)
    if faults:
        raise InputError(*faults)
    groups = grouped(rows, "component", Path(path).stem, faults)
    found = [_component(name, own, faults) for name, own in groups.items()]
    if faults:
        raise InputError(*faults)
    return Ratings(found, tuple(_notes(groups)), rows.unread)


def _age_faults(rows: list[Row]) -> Iterator[Fault]:
    for row in rows:
        if isinstance(row.get("age"), date):
            message = 'this is a date or a calendar year. Head its column "installed" or "date".'
            yield row.fault("age", message)
        elif row.values.keys() >= {"age", "installed", "date"}:
            yield from filter(None, [age_conflict(row, row["age"], row["installed"], row["date"])])


def _births(rows: list[Row]) -> Iterator[tuple[tuple[Row, float], tuple[Row, float]]]:
    """Each two successive rows that say when the unit was new, with what each says."""
    return pairwise((r, born) for r in sorted(rows, key=_time) if (born := _birth(r)) is not None)


def _notes(groups: Mapping[str, list[Row]]) -> Iterator[str]:
    if all(row["index"] <= _SHORT_SCALE for rows in groups.values() for row in rows):
        yield (
            f"No rating is above {_SHORT_SCALE}. They are read on a scale from 0 to 100, on which "
            "these mean failure. If yours is another scale, convert them first."
        )
    for name, rows in groups.items():
        for (before, was), (row, born) in _births(rows):
            if "date" in row and was + _ROUNDING < born < _time(before) - _ROUNDING:
                yield (
                    f'{row.place} makes "{name}" younger than {before.place} does, yet not new '
                    "since then. It is taken as another, used unit. If it is the same one, give "
                    "its age at each inspection, not its age today."
                )
                break


def _component(name: str, rows: list[Row], faults: list[Fault]) -> RatedComponent:
    rows = sorted(rows, key=_time)
    for before, row in pairwise(rows):
        if _time(row) - _time(before) < SAME_INSTANT:
            message = f"{before.place} rates this component at the same time. Keep one."
            faults.append(row.fault("date" if "date" in row else "age", message))
    for (before, was), (row, now) in _births(rows):
        if "date" in row and now < was - _ROUNDING:
            message = f"this makes the unit {was - now:.3g} y older than {before.place} does."
            faults.append(
                row.fault("age" if "age" in row else "installed", f"{message} Correct one.")
            )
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
    return calendar_year(row["date"]) if "date" in row else row["age"]


def _birth(row: Row) -> float | None:
    """When the unit was new, if the row says."""
    if "age" in row:
        return _time(row) - row["age"]
    return calendar_year(row["installed"]) if "installed" in row else None


def _one_value(rows: list[Row], column: str, faults: list[Fault]) -> float | None:
    """A value that belongs to the component, and so needs to stand in only one of its rows."""
    given = [row for row in rows if column in row]
    for row in given[1:]:
        if row[column] != given[0][column]:
            faults.append(row.fault(column, f"{given[0].place} gives another value. Keep one."))
    return given[0][column] if given else None
