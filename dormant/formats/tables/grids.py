"""CSV files and workbooks as grids of raw cells, before any cell has a meaning."""

from dataclasses import dataclass, field
from typing import Any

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
