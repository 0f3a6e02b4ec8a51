"""The one reader of users' tables: CSV files and workbooks, as people save them."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from dormant.formats.document import Document
from dormant.formats.files import file_error, log_warnings
from dormant.formats.tables.cells import CellReader, is_blank, is_numeric
from dormant.formats.tables.columns import (
    ReadColumn,
    find_columns,
    mention_doubts,
    mention_unread,
    passed_over,
)
from dormant.formats.tables.grid_reader import read_grids
from dormant.formats.tables.grids import Grid, Line
from dormant.formats.tables.headers import Headers
from dormant.formats.tables.stray_rows import (
    doubtful_examples,
    example_rows,
    heading_rows,
    is_comment,
    slipped_rows,
)
from dormant.formats.tables.surroundings import (
    check_sheets,
    check_titles,
    mention_notes,
    mention_titles,
    texts_of,
    unit_rows,
)
from dormant.formats.tables.tentative import Tentative
from dormant.formats.tables.totals import doubtful_totals, total_rows
from dormant.model.checks.cautions import listed
from dormant.model.errors import Fault, InputError, quoted
from dormant.model.values.kinds import Kind, Text

_Columns = Mapping[int, ReadColumn]
_Known = dict[tuple[int, str], Any]
"""The value of each text that a column has held already. Long logs repeat theirs."""

_TITLE_ROWS = 50
_MOST_DOUBTS = 10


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
    tentative: Tentative | None = None,
) -> Rows:
    """The rows of a CSV file or workbook; at least one.

    `columns` gives each column's kind: one from `model.values.kinds`, or a `Date`. Every row
    must fill the `required` columns. `aliases` gives the column for each other header that means
    it. `units` gives the unit, such as ``"y"``, of a column's bare numbers where its header names
    none; or another column, whose unit it then takes. ``"/y"`` lets a plain number be headed "per
    year". `chosen` gives the header that the user named for a column, as ``--column`` does. Other
    columns, and those that do not bear out a `tentative` header, are passed over with a logged
    warning.

    Raises `InputError` with every fault found.
    """
    headers = Headers(
        columns,
        aliases or {},
        units or {},
        chosen=chosen or {},
        name_wins=True,
        tentative=tentative or Tentative(),
    )
    required, found = tuple(required), Document()
    grids = read_grids(Path(path))
    grid = choose_grid(grids, headers, required, str(path))
    check_sheets(grids, [grid], found)
    rows = read_rows(grid, headers, required, found)
    if found.faults:
        raise InputError(*found.faults)
    if not rows and len(grid.lines) > 1 and not header_row(grid, headers)[1]:
        theirs = listed([quoted(cell) for cell in next(iter(grid.lines.values())).values()])
        message = (
            f"none of the headers {theirs} is one that we know: {', '.join(columns)}. "
            "Rename them, or say what each holds with --column NAME=HEADER."
        )
        raise file_error(path, message)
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
    head, units = grid.lines.get(top, {}), unit_rows(grid, top)
    below = {n: line for n, line in grid.lines.items() if n > top and n not in units}
    body = {n: line for n, line in below.items() if line != head and not is_comment(line)}
    headings = _headings(body, head, headers, required)
    body = {n: line for n, line in body.items() if n not in headings}
    first = min((at for at, cell in head.items() if headers.match(str(cell))), default=1)
    examples = example_rows(body, first)
    body = {n: line for n, line in body.items() if n not in examples}
    strays = dict.fromkeys(headings, "a heading with no values")
    strays |= dict.fromkeys(examples, "an example")
    cells: dict[int, list[Any]] = {}
    for line in body.values():
        for at, cell in line.items():
            cells.setdefault(at, []).append(cell)
    skipped = passed_over(grid, top, units, body, headers)
    columns = find_columns(grid, top, units, cells, headers, required, skipped)
    rows = Rows()
    unread = {at: cells[at] for at in sorted(cells.keys() - columns.keys())}
    rows.unread = mention_unread(grid, top, unread, skipped, found)
    mention_doubts(grid, top, columns, cells, found)

    titles = [
        n for n, line in grid.lines.items() if n not in units and (n < top or is_comment(line))
    ]
    assumed = {column.reader.unit or "" for column in columns.values() if column.is_assumed}
    check_titles(texts_of(grid, [*titles, *headings]), assumed, found)
    mention_titles(texts_of(grid, titles), found)
    remarks = {
        cell: grid.place(n, at)
        for n, line in body.items()
        for at, cell in line.items()
        if at in unread and isinstance(cell, str)
    }
    aside = head.keys() - cells.keys() - columns.keys()
    remarks |= {str(head[at]): grid.place(top, at) for at in sorted(aside)}
    mention_notes(remarks | grid.comments, found)

    for number in _leave_out(grid, top, body, strays, columns, found):
        body.pop(number, None)
    found.notes += grid.doubts(body, columns)
    known: _Known = {}
    read = (_row(grid, number, columns, required, known, found) for number in body if columns)
    rows.extend(row for row in read if row.values)
    return rows


def _headings(
    body: Mapping[int, Line], head: Line, headers: Headers, required: tuple[str, ...]
) -> list[int]:
    known = {at: match[0] for at, cell in head.items() if (match := headers.match(str(cell)))}
    if not known:
        return []
    reader = CellReader(headers.columns[known[min(known)]], unit="y")
    is_text = isinstance(reader.kind, Text)
    rows = heading_rows(body, known, min(known) if is_text and not required else 0)
    firsts = {n: str(body[n].get(min(known), "")) for n in rows}
    return [n for n in rows if is_text or not (firsts[n][:1].isdigit() or reader.takes(firsts[n]))]


def _leave_out(
    grid: Grid,
    top: int,
    body: Mapping[int, Line],
    strays: Mapping[int, str],
    columns: _Columns,
    found: Document,
) -> list[int]:
    """The rows that are no entries. Each is told of, as are the `strays` found already."""
    numeric = {at: c.reader for at, c in columns.items() if is_numeric(c.reader.kind)}
    decimal = next((reader.decimal for reader in numeric.values()), None)
    first = min(columns, default=0)
    totals = list(total_rows(grid, body, numeric, first, decimal))
    if left := sorted({**strays, **dict.fromkeys(totals, "a total")}.items()):
        named = [
            f"{quoted(next(iter(grid.lines[n].values())))} (row {n}, {why})" for n, why in left
        ]
        these = "these rows are" if len(left) > 1 else "this row is"
        found.notes.append(f"{grid.place(left[0][0])}: {these} left out: {listed(named, 30)}.")
    others = {n: line for n, line in body.items() if n not in totals}
    doubts = dict.fromkeys(doubtful_examples(others), "an example")
    doubts |= dict.fromkeys(doubtful_totals(others, numeric, columns, decimal), "a total")
    found.notes += (
        f"{grid.place(n)}: {quoted(others[n].get(first, next(iter(others[n].values()))))} may be "
        f"{what}, but is read as an entry. If it is {what}, delete the row."
        for n, what in islice(doubts.items(), _MOST_DOUBTS)
    )
    slipped = list(slipped_rows(grid, top, others))
    message = (
        f"the row has more cells than it should. If a value holds {grid.delimiter!r}, "
        "put it in quotes; or give the last column a header."
    )
    found.faults += (Fault(message, place=grid.place(number)) for number in slipped)
    return [*totals, *slipped]


def header_row(grid: Grid, headers: Headers) -> tuple[int, set[str]]:
    """The first of the rows that name the most columns, and those columns."""
    best: tuple[int, set[str]] = (next(iter(grid.lines), 1), set())
    for number, line in islice(grid.lines.items(), _TITLE_ROWS):
        matches = (headers.match(cell) for cell in line.values() if isinstance(cell, str))
        known = {match[0] for match in matches if match}
        if len(known) > len(best[1]):
            best = number, known
    return best


def _row(
    grid: Grid,
    number: int,
    columns: _Columns,
    required: Iterable[str],
    known: _Known,
    found: Document,
) -> Row:
    line = grid.lines[number]
    places = {column.name: grid.place(number, at) for at, column in columns.items()}
    row = Row({}, grid.place(number, min(columns)), places)
    for at, column in columns.items():
        name, reader = column.name, column.reader
        is_text = isinstance(line.get(at), str)
        if is_text and (at, line[at]) in known:
            row.values[name] = known[at, line[at]]
        elif at in line and not is_blank(line[at], reader.kind):
            try:
                row.values[name] = reader.read(line[at])
                if is_text:
                    known[at, line[at]] = row.values[name]
            except InputError as error:
                row.values[name] = None
                found.faults.append(row.fault(name, str(error)))
    empty = [name for name in required if row.values and name not in row]
    found.faults += (row.fault(name, "the cell is empty. Fill it in.") for name in empty)
    return row
