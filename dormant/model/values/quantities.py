"""Numbers, durations and rates as people write them. Inside the package, time is in years."""

import math
import re

from dormant.model.errors import InputError, quoted

SAME_INSTANT = 1e-9
"""Instants less than this many years apart are one instant."""

EITHER_MARK = "?"
"""The decimal mark of a file in which both ``1,500`` and ``1.500`` are ambiguous."""

PER_YEAR = {"y": 1.0, "mo": 12.0, "w": 365 / 7, "d": 365.0, "h": 8760.0}
_WORDS = {
    "y": "y yr yrs year years",
    "mo": "mo mos mth mths month months",
    "w": "w wk wks week weeks",
    "d": "d day days",
    "h": "h hr hrs hour hours",
}
UNITS = {word: unit for unit, words in _WORDS.items() for word in words.split()}

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_DRESSED = re.compile(
    r"(?P<sign>[+-]?) ?(?P<before>(?:US|CA|AU|NZ|C|A)?\$|[€£¥])? ?"
    r"(?P<digits>[.,]?\d[\d.,' _]*?)(?P<power>e[+-]?\d+)? ?(?P<after>[%$€£¥])?",
    re.IGNORECASE | re.ASCII,
)
_WITH_UNIT = re.compile(r"(?P<number>.*?[\d.%]) ?(?P<per>/|per )? ?(?P<unit>[^\W\d]+)\.?")
_TYPESET = str.maketrans({"\u2212": "-", "\u2019": "'"})


def parse_number(value: object, decimal: str | None = None) -> float:
    """A finite number from a number or from text such as ``80%``, ``$2,000`` or ``0,5``.

    `decimal` is the file's decimal mark, where that is known. Without it, ``1,500`` is refused.
    """
    if isinstance(value, str):
        number = _from_text(_tidy(value), decimal)
    elif isinstance(value, bool) or not hasattr(value, "__float__"):
        raise InputError(f"{quoted(value)} is not a number. Write one, such as 0.5.")
    else:
        try:
            number = float(value)
        except (OverflowError, TypeError):
            number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{quoted(value)} is not a finite number. Write one, such as 0.5.")
    return number


def parse_duration(
    value: object, bare: bool = False, decimal: str | None = None, unit: str | None = None
) -> float:
    """Years from text such as ``18 mo``. With `bare`, a number that is not text means years.

    `unit`, from a column's header, is that of any number that has none of its own.
    """
    number, unit = _quantity(value, bare, decimal, unit, is_rate=False)
    return number / PER_YEAR[unit]


def parse_rate(
    value: object, bare: bool = False, decimal: str | None = None, unit: str | None = None
) -> float:
    """A rate per year from text such as ``2e-6 /h``."""
    number, unit = _quantity(value, bare, decimal, unit, is_rate=True)
    return number * PER_YEAR[unit]


def write_duration(years: float) -> str:
    """A duration for a model file: in the unit that spells it best, with nothing lost."""
    order = ("mo", "y") if 0 < years < 1 and years * 12 == round(years * 12) else ()
    for unit in (*order, *PER_YEAR):
        digits = f"{years * PER_YEAR[unit]:.8g}"
        if float(digits) / PER_YEAR[unit] == years:
            return f"{digits} {unit}"
    return f"{float(years)!r} y"


def write_rate(per_year: float) -> str:
    """A rate for a model file: in the unit that takes the fewest figures, with nothing lost."""
    for figures in range(8):
        for unit in ("y", "h", "d"):
            rate = float(f"{per_year / PER_YEAR[unit]:.{figures}e}")
            if rate * PER_YEAR[unit] == per_year:
                return f"{rate:.8g} /{unit}"
    return f"{float(per_year)!r} /y"


def _tidy(text: str) -> str:
    if len(text) > 200:
        raise InputError(f"{quoted(text)} is too long for a number. Write one, such as 0.5.")
    return " ".join(text.translate(_TYPESET).split())


def _from_text(text: str, decimal: str | None) -> float:
    if decimal in (None, ".") and _PLAIN.fullmatch(text):
        return float(text)
    match = _DRESSED.fullmatch(text)
    digits = match and _without_groups(match, decimal)
    if not match or not digits or not _PLAIN.fullmatch(digits):
        raise InputError(f"{quoted(text)} is not a number. Write one, such as 0.5.")
    number = float(match["sign"] + digits + (match["power"] or ""))
    return number / 100 if match["after"] == "%" else number


def _without_groups(match: re.Match[str], decimal: str | None) -> str | None:
    """The digits with a decimal point and no thousands marks; None if they make no number."""
    digits = match["digits"].strip()
    if one_mark := re.fullmatch(r"([1-9]\d{0,2})([.,])(\d{3})", digits):
        whole, mark, rest = one_mark.groups()
        is_money = match["before"] or match["after"] not in (None, "%")
        if mark == decimal or match["power"] or (mark == "." and not (is_money or decimal)):
            return f"{whole}.{rest}"
        if mark == "," and (decimal == "." or (match["before"] or "€") != "€"):
            return whole + rest
        raise InputError(
            f"{quoted(match[0])} is ambiguous: the {'comma' if mark == ',' else 'point'} may mark "
            f"thousands or decimals. Write {whole}{rest} or {float(f'{whole}.{rest}'):.4f}."
        )
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    grouped = re.fullmatch(r"([1-9]\d{0,2}([.,' _])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?", digits)
    return grouped and f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"


def _quantity(
    value: object, bare: bool, decimal: str | None, unit: str | None, is_rate: bool
) -> tuple[float, str]:
    if bare and not isinstance(value, str):
        return parse_number(value), "y"
    text = _tidy(str(value))
    slash = "/" if is_rate else ""
    kind = "a rate, such as 2e-6 /h" if is_rate else "a duration, such as 18 mo"
    if _DRESSED.fullmatch(text):
        if unit:
            return parse_number(value, decimal), unit
        raise InputError(
            f"{quoted(text)} has no unit. Write {text} {slash}y, or use h, d, w or mo."
        )
    match = _WITH_UNIT.fullmatch(text.lower())
    if not match or bool(match["per"]) != is_rate:
        raise InputError(f"{quoted(text)} is not {kind}. Write a number and its unit.")
    if match["unit"] == "m":
        raise InputError(
            f'{quoted(text)} is ambiguous: "m" may be months or minutes. '
            f"For months, write {match['number']} {slash}mo."
        )
    if match["unit"] not in UNITS:
        raise InputError(f"{quoted(match['unit'])} is not a unit of time. Use h, d, w, mo or y.")
    return parse_number(match["number"], decimal), UNITS[match["unit"]]
