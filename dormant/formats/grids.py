"""CSV files and workbooks as grids of raw cells, before any cell has a meaning."""

import csv
import io
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dormant.formats.files import read_text

TABLES = (".csv", ".tsv")
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")  # the last three only to be refused
Line = dict[int, Any]
"""A row's cells that are not empty, by column number from 1."""


class Percent(float):
    """A number that the workbook shows as a percentage."""


@dataclass(frozen=True)
class Unreadable:
    """A cell that has no value. It is a fault only where its column is read."""

    message: str


@dataclass
class Grid:
    """A sheet, or a text file as split by one delimiter. `lines` holds the rows by number."""

    file: str
    sheet: str = ""
    hidden: bool = False
    delimiter: str = ""
    lines: dict[int, Line] = field(default_factory=dict)
    widths: dict[int, int] = field(default_factory=dict)
    broken_line: int = 0

    def place(self, row: int, column: int = 1) -> str:
        if not self.sheet:
            return f"{self.file}:{row}"
        from openpyxl.utils import get_column_letter

        return f"{self.file}:{self.sheet}!{get_column_letter(column)}{row}"


def read_grids(path: Path) -> list[Grid]:
    """A workbook's sheets; or a text file, split by each delimiter that it may have."""
    if path.suffix.lower() in WORKBOOKS:
        from dormant.formats.xlsx_reader import read_sheets

        return read_sheets(path)
    text = read_text(path)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        return [_split("\n" + text[declared.end() :], declared[1], str(path))]
    delimiters = [delimiter for delimiter in ",;\t|" if delimiter in text]
    return [_split(text, delimiter, str(path)) for delimiter in delimiters or ","]


def _split(text: str, delimiter: str, name: str) -> Grid:
    grid = Grid(name, delimiter=delimiter)
    source = io.StringIO(text).readlines()
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=delimiter != "\t")
    start = 1
    try:
        for cells in reader:
            lines = source[start - 1 : reader.line_num]
            if len(lines) > 1:  # an unclosed quote would swallow the rows below it in silence
                list(csv.reader(lines, reader.dialect, strict=True))
            if line := {i: cell.strip() for i, cell in enumerate(cells, 1) if cell.strip()}:
                grid.lines[start], grid.widths[start] = line, len(cells)
            start = reader.line_num + 1
    except csv.Error:
        grid.broken_line = start
    return grid
