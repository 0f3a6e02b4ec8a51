"""CSV files and workbooks as grids of raw cells, before any cell has a meaning."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

from dormant.model.checks.cautions import listed

TABLES = (".csv", ".tsv")
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")  # the last three only to be refused
Line = dict[int, Any]
"""A row's cells that are not empty, by column number from 1."""


class Percent(float):
    """A number that the workbook shows as a percentage."""


class Labelled(float):
    """A number that the workbook shows with a `label`: words whose meaning we do not know."""

    label = ""


@dataclass(frozen=True)
class Unreadable:
    """A cell that has no value. It is a fault only where its column is read."""

    message: str


@dataclass
class Grid:
    """A sheet, or a text file as split by one delimiter. `lines` holds the rows by number.

    A sheet also knows the rows that sum others by a formula, its hidden rows, the cells that are
    struck out, the place of each of its comments, and the dates typed on its file's other sheets.
    """

    file: str
    sheet: str = ""
    hidden: bool = False
    delimiter: str = ""
    lines: dict[int, Line] = field(default_factory=dict)
    widths: dict[int, int] = field(default_factory=dict)
    broken_line: int = 0
    sums: set[int] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    comments: dict[str, str] = field(default_factory=dict)
    other_dates: list[str] = field(default_factory=list)

    def doubts(self, rows: Collection[int], columns: Collection[int]) -> Iterator[str]:
        """Warnings of those among these cells that their author may not mean to count."""
        struck = {row for row, at in self.struck if at in columns}
        for found, how in ((self.hidden_rows, "is hidden"), (struck, "is struck out")):
            if numbers := sorted(row for row in found if row in rows):
                yield (
                    f"{self.place(numbers[0])}: what {how} in row{'s' * (len(numbers) > 1)} "
                    f"{listed([*map(str, numbers)])} is read like the rest. Delete it if it should "
                    "not count."
                )

    def place(self, row: int, column: int = 1) -> str:
        if not self.sheet:
            return f"{self.file}:{row}"
        from openpyxl.utils import get_column_letter

        return f"{self.file}:{self.sheet}!{get_column_letter(column)}{row}"
