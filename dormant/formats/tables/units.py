"""The words that give a number's unit or magnitude: in a header, a title, a note or a format."""

import re

from dormant.model.values.quantities import UNITS

MONEY = re.compile(
    r"(us|ca|au|nz|c|a|r)?[$€£¥]|usd|cad|eur|gbp|aud|nzd|chf|sek|nok|dkk|brl|mxn|inr|zar|jpy|cny"
    r"|dollars|euros|pounds|kr",
    re.IGNORECASE,
)
FLOWS = {
    "m3/s": re.compile(r"\b(m\^?[3³] ?(/|per) ?s(ec)?|cms|cumecs?)\b", re.IGNORECASE),
    "cfs": re.compile(r"\b(ft\^?[3³] ?(/|per) ?s(ec)?|cfs|cusecs?)\b", re.IGNORECASE),
}
"""The units of flow. They are only labels, so a model must keep to one."""

_CASH = f"(?:{MONEY.pattern})"
_LARGE = (
    r"(?:thousand|million|billion|millier|milliard|lakh|crore)s?|hundreds|millionen|tausend|tsd"
    r"|millones|milhares|milhões|mio|mln|migliaia|milioni|duizend(?:en)?|miljoen(?:en)?|tusen(?:tals)?"
    r"|miles(?=[ ]de\b)|tkr|mkr"
)
_SHORT = r"k|mm?|bn?|mn|mill?|['\u2019]?000['\u2019]?s?"
_SCALE = re.compile(
    rf"(in )?{_CASH}? ?({_LARGE}|{_SHORT}) ?{_CASH}?|min(ute)?s?|sec(ond)?s?|fits?", re.IGNORECASE
)
_SCALE_IN_TEXT = re.compile(
    rf"""
    \b(?:{_LARGE})\b
    | (?<![\w]){_CASH}[ ]?(?:{_SHORT})(?![\w,.]\w|\w)
    | (?<![\w.,])(?<!\d[ ])(?:{_SHORT}|t(?=eur|chf|€))[ ]?{_CASH}(?![\w])
    | (?<![\w.,])(?<!\d[ ])(?:['\u2019]000s?|000['\u2019]?s|1,?000['\u2019]?s)(?!\w)
    | (?:\bin[ ]|\()(?:k|mm|{_CASH}?1?,?000)(?=\)|[.,;]?$)
    | (?<![\w.])(?<!\d[ ])(?:[x\u00d7*/]|per|times|units[ ]of|multiples[ ]of)[ ]?{_CASH}?
      (?:10[ ]?(?:\^|\*\*)[ ]?[-\u2212]?\d+|10[-\u2212]\d\b|10[⁻⁰¹²³⁴-⁹]+
      |1?e[-+]?\d+|1(?:[, ]?000)+\b)
    | (?-i:\bFITs?\b|\bFPMH\b) | \bper[ ]?mille\b | ‰ | \bppm\b
    """,
    re.IGNORECASE | re.VERBOSE,
)
_AMOUNT = re.compile(  # "a $5 million dam" scales nothing
    rf"(?:\d|\b(?:a|one|two|three|four|five|six|ten|twenty|fifty|hundred|several)) ?(?:{_LARGE})\b",
    re.IGNORECASE,
)
_OF_NUMBERS = re.compile(
    r"\b(?:in|en|em|i|per|of|cost|price|amount|value|figure|number|count|rate|damage|budget|flow"
    r"|unit|dollar|euro|pound|kosten|co[uû]t)s?\b|[(\[*\u00d7,:]|\bx ?\d",
    re.IGNORECASE,
)
_PLACE = re.compile(r"\b(?:Thousand|Million) (?!Dollars|Euros|Pounds|Hours)[A-Z][a-z]+")
_TIME_WORD = "|".join(sorted(UNITS, key=len, reverse=True))
_PER_TIME = re.compile(r"(?:1|f|fail(?:ure)?s?|events)? ?(?:/|per)[ _]?(\w+)|(\w+?)\^?-1")
_UNIT_IN_TEXT = re.compile(
    rf"(?:\bin |\bper |/ ?|[(\[]|: |\bare )(?!(?-i:[A-Z])\b)"  # a capital alone is an initial
    rf"(?P<time>{_TIME_WORD}|minutes|seconds)\b(?! \d)"
    r"|(?<![\d.])(?<!\d )(?:%|\bper ?cent(?:ages?)?\b)",
    re.IGNORECASE,
)


def is_scale(text: str) -> bool:
    """Whether text such as ``k$`` or ``min`` scales a number in a way that we do not apply."""
    return bool(_SCALE.fullmatch(text) or scale_in(text))


def scale_in(text: str) -> bool:
    """Whether a sentence says that numbers are scaled, as "All costs in $000s" does."""
    return bool(_SCALE_IN_TEXT.search(_AMOUNT.sub("", " ".join(text[:2000].split()))))


def states_scale(text: str) -> bool:
    """Whether it surely does. "Thousand Springs Dam" and "NOT FIT FOR USE" only have the words."""
    text = _PLACE.sub("", text[:2000])
    return scale_in(text) and bool(len(text.split()) < 3 or _OF_NUMBERS.search(text))


def units_in(text: str) -> set[str]:
    """The units that a sentence names for numbers elsewhere, as "Ages in months" does."""
    if (alone := text.casefold().strip("()[] ")) in UNITS:
        return {UNITS[alone]}
    found = (match["time"] or "%" for match in _UNIT_IN_TEXT.finditer(text[:2000]))
    return {UNITS.get(word.lower(), word.lower()) for word in found}


def per_time(text: str) -> str | None:
    """The unit of time in a rate's unit, such as ``per hour``, ``f/h`` or ``h-1``."""
    per = _PER_TIME.fullmatch(text.casefold().rstrip(".").replace("⁻¹", "-1").replace("annum", "y"))
    return UNITS.get(per[1] or per[2]) if per else None


def is_unit(text: str) -> bool:
    """Whether text, beside a number, would change what the number means."""
    word = text.casefold().strip("()[] ").removeprefix("in ")
    return word in (*UNITS, "%", "percent") or bool(per_time(word)) or is_scale(word)


def is_label(text: str) -> bool:
    """Whether text, beside a number, says nothing of its size: a currency, or "fraction"."""
    labels = (
        r"[-\u2013\u2014]?|optional|required|fraction|share|ratio|probability|number|count|each"
        r"|n/a|dimensionless|unitless|0 ?(-|\u2013|to|\.\.) ?1(00)?"
    )
    each = r"(per |/ ?)(test|round|failure|repair|demand)"
    word = text.casefold().strip("()[] ")
    return bool(re.fullmatch(rf"{labels}|(20\d\d )?{_CASH}( ?20\d\d)?|({_CASH} ?)?{each}", word))
