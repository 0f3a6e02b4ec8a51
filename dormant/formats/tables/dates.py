"""Dates as people write them. Whether 01/02/2024 puts the day first, only its file can tell."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from dormant.model.errors import InputError, KeyPath, quoted
from dormant.model.planning.dates import MONTHS
from dormant.model.values.kinds import Duration, Reading, Schema
from dormant.model.values.quantities import is_calendar_year

_DAY_ZERO = date(1899, 12, 30)  # a spreadsheet counts days from here
_MONTHS = [name[:3].lower() for name in MONTHS]
_MONTH = rf"(?P<m>(?:{'|'.join(_MONTHS)})[a-z]{{0,6}})\.?"
_DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th|\.)?"
_TIME = re.compile(r"[t ]\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\.?,? ")
_YEAR_LAST = re.compile(r"(?<![\d./-])(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})\b")
_DAYS = (
    re.compile(r"(?P<y>\d{4})([-/.])(?P<m>\d\d?)\2(?P<d>\d\d?)"),
    re.compile(rf"{_DAY}(?: of)?[-/ ]?{_MONTH},?[-/ ]?(?P<y>\d{{4}})"),
    re.compile(rf"{_MONTH}[-/ ]{_DAY}(?:, ?|[-/ ])(?P<y>\d{{4}})"),
    re.compile(rf"(?P<y>\d{{4}})[-/ ]{_MONTH}[-/ ]{_DAY}"),
)
_COMPACT = re.compile(r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)")
_WHOLE_MONTHS = (
    re.compile(r"(?P<y>[12]\d{3})[-/](?P<m>\d\d?)"),
    re.compile(r"(?P<m>\d\d?)[-/](?P<y>(?:18|19|20|21)\d\d)"),
    re.compile(rf"{_MONTH},?[-/ ]?(?P<y>\d{{4}})"),
    re.compile(rf"(?P<y>\d{{4}})[-/ ]{_MONTH}"),
)
_WHOLE_YEAR = re.compile(r"(?P<y>[12]\d{3})(?:\.0)?")


@dataclass(frozen=True)
class DayOrder:
    """Whether a file puts the day before the month, and one of its dates that shows it."""

    day_first: bool | None = None
    shown_by: str = ""


def day_order(cells: Iterable[Any]) -> DayOrder:
    """The order that most of these cells' dates show."""
    shown: dict[bool, list[str]] = {}
    for match in (m for cell in cells if isinstance(cell, str) for m in _YEAR_LAST.finditer(cell)):
        if (int(match[1]) > 12) != (int(match[3]) > 12):
            shown.setdefault(int(match[1]) > 12, []).append(match[0])
    if not shown:
        return DayOrder()
    day_first = max(shown, key=lambda order: len(shown[order]))
    return DayOrder(day_first, shown[day_first][0])


class Year(date):
    """A calendar year that was given alone. As a date, it is its first day."""


def read_date(value: Any, order: DayOrder) -> date:
    """A cell's date. A month or a year alone stands for its first day."""
    if isinstance(value, date):
        day = value.date() if isinstance(value, datetime) else value
        if is_calendar_year(year := (day - _DAY_ZERO).days):
            raise InputError(
                f"the cell holds {day}, which is what a spreadsheet makes of {year} in a cell "
                f"formatted as a date. Type {year}-01-01; or format the cell as text."
            )
        return day
    text = _tidy(value)
    forms = (*_DAYS, _COMPACT, *_WHOLE_MONTHS)
    if (span := re.fullmatch(r"\d\d(\d\d)/(\d\d)", text)) and int(span[2]) == int(span[1]) + 1:
        raise InputError(f"{quoted(value)} may be two years. Write one date, as in 2024-03-31.")
    try:
        if match := _WHOLE_YEAR.fullmatch(text):
            return Year(int(match["y"]), 1, 1)
        if match := _YEAR_LAST.fullmatch(text):
            return _in_order(match, order)
        if match := next(filter(None, (form.fullmatch(text) for form in forms)), None):
            month = int(match["m"]) if match["m"].isdigit() else _MONTHS.index(match["m"][:3]) + 1
            return date(int(match["y"]), month, int(match.groupdict().get("d", 1)))
    except InputError:
        raise
    except ValueError:
        pass
    cure = "Write it as in 2024-03-31, with all four figures of the year."
    if is_day_number(text):
        meant = _DAY_ZERO + timedelta(int(text[:5]))
        cure = f"If it is a spreadsheet's number for {meant}, format the cell as a date."
    raise InputError(f"{quoted(value)} is not a date. {cure}")


def _in_order(match: re.Match[str], order: DayOrder) -> date:
    one, two, year = int(match[1]), int(match[3]), int(match[4])
    day_first = order.day_first
    if (one > 12) != (two > 12):
        day_first = one > 12
        if order.day_first not in (None, day_first):
            this, other = ("day", "month") if day_first else ("month", "day")
            raise InputError(
                f"{quoted(match[0])} puts the {this} first, but {quoted(order.shown_by)} puts the "
                f"{other} first. Write every date in one order, best as in 2024-03-31."
            )
    elif day_first is None and match[2] != "." and one != two and one <= 12:
        raise InputError(
            f"{quoted(match[0])} is ambiguous: the day or the month may come first. "
            f"Write {year}-{two:02}-{one:02} or {year}-{one:02}-{two:02}."
        )
    return date(year, one, two) if day_first is False else date(year, two, one)


def is_year(value: Any) -> bool:
    """Whether a cell holds just a number such as 1985."""
    match = _WHOLE_YEAR.fullmatch(_tidy(value))
    return bool(match and is_calendar_year(int(match["y"])))


def is_partial(value: Any) -> bool:
    """Whether a cell holds a year or a month, with no day."""
    return any(form.fullmatch(_tidy(value)) for form in (_WHOLE_YEAR, *_WHOLE_MONTHS))


def is_day_number(value: Any) -> bool:
    """Whether a cell may hold a spreadsheet's number for a date, such as 46280."""
    return bool(re.fullmatch(r"[1-7]\d{4}(\.\d+)?", _tidy(value)))


def is_date(value: Any) -> bool:
    """Whether a cell is meant as a day or a month, rightly written or not."""
    text = _tidy(value)
    forms = (_YEAR_LAST, *_DAYS, *_WHOLE_MONTHS)
    return isinstance(value, date) or looks_like_date(text) or any(f.fullmatch(text) for f in forms)


def may_be_swapped(cells: Iterable[Any]) -> bool:
    """Whether a spreadsheet seems to have taken these dates in the wrong order.

    It then makes dates of those whose day could be a month, and leaves the others as text.
    """
    cells = list(cells)
    real = [cell for cell in cells if isinstance(cell, date)]
    could_swap = all(d.day <= 12 for d in real) and any(d.day != d.month for d in real)
    return could_swap and day_order(cells).day_first is not None


@dataclass(frozen=True)
class Date:
    """The kind of a column of days, months or years. Each is read as a `datetime.date`."""

    def read(self, value: Any, path: KeyPath, reading: Reading) -> date:
        return read_date(value, DayOrder())

    def write(self, value: date) -> str:
        return value.isoformat()

    def schema(self) -> Schema:
        return {"type": "string", "format": "date"}


@dataclass(frozen=True)
class DateOr:
    """The kind of a column whose cells are durations, dates or calendar years."""

    duration: Duration

    def read(self, value: Any, path: KeyPath, reading: Reading) -> date | float:
        if is_date(value) or is_year(value):
            return read_date(value, DayOrder())
        return self.duration.read(value, path, reading)

    def write(self, value: date | float) -> Any:
        return value.isoformat() if isinstance(value, date) else self.duration.write(value)

    def schema(self) -> Schema:
        return {"anyOf": [Date().schema(), self.duration.schema()]}


def looks_like_date(text: str) -> bool:
    """Whether a spreadsheet may have made this of a number, as it makes ``01-May`` of ``1.5``."""
    month = f"({'|'.join(_MONTHS)}|mai|mrz|okt|dez)[a-z]*\\.?"
    forms = rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}|\d\d?[-. ]+{month}([- ]\d+)?|{month}[- ]\d+"
    return bool(re.fullmatch(forms, _tidy(text)))


def split_dates(text: str) -> list[str]:
    """The dates or durations in one cell. The comma in ``May 3, 2027`` parts nothing."""
    text = re.sub(
        r"(?i)\b([a-z]{3,9}\.?(?: \d\d?(?:st|nd|rd|th)?)?), ?(?=\d{4}\b(?![-/.]))", _joined, text
    )
    marks = r"[;\n]|,\s|(?<=[a-z]),|(?<=\d{4}),|,(?=\d{4}-)|(?<=\d) (?=\d{4}-\d)| and "
    return [item for piece in re.split(marks, text.strip("[]")) if (item := piece.strip())]


def _joined(match: re.Match[str]) -> str:
    return f"{match[1]} " if match[1][:3].lower() in _MONTHS else match[0]


def _tidy(value: Any) -> str:
    text = " ".join(str(value)[:100].lower().replace("\u2013", "-").split())
    return _WEEKDAY.sub("", _TIME.sub("", text))
