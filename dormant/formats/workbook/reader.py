"""A workbook, or a parts list, to the data of a model file."""

from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from dormant.formats.document import Document
from dormant.formats.files import file_error
from dormant.formats.tables.cells import is_numeric
from dormant.formats.tables.grid_reader import read_grids
from dormant.formats.tables.grids import Grid
from dormant.formats.tables.headers import Headers, is_note, is_unit, one_slip, squashed
from dormant.formats.tables.reader import Row, choose_grid, header_row, read_rows
from dormant.formats.workbook.layout import (
    ANY_FAILURE,
    INPUT_KEYS,
    REQUIRED,
    SECTIONS,
    SheetColumn,
    headers_of,
    slots_of,
)
from dormant.model.checks.cautions import listed
from dormant.model.errors import Fault, InputError, KeyPath, quoted

_USUAL_LIFE = "50 y"


def read_workbook(path: Path) -> Document:
    document = Document({})
    sheets = _find_sheets(read_grids(path), document, str(path))
    stopped = False
    for role, grid in sheets.items():
        try:
            if role == "settings":
                _read_settings(grid, document)
            else:
                _read_entries(role, grid, list(document.data.get("tests", ())), document)
        except InputError as error:
            document.faults += error.faults
            stopped = True
            if role == "tests":  # without their names, the components' columns are unknown
                break
    if stopped:
        raise InputError(*document.faults)
    if "settings" not in sheets:
        document.data["service_life"] = _USUAL_LIFE
        document.notes.append(
            f"The workbook has no settings sheet, so the service life is taken as {_USUAL_LIFE} "
            "and failure costs nothing, unless options such as --service-life say otherwise."
        )
    _settle_tree(document)
    return document


def read_parts_list(path: Path, tests: Sequence[str], document: Document) -> None:
    """Add the components in a table to a document that lacks them."""
    grids = read_grids(path)
    named = [grid for grid in grids if squashed(grid.sheet) == "components"]
    headers = headers_of("components", slots_of("components", tests))
    grid = named[0] if named else choose_grid(grids, headers, REQUIRED["components"], str(path))
    _read_entries("components", grid, tests, document)
    _settle_tree(document)


def _find_sheets(grids: list[Grid], document: Document, name: str) -> dict[str, Grid]:
    """Each sheet by its title, or else by its headers."""
    found: dict[str, Grid] = {}
    others = [grid for grid in grids if grid.lines and grid.sheet != "guide"]
    for fits in (_has_title, _has_headers):
        for role in (role for role in SECTIONS if role not in found):
            fitting = [grid for grid in others if fits(grid, role)]
            if len(fitting) > 1:
                titles = listed([quoted(grid.sheet) for grid in fitting])
                raise file_error(
                    name, f'{titles} may each hold the {role}. Name just one "{role}".'
                )
            if fitting:
                found[role] = others.pop(others.index(fitting[0]))
    if "components" not in found:
        message = 'there is no sheet "components". For a template: dormant convert example:gate'
        raise file_error(name, f"{message} gate.xlsx")
    for grid in others:
        for role in SECTIONS.keys() - found.keys():
            if one_slip(squashed(grid.sheet), role):
                message = f'there is no sheet {quoted(grid.sheet)}. Did you mean "{role}"?'
                raise file_error(name, message)
    for is_meant, remarks in ((True, document.left_out), (False, document.notes)):
        if titles_left := [quoted(g.sheet) for g in others if is_note(g.sheet) == is_meant]:
            remarks.append(f"{name}: these sheets are not read: {listed(titles_left)}.")
    return {role: found[role] for role in SECTIONS if role in found}


def _has_title(grid: Grid, role: str) -> bool:
    return squashed(grid.sheet) in (role, role[:-1])


def _has_headers(grid: Grid, role: str) -> bool:
    if grid.hidden or is_note(grid.sheet):
        return False
    headers = headers_of(role, slots_of(role))
    if role == "settings":
        return "service life" in header_row(_turned(grid, headers), headers)[1]
    known = header_row(grid, headers)[1]
    has_law = known & {"rate", "weibull scale", "probability", "catalog"}
    return known >= set(REQUIRED[role]) and (role != "components" or bool(has_law))


class _Turned(Grid):
    """The settings on their side: a header for each setting, over one row of values."""

    columns = (1, 2)  # of the settings' names, and of their values

    def place(self, row: int, column: int = 1) -> str:
        return super().place(column, self.columns[row - 1])


def _turned(grid: Grid, headers: Headers) -> _Turned:
    keys = (
        (at, n)
        for n, line in grid.lines.items()
        for at, cell in line.items()
        if isinstance(cell, str) and headers.match(cell) and squashed(cell) != "description"
    )
    column, first = min(keys, default=(1, 1))
    head = {
        squashed(str(cell)): at
        for n in range(first)[-3:]
        for at, cell in grid.lines.get(n, {}).items()
    }
    turned = _Turned(grid.file, grid.sheet, lines={1: {}, 2: {}})
    turned.columns = column, head.get("value", column + 1)
    unit_column = head.get("unit") or head.get("units") or turned.columns[1] + 1
    for number, line in grid.lines.items():
        key, value = map(line.get, turned.columns)
        is_known = key is not None and headers.match(str(key))
        unit = str(line.get(unit_column, ""))
        if is_known and is_numeric(headers.columns[is_known[0]]) and is_unit(unit):
            key = f"{is_known[0]} ({unit.strip('()[] ')})"
        is_title = value in (None, key) or squashed(str(value)) == "value"
        is_title |= number < first and key is None
        if is_known or not is_title:
            turned.lines[1][number] = key or "(no name)"
            turned.lines[2] |= {} if value is None else {number: value}
    turned.lines = {number: line for number, line in turned.lines.items() if line}
    return turned


def _stray_numbers(grid: Grid, read: tuple[int, int]) -> list[tuple[int, int]]:
    """Where the settings hold numbers outside the columns that are read, and those of notes."""
    cells = [(row, at, cell) for row, line in grid.lines.items() for at, cell in line.items()]
    known = {*read, *(at for _, at, cell in cells if is_note(str(cell)))}
    return [(r, at) for r, at, cell in cells if at not in known and isinstance(cell, int | float)]


def _read_settings(grid: Grid, document: Document) -> None:
    slots = {slot.header: slot for slot in slots_of("settings")}
    headers = headers_of("settings", slots.values())
    document.places[()] = grid.place(1)
    turned = _turned(grid, headers)
    if strays := [grid.place(*at) for at in _stray_numbers(grid, turned.columns)]:
        document.notes.append(
            f"These numbers are not read: {listed(strays)}. Give each setting a row of its own, "
            "with one value."
        )
    for row in read_rows(turned, headers, (), document):
        _fill(document.data, (), row, slots, document)
        if "currency" in row.places:
            document.data.setdefault("currency", "")


def _read_entries(role: str, grid: Grid, tests: Sequence[str], document: Document) -> None:
    slots = {slot.header: slot for slot in slots_of(role, tests)}
    section = SECTIONS[role]
    entries: dict[str, Any] = {}
    for row in read_rows(grid, headers_of(role, slots.values()), REQUIRED[role], document):
        name = row.values.pop("name", None)
        path = (*section, name)
        if name in entries:
            message = f"{quoted(name)} is given at {document.places[path]} too. Rename one."
            document.faults.append(row.fault("name", message))
        elif name:
            document.places[path] = row.places["name"]
            entries[name] = {}
            row.values.update({c: None for c in REQUIRED[role][1:] if c not in row})
            _fill(entries[name], path, row, slots, document)
            if role == "events":
                _name_gate(entries[name], path, document)
    document.places[section] = grid.place(next(iter(grid.lines), 1))
    if role == "components" and not entries and not document.faults:
        raise file_error(document.places[section], "there are no components. Add a row for each.")
    if entries:
        _put(document.data, section, entries)


def _fill(
    entry: dict[str, Any],
    path: KeyPath,
    row: Row,
    slots: dict[str, SheetColumn],
    document: Document,
) -> None:
    for header, value in row.values.items():
        slot = slots[header]
        _put(entry, slot.path, None if value is None else slot.kind.write(value))
        for length in range(1, len(slot.path) + 1):
            document.places.setdefault((*path, *slot.path[:length]), row.places[header])
        if value is None:
            document.reported.add((*path, *slot.path))
    for key in ("search", "stages"):
        if key in entry:
            count = 2 if key == "search" else max(entry[key]) + 1
            for index in sorted(set(range(count)) - entry[key].keys()):
                what = (
                    f"search {('from', 'to')[index]}" if key == "search" else f"stage {index + 1}"
                )
                message = f'"{what}" is empty. Fill it in, or empty the other {key} cells.'
                document.faults.append(Fault(message, (*path, key), document.places[*path, key]))
                document.reported.add((*path, key, index))
            entry[key] = [entry[key].get(index) for index in range(count)]


def _put(entry: dict[Any, Any], path: KeyPath, value: Any) -> None:
    for step in path[:-1]:
        entry = entry.setdefault(step, {})
    entry[path[-1]] = value


def _name_gate(event: dict[str, Any], path: KeyPath, document: Document) -> None:
    """Put the inputs under the key that a model file has for this gate."""
    gate, inputs = event.pop("gate"), event.pop("inputs")
    key = INPUT_KEYS.get(gate, "or")
    event[key] = inputs if gate else None
    document.places[*path, key] = document.places[*path, "inputs"]
    if not event[key]:
        document.reported.add((*path, key))


def _settle_tree(document: Document) -> None:
    """With no events, any failure fails the system. With some, tell of components left out.

    The top, if it is not named, is the one event that no other uses.
    """
    data = document.data
    components, top = data.get("components", {}), data.get("top")
    if events := data.get("events"):
        used = _inputs(events)
        if "top" not in data and isinstance(events, dict):
            roots = [name for name in events if name.casefold() not in used]
            data |= {"top": roots[0]} if len(roots) == 1 else {}
        used.add(str(top).casefold())
        if unused := [name for name in components if name.casefold() not in used]:
            document.notes.append(
                f"No event has {listed(unused)} as an input, so these count for nothing. "
                "Add them to an event, unless that is meant."
            )
        return
    folded = [name.casefold() for name in components]
    means_one = top and get_close_matches(str(top).casefold(), folded, cutoff=0.85)
    if not components or means_one or not isinstance(top, str | None):
        return
    if top:
        document.notes.append(
            f"There are no events, so {quoted(top)} is taken as the failure of any component."
        )
    name = top or ANY_FAILURE
    while name in components:
        name += "_"
    data |= {"top": name, "events": {name: {"or": list(components)}}}


def _inputs(value: Any) -> set[str]:
    """All the text in some events, which have not been checked yet."""
    found, waiting = set(), [value]
    while waiting:
        item = waiting.pop()
        if isinstance(item, dict | list):
            waiting += item.values() if isinstance(item, dict) else item
        else:
            found.add(" ".join(str(item).casefold().split()))
    return found
