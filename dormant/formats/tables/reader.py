"""The one reader of users' tables: CSV files and workbooks, as people save them."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

from dormant.formats.document import Document
from dormant.formats.files import file_error, log_warnings
from dormant.formats.tables.cells import CellReader, decimal_mark, is_blank, is_numeric
from dormant.formats.tables.dates import Date, DateOr, looks_like_date
from dormant.formats.tables.grid_reader import read_grids
from dormant.formats.tables.grids import Grid
from dormant.formats.tables.headers import Headers, holds_numbers, is_note
from dormant.formats.tables.stray_rows import is_aside, slipped_rows, total_rows
from dormant.model.checks.cautions import listed
from dormant.model.errors import Fault, InputError, quoted
from dormant.model.values.kinds import Kind, ListOf

_Columns = dict[int, tuple[str, CellReader]]
"""The name and reader of each known column, by its number."""

_TITLE_ROWS = 50


@dataclass(frozen=True)
class Row:
    """A row's clean values by column, with times in years. Empty cells are left out."""

    values: dict[str, Any]
    place: str
    places: dict[str, str]

    def __getitem__(self, column: str) -> Any:
        return self.values[column]

    def __contains__(self, column: str) -> bool:
        return column in self.values

    def get(self, column: str, default: Any = None) -> Any:
        return self.values.get(column, default)

    def fault(self, column: str, message: str) -> Fault:
        """A fault at one of the row's cells."""
        return Fault(message, (column,), self.places.get(column, self.place))


class Rows(list[Row]):
    """A table's rows. `unread` holds a sentence on its unread columns of numbers, if it has any.

    Such a column may change the result, so the sentence belongs beside the result.
    """

    unread: tuple[str, ...] = ()


def read_table(
    path: str | os.PathLike[str],
    columns: Mapping[str, Kind],
    required: Iterable[str] = (),
    *,
    aliases: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    chosen: Mapping[str, str] | None = None,
) -> Rows:
    """The rows of a CSV file or workbook; at least one.

    `columns` gives each column's kind: one from `model.values.kinds`, or a `Date`. Every row
    must fill the `required` columns. `aliases` gives the column for each other header that means
    it. `units` gives the unit, such as ``"y"``, of a column's bare numbers where its header names
    none; or another column, whose unit it then takes. ``"/y"`` lets a plain number be headed "per
    year". `chosen` gives the header that the user named for a column, as ``--column`` does. Other
    columns are passed over with a logged warning.

    Raises `InputError` with every fault found.
    """
    headers = Headers(columns, aliases or {}, units or {}, chosen=chosen or {})
    required, found = tuple(required), Document()
    grid = choose_grid(read_grids(Path(path)), headers, required, str(path))
    rows = read_rows(grid, headers, required, found)
    if found.faults:
        raise InputError(*found.faults)
    if not rows:
        message = f"the table has no rows under the headers {', '.join(columns)}. Add some."
        raise file_error(path, message)
    log_warnings(found.notes)
    return rows


def choose_grid(grids: list[Grid], headers: Headers, required: tuple[str, ...], name: str) -> Grid:
    """The sheet, or the way of splitting a text file, that has the most known headers."""
    scored = [(grid, header_row(grid, headers)[1]) for grid in grids if not grid.hidden]
    if not scored:
        raise file_error(name, "the workbook has no visible sheet. Unhide the table.")
    fitting = [g.sheet for g, known in scored if g.sheet and known and known >= set(required)]
    if len(fitting) > 1:
        message = f"the sheets {', '.join(fitting)} each hold such a table. Hide all but one."
        raise file_error(name, message)
    return max(scored, key=lambda pair: (pair[0].sheet in fitting, len(pair[1])))[0]


def read_rows(grid: Grid, headers: Headers, required: Iterable[str], found: Document) -> Rows:
    """A grid's rows. A cell with a fault is noted in `found`, and has the value None.

    Raises `InputError` where the header is too faulty for any row to be read.
    """
    if grid.broken_line:
        message = "a quote opens here and never closes. Close it, or remove it."
        raise file_error(grid.place(grid.broken_line), message)
    top, required = header_row(grid, headers)[0], tuple(required)
    head = grid.lines.get(top, {})
    body = {n: line for n, line in grid.lines.items() if n > top and not is_aside(line, head)}
    cells: dict[int, list[Any]] = {}
    for line in body.values():
        for at, cell in line.items():
            cells.setdefault(at, []).append(cell)
    columns = _columns(grid, top, cells, headers, required)
    unread = {at: cells[at] for at in sorted(cells.keys() - columns.keys())}
    rows = Rows()
    rows.unread = _note_unread(grid, top, unread, found)
    numeric = [at for at, (_, reader) in columns.items() if is_numeric(reader.kind)]
    lists_tell = grid.delimiter == ";"  # elsewhere, the comma in a list's 2,4 may part two items
    telling = [at for at in numeric if lists_tell or not isinstance(columns[at][1].kind, ListOf)]
    texts = (cell for at in telling for cell in cells.get(at, ()) if isinstance(cell, str))
    decimal = decimal_mark((text for text in texts if not looks_like_date(text)), grid.delimiter)
    columns = {at: (name, replace(cell, decimal=decimal)) for at, (name, cell) in columns.items()}
    for number in list(total_rows(body, numeric, decimal)):
        found.notes.append(f"{grid.place(number)}: this row is a total, and is not read.")
        del body[number]
    for number in list(slipped_rows(grid, top, body)):
        message = (
            f"the row has more cells than it should. If a value holds {grid.delimiter!r}, "
            "put it in quotes; or give the last column a header."
        )
        found.faults.append(Fault(message, place=grid.place(number)))
        del body[number]
    read = (_row(grid, number, columns, required, found) for number in body if columns)
    rows.extend(row for row in read if row.values)
    return rows


def header_row(grid: Grid, headers: Headers) -> tuple[int, set[str]]:
    """The first of the rows that name the most columns, and those columns."""
    best: tuple[int, set[str]] = (next(iter(grid.lines), 1), set())
    for number, line in islice(grid.lines.items(), _TITLE_ROWS):
        matches = (headers.match(cell) for cell in line.values() if isinstance(cell, str))
        known = {match[0] for match in matches if match}
        if len(known) > len(best[1]):
            best = number, known
    return best


def _columns(
    grid: Grid,
    top: int,
    cells: Mapping[int, list[Any]],
    headers: Headers,
    required: tuple[str, ...],
) -> _Columns:
    head = {at: str(cell) for at, cell in grid.lines.get(top, {}).items()}
    known = {at: match for at, text in head.items() if (match := headers.match(text))}
    above, written = grid.lines.get(top - 1, {}), dict(known.values())
    columns: _Columns = {}
    present: set[str] = set()
    faults = [Fault(text, place=grid.place(top)) for text in headers.not_found(head.values())]
    if faults:
        raise InputError(*faults)
    dated = [
        at for at, (name, _) in known.items() if isinstance(headers.columns[name], Date | DateOr)
    ]
    all_dates = [cell for at in dated for cell in cells.get(at, ())]
    for at, (column, _) in known.items():
        kind = headers.columns[column]
        kind = (
            kind.fitted(cells.get(at, ()), all_dates) if isinstance(kind, Date | DateOr) else kind
        )
        heading = above.get(max((left for left in above if left <= at), default=0), "")
        try:
            headers.check_heading(str(heading), head[at], column)
            if column in present:
                raise InputError(f"{quoted(head[at])} gives this {headers.noun} again. Keep one.")
            columns[at] = column, CellReader(kind, headers.unit(column, written))
        except InputError as error:
            faults.append(Fault(str(error), (column,), grid.place(top, at)))
        present.add(column)
    for at in sorted(head.keys() - known.keys()):
        texts = [str(cell)[:200] for cell in cells.get(at, ())]
        if message := headers.suspicion(head[at], present, texts, required):
            faults.append(Fault(message, place=grid.place(top, at)))
    for column in required:
        if column not in present and not any(f'mean "{column}"' in f.message for f in faults):
            message = f'the column "{column}" is missing. Add it, under that header.'
            faults.append(Fault(message, place=grid.place(top)))
    if faults:
        raise InputError(*faults)
    return columns


def _note_unread(
    grid: Grid, top: int, unread: Mapping[int, list[Any]], found: Document
) -> tuple[str, ...]:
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


def _row(
    grid: Grid, number: int, columns: _Columns, required: Iterable[str], found: Document
) -> Row:
    line = grid.lines[number]
    places = {name: grid.place(number, at) for at, (name, _) in columns.items()}
    row = Row({}, grid.place(number, min(columns)), places)
    for at, (name, reader) in columns.items():
        if at in line and not is_blank(line[at], reader.kind):
            try:
                row.values[name] = reader.read(line[at])
            except InputError as error:
                row.values[name] = None
                found.faults.append(row.fault(name, str(error)))
    empty = [name for name in required if row.values and name not in row]
    found.faults += (row.fault(name, "the cell is empty. Fill it in.") for name in empty)
    return row
