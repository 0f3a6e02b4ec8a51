"""One cell of a table, read as the kind of value that its column holds."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, time, timedelta
from typing import Any

from dormant.formats.tables.dates import (
    Date,
    DateOr,
    DayOrder,
    is_date,
    is_day_number,
    is_year,
    looks_like_date,
    read_date,
    split_dates,
)
from dormant.formats.tables.grids import Percent, Unreadable
from dormant.model.errors import InputError, plain_key, quoted
from dormant.model.values import quantities
from dormant.model.values.kinds import Duration, Flag, Kind, ListOf, Number, Rate, Reading, Text
from dormant.model.values.planning_kinds import (
    TODAY,
    CalendarDate,
    Interval,
    Limit,
    Months,
    Time,
    bare_year,
)

_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "t", "1", "oui", "vrai", "wahr"), True),
    **dict.fromkeys(("false", "no", "n", "f", "0", "non", "faux", "falsch"), False),
}
_WORDS = ("never", TODAY)
_ALL_YEAR = ("all", "any", "all_year", "year_round", "any_time")
_NO_VALUE = ("-", "\u2013", "\u2014", "n/a", "na")
_ERRORS = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|#+)")
_ACCOUNTING_ZERO = re.compile(r"[$€£¥]\s*-|-\s*[$€£¥]")
_QUOTED = re.compile(r'"(?:[^"]|"")*"')


class Compound(ABC):
    """The kind of a cell that holds several values. Its header's unit is for the kind `number`."""

    number: Kind
    no_value: tuple[str, ...] = ()  # words that leave the cell empty

    @abstractmethod
    def read_cell(self, value: Any, reader: "CellReader") -> Any:
        """The cell's clean value. `reader` reads a `number`."""


def item_of(kind: Kind) -> Kind:
    """The kind of a list's items, or of the numbers in a column that also takes other things."""
    kind = kind.item if isinstance(kind, ListOf) else kind
    if isinstance(kind, DateOr | Time):
        return kind.duration if isinstance(kind, DateOr) else Duration(above=False)
    return kind.number if isinstance(kind, Compound) else kind


def takes_dates(kind: Kind) -> bool:
    kind = kind.item if isinstance(kind, ListOf) else kind
    return isinstance(kind, Date | DateOr | CalendarDate | Time)


def is_numeric(kind: Kind) -> bool:
    return isinstance(item_of(kind), Number | Duration | Rate)


def is_blank(value: Any, kind: Kind) -> bool:
    """Whether a cell is empty, or holds a dash or "n/a" in place of a number."""
    words = (*_NO_VALUE, *kind.no_value) if isinstance(kind, Compound) else _NO_VALUE
    is_dash = isinstance(value, str) and value.lower() in words
    return value is None or (is_dash and not isinstance(item_of(kind), Text))


def decimal_mark(texts: Iterable[str], delimiter: str) -> str | None:
    """What a table's numbers show of its decimal mark, as `quantities.parse_number` takes it."""
    marks, has_thousands = set(), False
    for digits in (d for text in texts for d in re.findall(r"\d[\d.,]*\d", text[:200])):
        if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits):
            continue
        if match := re.fullmatch(r"\d+([.,])\d+", digits):
            marks.add(match[1])
        elif match := re.fullmatch(r"\d{1,3}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", digits):
            marks.add("," if match[1] == "." else ".")
            has_thousands = True
    if marks == {","}:
        return ","
    if marks == {"."}:
        return "." if has_thousands else None
    return quantities.EITHER_MARK if marks or delimiter == ";" else None


@dataclass(frozen=True)
class CellReader:
    """`unit` is that of the column's bare numbers: a unit of time, or ``%``.

    `decimal` and `order` are the file's. With `no_years`, a bare 1985 is refused as a duration.
    """

    kind: Kind
    unit: str | None = None
    decimal: str | None = None
    order: DayOrder = field(default_factory=DayOrder)
    no_years: bool = False

    def takes(self, value: Any) -> bool:
        try:
            self.read(value)
        except InputError:
            return False
        return True

    def read(self, value: Any) -> Any:
        """The clean value, with times in years. Raises `InputError`."""
        if isinstance(value, Unreadable):
            raise InputError(value.message)
        if isinstance(value, str) and _ERRORS.fullmatch(value) and self.kind != Text():
            raise InputError(f"the cell shows the error {value}. Correct it, or type the value.")
        if isinstance(self.kind, Compound):
            return self.kind.read_cell(value, replace(self, kind=self.kind.number))
        if not isinstance(self.kind, ListOf):
            return self._item(value, self.kind)
        items = [self._item(item, self.kind.item) for item in self._split(value)]
        return self.kind.read(items, (), Reading(bare=True))

    def _item(self, value: Any, kind: Kind) -> Any:
        if isinstance(kind, Interval | Limit | CalendarDate) and plain_key(value) in _WORDS:
            return kind.read(value, (), Reading(bare=True))
        if takes_dates(kind):
            return self._date_or_time(value, kind)
        if isinstance(kind, Months) and isinstance(value, date | float):
            if isinstance(value, date):
                raise InputError(
                    f"the cell holds the date {value:%Y-%m-%d}, which a spreadsheet may have made "
                    "of months. Write their names, as in Apr-Nov."
                )
            value = f"{value:g}"
        if isinstance(kind, Months):
            value = "Jan-Dec" if plain_key(value) in _ALL_YEAR else re.sub("[/+]", ";", str(value))
        if isinstance(kind, Flag):
            word = re.sub(r"^([01])[.,]0+$", r"\1", plain_key(value))
            if word not in _FLAGS:
                raise InputError(f"{quoted(value)} is not yes or no. Write one of the two.")
            return _FLAGS[word]
        if isinstance(kind, Text) and kind.name and isinstance(value, date | time | timedelta):
            raise InputError(
                f"{quoted(value)} is a date or a time of day, which a spreadsheet may have made "
                "of a name. Format the cell as text, and type it again."
            )
        if isinstance(kind, Text) and isinstance(value, float) and value.is_integer():
            value = int(value)
        if not is_numeric(kind):
            return kind.read(value, (), Reading(bare=True))
        number = self._number(value, kind)
        if self.no_years and self.unit == "y" and is_year(value):
            raise InputError(quantities.year_for_duration(f"{number:g}"))
        try:
            return kind.read(number, (), Reading(bare=True))
        except InputError as error:  # quote the cell as it was typed
            raise InputError(str(error).replace(quoted(number), quoted(value), 1)) from None

    def _date_or_time(self, value: Any, kind: Kind) -> date | float:
        if isinstance(kind, Date | CalendarDate):
            return read_date(value, self.order)
        is_lone_year = self.unit in (None, "y") and is_year(value)
        if is_lone_year and isinstance(kind, Time) and not kind.listed:
            raise InputError(bare_year(str(value)[:4]))
        is_serial = isinstance(kind, Time) and self.unit in (None, "y") and is_day_number(value)
        if is_lone_year or is_serial or is_date(value):
            return read_date(value, self.order)
        if isinstance(kind, Time) and kind.listed:  # it may lie before time 0
            return self._number(value, Duration())
        return self._item(value, item_of(kind))

    def _number(self, value: Any, kind: Kind) -> float:
        if isinstance(value, date | time | timedelta) or looks_like_date(str(value)):
            raise InputError(
                f"{quoted(str(value).removesuffix(' 00:00:00'))} is a date or a time of day, "
                "which a spreadsheet may have made of a number. Format the cell as a number, "
                "and type it again."
            )
        if isinstance(kind, Number):
            is_zero = _ACCOUNTING_ZERO.fullmatch(str(value))
            number = 0.0 if is_zero else quantities.parse_number(value, self.decimal)
            is_share = isinstance(value, Percent) or "%" in str(value)
            if kind.high == 100:  # an index out of 100 is itself a percentage
                return round(number * 100, 9) if is_share else number
            return number / 100 if self.unit == "%" and not is_share else number
        parse = quantities.parse_rate if isinstance(kind, Rate) else quantities.parse_duration
        return parse(value, decimal=self.decimal, unit=self.unit)

    def _split(self, value: Any) -> list[Any]:
        if not isinstance(value, str):
            return [value]
        if not is_numeric(self.kind):
            return split_names(value)
        if takes_dates(self.kind):
            return [] if plain_key(value) == "none" else split_dates(value)
        text = value.removeprefix("[").removesuffix("]")
        items = [x.strip() for x in re.split(r"[;\n*\u00d7]|,\s| x |(?<=[a-z]),", text)]
        if len(items) == 1 and re.fullmatch(r"[1-9]\d*,\d+", text) and self.decimal != ",":
            raise InputError(
                f"{quoted(value)} is ambiguous: it may be one number or two. "
                f"Write {text.replace(',', '.')} or {text.replace(',', '; ')}."
            )
        return [item for item in items if item]


def split_names(text: str) -> list[str]:
    """Names parted by semicolons or line breaks, or else by commas. Quotes protect a name."""
    marks = ";\n" if re.search("[;\n]", _QUOTED.sub("", text)) else ","
    pattern = rf"\s*(?:({_QUOTED.pattern})[ \t]*(?=[{marks}]|$)|([^{marks}]+))"
    names = (q[1:-1].replace('""', '"') or bare.strip() for q, bare in re.findall(pattern, text))
    return [name for name in names if name]


def join_names(names: Iterable[str]) -> str:
    """The text that `split_names` reads back."""
    return "; ".join(
        '"' + name.replace('"', '""') + '"' if re.search('[,;"]', name) else name for name in names
    )
