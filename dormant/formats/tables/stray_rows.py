"""Rows of a table that are not entries as they stand: totals, headings, and slipped cells."""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress

from dormant.formats.tables.grids import Grid, Line
from dormant.model.errors import InputError
from dormant.model.values.quantities import parse_number

_SUM = r"(?:(?:sub-? ?)?totals?|totaux|sum|summe|gesamt|[Σ∑])"
_TOTAL = re.compile(
    rf"(?:.*[\s_(:,-])?{_SUM}\W*"
    rf"|(?:grand )?{_SUM}(?: ?[:(,\u2013-].*"
    r"| (?:for|of|all|per|costs?|rates?|system|failure rates?)\b.*)",
    re.IGNORECASE,
)
_MAY_BE_TOTAL = re.compile(
    rf"{_SUM}[ _]\w+|(?:whole |entire )?system|all(?: \w+)?|overall|combined", re.IGNORECASE
)
_HINT = re.compile(r"\b(all|whole|entire|system|overall|combined)\b", re.IGNORECASE)
_MEAN = re.compile(r"(?:\w+ )?(?:average|mean|avg)\W*", re.IGNORECASE)


def is_comment(line: Line) -> bool:
    first, *others = line.values()
    return str(first).startswith("# ") and not others


def total_label(line: Line) -> str | None:
    """The text that calls a row a total, if one of its first two cells does."""
    labels = (cell for cell in list(line.values())[:2] if isinstance(cell, str))
    return next((label for label in labels if _TOTAL.fullmatch(label[:100])), None)


def total_rows(
    grid: Grid, body: Mapping[int, Line], numeric: Iterable[int], decimal: str | None
) -> Iterator[int]:
    """The rows that sum up others: by a formula, or by their label and one of their numbers."""
    labels = {n: str(next(iter(line.values())))[:100] for n, line in body.items()}
    means = {n for n, label in labels.items() if _MEAN.fullmatch(label)}
    named = {n for n, line in body.items() if total_label(line)}
    perhaps = {n for n, label in labels.items() if _MAY_BE_TOTAL.fullmatch(label)}
    by_formula = grid.sums & body.keys()
    yield from sorted(by_formula)
    if not (labelled := (named | means | perhaps) - by_formula):
        return
    columns = [_numbers(body, at, decimal) for at in numeric]
    entries = [n for n in body if n not in named | means | by_formula]
    ends = sorted({*named, *by_formula, *(n for n, line in body.items() if len(line) == 1)})
    for number in sorted(labelled)[:1000]:
        before = max((n for n in ends if n < number), default=0)
        after = min((n for n in ends if n > number), default=math.inf)
        spans = ((0, number), (before, number), (number, after), (0, math.inf))
        groups = [[n for n in entries if low < n < high and n != number] for low, high in spans]
        least, tolerance = (1, 0.01) if number in named else (2, 1e-3)
        for column in (column for column in columns if column.get(number)):
            parts = ([column[n] for n in group if n in column] for group in groups)
            sums = (
                sum(part) / (len(part) if number in means else 1)
                for part in parts
                if len(part) >= least
            )
            if any(math.isclose(total, column[number], rel_tol=tolerance) for total in sums):
                yield number
                break


def doubtful_totals(
    body: Mapping[int, Line], numeric: Collection[int], first: int, decimal: str | None
) -> Iterator[tuple[int, str]]:
    """The other rows that may be totals, with their labels, which stand up to the column `first`.

    Such a row is called a total but adds up nothing, or is the last and happens to be the sum.
    """
    for number, line in body.items():
        label = total_label({at: cell for at, cell in line.items() if at <= first})
        if label and line.keys() & numeric:
            yield number, label
        elif number == next(reversed(body)) and isinstance(label := line.get(first), str):
            least = 2 if _HINT.search(label) else 4
            for at in numeric if first not in numeric else ():
                column = _numbers(body, at, decimal)
                own, parts = column.pop(number, 0), [x for x in column.values() if x]
                if len(parts) >= least and math.isclose(sum(parts), own, rel_tol=1e-4):
                    yield number, label
                    break


def _numbers(body: Mapping[int, Line], at: int, decimal: str | None) -> dict[int, float]:
    """A column's numbers by row, without any unit that follows them."""
    found = {}
    for number, line in body.items():
        cell = line.get(at)
        if isinstance(cell, str):
            cell = re.sub(r" ?(/|per )[a-z]+$", "", cell[:200])
        with suppress(InputError):
            found[number] = parse_number(cell, decimal)
    return found


def heading_rows(body: Mapping[int, Line], columns: Collection[int], names: int) -> list[int]:
    """The rows that hold only some words at their left, among rows that hold more.

    `columns` are those that are read. The words may stand in the first of them, or further left.
    `names` is that column if a name alone makes an entry there, and else 0.
    """
    lone = []
    for number, whole in body.items():
        line = {at: cell for at, cell in whole.items() if cell not in ("-", "\u2013")} or whole
        at, text = next(iter(line.items()))
        is_words = isinstance(text, str) and re.search(r"[^\W\d]{3}|^[-=_*]{3}", text)
        is_alone = line == dict.fromkeys(range(at, at + len(line)), text)  # it may be merged
        if (
            is_words
            and is_alone
            and at <= min(columns, default=0)
            and (at != names or len(line) > 2)
        ):
            lone.append(number)
    is_wide = any(len(line.keys() & columns) > 1 for n, line in body.items() if n not in lone)
    return lone if is_wide else []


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
