"""Dates as people write them. Whether 01/02/2024 puts the day first, only its file can tell."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from dormant.model.errors import InputError, KeyPath, quoted
from dormant.model.values.kinds import Duration, Reading, Schema

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_TIME = re.compile(r"[t ]\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d?)\2(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})")
_YEAR = r"(18|19|20|21)\d\d"
_PARTED = re.compile(r"\d{4}([-/.])\d\d?\1\d\d?")
_NAMED = (
    re.compile(r"(?P<d>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?P<m>[a-z]{3,9})\.?,?[-/ ]?(?P<y>\d{4})"),
    re.compile(r"(?P<m>[a-z]{3,9})\.? (?P<d>\d\d?)(?:st|nd|rd|th)?,? (?P<y>\d{4})"),
)


@dataclass(frozen=True)
class Date:
    """The kind of a column of dates. Each is read as a `datetime.date`."""

    day_first: bool | None = None
    only_years: bool = False

    def fitted(self, cells: Iterable[Any], all_dates: Iterable[Any]) -> "Date":
        """This kind, with what its column and all the file's dates show about their form."""
        texts = [_tidy(cell) for cell in cells]
        matches = (_YEAR_LAST.fullmatch(_tidy(cell)) for cell in all_dates)
        pairs = [(int(m[1]), int(m[3])) for m in matches if m]
        orders = {one > 12 for one, two in pairs if (one > 12) != (two > 12)}
        only_years = bool(texts) and all(re.fullmatch(_YEAR, text) for text in texts)
        return Date(orders.pop() if len(orders) == 1 else None, only_years)

    def read(self, value: Any, path: KeyPath, reading: Reading) -> date:
        if isinstance(value, date):
            return value.date() if isinstance(value, datetime) else value
        try:
            return date(*self._parts(_tidy(value)))
        except InputError:
            raise
        except ValueError:
            message = f"{quoted(value)} is not a full date. Write it as in 2024-03-31."
            raise InputError(message) from None

    def _parts(self, text: str) -> tuple[int, int, int]:
        if self.only_years:
            return int(text), 1, 1
        if (match := _YEAR_FIRST.fullmatch(text)) and len(text) >= 8:
            return int(match[1]), int(match[3]), int(match[4])
        if match := _YEAR_LAST.fullmatch(text):
            one, two, year = int(match[1]), int(match[3]), int(match[4])
            day_first = one > 12 if max(one, two) > 12 or one == two else self.day_first
            if day_first is None and match[2] != ".":
                raise InputError(
                    f"{quoted(text)} is ambiguous: the day or the month may come first. "
                    f"Write {year}-{two:02}-{one:02} or {year}-{one:02}-{two:02}."
                )
            return (year, one, two) if day_first is False else (year, two, one)
        if match := _NAMED[0].fullmatch(text) or _NAMED[1].fullmatch(text):
            return int(match["y"]), _MONTHS.index(match["m"][:3]) + 1, int(match["d"])
        raise ValueError(text)

    def write(self, value: date) -> str:
        return value.isoformat()

    def schema(self) -> Schema:
        return {"type": "string", "format": "date"}


class Year(date):
    """A calendar year that was given alone. As a date, it is its first day."""


@dataclass(frozen=True)
class DateOr:
    """The kind of a column whose cells are durations, dates or calendar years."""

    duration: Duration
    dates: Date = Date()

    def fitted(self, cells: Iterable[Any], all_dates: Iterable[Any]) -> "DateOr":
        return DateOr(self.duration, self.dates.fitted((), all_dates))

    def date_in(self, value: Any, unit: str | None) -> date | None:
        """The date in a cell whose bare numbers have this unit; None if it is no date."""
        text = _tidy(value)
        if unit in (None, "y") and re.fullmatch(rf"{_YEAR}(\.0)?", text):
            return Year(int(text[:4]), 1, 1)
        is_date = isinstance(value, date) or any(
            form.fullmatch(text) for form in (_YEAR_LAST, *_NAMED, _PARTED)
        )
        return self.dates.read(value, (), Reading(bare=True)) if is_date else None

    def read(self, value: Any, path: KeyPath, reading: Reading) -> date | float:
        return self.date_in(value, None) or self.duration.read(value, path, reading)

    def write(self, value: date | float) -> Any:
        return value.isoformat() if isinstance(value, date) else self.duration.write(value)

    def schema(self) -> Schema:
        return {"anyOf": [self.dates.schema(), self.duration.schema()]}


def looks_like_date(text: str) -> bool:
    """Whether a spreadsheet may have made this of a number, as it makes ``01-May`` of ``1.5``."""
    month = f"({'|'.join(_MONTHS)}|mai|mrz|okt|dez)[a-z]*\\.?"
    forms = rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}|\d\d?[-. ]+{month}([- ]\d+)?|{month}[- ]\d+"
    return bool(re.fullmatch(forms, _tidy(text)))


def _tidy(value: Any) -> str:
    return _TIME.sub("", " ".join(str(value)[:100].lower().split()))
