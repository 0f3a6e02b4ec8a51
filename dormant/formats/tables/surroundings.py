"""The text around a table's numbers: rows of units, titles, headings and notes.

Any of it may say what the numbers mean, so each piece is applied, refused or mentioned.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from dormant.formats.document import Document
from dormant.formats.tables.grids import Grid, Line
from dormant.formats.tables.headers import is_note
from dormant.formats.tables.units import FLOWS, is_label, is_unit, scale_in, states_scale, units_in
from dormant.model.checks.cautions import listed
from dormant.model.errors import Fault, quoted

Texts = Mapping[str, str]
"""Pieces of text, each with the place where it first stands."""

_LONGEST_UNIT = 25
_OTHER_TIME = re.compile(r"\b(in|are) (months|weeks|days|hours)\b", re.IGNORECASE)


def unit_rows(grid: Grid, top: int) -> list[int]:
    """The rows next to the header, above or below it, that hold nothing but units."""
    numbers = list(grid.lines)
    at = numbers.index(top) if top in grid.lines else 0
    beside = numbers[max(at - 1, 0) : at] + numbers[at + 1 : at + 2]
    return [n for n in beside if _is_unit_row(grid.lines[n], is_above=n < top)]


def _is_unit_row(line: Line, is_above: bool) -> bool:
    texts = [str(cell) for cell in line.values()]
    if texts[0].casefold().rstrip(":") in ("unit", "units"):
        return len(texts) > 1
    if list(line) == [1] and is_above:  # a title, which may speak of any column
        return False
    names_one = any(len(text) > 1 or text in "%$€£" for text in texts if text not in "-\u2013")
    return names_one and all(len(text) <= _LONGEST_UNIT and _is_any_unit(text) for text in texts)


def _is_any_unit(text: str) -> bool:
    return is_unit(text) or is_label(text) or any(flow.search(text) for flow in FLOWS.values())


def texts_of(grid: Grid, rows: Iterable[int]) -> dict[str, str]:
    """Each text in these rows, once, with its place."""
    found: dict[str, str] = {}
    for row in rows:
        for at, cell in grid.lines[row].items():
            if isinstance(cell, str):
                found.setdefault(cell, grid.place(row, at))
    return found


def check_titles(texts: Texts, assumed: Collection[str], found: Document) -> None:
    """Refuse the titles and headings that would change the numbers, were they heeded.

    `assumed` holds the units taken for columns whose headers name none.
    """
    for text, place in texts.items():
        if states_scale(text):
            message = (
                f"{quoted(text)} seems to scale the numbers, and that is not applied. "
                "Write the values in full, and remove these words."
            )
            found.faults.append(Fault(message, place=place))
        elif assumed and units_in(text) - {*assumed, "%"}:
            message = (
                f"{quoted(text)} names a unit, but not its columns. Put the unit in the header "
                'of each, as in "age (months)".'
            )
            found.faults.append(Fault(message, place=place))


def mention_titles(texts: Texts, found: Document) -> None:
    """One warning for the titles that are not read. A note goes unsaid, unless it names a unit."""
    said = [text for text in texts if not is_note(text) or units_in(text) or scale_in(text)]
    if said := [text for text in said if all(quoted(text) not in note for note in found.notes)]:
        found.notes.append(
            f"{texts[said[0]]}: this text is not read: {listed([quoted(t) for t in said], 4)}. "
            'If it gives a unit, put that in each column\'s header. If not, begin it with "note".'
        )


def mention_notes(texts: Texts, found: Document) -> None:
    """Warn of the notes that seem to give a unit or a magnitude."""
    if said := list(filter(_gives_unit, texts)):
        found.notes.append(
            f"{texts[said[0]]}: notes are not read, but a unit seems to be given in "
            f"{listed([quoted(text) for text in said], 4)}. Check that the numbers are written "
            "in full, in their header's unit."
        )


def _gives_unit(text: str) -> bool:
    if len(text) < 3:
        return text == "k" or scale_in(text)
    return is_unit(text) or bool(_OTHER_TIME.search(text[:2000]))


def check_sheets(grids: Iterable[Grid], read: Sequence[Grid], found: Document) -> None:
    """Heed a magnitude in the name of a sheet that is read, or in the notes on another."""
    for grid in (grid for grid in grids if grid.sheet):
        if any(grid is other for other in read):
            check_titles({grid.sheet: f"{grid.file}:{grid.sheet}"}, (), found)
        elif not grid.hidden:
            texts = texts_of(grid, grid.lines)
            mention_notes(dict([pair for pair in texts.items() if scale_in(pair[0])][:1]), found)
