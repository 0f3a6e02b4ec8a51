"""Which column a header means, and in what unit."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from dormant.formats.tables.cells import is_blank, is_numeric, item_of
from dormant.formats.tables.dates import looks_like_date
from dormant.model.errors import Fault, InputError, quoted, unknown
from dormant.model.values.kinds import Kind, Number, Rate
from dormant.model.values.quantities import UNITS

_BRACKETS = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]\W*")
MONEY = re.compile(
    r"(us|ca|au|nz|c|a|r)?[$€£¥]|usd|cad|eur|gbp|aud|nzd|chf|sek|nok|dkk|brl|mxn|inr|zar|jpy|cny"
    r"|dollars|euros",
    re.IGNORECASE,
)
_NO_SCALE = re.compile(
    MONEY.pattern + r"|-?|optional|required|fraction|share|0 ?(-|\u2013|to|\.\.) ?1(00)?"
)
_YEARLY = re.compile(r"((per |1? ?/ ?)(y|yr|year|annum)|annual|yearly)$", re.IGNORECASE)
_NUMBER = re.compile(r"\W?\d[\d.,eE+ -]*%?( ?/?[a-z]+)?$")
_NOTE = re.compile(r"(notes?|comments?|remarks?|sources?|references?)\b|#", re.IGNORECASE)

_MAGNITUDE = r"k|mm?|bn?|mio|mn|mill?|(thousand|million|billion)s?|'?000s?"
_SCALED = re.compile(
    rf"(in )?({MONEY.pattern})? ?({_MAGNITUDE}) ?({MONEY.pattern})?|min(ute)?s?|sec(ond)?s?|fits?",
    re.IGNORECASE,
)


def is_scale(text: str) -> bool:
    """Whether text such as ``k$`` or ``min`` scales a number in a way that we do not apply."""
    return bool(_SCALED.fullmatch(text))


def is_unit(text: str) -> bool:
    """Whether text, beside a number, would change what the number means."""
    word = re.sub(r"^1? ?(/|per )\s*", "", text.casefold().strip("()[] "))
    return word in (*UNITS, "%", "percent") or is_scale(word)


def squashed(text: str) -> str:
    """A header's letters and digits alone, in lower case and without accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if c.isalnum())


def is_note(header: str) -> bool:
    return bool(_NOTE.match(header.replace("_", " ")))


@dataclass(frozen=True)
class Headers:
    """The columns that a table may have.

    `aliases` gives the column for each other header that means it. `units` gives the unit of a
    column's bare numbers where the header names none, or the column whose unit it then takes.
    A header that holds one of the `reserved` words is never passed over as a note. `chosen`
    gives the header that the user named for a column, which no other header then means.
    """

    columns: Mapping[str, Kind]
    aliases: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    reserved: tuple[str, ...] = ()
    noun: str = "column"
    chosen: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def _chosen(self) -> dict[str, tuple[str, str]]:
        """For each header that the user named: its column, and the unit given with that."""
        found: dict[str, tuple[str, str]] = {}
        for name, header in self.chosen.items():
            place, match = f"--column {name}={header}", self._match(name)
            if not match:
                message = f"{unknown('column', name, self.columns)} Our name comes before the =."
                raise InputError(Fault(message, place=place))
            if header in found or match[0] in dict(found.values()):
                message = "this column is named twice. Keep one."
                raise InputError(Fault(message, place=place))
            found[header] = match
        return found

    def not_found(self, head: Collection[str]) -> list[str]:
        """What is wrong with each header that the user named, and that is not among these."""
        present = {match[0] for match in map(self.match, head) if match}
        return [
            f"{unknown('header', header, head)} It is named in --column {column}={header}."
            for header, (column, _) in self._chosen.items()
            if column not in present
        ]

    @cached_property
    def _spellings(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for column in self.columns:
            found.setdefault(squashed(column), set()).add(column)
        others: dict[str, set[str]] = {}
        for alias, column in self.aliases.items():
            others.setdefault(squashed(alias), set()).add(column)
        return others | found

    def _column(self, text: str) -> str | None:
        if text in self.columns:
            return text
        matches = self._spellings.get(squashed(text), set())
        return next(iter(matches)) if len(matches) == 1 else None

    def match(self, header: str) -> tuple[str, str] | None:
        """The column that a header names, and the rest of the header: its unit."""
        for named, (column, unit) in self._chosen.items():
            parts = _BRACKETS.fullmatch(" ".join(header[:300].split()))
            if _same(named, header) or (parts and _same(named, parts[1])):
                return column, unit or _written_unit(self.columns[column], header[:300])
        match = self._match(header)
        return None if match and match[0] in dict(self._chosen.values()) else match

    def _match(self, header: str) -> tuple[str, str] | None:
        text = " ".join(header.split())
        if text in self.columns:
            return text, ""
        if len(text) > 300:
            return None
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
        if (parts := _BRACKETS.fullmatch(text)) and (column := self._column(parts[1])):
            return column, parts[2].strip()
        for gap in list(re.finditer(r"[ ,_]+|(?=[/%])", text))[-3:]:
            column, rest = self._column(text[: gap.start()]), text[gap.end() :]
            is_yearly = self.units.get(column or "") == "/y" and _YEARLY.match(rest)
            if column and rest and (is_yearly or _unit(self.columns[column], rest) is not None):
                return column, rest
        column = self._column(text)
        return (column, "") if column else None

    def unit(self, column: str, in_headers: Mapping[str, str]) -> str | None:
        """The unit of a column's bare numbers. Raises `InputError` for one that we cannot apply."""
        kind, written = self.columns[column], in_headers.get(column)
        if not written or not is_numeric(kind):
            usual = self.units.get(column)
            return self.unit(usual, in_headers) if usual and usual in self.columns else usual
        unit = _unit(kind, written)
        if isinstance(kind, Number) and self.units.get(column) == "/y" and _YEARLY.match(written):
            return None
        if unit is not None:
            return unit or None
        if isinstance(item_of(kind), Number):
            cure = "Write the values in full, and take it out of the header."
            raise InputError(f"{quoted(written)} is not a unit that can be applied. {cure}")
        per = "/" if isinstance(kind, Rate) else ""
        if written.lower().lstrip("/") == "m":
            raise InputError(f'"m" is ambiguous: it may be months or minutes. Write ({per}mo).')
        known = ", ".join(f"({per}{unit})" for unit in ("h", "d", "w", "mo", "y"))
        raise InputError(f"{quoted(written)} is not a unit for this column. Use one of {known}.")

    def check_heading(self, heading: str, header: str, column: str) -> None:
        """Refuse a header to which the heading above it may give another meaning."""
        for word in self.reserved:
            other = word and word in squashed(heading) and self.match(f"{word} {header}")
            if other and other[0] != column:
                raise InputError(
                    f"{quoted(header)} under {quoted(heading)} is ambiguous. "
                    f'Write the header in full: "{other[0]}" or "{column}".'
                )

    def suspicion(
        self, header: str, present: set[str], cells: Sequence[str], required: Collection[str]
    ) -> str | None:
        """Why an unknown header over these cells cannot be passed over as a note, if it cannot."""
        if is_note(header):
            return None
        if "unit" in squashed(header) and cells and all(map(is_unit, cells)):
            return (
                f"the units in the column {quoted(header)} would not be applied. Write each "
                "beside its number, as in 6 mo, or in the header above it; and remove this column."
            )
        has_numbers = holds_numbers(cells)
        parts = _BRACKETS.fullmatch(" ".join(header[:300].split()))
        word = squashed(parts[1] if parts else header)
        cure = 'If it is only a note, begin its header with "note".'
        words = re.findall(r"[^\W_]+", header[:300]) if has_numbers else []
        starts = [squashed("".join(words[:count])) for count in range(len(words), 0, -1)]
        near = [s for s in self._spellings if len(s) > 2 and one_slip(word, s)]
        for spelling in (*near, *starts):  # "cost in thousands" must not leave the cost at 0
            for meant in sorted(self._spellings.get(spelling, set()) - present):
                kind = self.columns[meant]
                if is_numeric(kind):
                    is_likely = has_numbers or meant in required
                else:  # "port" is a word of its own, and "compnent" is not
                    is_likely = spelling in near and (meant in required or len(word) > 5)
                if is_likely:
                    found = f"there is no {self.noun} {quoted(header)}."
                    return f'{found} Did you mean "{meant}"? {cure}'
        for reserved in self.reserved:
            if reserved in word:
                like = [column for column in self.columns if reserved in column]
                return f"{unknown(self.noun, header, like)} {cure}"
        return None


def holds_numbers(cells: Iterable[object]) -> bool:
    """Whether at least half of a column's cells are numbers, with or without a unit."""
    texts = [str(cell)[:200] for cell in cells if not is_blank(cell, Number())]
    numbers = [text for text in texts if _NUMBER.match(text) and not looks_like_date(text)]
    return bool(numbers) and 2 * len(numbers) >= len(texts)


def _same(one: str, other: str) -> bool:
    return (squashed(one) or one) == (squashed(other) or other)


def _written_unit(kind: Kind, header: str) -> str:
    """The unit in a header of the user's own, such as ``Runtime (h)`` or ``Hours in service``."""
    if not is_numeric(kind):
        return ""
    if (parts := _BRACKETS.fullmatch(header)) and is_unit(parts[2]):
        return parts[2].strip()
    words = re.findall(r"(?:per |/)?[^\W_]+|%", header.replace("_", " "))
    units = [word for word in words if is_unit(word) and (len(word) > 1 or len(words) > 1)]
    if isinstance(item_of(kind), Number):  # "Failures in the year" are a count all the same
        units = [word for word in units if is_scale(word) or _unit(kind, word)]
    return units[-1] if units else parts[2].strip() if parts else ""


def _unit(kind: Kind, written: str) -> str | None:
    """A header's unit for this kind: empty if it changes nothing, None if it is none of ours."""
    text = re.sub(r"^in[ _]", "", written.casefold().strip())
    if not is_numeric(kind):
        return None
    if isinstance(item_of(kind), Number):
        return "%" if text in ("%", "percent") else "" if _NO_SCALE.fullmatch(text) else None
    if isinstance(kind, Rate):
        per = re.fullmatch(r"(?:1|failures)? ?(?:/|per)[ _]?(\w+)|(\w+?)\^?-1", text)
        text = (per[1] or per[2]) if per else ""
    return UNITS.get(text.rstrip("."))


def one_slip(typed: str, known: str) -> bool:
    """Whether they differ by at most one letter added, dropped, changed or swapped."""
    if abs(len(typed) - len(known)) > 1:
        return False
    while typed and typed[0] == known[:1]:
        typed, known = typed[1:], known[1:]
    swapped = typed[1::-1] + typed[2:]
    return typed[1:] in (known, known[1:]) or known[1:] == typed or swapped == known
