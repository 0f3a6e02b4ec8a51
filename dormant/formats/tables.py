"""The one reader of users' tables: CSV files and workbooks, as people save them."""

import logging
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from dormant.formats.cells import CellReader, decimal_mark, is_blank, is_numeric
from dormant.formats.dates import Date
from dormant.formats.document import Document
from dormant.formats.files import file_error
from dormant.formats.grids import Grid, Line, read_grids
from dormant.formats.headers import Headers, is_note, squashed
from dormant.model.cautions import listed
from dormant.model.errors import Fault, InputError, quoted
from dormant.model.kinds import Kind

_TITLE_ROWS = 50
_NUMBER = re.compile(r"\W?\d[\d.,eE+ -]*%?( ?/?[a-z]+)?$")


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


def read_table(
    path: str | os.PathLike[str],
    columns: Mapping[str, Kind],
    required: Iterable[str] = (),
    *,
    aliases: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> list[Row]:
    """The rows of a CSV file or workbook; at least one.

    `columns` gives each column's kind: one from `model.kinds`, or `formats.dates.Date`. Every row
    must fill the `required` columns. `aliases` gives the column for each other header that means
    it. `units` gives the unit, such as ``"y"``, of a column's bare numbers where its header names
    none. Other columns are passed over with a logged warning.

    Raises `InputError` with every fault found.
    """
    headers, found = Headers(columns, aliases or {}, units or {}), Document()
    required = tuple(required)
    grid = choose_grid(read_grids(Path(path)), headers, required, str(path))
    rows = read_rows(grid, headers, required, found)
    if found.faults:
        raise InputError(*found.faults)
    if not rows:
        raise file_error(path, "the table has no rows under its header. Add some.")
    for note in found.notes:
        logging.getLogger("dormant").warning("warning: %s", note)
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


def read_rows(grid: Grid, headers: Headers, required: Iterable[str], found: Document) -> list[Row]:
    """A grid's rows. A cell with a fault is noted in `found`, and has the value None.

    Raises `InputError` where the header is too faulty for any row to be read.
    """
    if grid.broken_line:
        message = "a quote opens here and never closes. Close it, or remove it."
        raise file_error(grid.place(grid.broken_line), message)
    top, required = header_row(grid, headers)[0], tuple(required)
    head = grid.lines.get(top, {})
    body = {n: line for n, line in grid.lines.items() if n > top and not _is_aside(line, head)}
    readers = _readers(grid, top, body, headers, required, found)
    split = {fault.place: fault for fault in _split_cells(grid, top, body)}
    found.faults += split.values()
    rows = []
    for number, line in body.items():
        places = {column: grid.place(number, at) for at, (column, _) in readers.items()}
        row = Row({}, grid.place(number, min(readers)), places)
        for at, (column, reader) in readers.items():
            if row.place not in split and not is_blank(line.get(at), reader.kind):
                try:
                    row.values[column] = reader.read(line[at])
                except InputError as error:
                    row.values[column] = None
                    found.faults.append(row.fault(column, str(error)))
        if row.values:
            rows.append(row)
            empty = [column for column in required if column not in row]
            found.faults += (row.fault(c, "the cell is empty. Fill it in.") for c in empty)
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


def _is_aside(line: Line, head: Line) -> bool:
    """Whether a line is a comment, or the header again."""
    first, *others = line.values()
    return line == head or (str(first).startswith("# ") and not others)


def _readers(
    grid: Grid,
    top: int,
    body: Mapping[int, Line],
    headers: Headers,
    required: tuple[str, ...],
    found: Document,
) -> dict[int, tuple[str, CellReader]]:
    """The name and reader of each known column, by its number."""
    head = {at: str(cell) for at, cell in grid.lines.get(top, {}).items()}
    known = {at: match for at, text in head.items() if (match := headers.match(text))}
    cells: dict[int, list[Any]] = {}
    for line in body.values():
        for at, cell in line.items():
            cells.setdefault(at, []).append(cell)
    numeric = [at for at, (column, _) in known.items() if is_numeric(headers.columns[column])]
    texts = (cell for at in numeric for cell in cells.get(at, ()) if isinstance(cell, str))
    decimal = decimal_mark(texts, grid.delimiter)
    readers: dict[int, tuple[str, CellReader]] = {}
    present: set[str] = set()
    faults = []
    for at, (column, written) in known.items():
        kind = headers.columns[column]
        kind = kind.fitted(cells.get(at, ())) if isinstance(kind, Date) else kind
        try:
            if column in present:
                raise InputError(f"{quoted(head[at])} gives this column again. Keep one.")
            readers[at] = column, CellReader(kind, headers.unit(column, written), decimal)
        except InputError as error:
            faults.append(Fault(str(error), (column,), grid.place(top, at)))
        present.add(column)
    others = sorted((head.keys() | cells.keys()) - known.keys())
    for at in others:
        has_numbers = bool(cells.get(at)) and all(_NUMBER.match(str(c)) for c in cells[at])
        if at in head and (message := headers.suspicion(head[at], present, has_numbers)):
            faults.append(Fault(message, place=grid.place(top, at)))
    for column in required if known else required or list(headers.columns)[:1]:
        if column not in present and not any(f'mean "{column}"' in f.message for f in faults):
            message = f'the column "{column}" is missing. Add it, under that header.'
            faults.append(Fault(message, place=grid.place(top)))
    if faults:
        raise InputError(*faults)
    unread = [
        quoted(head[at]) if at in head else f"number {at}, which has no header"
        for at in others
        if at in cells and not is_note(head.get(at, "")) and (at not in head or squashed(head[at]))
    ]
    if unread:
        found.notes.append(
            f"{grid.place(top)}: these columns are not read: {', '.join(unread[:20])}. "
            'Begin a header with "note" to say that this is meant.'
        )
    if notes := [quoted(head[at]) for at in others if at in cells and is_note(head.get(at, ""))]:
        found.left_out.append(f"{grid.place(top)}: the notes in {listed(notes)} are left out.")
    return readers


def _split_cells(grid: Grid, top: int, body: Mapping[int, Line]) -> Iterator[Fault]:
    """The faults of lines in which a delimiter within a value has moved the cells after it."""
    if not grid.delimiter:
        return
    width = grid.widths[top]
    last = max(grid.lines[top])
    usual = min((grid.widths[number] for number in body if grid.widths[number] >= width), default=0)
    for number, line in body.items():
        has_split_number = grid.delimiter == "," and any(
            re.search(r"\d$", cell) and re.match(r"\d", line.get(at + 1, ""))
            for at, cell in line.items()
        )
        spills = max(line) > last and has_split_number and str(line[max(line)])[0].isdigit()
        if max(line) > width or spills or (grid.widths[number] > usual and has_split_number):
            yield Fault(
                f"the row has more cells than the header. If a value holds {grid.delimiter!r}, "
                "put it in quotes; or give the last column a header.",
                place=grid.place(number),
            )
