"""The kinds of value that a dated plan needs: dates, months, ``never``, ``today`` and discounts."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from dormant.model.errors import InputError, KeyPath, plain_key, quoted, unknown
from dormant.model.planning.dates import MONTHS
from dormant.model.values import quantities
from dormant.model.values.kinds import Duration, Number, Reading, Schema, scalar

NEVER = math.inf
"""The interval of a test that is not done."""
TODAY = "today"
"""In place of a limit: the figure that the file's own plan has."""

_DATE = re.compile(r"(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:[T ]00:00(?::00)?)?)?)?", re.ASCII)
_DATE_SCHEMA: Schema = {
    "type": "string",
    "pattern": r"^\d{4}(-\d\d?){0,2}$",
    "examples": ["2027-04"],
}
_YEAR_SCHEMA: Schema = {"type": "integer", "minimum": 1000, "maximum": 9999}
_NEVER_SCHEMA: Schema = {"enum": ["never"]}


@dataclass(frozen=True)
class CalendarDate:
    """``2027-04-15``; or ``2027-04`` or ``2027``, for their first day. It is a `datetime.date`.

    With `never`, that word may stand in its place, and stays text.
    """

    never: bool = False

    def read(self, value: Any, path: KeyPath, reading: Reading) -> date | str:
        if isinstance(value, date):
            return value.date() if isinstance(value, datetime) else value
        text = str(scalar(value, "a date, such as 2027-04-15")).strip()
        if self.never and plain_key(text) == "never":
            return "never"
        if not (match := _DATE.fullmatch(text)):
            cure = "Write the year first, as in 2027-04-15, 2027-04 or 2027"
            raise InputError(f"{quoted(text)} is not a date. {cure}{', or never' * self.never}.")
        try:
            return date(*(int(part or 1) for part in match.groups()))
        except ValueError:
            message = f"there is no such date as {text}. Write the year, the month, then the day."
            raise InputError(message) from None

    def write(self, value: date | str) -> str:
        return str(value)

    def schema(self) -> Schema:
        return {"anyOf": [_DATE_SCHEMA, _YEAR_SCHEMA, *[_NEVER_SCHEMA] * self.never]}


@dataclass(frozen=True)
class Time:
    """A date, or a duration from time 0.

    One that is `listed`, as a test's dates are, may also be a bare year, or lie before time 0.
    """

    listed: bool = False

    def read(self, value: Any, path: KeyPath, reading: Reading) -> date | float:
        text = str(scalar(value, "a date or a duration, such as 2027-04 or 18 mo")).strip()
        is_year = bool(re.fullmatch(r"[12]\d{3}", text))
        if is_year and not self.listed and (isinstance(value, str) or not reading.bare):
            raise InputError(bare_year(text))
        is_date = re.match(r"\d{1,4}[-/]\d\d?[-/]\d|\d{4}[-/]\d|\d\d?\.\d\d?\.\d{4}$", text)
        if isinstance(value, date) or is_date or (is_year and self.listed):
            day = CalendarDate().read(value, path, reading)
            assert isinstance(day, date)
            return day
        if self.listed:
            return quantities.parse_duration(value, reading.bare)
        return Duration(above=False).read(value, path, reading)

    def write(self, value: date | float) -> str:
        return str(value) if isinstance(value, date) else quantities.write_duration(value)

    def schema(self) -> Schema:
        duration = Duration().schema()
        if self.listed:
            duration["pattern"] = duration["pattern"].replace("[0-9.]+", "-?[0-9.]+", 1)
        return {"anyOf": [duration, _DATE_SCHEMA, *[_YEAR_SCHEMA] * self.listed]}


def bare_year(year: object) -> str:
    """The message for a year that stands where a date or a duration may."""
    return f'"{year}" may be a year or a duration. Write a date, as in {year}-04, or add a unit.'


@dataclass(frozen=True)
class Interval(Duration):
    """A duration, or ``never``, which is infinity in Python and null in JSON."""

    def read(self, value: Any, path: KeyPath, reading: Reading) -> float:
        if plain_key(value) == "never" or (isinstance(value, float) and value == NEVER):
            return NEVER
        return super().read(value, path, reading)

    def write(self, value: float) -> str:
        return "never" if value == NEVER else super().write(value)

    def schema(self) -> Schema:
        return {"anyOf": [super().schema(), _NEVER_SCHEMA]}


@dataclass(frozen=True)
class Months:
    """``[Aug, Sep]``, ``Apr-Nov`` or ``april; may``, as the months' numbers from 1 to 12."""

    def read(self, value: Any, path: KeyPath, reading: Reading) -> tuple[int, ...]:
        is_list = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
        items = value if is_list else [value]
        texts = [str(scalar(item, "months, as in [Aug, Sep, Oct]")) for item in items]
        months = tuple(dict.fromkeys(month for text in texts for month in _months_in(text)))
        if not months:
            raise InputError("there are no months. Give at least one, as in [Aug, Sep, Oct].")
        return months

    def write(self, value: tuple[int, ...]) -> list[str]:
        return [MONTHS[month - 1][:3] for month in value]

    def schema(self) -> Schema:
        month = {"type": ["string", "integer"], "examples": [name[:3] for name in MONTHS]}
        return {"anyOf": [{"type": "array", "items": month, "minItems": 1}, month]}


def _months_in(text: str) -> Iterator[int]:
    joined = re.sub(r"\s*(?:[-\u2013\u2014]|\bto\b|\bthrough\b)\s*", "-", text.lower()[:500])
    for item in filter(None, re.split(r"[\s,;&\[\]]+|\band\b", joined)):
        first, dash, last = item.partition("-")
        begin, end = _month(first), _month(last if dash else first)
        yield from ((begin + step) % 12 + 1 for step in range((end - begin) % 12 + 1))


def _month(word: str) -> int:
    """Counted from 0."""
    word = word.rstrip(".")
    for index, name in enumerate(MONTHS):
        if word.lstrip("0") == str(index + 1) or (len(word) > 2 and name.lower().startswith(word)):
            return index
    raise InputError(unknown("month", word.capitalize(), (name[:3] for name in MONTHS)))


@dataclass(frozen=True)
class Limit(Number):
    """A number, or the word ``today``, which stays text."""

    def read(self, value: Any, path: KeyPath, reading: Reading) -> Any:
        return TODAY if plain_key(value) == TODAY else super().read(value, path, reading)

    def write(self, value: Any) -> Any:
        return value if value == TODAY else super().write(value)

    def schema(self) -> Schema:
        return {"anyOf": [super().schema(), {"enum": [TODAY]}]}


@dataclass(frozen=True)
class Discount(Number):
    """A yearly rate: ``0.035`` or ``3.5%``."""

    high: float = 1.0

    def read(self, value: Any, path: KeyPath, reading: Reading) -> float:
        rate = quantities.parse_number(scalar(value, "a rate, such as 3.5%"))
        if 1 <= rate < 100 and "%" not in str(value):
            raise InputError(
                f"{quoted(value)} would be {rate:.0%} a year. Write {rate:g}% or {rate / 100:g}."
            )
        return super().read(value, path, reading)

    def schema(self) -> Schema:
        return {"anyOf": [super().schema(), {"type": "string", "pattern": r"^[0-9.]+ ?%$"}]}
