"""Numbers, durations and rates as people write them. Inside the package, time is in years."""

import math
import re
from decimal import Decimal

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
_POWERS = {"k": 3, "thousand": 3, "m": 6, "mm": 6, "mn": 6, "million": 6, "bn": 9, "billion": 9}
_SCALED = re.compile(rf"(.*\d) ?({'|'.join(_POWERS)}) ?([$€£¥]?)", re.IGNORECASE)
_TIMES_TEN = re.compile(r"(?:(.*\d) ?[x\u00d7*] ?)?10 ?\^ ?([+-]?\d{1,3})", re.IGNORECASE)
_FRACTION = re.compile(r"(\d[\d.,]*)(?: ?/ ?| in )(\d[\d., e]*)", re.IGNORECASE)
_WITH_UNIT = re.compile(
    r"(?P<number>.*?[\d.%](?:k| thousand| million)?)[ -]?(?P<per>/|per )? ?(?P<unit>[^\W\d]+)\.?"
)
_PER_MANY = re.compile(
    r"(.*?\d)(?: failures?)? ?(?:/|per |in ) ?(\d.*?|thousand|million) ?([a-z]+)"
)
_HOW_OFTEN = {
    **dict.fromkeys(("annual", "annually", "yearly", "onceayear"), (1.0, "y")),
    **dict.fromkeys(("semiannual", "semiannually", "halfyearly", "twiceayear"), (6.0, "mo")),
    **dict.fromkeys(("biennial", "biennially"), (2.0, "y")),
    **dict.fromkeys(("triennial", "triennially"), (3.0, "y")),
    **dict.fromkeys(("monthly", "onceamonth"), (1.0, "mo")),
    **dict.fromkeys(("weekly", "onceaweek"), (1.0, "w")),
    "quarterly": (3.0, "mo"),
    "fortnightly": (2.0, "w"),
    "daily": (1.0, "d"),
    "hourly": (1.0, "h"),
}
_TWO_WAYS = {"annual": "6 mo or 2 y", "yearly": "6 mo or 2 y", "monthly": "0.5 mo or 2 mo"}
_TWO_WAYS |= {"annually": _TWO_WAYS["annual"], "weekly": "0.5 w or 2 w"}
_TYPESET = str.maketrans("\u2212\u2019⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-'-0123456789")


def is_calendar_year(number: float) -> bool:
    """Whether a number of years is more likely a date, such as 1985, than a duration."""
    return 1800 <= number < 2200


def year_for_duration(year: str) -> str:
    """The message for a calendar year that stands where a duration belongs."""
    return (
        f'"{year}" looks like a calendar year, but a length of time belongs here. Write how long, '
        'with its unit, as in 40 y. In place of an age, the year may be given as "installed".'
    )


def parse_number(value: object, decimal: str | None = None) -> float:
    """A finite number from a number or from text such as ``80%``, ``$2,000``, ``5M`` or ``1/1000``.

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
    if not text.isascii():
        text = re.sub("(?<![⁻⁰¹²³⁴-⁹])(?=[⁻⁰¹²³⁴-⁹])", "^", text).translate(_TYPESET)
    return " ".join(text.split())


def _from_text(text: str, decimal: str | None) -> float:
    if decimal in (None, ".") and _PLAIN.fullmatch(text):
        return float(text)
    if scaled := _SCALED.fullmatch(text):
        digits, word, after = scaled.groups()
        if word in ("m", "mm") and not re.search("[$€£¥]", text):
            raise InputError(f"{quoted(text)} is ambiguous. For millions, write {digits}M.")
        return _shifted(_dressed(digits + after, decimal, text), _POWERS[word.lower()])
    if power := _TIMES_TEN.fullmatch(text):
        return _shifted(_dressed(power[1] or "1", decimal, text), int(power[2]))
    if fraction := _FRACTION.fullmatch(text):
        whole = re.fullmatch(r"[1-9]\d{0,2}(,000)+", fraction[2])  # nobody means 1 in 1.000
        below = _dressed(fraction[2], "." if whole else decimal, text)
        return _dressed(fraction[1], decimal, text) / below if below else math.nan
    return _dressed(text, decimal, text)


def _shifted(number: float, places: int) -> float:
    """The number times a power of ten, just as if it had been written in full."""
    return float(Decimal(repr(number)).scaleb(places))


def _dressed(text: str, decimal: str | None, whole: str) -> float:
    """One number with any sign, currency and thousands marks. It stands in the text `whole`."""
    match = _DRESSED.fullmatch(text)
    digits = match and _without_groups(match, decimal)
    if not match or not digits or not _PLAIN.fullmatch(digits):
        raise InputError(f"{quoted(whole)} is not a number. Write one, such as 0.5.")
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
    is_number = _DRESSED.fullmatch(text) or _TIMES_TEN.fullmatch(text) or _FRACTION.fullmatch(text)
    if is_number or re.fullmatch(r"[\d.,]+ ?k", text):
        if unit:
            return parse_number(value, decimal), unit
        if not is_rate and re.fullmatch(r"[0-9]{4}", text) and is_calendar_year(int(text)):
            raise InputError(year_for_duration(text))
        raise InputError(
            f"{quoted(text)} has no unit. Write {text} {slash}y, or use h, d, w or mo."
        )
    words = text.lower()
    if not is_rate:
        if often := _how_often(text):
            return often
        words = re.sub(r"^every (?=\d)|(?<=year)ly$|(?<=month)ly$|(?<=week)ly$", "", words)
        words = re.sub("^every ", "1 ", words)
    elif (many := _PER_MANY.fullmatch(words)) and many[3] in UNITS:  # as in 2 per million hours
        span = many[2] if many[2][0].isdigit() else f"1 {many[2]}"
        if not span.endswith(("/", "per")) and (length := parse_number(span, decimal)):
            return parse_number(many[1], decimal) / length, UNITS[many[3]]
    match = _WITH_UNIT.fullmatch(words)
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


def _how_often(text: str) -> tuple[float, str] | None:
    """The interval that a word such as "monthly" means."""
    word = re.sub(r"[\s-]", "", text.lower())
    if word.startswith("bi") and word[2:] in _TWO_WAYS:
        raise InputError(f"{quoted(text)} is used in two senses. Write {_TWO_WAYS[word[2:]]}.")
    return _HOW_OFTEN.get(word)
