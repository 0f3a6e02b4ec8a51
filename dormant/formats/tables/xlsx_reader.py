"""A workbook's cells as their author sees them: saved values, merged cells, shown units."""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.escape import unescape

from dormant.formats.files import file_error, read_bytes
from dormant.formats.tables.grids import Grid, Labelled, Percent, Unreadable
from dormant.formats.tables.units import is_label, is_scale, per_time, scale_in
from dormant.formats.tables.xlsx_parts import sheet_parts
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
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
_SUM = re.compile(r"=(?:SUM\(|AVERAGE\(|SUBTOTAL\(\d+,)([A-Z]+)(\d+):([A-Z]+)(\d+)\)")
_FORMAT_PIECE = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<money>[^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].'
    r"|(?P<digit>[0#?]|General|E[+-])|(?P<percent>%)|(?P<bare>[^\W\d_]|[ ‰])",
    re.IGNORECASE,
)


def read_sheets(path: Path) -> list[Grid]:
    data = read_bytes(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of features that it would not write
            return _read(data, str(path))
    except InputError:
        raise
    except MemoryError:
        raise file_error(
            path, "there is too little memory to read it. Remove other sheets."
        ) from None
    except Exception:  # a damaged archive fails in zipfile, zlib, expat or openpyxl, in any way
        raise file_error(path, _library_fault() or _NOT_XLSX) from None


def _library_fault() -> str | None:
    """What is wrong with openpyxl, if it cannot read even a workbook that is known to be sound."""
    try:
        book, sound = openpyxl.Workbook(), io.BytesIO()
        book.active.append([1.5, "=A1", "text"])
        book.active["A1"].number_format = '0 "y"'
        book.save(sound)
        _read(sound.getvalue(), "")
    except OSError:  # no room for its temporary file, which says nothing of the library
        return None
    except Exception as error:
        return (
            f"the workbook may be sound, but openpyxl {openpyxl.__version__} does not work with "
            f'this release ({error}). Run: pip install "openpyxl==3.1.*"'
        )
    return None


def _read(data: bytes, name: str) -> list[Grid]:
    never_calculated = _check_archive(data, name)
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved, keep_links=False)
        for saved in (True, False)
    )
    parts, grids = sheet_parts(data), []
    for sheet in values.worksheets:
        grid = Grid(name, sheet.title, hidden=sheet.sheet_state != "visible")
        xml, comments = parts[sheet.title]
        cells = {(cell.row, cell.column): cell for cell in _cells(sheet, name)}
        found = {at: _value(cell) for at, cell in cells.items()}
        if _FORMULA.search(xml):
            written = [c for c in _cells(formulas[sheet.title], name) if c.data_type == "f"]
            grid.sums = {cell.row for cell in written if _sums_its_column(cell)}
            saved = [cells[cell.row, cell.column] for cell in written]
            placeholders = never_calculated and not any(cell.value for cell in saved)
            for cell in saved:
                if placeholders or (cell.value is None and cell.data_type != "str"):
                    found[cell.row, cell.column] = _NOT_SAVED
        _spread_merged(found, xml, name)
        for (row, column), value in sorted(found.items()):
            if value is not None:
                grid.lines.setdefault(row, {})[column] = value
        grid.struck = {
            at for at, cell in cells.items() if found[at] is not None and _is_struck(cell)
        }
        grid.hidden_rows = {int(row) for row in _HIDDEN_ROW.findall(xml)}
        grid.comments = {text: f"{name}:{sheet.title}!{at}" for at, text in comments.items()}
        grids.append(grid)
    return grids


def _is_struck(cell: Any) -> bool:
    try:
        return bool(cell.font.strike)
    except IndexError:  # some writers save no fonts
        return False


def _sums_its_column(cell: Any) -> bool:
    """Whether a formula is just the sum or mean of the cells directly above it."""
    span = _SUM.fullmatch(str(cell.value).replace("$", "").replace(" ", ""))
    is_own = span and span[1] == span[3] == get_column_letter(cell.column)
    return bool(span and is_own and int(span[2]) < int(span[4]) < cell.row <= int(span[4]) + 3)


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
    return _as_shown(value, cell.number_format.split(";")[0])


def _as_shown(value: float, style: str) -> Any:
    """A number with what its format shows beside it, which may be the only sign of its unit."""
    pieces = list(_FORMAT_PIECE.finditer(style))
    shown = _words(pieces)
    word = shown.strip("()[] ").lower().rstrip(".").removeprefix("every ")
    if word == "%" or word in UNITS:
        return f"{value!r} {word}"
    if unit := per_time(word):
        return f"{value!r} /{unit}"
    if re.search("[0#?],+(?![0#?,])", style):  # commas scale what is shown, and "k" says so
        return value
    last = max((at for at, piece in enumerate(pieces) if piece["digit"]), default=0)
    if value and (is_scale(_words(pieces[last:]).lstrip(",.")) or scale_in(shown)):
        return Unreadable(
            f'the cell\'s format shows "{shown}" beside {value:g}, and that is not applied. '
            "Write the value in full, and remove the format."
        )
    if any(piece["percent"] for piece in pieces):
        return Percent(value)
    if is_label(word) or not any(map(str.isalpha, word)):
        return value
    number = Labelled(value)
    number.label = shown
    return number


def _words(pieces: list[re.Match[str]]) -> str:
    """The text that these pieces of a number format show as it stands, quoted or not."""
    texts = (p["quoted"] or p["escaped"] or p["money"] or p["bare"] or "" for p in pieces)
    return " ".join("".join(texts).split())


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
