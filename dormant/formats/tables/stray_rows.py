"""Rows of a table that are not entries as they stand: totals, and rows whose cells have slipped."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

from dormant.formats.tables.grids import Grid, Line
from dormant.model.errors import InputError
from dormant.model.values.quantities import parse_number

_TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|sum)( costs?)? ?:?", re.IGNORECASE)


def is_aside(line: Line, head: Line) -> bool:
    """Whether a line is a comment, or the header again."""
    first, *others = line.values()
    return line == head or (str(first).startswith("# ") and not others)


def total_rows(
    body: Mapping[int, Line], numeric: Iterable[int], decimal: str | None
) -> Iterator[int]:
    """The rows that are labelled as totals, and hold the sum of a column's numbers above them."""
    labelled = {n for n, line in body.items() if _TOTAL.fullmatch(str(next(iter(line.values()))))}
    above: dict[int, list[float]] = {at: [] for at in numeric}
    since = dict.fromkeys(above, 0)
    for number, line in body.items() if labelled else ():
        values = {}
        for at in above.keys() & line.keys():
            with suppress(InputError):
                values[at] = parse_number(line[at], decimal)
        parts = ((at, above[at][start:]) for at in values for start in (0, since[at]))
        if number in labelled and any(
            len(part) > 1 and math.isclose(sum(part), values[at], rel_tol=1e-3)
            for at, part in parts
        ):
            since = {at: len(column) for at, column in above.items()}
            yield number
        else:
            for at, value in values.items():
                above[at].append(value)


def slipped_rows(grid: Grid, top: int, body: Mapping[int, Line]) -> Iterator[int]:
    """The lines of a text file in which a delimiter within a value has moved the later cells."""
    if not grid.delimiter or not body:
        return
    width, last = grid.widths[top], max(grid.lines[top])
    usual = min((grid.widths[number] for number in body if grid.widths[number] >= width), default=0)
    for number, line in body.items():
        tails = [
            at
            for at, cell in line.items()
            if grid.delimiter == "," and cell[0].isdigit() and line.get(at - 1, " ")[-1].isdigit()
        ]
        is_long = grid.widths[number] > usual >= width
        if max(line) > width or any(is_long or at > last or line[at] == "000" for at in tails):
            yield number
