"""What every view is made of: headings, paragraphs, lines to paste, and tables.

A view is a list of blocks. `terminal` and `markup` are the only writers of them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Column:
    """`show` turns a raw value into text for people; CSV files and workbooks keep the value."""

    header: str
    show: Callable[[Any], str] = str
    right: bool = False


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    title: str = ""

    def texts(self) -> list[list[str]]:
        """The cells as people read them. None is blank, and text stays as it is."""
        return [
            [
                "" if value is None else value if isinstance(value, str) else column.show(value)
                for column, value in zip(self.columns, row, strict=True)
            ]
            for row in self.rows
        ]


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Code:
    """Lines to paste: never wrapped."""

    text: str


Block = str | Heading | Code | Table
