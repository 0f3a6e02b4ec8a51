"""A workbook, or a parts list, to the data of a model file."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from dormant.formats.document import Document
from dormant.formats.files import file_error
from dormant.formats.tables.dates import is_date, split_dates
from dormant.formats.tables.grid_reader import read_grids
from dormant.formats.tables.grids import Grid
from dormant.formats.tables.headers import is_note, one_slip, squashed
from dormant.formats.tables.reader import Row, choose_grid, header_row, read_rows
from dormant.formats.tables.surroundings import check_sheets
from dormant.formats.tables.tentative import Tentative, TrialColumn, nothing_readable
from dormant.formats.tables.units import FLOWS
from dormant.formats.workbook.layout import (
    ANY_FAILURE,
    INPUT_KEYS,
    RANGES,
    REQUIRED,
    SECTIONS,
    TELLING,
    TENTATIVE,
    SheetColumn,
    flood_slots,
    headers_of,
    slots_of,
)
from dormant.formats.workbook.settings import check_beside, turn
from dormant.model.checks.cautions import listed
from dormant.model.errors import Fault, InputError, KeyPath, plain_key, quoted
from dormant.model.records import Required

_USUAL_LIFE = "50 y"
_RIVALS = {"months": ("from",), "return periods": ("gumbel location",)}


def read_workbook(path: Path) -> Document:
    document = Document({})
    grids = read_grids(path)
    sheets = _find_sheets(grids, document, str(path))
    check_sheets(grids, list(sheets.values()), document)
    _share_dates(list(sheets.values()))
    _check_flows([sheets[role] for role in ("settings", "seasons") if role in sheets], document)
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
    check_sheets(grids, [grid], document)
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
        return "service life" in header_row(turn(grid, headers), headers)[1]
    top, known = header_row(grid, headers)
    if role == "seasons" and flood_slots(grid.lines[top].values()):
        known.add("return periods")
    return known >= set(REQUIRED[role]) and bool(known & TELLING[role])


def _share_dates(grids: list[Grid]) -> None:
    """Let the dates typed on one sheet show the order of day and month on all."""
    texts = [
        [cell for line in grid.lines.values() for cell in line.values() if isinstance(cell, str)]
        for grid in grids
    ]
    dates = [[t for t in own if t[0].isdigit() and is_date(split_dates(t)[0])] for own in texts]
    for grid, own in zip(grids, dates, strict=True):
        grid.other_dates = [text for others in dates if others is not own for text in others]


def _check_flows(grids: list[Grid], document: Document) -> None:
    """Flows are never converted, so they must all be in one unit."""
    places = {
        unit: grid.place(row, at)
        for grid in grids
        for row, line in grid.lines.items()
        for at, cell in line.items()
        for unit, flow in FLOWS.items()
        if re.search(rf"(^|\(|\[){flow.pattern}[)\]]?$", str(cell)[:200], re.IGNORECASE)
    }
    if len(places) > 1:
        (one, here), (other, there) = places.items()
        message = f"this flow is in {one}, and that at {there} is in {other}. Give all in one unit."
        document.faults.append(Fault(message, place=here))


def _read_settings(grid: Grid, document: Document) -> None:
    slots = {slot.header: slot for slot in slots_of("settings")}
    headers = headers_of("settings", slots.values())
    document.places[()] = grid.place(1)
    turned = turn(grid, headers)
    check_beside(grid, turned, headers, document)
    for row in read_rows(turned, headers, (), document):
        _fill(document.data, (), row, slots, document)
        if "currency" in row.places:
            document.data.setdefault("currency", "")


def _read_entries(role: str, grid: Grid, tests: Sequence[str], document: Document) -> None:
    slots = {slot.header: slot for slot in slots_of(role, tests)}
    if role == "seasons":
        top = grid.lines.get(header_row(grid, headers_of(role, slots.values()))[0], {})
        slots |= {slot.header: slot for slot in flood_slots(top.values())}
    section = SECTIONS[role]
    entries: dict[str, Any] = {}
    headers = headers_of(role, slots.values())
    if "start" not in map(plain_key, document.data):
        headers = replace(headers, tentative=Tentative(TENTATIVE.get(role, ()), _without_start))
    for row in read_rows(grid, headers, REQUIRED[role], document):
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


def _without_start(column: TrialColumn) -> str | None:
    """Why a model with no dates cannot use a column, which is then only for people."""
    items = [x for value in column.values for x in (value if isinstance(value, tuple) else [value])]
    if any(isinstance(item, date) for item in items) or (column.name == "last" and items):
        return (
            'its dates count only in a model that has a "start", the day on which the plan begins.'
        )
    if rival := next((c for c in _RIVALS.get(column.name, ()) if c in column.beside), None):
        return f'"{rival}" is read in its place.'
    if column.name.startswith("required ") and "required" not in column.beside:
        return 'it needs the interval that the rule allows, in a column "required".'
    is_named = "months" in squashed(column.header) and not all(map(str.isdigit, column.texts))
    if column.name == "months" and not is_named:
        return 'for the months that are allowed, head it "months" and name them, as in Apr-Nov.'
    return nothing_readable(column)


def _fill(
    entry: dict[str, Any],
    path: KeyPath,
    row: Row,
    slots: dict[str, SheetColumn],
    document: Document,
) -> None:
    for header, value in row.values.items():
        slot = slots[header]
        if slot.path[0] == "return_periods" and value is not None:
            flows = slot.kind.write(value) if len(slot.path) == 1 else {slot.path[1]: value}
            if flows.keys() & (entry.get("return_periods") or {}).keys():
                document.faults.append(
                    row.fault(header, "this return period is given twice. Keep one.")
                )
            entry["return_periods"] = (entry.get("return_periods") or {}) | flows
        elif slot.path[0] != "return_periods" or len(slot.path) == 1:
            _put(entry, slot.path, None if value is None else slot.kind.write(value))
        if isinstance(value, Required) and value.source:
            entry["required"].setdefault("source", value.source)
        for length in range(1, len(slot.path) + 1):
            document.places.setdefault((*path, *slot.path[:length]), row.places[header])
        if value is None:
            document.reported.add((*path, *slot.path))
    for key in (*RANGES, "stages"):
        if key in entry:
            count = 2 if key in RANGES else max(entry[key]) + 1
            for index in sorted(set(range(count)) - entry[key].keys()):
                what = f"{key} {('from', 'to')[index]}" if key in RANGES else f"stage {index + 1}"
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
    """With no events, any failure fails the system.

    The top, if it is not named, is the one event that no other uses.
    """
    data = document.data
    components, top = data.get("components", {}), data.get("top")
    if events := data.get("events"):
        if "top" not in data and isinstance(events, dict):
            used = _inputs(events)
            roots = [name for name in events if name.casefold() not in used]
            data |= {"top": roots[0]} if len(roots) == 1 else {}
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
