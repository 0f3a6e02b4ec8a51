"""A CSV file or a workbook, read into grids."""

import csv
import io
import re
from pathlib import Path

from dormant.formats.files import read_text
from dormant.formats.tables.grids import WORKBOOKS, Grid


def read_grids(path: Path) -> list[Grid]:
    """A workbook's sheets; or a text file, split by each delimiter that it may have."""
    if path.suffix.lower() in WORKBOOKS:
        from dormant.formats.tables.xlsx_reader import read_sheets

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
