"""A workbook's cells as their author sees them: saved values, merged cells, shown units."""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape

from dormant.formats.files import file_error, read_bytes
from dormant.formats.tables.grids import Grid, Percent, Unreadable
from dormant.formats.tables.headers import is_scale
from dormant.model import size_limits
from dormant.model.errors import InputError
from dormant.model.values.quantities import UNITS

_NOT_SAVED = Unreadable(
    "this formula has no saved value. Open the workbook in a spreadsheet program, "
    "recalculate and save it; or type the value."
)
_NOT_XLSX = (
    "this is not an .xlsx workbook, or it is damaged or has a password. "
    "Open it in a spreadsheet program, and save it as .xlsx with no password."
)
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s+ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


def read_sheets(path: Path) -> list[Grid]:
    data = read_bytes(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of features that it would not write
            return _read(data, str(path))
    except InputError:
        raise
    except Exception:  # a damaged archive fails in zipfile, zlib, expat or openpyxl, in any way
        raise file_error(path, _NOT_XLSX) from None


def _read(data: bytes, name: str) -> list[Grid]:
    never_calculated = _check_archive(data, name)
    values, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=saved, keep_links=False)
        for saved in (True, False)
    )
    grids = []
    for sheet in values.worksheets:
        grid = Grid(name, sheet.title, hidden=sheet.sheet_state != "visible")
        with sheet._get_source() as source:
            xml = source.read()
        cells = {(cell.row, cell.column): cell for cell in _cells(sheet, name)}
        found = {at: _value(cell) for at, cell in cells.items()}
        if _FORMULA.search(xml):
            written = _cells(formulas[sheet.title], name)
            saved = [cells[c.row, c.column] for c in written if c.data_type == "f"]
            placeholders = never_calculated and not any(cell.value for cell in saved)
            for cell in saved:
                if placeholders or (cell.value is None and cell.data_type != "str"):
                    found[cell.row, cell.column] = _NOT_SAVED
        _spread_merged(found, xml, name)
        for (row, column), value in sorted(found.items()):
            if value is not None:
                grid.lines.setdefault(row, {})[column] = value
        grids.append(grid)
    return grids


def _check_archive(data: bytes, name: str) -> bool:
    """Refuse what is unsafe to unpack. True if the writer left its formulas to be calculated."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > size_limits.UNPACKED_BYTES:
            megabytes = size_limits.UNPACKED_BYTES // 10**6
            message = f"the workbook unpacks past the limit of {megabytes} MB. Remove other sheets."
            raise file_error(name, message)
        for part in archive.namelist():
            if part.endswith((".xml", ".rels")) and b"<!ENTITY" in archive.read(part):
                message = "the workbook declares XML entities. Save it from a spreadsheet program."
                raise file_error(name, message)
        book = b"".join(archive.read(p) for p in archive.namelist() if p.endswith("workbook.xml"))
    return bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))


def _cells(sheet: Any, name: str) -> list[Any]:
    sheet.reset_dimensions()  # some writers state a wrong size, and rows past it would be lost
    cells, seen = [], 0
    for row in sheet.iter_rows():
        seen += len(row) + 1
        if seen > size_limits.CELLS:
            raise _too_many_cells(name)
        cells += [cell for cell in row if hasattr(cell, "row")]
    return cells


def _too_many_cells(name: str) -> InputError:
    message = (
        f"a sheet passes the limit of {size_limits.CELLS:,} cells. Delete unused rows and columns."
    )
    return file_error(name, message)


def _value(cell: Any) -> Any:
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"the cell shows the error {value}. Correct it, or type the value.")
    if isinstance(value, str):
        return unescape(value).strip() or None
    if type(value) not in (int, float) or cell.number_format == "General":
        return value
    style = cell.number_format.split(";")[0]
    shown = "".join(map("".join, _LITERAL.findall(style))).strip()
    if shown == "%" or re.sub(r"^(/|per )\s*", "", shown.lower()) in UNITS:
        return f"{value!r} {shown}"  # a format such as 0 "months" is the only sign of the unit
    after = "".join(map("".join, _LITERAL.findall(re.split("[0#?]", style)[-1]))).strip()
    if value and is_scale(after) and not re.search("[0#?],+(?![0#?,])", style):  # commas scale it
        return Unreadable(
            f'the cell\'s format shows "{after}" after {value:g}, and that is not applied. '
            "Write the value in full, and remove the format."
        )
    return Percent(value) if "%" in style else value


def _spread_merged(found: dict[tuple[int, int], Any], xml: bytes, name: str) -> None:
    """A merged cell's value holds for every cell that it covers."""
    covered = 0
    for span in _MERGED.findall(xml):
        left, top, right, bottom = range_boundaries(span.decode())
        if (value := found.get((top, left))) is not None:
            covered += (right - left + 1) * (bottom - top + 1)
            if covered > size_limits.CELLS:
                raise _too_many_cells(name)
            rows, columns = range(top, bottom + 1), range(left, right + 1)
            found.update({(row, column): value for row in rows for column in columns})
