"""Ages from dates, and rows in which an age and its dates disagree."""

import calendar
from datetime import date

from dormant.formats.tables.reader import Row
from dormant.model.errors import Fault


def calendar_year(day: date) -> float:
    """A date as a year with its fraction, such that anniversaries lie whole years apart."""
    days = day.timetuple().tm_yday - 1
    if calendar.isleap(day.year) and days >= 59:
        return day.year + (days - (1 if days > 59 else 0.5)) / 365
    return day.year + days / 365


def age_conflict(row: Row, age: float, installed: date, day: date) -> Fault | None:
    """The fault of an age that is further from its dates than rounding explains."""
    between = calendar_year(day) - calendar_year(installed)
    in_whole_years = age == round(age) or any(d.month == d.day == 1 for d in (installed, day))
    if abs(age - between) <= (1 if in_whole_years else 0.5):
        return None
    return row.fault(
        "age",
        f"the age is {age:.4g} y, but from {installed} to {day} is {between:.4g} y. Correct one, "
        'or begin the header of the column that is not meant with "note".',
    )
