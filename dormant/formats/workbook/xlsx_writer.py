"""Writing cells and workbooks. A user's text stays text, whatever it begins with."""

import gc
import io
import math
import re
import sys
import traceback
from collections.abc import Iterable
from datetime import date
from numbers import Integral, Real
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from dormant.model.errors import InputError

LONGEST_TEXT = 32_767
BOLD = Font(name="Calibri", size=11, bold=True)
_HEADER_FILL = PatternFill("solid", fgColor="DDE6F0")
_HEADER_EDGES = Border(left=Side("thin", color="9AA9BA"), bottom=Side("thin", color="9AA9BA"))
_ESCAPED = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def new_workbook() -> Workbook:
    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "dormant"
    return book


def add_sheet(book: Workbook, title: str) -> Worksheet:
    """A new sheet, with as much of this title as a workbook allows."""
    stem = re.sub(r"[\x00-\x1f\\/*?:\[\]]", " ", title)[:31].strip(" '") or "Sheet"
    taken = {name.casefold() for name in book.sheetnames}
    title, number = stem, 1
    while title.casefold() in taken:
        number += 1
        title = f"{stem[:25]} ({number})"
    sheet = book.create_sheet(title)
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    return sheet


def put(sheet: Worksheet, row: int, column: int, value: Any) -> Cell:
    """Write a number, flag or date as such, and all else as text that is never a formula."""
    cell = sheet.cell(row, column)
    value = value.item() if hasattr(value, "item") else value
    if value is None or isinstance(value, bool | date):
        cell.value = value
    elif isinstance(value, Real) and math.isfinite(value):
        # openpyxl would round the number to 16 figures, and a double needs 17
        cell.value = repr(int(value) if isinstance(value, Integral) else float(value))
        cell.data_type = "n"
    else:
        text = _ESCAPED.sub(lambda match: f"_x{ord(match[0]):04X}_", str(value))
        cell.value, cell.data_type = text, "s"
        if text.lstrip().startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # so that it stays text when the cell is edited
    return cell


def put_header(sheet: Worksheet, row: int, column: int, text: str, right: bool = False) -> Cell:
    cell = put(sheet, row, column, text)
    cell.font, cell.fill, cell.border = BOLD, _HEADER_FILL, _HEADER_EDGES
    side = "right" if right else "left"
    cell.alignment = Alignment(horizontal=side, vertical="bottom", wrap_text=True)
    return cell


def widen(sheet: Worksheet, column: int, header: str, texts: Iterable[str]) -> None:
    """Make a column wide enough for these texts, and for each word of its header."""
    longest = max(map(len, [*header.split(), *texts]), default=0)
    size = sheet.column_dimensions[get_column_letter(column)]
    size.width = max(size.width, min(longest, 70) + 3)


def to_bytes(book: Workbook) -> bytes:
    if not book.worksheets:
        add_sheet(book, "")
    out = io.BytesIO()
    try:
        book.save(out)
    except OSError as error:  # openpyxl keeps each sheet in a temporary file
        _discard(error)
        raise InputError(
            f"the workbook cannot be written, for want of a temporary file ({error.strerror}). "
            "Make room on the disk."
        ) from None
    return out.getvalue()


def _discard(error: OSError) -> None:
    """Close the files that a failed save left open. Each fails again, which is not news."""
    usual, sys.unraisablehook = sys.unraisablehook, lambda _: None
    try:
        traceback.clear_frames(error.__traceback__)
        gc.collect()
    finally:
        sys.unraisablehook = usual
