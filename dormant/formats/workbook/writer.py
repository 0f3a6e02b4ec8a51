"""A model as a workbook that explains itself."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from dormant.formats.tables.cells import is_numeric, item_of, join_names, takes_dates
from dormant.formats.tables.units import MONEY
from dormant.formats.workbook.compound_cells import Moves, RequiredCell, ReturnPeriodsCell
from dormant.formats.workbook.layout import (
    ANY_FAILURE,
    INPUT_KEYS,
    SECTIONS,
    SheetColumn,
    slots_of,
)
from dormant.formats.workbook.xlsx_writer import (
    LONGEST_TEXT,
    add_sheet,
    new_workbook,
    put,
    put_header,
    to_bytes,
    widen,
)
from dormant.model.errors import Fault, KeyPath
from dormant.model.model import Model, to_data
from dormant.model.planning.dates import MONTHS
from dormant.model.records import Event
from dormant.model.values.kinds import Choice, Duration, Flag, Kind, ListOf, Rate
from dormant.model.values.planning_kinds import Discount, Months, Time
from dormant.model.values.quantities import is_calendar_year

_GUIDE = (
    "Each row of tests, events and components is one entry. Add, change and delete rows freely.",
    "A number is in the unit of its header. A cell may give its own instead: 6 mo, or 2e-6 /h.",
    "Write dates as in 2027-04-15, and months as in Apr-Nov. Dates need the setting start.",
    "Leave a cell empty for its default, which is shown in brackets below.",
    "Give each component one life law: rate, weibull, probability, stages, catalog or condition.",
    'For a new test, add a column "detection: " and its name to the components.',
    "With no events, any failure fails the system. Seasons are needed only for floods.",
    "Part the items of a list with semicolons. Formulas are read by their saved values.",
    'Columns may be moved, and empty ones deleted. Begin a header with "note" for your own use.',
    "Then run: dormant check FILE.xlsx, and: dormant optimize FILE.xlsx",
)
_COMMON = ("name", "gate", "inputs", "rate", "weibull scale", "weibull shape", "age", "cost")
_DATED = ("last", "months", "required", "required source", "installed", "return periods")
_MONEY = ("cost", "repair_cost", "failure_cost", "max_spending", "max_spending_in_year")
_SHORT = ("name", "every")  # a catalog law and a rule may be given by this key's value alone
_FIRST_DATE = date(1907, 1, 1)  # earlier days are lost, or look like years typed in a date cell
_SPARE_ROWS = 500
_WRAP = Alignment(wrap_text=True, vertical="top", horizontal="left", indent=1)


def write_workbook(model: Model) -> bytes:
    data = to_data(model)
    if model.events == {ANY_FAILURE: Event(or_=tuple(model.components))} and (
        model.top == ANY_FAILURE
    ):
        del data["events"], data["top"]  # so that a row added later counts too
    book = new_workbook()
    _write_settings(add_sheet(book, "settings"), {"currency": model.currency} | data, model)
    explained: list[tuple[str, str, str]] = []
    for role, section in list(SECTIONS.items())[1:]:
        entries = {
            name: {"name": name, **(_with_gate(entry) if role == "events" else entry)}
            for name, entry in (_at(data, section) or {}).items()
        }
        slots = _shown(slots_of(role, list(model.tests)), list(entries.values()), model)
        _write_entries(add_sheet(book, role), slots, entries, section, model)
        explained += ((role, _general(slot), slot.doc) for slot in slots)
    _write_guide(book, dict.fromkeys(explained))
    return to_bytes(book)


def _at(data: Any, path: KeyPath) -> Any:
    for step in path:
        if isinstance(data, list) and isinstance(step, int):
            data = data[step] if step < len(data) else None
        else:
            data = data.get(step) if isinstance(data, Mapping) else data if step in _SHORT else None
    return data


def _with_gate(event: dict[str, Any]) -> dict[str, Any]:
    gate, key = next(pair for pair in INPUT_KEYS.items() if pair[1] in event)
    inputs = event[key]
    return event | {"gate": gate, "inputs": [inputs] if isinstance(inputs, str) else inputs}


def _shown(
    slots: list[SheetColumn], entries: list[dict[str, Any]], model: Model
) -> list[SheetColumn]:
    """The columns in use and the usual ones; then the others, but for the rarest."""
    first, rest = [], []
    usual = (*_COMMON, *(_DATED if model.start else ()))
    for slot in slots:
        is_used = any(_at(entry, slot.path) is not None for entry in entries)
        is_late_stage = slot.path[0] == "stages" and slot.path[1] not in (0, 1)
        if is_used or slot.header in usual or slot.path[0] == "detection":
            first.append(slot)
        elif not is_late_stage and "description" not in slot.path[1:]:
            rest.append(slot)
    return first + rest


def _write_settings(sheet: Worksheet, data: dict[str, Any], model: Model) -> None:
    for column, (header, width) in enumerate((("setting", 26), ("value", 28), ("note", 75)), 1):
        put_header(sheet, 1, column, header)
        sheet.column_dimensions[get_column_letter(column)].width = width
    slots = [
        s for s in slots_of("settings") if "description" not in s.path[1:] or _at(data, s.path)
    ]
    for row, slot in enumerate(slots, 2):
        put(sheet, row, 1, _header(slot, "y", model))
        value = _cell(_at(data, slot.path), slot.kind, "y", slot.path, model)
        cell = put(sheet, row, 2, value)
        cell.alignment = Alignment(horizontal="left", wrap_text=True)
        if isinstance(slot.kind, Discount):  # so that 3.5, typed here, is 3.5%
            cell.number_format = "0.0##%"
        put(sheet, row, 3, _sentence(slot.doc))
        _guard(sheet, f"B{row}", slot)
    sheet.freeze_panes = "A2"


def _write_entries(
    sheet: Worksheet,
    slots: Sequence[SheetColumn],
    entries: dict[str, Any],
    section: KeyPath,
    model: Model,
) -> None:
    for column, slot in enumerate(slots, 1):
        values = {name: _at(entry, slot.path) for name, entry in entries.items()}
        rates = [v for v in values.values() if v and isinstance(slot.kind, Rate)]
        unit = "h" if 2 * sum(rate.endswith("/h") for rate in rates) > len(rates) else "y"
        header, letter = _header(slot, unit, model), get_column_letter(column)
        is_number = is_numeric(slot.kind) and not isinstance(slot.kind, ListOf | ReturnPeriodsCell)
        put_header(sheet, 1, column, header, right=is_number)
        cells = [
            _cell(value, slot.kind, unit, (*section, name, *slot.path), model)
            for name, value in values.items()
        ]
        side = Alignment(horizontal="right", vertical="top") if is_number else _WRAP
        for row, value in enumerate(cells, 2):
            if value is not None:
                put(sheet, row, column, value).alignment = side
        widen(sheet, column, header, (str(value) for value in cells if value is not None))
        _guard(sheet, f"{letter}2:{letter}{len(entries) + _SPARE_ROWS}", slot)
    sheet.row_dimensions[1].height = 48
    sheet.freeze_panes = "B2"


def _header(slot: SheetColumn, unit: str, model: Model) -> str:
    currency = model.currency
    if takes_dates(slot.kind) and model.start:
        return slot.header
    if isinstance(slot.kind, Rate):
        return f"{slot.header} (per {'hour' if unit == 'h' else 'year'})"
    if isinstance(item_of(slot.kind), Duration):
        return f"{slot.header} (years)"
    is_money = slot.path[-1] in _MONEY and ":" not in slot.header
    return f"{slot.header} ({currency})" if is_money and MONEY.fullmatch(currency) else slot.header


def _cell(value: Any, kind: Kind, unit: str, path: KeyPath, model: Model) -> Any:
    """A value of the model file as its cell holds it. One in another unit keeps that unit."""
    if value is None or value == "":
        return None
    if isinstance(kind, Moves | ReturnPeriodsCell):
        return kind.text(value)
    if isinstance(kind, Months):
        return _months_text(value)
    if takes_dates(kind) and len(value) == 1 and isinstance(value, list):
        value, kind = value[0], Time()
    if takes_dates(kind) and isinstance(value, str):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", value):
            day = date.fromisoformat(value)
            is_year = path[-1] in ("built", "installed") and (day.month, day.day) == (1, 1)
            if is_year and is_calendar_year(day.year):  # so that another year can be typed over it
                return day.year
            return day if day >= _FIRST_DATE else value
        kind = kind if model.start else item_of(kind)
    if isinstance(kind, Flag):
        return "yes" if value else "no"
    if isinstance(kind, Duration | Rate | RequiredCell) and value != "never":
        number, written = value.split()
        is_plain = written.lstrip("/") == unit and not is_calendar_year(float(number))
        return float(number) if is_plain else value
    if isinstance(kind, ListOf):
        is_lone_number = len(value) == 1 and not isinstance(value[0], str)
        value = value[0] if is_lone_number else join_names(map(str, value)) or "none"
    if isinstance(value, str) and len(value) > LONGEST_TEXT:
        message = f"a cell holds at most {LONGEST_TEXT:,} characters. Shorten this, or split it."
        raise model.source.error(Fault(message, path))
    return value


def _months_text(names: Sequence[str]) -> str:
    """Months in their order, with three or more in a row as a range: ``Apr-Jun; Oct``."""
    order = [name[:3] for name in MONTHS]
    runs: list[list[str]] = []
    for name in names:
        if runs and order[order.index(name) - 1] == runs[-1][-1]:
            runs[-1].append(name)
        else:
            runs.append([name])
    return "; ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else "; ".join(run) for run in runs)


def _guard(sheet: Worksheet, cells: str, slot: SheetColumn) -> None:
    """Explain these cells when one is selected, and offer a list where there is one."""
    rule = DataValidation(allow_blank=True, showInputMessage=True, prompt=_sentence(slot.doc)[:255])
    if isinstance(slot.kind, Choice | Flag):
        options = slot.kind.options if isinstance(slot.kind, Choice) else ("yes", "no")
        rule.type, rule.formula1, rule.showErrorMessage = "list", f'"{",".join(options)}"', True
    rule.add(cells)
    sheet.add_data_validation(rule)


def _general(slot: SheetColumn) -> str:
    """A column's header, as it stands for all its like."""
    if slot.path[0] == "stages":
        return f"stage 1, 2, ... {slot.path[-1]}"
    return f"{slot.path[0]}: TEST" if ":" in slot.header else slot.header


def _sentence(doc: str) -> str:
    return doc[0].upper() + doc[1:]


def _write_guide(book: Workbook, explained: Iterable[tuple[str, str, str]]) -> None:
    sheet = add_sheet(book, "guide")
    for row, line in enumerate(_GUIDE, 1):
        put(sheet, row, 1, line)
    top = len(_GUIDE) + 2
    for column, (header, width) in enumerate((("sheet", 14), ("column", 24), ("meaning", 95)), 1):
        put_header(sheet, top, column, header)
        sheet.column_dimensions[get_column_letter(column)].width = width
    for row, (role, header, doc) in enumerate(explained, top + 1):
        for column, text in enumerate((role, header, _sentence(doc)), 1):
            put(sheet, row, column, text)
