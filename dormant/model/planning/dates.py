"""Dates as times in years from the model's start, and back.

Every month is a twelfth of a year, so a monthly or yearly test keeps to its part of the month.
"""

import math
from calendar import monthrange
from collections.abc import Collection
from datetime import date, timedelta

from dormant.model.values.quantities import SAME_INSTANT

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


def time_of(start: date | None, when: date | float) -> float:
    """The years from `start` to a date. A number is such a time already."""
    if not isinstance(when, date):
        return when
    assert start, "a checked model has no date without a start"
    months = 12 * (when.year - start.year) + when.month - start.month
    return (months + _part_of_month(when) - _part_of_month(start)) / 12


def date_of(start: date, years: float) -> date:
    """The day nearest to a time."""
    months = 12 * (start.year + time_of_year(start) + years)
    if not 12 <= months < 12 * date.max.year:
        return date.max if years > 0 else date.min
    year, month = divmod(math.floor(months + SAME_INSTANT), 12)
    days = (months - 12 * year - month) * monthrange(year, month + 1)[1]
    return date(year, month + 1, 1) + timedelta(math.floor(days + 0.5))


def time_of_year(start: date | None) -> float:
    """How far into its calendar year time 0 lies. Without a start, it is 1 January."""
    return (start.month - 1 + _part_of_month(start)) / 12 if start else 0.0


def firsts_of_months(
    start: date | None, life: float, months: Collection[int] | None = None
) -> list[float]:
    """The times of the 1sts on which a round may fall, in these months or in all."""
    origin, earliest = time_of_year(start), -SAME_INSTANT if start else SAME_INSTANT
    allowed = (k for k in range(math.ceil(12 * life) + 13) if not months or k % 12 + 1 in months)
    times = ((k - 12 * origin) / 12 for k in allowed)
    return [t if t >= SAME_INSTANT else 0.0 for t in times if earliest <= t <= life - SAME_INSTANT]


def _part_of_month(day: date) -> float:
    return (day.day - 1) / monthrange(day.year, day.month)[1]
