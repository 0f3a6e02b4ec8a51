"""Blocks as a formatted workbook. Numbers stay numbers, and a user's text stays text."""

import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from datetime import date
from numbers import Real

from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from dormant.formats.workbook.xlsx_writer import (
    BOLD,
    add_sheet,
    new_workbook,
    put,
    put_header,
    to_bytes,
    widen,
)
from dormant.report import words
from dormant.report.blocks import Block, Code, Heading, Table

_PARAGRAPH_WIDTH = 110
_WIDEST = 30  # letters in a cell, beyond which it wraps
_MOST_WRAPPED = 20  # a table with more columns is data, with one line for each row
_HIGHEST = 400  # points in a row; a workbook allows 409
_SHOWN = re.compile(
    r"[+-]?(?P<before>[^\d\s\"]{0,4}?)(?P<digits>\d[\d,]*(\.(?P<decimals>\d+))?)"
    r"(?P<power>e[+-]\d+)?(?P<after>%| [^\d\"]{1,8})?"
)


def to_workbook(sheets: Mapping[str, Sequence[Block]]) -> bytes:
    """An .xlsx file with a sheet for each list of blocks."""
    book = new_workbook()
    for title, blocks in sheets.items():
        sheet, row = add_sheet(book, title), 1
        tables = [block for block in blocks if isinstance(block, Table)]
        paragraphs = []
        for block in blocks:
            if isinstance(block, str):
                paragraphs.append((row, len(block)))
            if isinstance(block, Table):
                row = _put_table(sheet, row, block, freeze=len(tables) == 1)
            else:
                row = _put_text(sheet, row, block)
            row += 1
        _fit_rows(sheet)
        _wrap(sheet, paragraphs)
    return to_bytes(book)


def _fit_rows(sheet: Worksheet) -> None:
    """Make each row high enough for its wrapped cells, which not every spreadsheet program does."""
    for row in sheet.iter_rows():
        lines = 1
        for cell in row:
            if cell.data_type == "s" and cell.alignment.wrap_text:
                letters = int(sheet.column_dimensions[cell.column_letter].width) - 4
                lines = max(lines, len(textwrap.wrap(cell.value, letters)))
        if lines > 1:
            sheet.row_dimensions[row[0].row].height = min(15 * lines, _HIGHEST)


def _wrap(sheet: Worksheet, paragraphs: Sequence[tuple[int, int]]) -> None:
    """Spread each long paragraph, given by row and length, over enough of the tables' columns."""
    width, count = 0.0, 0
    while width < _PARAGRAPH_WIDTH:
        count += 1
        width += sheet.column_dimensions[get_column_letter(count)].width
    for row, length in paragraphs:
        if length > _PARAGRAPH_WIDTH:
            sheet.cell(row, 1).alignment = Alignment(wrap_text=True, vertical="top")
            sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=count)
            sheet.row_dimensions[row].height = 15 * math.ceil(length / width)


def _put_text(sheet: Worksheet, row: int, block: str | Heading | Code) -> int:
    if isinstance(block, Heading):
        put(sheet, row, 1, block.text).font = Font(name="Calibri", size=13, bold=True)
        return row + 1
    if isinstance(block, Code):
        for offset, line in enumerate(block.text.splitlines()):
            put(sheet, row + offset, 1, line).font = Font(name="Consolas", size=10)
        return row + len(block.text.splitlines())
    put(sheet, row, 1, block)
    return row + 1


def _put_table(sheet: Worksheet, row: int, table: Table, freeze: bool) -> int:
    if table.title:
        put(sheet, row, 1, table.title).font = BOLD
        row += 1
    if freeze and row <= 8:
        sheet.freeze_panes = f"A{row + 1}"
    texts, may_wrap = table.texts(), len(table.columns) <= _MOST_WRAPPED
    for index, column in enumerate(table.columns):
        # The indent keeps a figure apart from the text in the next column.
        header = put_header(sheet, row, index + 1, column.header, column.right)
        edge = "right" if column.right else "left"
        header.alignment = Alignment(edge, "bottom", wrap_text=True, indent=1)
        cells = [line[index] for line in texts]
        room = (f"{text}  " for text in (*column.header.split(), *(c[:_WIDEST] for c in cells)))
        widen(sheet, index + 1, "", room)
        is_long = may_wrap and any(len(cell) > _WIDEST for cell in cells)
        side = Alignment(edge, "top", wrap_text=is_long, indent=1)
        for at, (values, line) in enumerate(zip(table.rows, texts, strict=True), row + 1):
            value, text = values[index], line[index]
            is_number = isinstance(value, Real) and type(value) is not bool and math.isfinite(value)
            is_date = isinstance(value, date)
            cell = put(sheet, at, index + 1, value if is_number or is_date else text or None)
            if may_wrap or (text and not is_number):  # styling each number of a data table is slow
                cell.alignment = side
            if is_number or is_date:
                cell.number_format = "yyyy-mm-dd" if is_date else _number_format(value, text)
    return row + len(texts) + 1


def _number_format(value: float, text: str) -> str:
    """The format that shows a value as its text does, where a format can."""
    match = _SHOWN.fullmatch(text)
    if match and value and text == words.duration(abs(value)):
        return '0.0## "y"' if value >= 0.01 else '0.00E+00 "y"'  # the raw value is in years
    if not match:
        return "General"
    places = len(match["decimals"] or "")
    after = match["after"] or ""
    shown = float(match["digits"].replace(",", "") + (match["power"] or ""))
    if not math.isclose(shown, abs(value) * (100 if after == "%" else 1), rel_tol=0.06):
        return "General"
    digits = ("#,##0" if "," in match["digits"] else "0") + ("." + "0" * places if places else "")
    before = f'"{match["before"]}"' if match["before"] else ""
    after = after if after in ("", "%") else f'"{after}"'
    shape = before + digits + ("E+00" if match["power"] else "") + after
    return f"+{shape};-{shape};{shape}" if text.startswith("+") else shape
