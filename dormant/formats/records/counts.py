"""Failure records that count failures: over a period, in a calendar year, or in so many tests."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from dormant.formats.records.ages import age_conflict, calendar_year
from dormant.formats.records.lives import OLDEST
from dormant.formats.tables.dates import Year
from dormant.formats.tables.reader import Row
from dormant.model.checks.cautions import listed
from dormant.model.errors import InputError


@dataclass(frozen=True)
class FailureCount:
    """The failures of `count` units, each watched for `period` years or through so many `tests`.

    `test` names the kind of test. At the end of the row's time, the units had this `age`, and the
    calendar year with its fraction was `end`. `place` is where the user wrote it.
    """

    period: float | None
    failures: int
    count: int
    tests: int | None = None
    test: str | None = None
    age: float | None = None
    end: float | None = None
    place: str = ""


def with_calendar_years(rows: Sequence[Row]) -> list[Row]:
    """The rows, with calendar years moved from `period` to `year`. Raises `InputError`.

    A period of 2019 may also be 2,019 unit-years. It is a calendar year where all the periods
    look like years, and two follow each other; and a length beside other periods as long.
    """
    dated = [row for row in rows if isinstance(row.get("period"), date)]
    if not dated:
        return list(rows)
    years = {row["period"].year for row in dated}
    lengths = [row["period"] for row in rows if isinstance(row.get("period"), float | int)]
    are_years = all(isinstance(row["period"], Year) for row in dated)
    if are_years and max(lengths, default=0) > OLDEST:
        return [year_as_number(row, "period") for row in rows]
    if are_years and not lengths and any(year + 1 in years for year in years):
        return [_as_year(row) if "period" in row else row for row in rows]
    year = dated[0]["period"].year
    message = (
        f"{year} may be a calendar year or a length of time. For calendar years, head the column "
        f'"year". For a length, write its unit in the cell, as in {year} y.'
        if are_years
        else "this is a date, and a period is a length of time. Write that, as in 1 mo or 6 y."
    )
    raise InputError(dated[0].fault("period", message))


def year_as_number(row: Row, column: str) -> Row:
    """The row, with a cell that only looked like a calendar year read as so many years."""
    if not isinstance(row.get(column), Year):
        return row
    return replace(row, values=row.values | {column: float(row[column].year)})


def _as_year(row: Row) -> Row:
    values = dict(row.values)
    values["year"] = values.pop("period")
    return replace(row, values=values)


def failure_count(row: Row) -> FailureCount:
    """Raises `InputError`."""
    year, tests, count = row.get("year"), row.get("tests"), row.get("count", 1)
    period = row.get("period", 1.0 if isinstance(year, Year) else None)
    if period is None and tests is None:
        column = next(c for c in ("period", "tests", "year") if c in row.places)
        message = 'this is not a calendar year. Write one, as in 2019, or add a column "period".'
        is_empty = column not in row
        raise InputError(
            row.fault(column, "the cell is empty. Fill it in." if is_empty else message)
        )
    if "failures" not in row:
        raise InputError(row.fault("failures", "the cell is empty. Fill it in."))
    if row["failures"] and not count:
        raise InputError(row.fault("count", "no units cannot have failures. Correct the count."))
    if period is None and row["failures"] > tests * count:
        raise InputError(row.fault("failures", "there are more failures than tests. Correct one."))
    end = calendar_year(row["date"]) if "date" in row else None
    end = year.year + 1.0 if isinstance(year, Year) else end
    age = row.get("age")
    has_dates = age is not None and "installed" in row and "date" in row
    if has_dates and (fault := age_conflict(row, age, row["installed"], row["date"])):
        raise InputError(fault)
    if age is None and end and "installed" in row:
        age = end - calendar_year(row["installed"])
    return FailureCount(period, row["failures"], count, tests, row.get("test"), age, end, row.place)


def count_notes(groups: Mapping[str, Sequence[Row]]) -> Iterator[str]:
    """What to say of each component's rows."""
    rows = [row for own in groups.values() for row in own]
    if any("period" not in row and "year" in row for row in rows):
        yield "Each row is read as one whole calendar year of watching."
    for name, own in groups.items():
        years = {
            r["year"].year for r in own if "period" not in r and isinstance(r.get("year"), Year)
        }
        if years and (gaps := sorted(set(range(min(years), max(years))) - years)):
            yield (
                f"{name} has no row for {listed(list(map(str, gaps)))}, so that time is not "
                "counted. If nothing failed then, add rows with 0 failures."
            )
    if (longest := max((row.get("period", 0) for row in rows), default=0)) > OLDEST:
        yield (
            f"The periods reach {longest:,.0f} years. If they are in another unit, name it in the "
            'header, as in "period (h)".'
        )
