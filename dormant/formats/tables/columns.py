"""A table's columns: how each is to be read, and what to say of those that are not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dormant.formats.document import Document
from dormant.formats.tables.cells import CellReader, decimal_mark, is_numeric, takes_dates
from dormant.formats.tables.dates import Date, day_order, is_year, looks_like_date, may_be_swapped
from dormant.formats.tables.grids import Grid, Labelled
from dormant.formats.tables.headers import Headers, holds_numbers, is_note
from dormant.model.checks.cautions import listed
from dormant.model.errors import Fault, InputError, quoted
from dormant.model.values.kinds import ListOf

Cells = Mapping[int, list[Any]]
"""The cells under the header that are not empty, by column number."""


@dataclass(frozen=True)
class ReadColumn:
    """A column that is read. `is_assumed` says that the file gives no unit for it."""

    name: str
    reader: CellReader
    is_assumed: bool


def find_columns(
    grid: Grid,
    top: int,
    unit_rows: Sequence[int],
    cells: Cells,
    headers: Headers,
    required: tuple[str, ...],
) -> dict[int, ReadColumn]:
    """The columns that the header row `top` names, by number. Raises `InputError`."""
    head = {at: str(cell) for at, cell in grid.lines.get(top, {}).items()}
    if faults := [Fault(text, place=grid.place(top)) for text in headers.not_found(head.values())]:
        raise InputError(*faults)
    known = headers.known(head)
    written = dict(known.values())
    for row in unit_rows:
        for at in known.keys() & grid.lines[row].keys():
            name, unit = known[at][0], str(grid.lines[row][at]).strip("()[] ")
            try:
                written[name] = headers.agreed_unit(name, written[name], unit)
            except InputError as error:
                faults.append(Fault(str(error), (name,), grid.place(row, at)))
    above = grid.lines.get(top - 1, {})
    columns: dict[int, ReadColumn] = {}
    present: set[str] = set()
    for at, (name, _) in known.items():
        kind = headers.columns[name]
        if isinstance(kind, Date):
            kind = Date(only_years=all(map(is_year, cells.get(at, ()))))
        heading = above.get(max((left for left in above if left <= at), default=0), "")
        try:
            headers.check_heading(str(heading), head[at], name)
            if name in present:
                raise InputError(f"{quoted(head[at])} gives this {headers.noun} again. Keep one.")
            reader = CellReader(
                kind, headers.unit(name, written), no_years=name in headers.no_years
            )
            is_stated = written[name] or written.get(headers.units.get(name, ""))
            columns[at] = ReadColumn(name, reader, bool(reader.unit and not is_stated))
        except InputError as error:
            faults.append(Fault(str(error), (name,), grid.place(top, at)))
        present.add(name)
    for at in sorted(head.keys() - known.keys()):
        texts = [str(cell)[:200] for cell in cells.get(at, ())]
        if message := headers.suspicion(head[at], present, texts, required):
            faults.append(Fault(message, place=grid.place(top, at)))
    for name in required:
        if name not in present and not any(f'mean "{name}"' in f.message for f in faults):
            message = f'the column "{name}" is missing. Add it, under that header.'
            faults.append(Fault(message, place=grid.place(top)))
    if faults:
        raise InputError(*faults)
    return _with_conventions(grid, columns, cells)


def _with_conventions(
    grid: Grid, columns: Mapping[int, ReadColumn], cells: Cells
) -> dict[int, ReadColumn]:
    """The columns, knowing the file's decimal mark and its order of day and month."""
    kinds = {at: column.reader.kind for at, column in columns.items() if at in cells}
    lists_tell = grid.delimiter == ";"  # elsewhere, the comma in a list's 2,4 may part two items
    telling = [
        at
        for at, kind in kinds.items()
        if is_numeric(kind) and (lists_tell or not isinstance(kind, ListOf))
    ]
    texts = {cell for at in telling for cell in cells[at] if isinstance(cell, str)}
    decimal = decimal_mark((text for text in texts if not looks_like_date(text)), grid.delimiter)
    dates = [cell for at, kind in kinds.items() if takes_dates(kind) for cell in cells[at]]
    order = day_order([*dates, *grid.other_dates])
    return {
        at: replace(column, reader=replace(column.reader, decimal=decimal, order=order))
        for at, column in columns.items()
    }


def mention_doubts(
    grid: Grid, top: int, columns: Mapping[int, ReadColumn], cells: Cells, found: Document
) -> None:
    """Warn of what may be misread in the columns that are read."""
    for at, column in columns.items():
        own, place = cells.get(at, ()), f"{grid.place(top, at)}: {column.name}"
        labels = [cell.label for cell in own if isinstance(cell, Labelled)]
        if labels and is_numeric(column.reader.kind):
            found.notes.append(
                f"{place}: a cell's format shows {listed([*map(quoted, dict.fromkeys(labels))])} "
                "beside its number, and that is not read. If it is a unit, put it in the header."
            )
        if takes_dates(column.reader.kind) and may_be_swapped(own):
            found.notes.append(
                f"{place}: some cells are dates and others are text, as happens when a spreadsheet "
                "takes days for months. Check each date, or type them all as in 2024-03-31."
            )


def mention_unread(grid: Grid, top: int, unread: Cells, found: Document) -> tuple[str, ...]:
    """Tell of the columns that are not read. Returns what to say of those that hold numbers."""
    notes, others, numbers = [], [], []
    for at, cells in unread.items():
        header = str(grid.lines[top].get(at, ""))
        if is_note(header):
            notes.append(quoted(header))
        else:
            others.append(quoted(header) if header else f"number {at}, which has no header")
            numbers += others[-1:] if holds_numbers(cells) else []
    if notes:
        found.left_out.append(f"{grid.place(top)}: the notes in {listed(notes)} are left out.")
    if others:
        found.notes.append(
            f"{grid.place(top)}: these columns are not read: {listed(others, most=30)}. "
            'Begin a header with "note" to say that this is meant.'
        )
    if not numbers:
        return ()
    return (
        f"The numbers in the column{'s' * (len(numbers) > 1)} {listed(numbers, most=30)} of "
        f"{Path(grid.file).name} were not read, and may change this result. To have a column "
        "read, say what it holds with --column NAME=HEADER. If it does not matter, begin its "
        'header with "note".',
    )
