"""Figures in a person's units. Every view takes its wording of numbers from here."""

import math
from collections.abc import Callable
from datetime import date

from dormant.model.planning.dates import MONTHS

A_MEASURE = {
    "average": "an average unavailability",
    "worst_year": "a worst year",
    "peak": "a peak",
    "yearly": "a yearly probability of a flood not passed",
    "worst_yearly": "a worst year's probability of a flood not passed",
    "spending": "test spending a year",
    "spending_in_year": "test spending in one year",
}


def duration(years: float) -> str:
    """``3 mo``, ``12.6 mo``, ``5.32 y``: three figures, in the unit that a planner would use."""
    if years == math.inf:
        return "never"
    if years >= 2 or round(years * 2, 9) in (2, 3):
        return f"{_not_falsely_whole(years)} y"
    if years * 12 > 0.9995:
        return f"{_not_falsely_whole(years * 12)} mo"
    return f"{figure(years * 365)} d" if years * 365 > 0.9995 else f"{figure(years * 8760)} h"


def _not_falsely_whole(value: float) -> str:
    """Tests every 1 and 1.002 months drift apart, and so find more than two monthly ones."""
    digits = 3
    while digits < 7 and "." not in figure(value, digits) and abs(value / round(value) - 1) > 1e-6:
        digits += 1
    return figure(value, digits)


def at_most(years: float) -> str:
    """A duration that is rounded down, so that what is printed is still allowed."""
    return _rounded(years, math.floor, 1e-9)


def at_least(years: float) -> str:
    """A duration that is rounded up."""
    return _rounded(years, math.ceil, -1e-9)


def _rounded(years: float, way: Callable[[float], int], slack: float) -> str:
    if years == math.inf:
        return duration(years)
    per_year = 1 if years >= 2 else next((n for n in (12, 365) if years * n >= 1 - 1e-9), 8760)
    scale = per_year * 10 ** (2 - math.floor(math.log10(years * per_year)))
    return duration(way(years * scale * (1 + slack)) / scale)


def day(when: date) -> str:
    """``1 Apr 2027``, which no reader can take for another day."""
    return f"{when.day} {MONTHS[when.month - 1][:3]} {when.year}"


def month(when: date) -> str:
    return f"{MONTHS[when.month - 1]} {when.year}"


def figure(value: float, digits: int = 3) -> str:
    """A number to so many significant figures, with no digits lost before the point."""
    if math.isinf(value):
        return "infinite"
    return f"{value:,.0f}" if 10**digits - 0.5 <= abs(value) < 1e12 else f"{value:.{digits}g}"


def probability(value: float) -> str:
    return f"{value:.3e}" if 0 < value < 1e-4 else f"{value:.4g}"


def odds(chance: float) -> str:
    """A yearly probability, with the years in which that happens once."""
    once = f" (1 in {figure(1 / chance)} years)" if 1e-12 < chance < 0.5 else ""
    return probability(chance) + once


def percent(share: float, signed: bool = False) -> str:
    """Two figures; but more where two would make nearly all look like all."""
    digits = 4 if 0.995 <= abs(share) < 1 else 2
    return f"{'+' if signed and share > 0 else ''}{figure(100 * share, digits)}%"


def money(amount: float, currency: str) -> str:
    """``$1,200`` for a symbol, and ``1,200 CHF`` for a word."""
    size = abs(amount)
    digits = (
        f"{size:,.2f}" if 0 < size < 10 else figure(size, 6) if size >= 1e12 else f"{size:,.0f}"
    )
    sign = "-" if amount < 0 else ""
    return f"{sign}{digits} {currency}" if currency[-1:].isalpha() else f"{sign}{currency}{digits}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def shortened(text: str, most: int = 32) -> str:
    """The text without its middle, if it is too long: names often differ only at their ends."""
    tail = most // 3
    return text if len(text) <= most else f"{text[: most - tail - 1]}…{text[-tail:]}"
