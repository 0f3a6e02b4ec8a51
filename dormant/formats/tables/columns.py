"""A table's columns: how each is to be read, and what to say of those that are not."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dormant.formats.document import Document
from dormant.formats.tables.cells import CellReader, decimal_mark, is_blank, is_numeric, takes_dates
from dormant.formats.tables.dates import (
    Date,
    day_order,
    is_partial,
    looks_like_date,
    may_be_swapped,
)
from dormant.formats.tables.grids import Grid, Labelled, Line
from dormant.formats.tables.headers import Headers, holds_numbers, is_note
from dormant.formats.tables.tentative import TrialColumn
from dormant.model.checks.cautions import listed
from dormant.model.errors import Fault, InputError, quoted
from dormant.model.values.kinds import ListOf
from dormant.model.values.planning_kinds import Months

Cells = Mapping[int, list[Any]]
"""The cells under the header that are not empty, by column number."""


@dataclass(frozen=True)
class ReadColumn:
    """A column that is read. `is_assumed` says that the file gives no unit for it."""

    name: str
    reader: CellReader
    is_assumed: bool


def passed_over(
    grid: Grid, top: int, unit_rows: Sequence[int], body: Mapping[int, Line], headers: Headers
) -> dict[int, str]:
    """The columns under a tentative header that are not to be read, by number, each with why."""
    head = {at: str(cell) for at, cell in grid.lines.get(top, {}).items()}
    known = headers.known(head)
    loose = [at for at in known if headers.is_tentative(head[at])]
    filled = {
        at: {n for n, line in body.items() if not is_blank(line.get(at), headers.columns[name])}
        for at, (name, _) in known.items()
        if loose
    }
    found: dict[int, str] = {}
    for at in sorted(loose, key=lambda at: list(headers.columns).index(known[at][0])):
        name, unit = known[at]
        others = {c: known[c][0] for c in known if c != at and c not in found}
        if twins := [c for c in others if others[c] == name and c not in loose]:
            found[at] = f"{quoted(head[twins[0]])} is read in its place."
            continue
        unit = unit or next((str(grid.lines[n].get(at, "")).strip("()[] ") for n in unit_rows), "")
        cells = list(dict.fromkeys(body[n][at] for n in sorted(filled[at])))
        values, errors = _on_trial(cells, name, unit, headers)
        beside = {other for c, other in others.items() if filled[at] <= filled[c]}
        trial = TrialColumn(name, head[at], [*map(str, cells)], values, errors, beside)
        if filled[at] and (why := headers.tentative.objection(trial)):
            found[at] = why
    return found


def _on_trial(
    cells: list[Any], name: str, unit: str, headers: Headers
) -> tuple[list[Any], list[str]]:
    """The values of the cells that can be read as this column's, and the errors of the others."""
    try:
        applied = headers.unit(name, {name: unit})
    except InputError as error:
        return [], [str(error)]
    texts = [cell for cell in cells if isinstance(cell, str)]
    order = day_order(texts)
    reader = CellReader(headers.columns[name], applied, decimal_mark(texts, ""), order)
    values, errors = [], []
    for cell in cells:
        try:
            values.append(reader.read(cell))
        except InputError as error:
            errors.append(str(error))
    return values, errors


def find_columns(
    grid: Grid,
    top: int,
    unit_rows: Sequence[int],
    cells: Cells,
    headers: Headers,
    required: tuple[str, ...],
    skipped: Collection[int],
) -> dict[int, ReadColumn]:
    """The columns that the header row `top` names, but those `skipped`. Raises `InputError`."""
    head = {at: str(cell) for at, cell in grid.lines.get(top, {}).items()}
    if faults := [Fault(text, place=grid.place(top)) for text in headers.not_found(head.values())]:
        raise InputError(*faults)
    known = headers.known({at: text for at, text in head.items() if at not in skipped})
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
        if isinstance(column.reader.kind, Date) and len(set(map(is_partial, own))) > 1:
            found.notes.append(
                f"{place}: a year or a month with no day, such as "
                f"{quoted(next(filter(is_partial, own)))}, is read as its first day."
            )
        if isinstance(column.reader.kind, Months) and own and all(str(c).isdigit() for c in own):
            found.notes.append(
                f"{place}: each number is read as one month of the year, so that 6 is June. "
                'If they are lengths of time, begin the header with "note".'
            )
        if takes_dates(column.reader.kind) and may_be_swapped(own):
            found.notes.append(
                f"{place}: some cells are dates and others are text, as happens when a spreadsheet "
                "takes days for months. Check each date, or type them all as in 2024-03-31."
            )


def mention_unread(
    grid: Grid, top: int, unread: Cells, reasons: Mapping[int, str], found: Document
) -> tuple[str, ...]:
    """Tell of the columns that are not read. Returns what to say of those that hold numbers."""
    notes, others, numbers = [], [], []
    for at, cells in unread.items():
        header = str(grid.lines[top].get(at, ""))
        name = quoted(header) if header else f"number {at}, which has no header"
        numbers_rows = at == min(grid.lines[top]) and all(
            str(cell) == str(n) for n, cell in enumerate(cells, 1)
        )
        if is_note(header) or (header == "#" and numbers_rows):
            notes.append(name)
            continue
        numbers += [name] if holds_numbers(cells) and not numbers_rows else []
        if at in reasons:
            found.notes.append(
                f"{grid.place(top, at)}: the column {name} is not read: {reasons[at]} "
                'If it is only a note, begin its header with "note".'
            )
        else:
            others.append(name)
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
