"""The settings sheet, which has a row for each setting, turned into a table with one row."""

import re

from dormant.formats.document import Document
from dormant.formats.tables.cells import is_numeric
from dormant.formats.tables.grids import Grid
from dormant.formats.tables.headers import Headers, is_note, squashed
from dormant.formats.tables.surroundings import (
    check_titles,
    mention_notes,
    mention_titles,
    texts_of,
)
from dormant.formats.tables.units import FLOWS, is_label, is_unit
from dormant.model.checks.cautions import listed
from dormant.model.errors import Fault, InputError


class Turned(Grid):
    """The settings on their side: a header for each setting, over one row of values."""

    columns = (1, 2)  # of the settings' names, and of their values
    unit_column = 3

    def place(self, row: int, column: int = 1) -> str:
        return super().place(column, self.columns[row - 1])


def turn(grid: Grid, headers: Headers) -> Turned:
    keys = (
        (at, n)
        for n, line in grid.lines.items()
        for at, cell in line.items()
        if isinstance(cell, str) and headers.match(cell) and squashed(cell) != "description"
    )
    column, first = min(keys, default=(1, 1))
    head = {
        _word(cell): at for n in range(first)[-3:] for at, cell in grid.lines.get(n, {}).items()
    }
    turned = Turned(grid.file, grid.sheet, lines={1: {}, 2: {}}, other_dates=grid.other_dates)
    turned.columns = column, head.get("value", column + 1)
    turned.unit_column = head.get("unit") or head.get("units") or turned.columns[1] + 1
    for number, line in grid.lines.items():
        key, value = map(line.get, turned.columns)
        is_known = key is not None and headers.match(str(key))
        is_title = value in (None, key) or _word(value) == "value"
        is_title |= number < first and key is None
        if is_known or not is_title:
            turned.lines[1][number] = key or "(no name)"
            turned.lines[2] |= {} if value is None else {number: value}
    turned.lines = {number: line for number, line in turned.lines.items() if line}
    return turned


def check_beside(grid: Grid, turned: Turned, headers: Headers, found: Document) -> None:
    """Apply the units beside the settings, and refuse or mention all else that stands there."""
    settings = turned.lines.get(1, {})
    cells = [(row, at, cell) for row, line in grid.lines.items() for at, cell in line.items()]
    notes = {at for row, at, cell in cells if row not in settings and is_note(str(cell))}
    numbers, remarks = [], dict(grid.comments)
    unknown: dict[str, str] = {}
    for row, at, cell in (entry for entry in cells if entry[1] not in turned.columns):
        known = headers.match(str(settings.get(row, "")))
        has_number = (
            known and is_numeric(headers.columns[known[0]]) and row in turned.lines.get(2, ())
        )
        if isinstance(cell, int | float):
            numbers += [] if at in notes else [grid.place(row, at)]
        elif not (known and has_number and isinstance(cell, str)) or is_label(cell):
            continue
        elif at == turned.unit_column and _is_only_unit(cell, in_notes=at in notes):
            try:
                unit = headers.agreed_unit(*known, cell.strip("()[] "))
                settings[row] = f"{known[0]} ({unit})"
            except InputError as error:
                found.faults.append(Fault(str(error), (known[0],), grid.place(row, at)))
        else:
            (remarks if at in notes else unknown)[cell] = grid.place(row, at)
    if numbers:
        found.notes.append(
            f"These numbers are not read: {listed(numbers)}. Give each setting a row of its own, "
            "with one value."
        )
    is_head = {n for n, line in grid.lines.items() if "value" in map(_word, line.values())}
    titles = texts_of(grid, (n for n in grid.lines if n not in settings and n not in is_head))
    check_titles(titles | texts_of(grid, is_head - settings.keys()) | unknown, (), found)
    heads = texts_of(grid, is_head - settings.keys())
    mention_titles(titles | unknown | {t: at for t, at in heads.items() if "(" in t}, found)
    mention_notes(remarks, found)
    found.notes += grid.doubts(settings, turned.columns)


def _word(cell: object) -> str:
    """A header without any unit in brackets."""
    return squashed(str(cell).partition("(")[0])


def _is_only_unit(text: str, in_notes: bool) -> bool:
    """Whether text beside a setting is its unit. Among notes, a sentence is not."""
    if in_notes and len(text.split()) > 3:
        return False
    is_yearly = re.fullmatch(r"\S+ ?(/|per |a ) ?(y|yr|year)", text)
    return bool(is_unit(text) or is_yearly or any(f.fullmatch(text) for f in FLOWS.values()))
