"""Which column a header means, and in what unit."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from dormant.formats.tables.cells import is_blank, is_numeric, item_of, takes_dates
from dormant.formats.tables.dates import is_date
from dormant.formats.tables.tentative import Tentative
from dormant.formats.tables.units import FLOWS, is_label, is_scale, is_unit, per_time
from dormant.model.errors import Fault, InputError, quoted, unknown
from dormant.model.values.kinds import Kind, Number, Rate
from dormant.model.values.quantities import UNITS

PER_YEAR, FLOW = "/y", "flow"
"""In `Headers.units`: a plain number that may be headed "per year", or with a unit of flow."""

_BRACKETS = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]\W*")
_YEARLY = re.compile(r"\s*((per |a |1? ?/ ?)(y|yr|year|annum)|annual|yearly|p\.a\.)$")
_NUMBER = re.compile(r"\W?\d[\d.,eE+ -]*%?( ?/?[a-z]+)?$")
_NOTE = re.compile(
    r"(notes?|comments?|remarks?|sources?|references?)\b|#(?! ?of\b)(?=\W*\w)", re.IGNORECASE
)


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
    gives the header that the user named for a column, which no other header then means. In the
    columns `no_years`, a bare number such as 1985 is refused: it is a date, and no duration. With
    `name_wins`, an alias is passed over where the column also stands under its own name.
    The `tentative` headers are never insisted on.
    """

    columns: Mapping[str, Kind]
    aliases: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    reserved: tuple[str, ...] = ()
    noun: str = "column"
    chosen: Mapping[str, str] = field(default_factory=dict)
    no_years: Collection[str] = ()
    name_wins: bool = False
    tentative: Tentative = field(default_factory=Tentative)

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

    def known(self, head: Mapping[int, str]) -> dict[int, tuple[str, str]]:
        """`match` for each cell of a header row that names a column."""
        found = {at: match for at, text in head.items() if (match := self.match(text))}
        if not self.name_wins:
            return found
        plain = replace(self, aliases={}, chosen={})
        exact = {at for at in found if (own := plain.match(head[at])) and own[0] == found[at][0]}
        taken = {found[at][0] for at in exact}
        return {at: match for at, match in found.items() if at in exact or match[0] not in taken}

    def is_tentative(self, header: str) -> bool:
        """Whether a header names its column only by a tentative spelling."""
        match = self.match(header)
        is_chosen = match and match[0] in dict(self._chosen.values())
        return bool(match and not is_chosen and not self._firm.match(header))

    @cached_property
    def _firm(self) -> "Headers":
        """The same without the tentative spellings."""
        loose = set(self.tentative.headers)
        columns = {name: kind for name, kind in self.columns.items() if name not in loose}
        aliases = {
            a: name for a, name in self.aliases.items() if a not in loose and name in columns
        }
        return replace(self, columns=columns, aliases=aliases, chosen={}, tentative=Tentative())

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
            if column and rest and self._unit(column, rest) is not None:
                return column, rest
        column = self._column(text)
        return (column, "") if column else None

    def _unit(self, column: str, written: str) -> str | None:
        return _unit(self.columns[column], written, self.units.get(column))

    def agreed_unit(self, column: str, in_header: str, beside: str) -> str:
        """The unit of a column that has one `beside` its header. Raises `InputError`."""
        if not is_numeric(self.columns[column]) or is_label(beside):
            return in_header
        unit = self.unit(column, {column: beside})
        if in_header and self._unit(column, in_header) not in ("", unit):
            message = f"{quoted(beside)} contradicts {quoted(in_header)} in the header. Keep one."
            raise InputError(message)
        return beside

    def unit(self, column: str, in_headers: Mapping[str, str]) -> str | None:
        """The unit of a column's bare numbers. Raises `InputError` for one that we cannot apply."""
        kind, written = self.columns[column], in_headers.get(column)
        if not written or not is_numeric(kind):
            usual = self.units.get(column)
            usual = None if usual in (PER_YEAR, FLOW) else usual
            return self.unit(usual, in_headers) if usual and usual in self.columns else usual
        unit = self._unit(column, written)
        if unit is not None:
            return unit or None
        if isinstance(item_of(kind), Number):
            cure = "Write the values in full, and take this unit out."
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
        units = [*filter(is_unit, cells)] if re.search("unit|uom", squashed(header)) else []
        is_of_units = len(units) == len(cells) or any(len(unit) > 2 for unit in units)
        if units and is_of_units:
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
        spellings = self._firm._spellings
        near = [s for s in spellings if len(s) > 2 and one_slip(word, s)]
        for spelling in (*near, *starts):  # "cost in thousands" must not leave the cost at 0
            for meant in sorted(spellings.get(spelling, set()) - present):
                kind = self.columns[meant]
                if takes_dates(kind) and spelling in near and any(map(is_date, cells)):
                    is_likely = True
                elif is_numeric(kind):
                    is_likely = has_numbers or meant in required
                else:  # "port" is a word of its own, and "compnent" is not
                    is_long = len(word) > 5 and (has_numbers or not takes_dates(kind))
                    is_likely = spelling in near and (meant in required or is_long)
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
    numbers = [text for text in texts if _NUMBER.match(text) and not is_date(text)]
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


def _unit(kind: Kind, written: str, usual: str | None = None) -> str | None:
    """A header's unit for this kind: empty if it changes nothing, None if it is none of ours."""
    text = re.sub(r"^in[ _]", "", written.casefold().strip())
    if not is_numeric(kind):
        return "" if takes_dates(kind) and text in ("date", "year") else None
    if usual == FLOW and any(flow.fullmatch(text) for flow in FLOWS.values()):
        return ""
    if isinstance(item_of(kind), Number):
        text = _YEARLY.sub("", text) if usual == PER_YEAR else text
        return "%" if text in ("%", "percent") else "" if is_label(text) else None
    if takes_dates(kind) and text in ("date", "dates"):
        return ""
    return per_time(text) if isinstance(kind, Rate) else UNITS.get(text.rstrip("."))


def one_slip(typed: str, known: str) -> bool:
    """Whether they differ by at most one letter added, dropped, changed or swapped."""
    if abs(len(typed) - len(known)) > 1:
        return False
    while typed and typed[0] == known[:1]:
        typed, known = typed[1:], known[1:]
    swapped = typed[1::-1] + typed[2:]
    return typed[1:] in (known, known[1:]) or known[1:] == typed or swapped == known
