"""The rows of a table that sum up others, and those that may."""

import math
import re
import statistics
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from dormant.formats.tables.grids import Grid, Line
from dormant.model.errors import InputError
from dormant.model.values.quantities import parse_number

_SUM = (
    r"(?:(?:sub-? ?)?totals?|totaux|totale|totaal|sum|summ?a|summe|somme|soma|(?:ins)?gesamt"
    r"|合计|合計|итого|[Σ∑])"
)
_TOTAL = re.compile(
    rf"(?:.*[\s_(:,-])?{_SUM}\W*"
    rf"|(?:grand )?{_SUM}(?: ?[:(,\u2013-].*"
    r"| (?:for|of|all|per|costs?|rates?|system|failure rates?)\b.*)",
    re.IGNORECASE,
)
_MAY_BE_TOTAL = re.compile(
    rf"{_SUM}[ _]\w+|(?:whole |entire )?system|all(?: (?!other|remaining)\w+)?|overall|combined",
    re.IGNORECASE,
)
_HINT = re.compile(r"\b(all(?! other)|whole|entire|system|overall|combined)\b", re.IGNORECASE)
_MEAN = re.compile(r"(?:\w+ )?(?:average|mean|avg)\W*", re.IGNORECASE)
_STATISTICS: dict[str, Callable[[Sequence[float]], float]] = {
    **dict.fromkeys(("max", "maximum"), max),
    **dict.fromkeys(("min", "minimum"), min),
    "median": statistics.median,
    "count": len,
}
_ENOUGH_SIGNS = 3

_Column = dict[int, float]
"""A column's numbers by row."""


def total_rows(
    grid: Grid, body: Mapping[int, Line], numeric: Collection[int], first: int, decimal: str | None
) -> Iterator[int]:
    """The rows that sum up others: by a formula, or by their label and one of their numbers.

    So does a last row that leaves the column `first` empty, if its numbers are all sums.
    """
    labels = {n: str(next(iter(line.values())))[:100] for n, line in body.items()}
    named = {n for n, line in body.items() if _is_called_total(line)}
    means = {n for n, label in labels.items() if _MEAN.fullmatch(label)}
    by_formula = grid.sums & body.keys()
    yield from sorted(by_formula)
    entries = [n for n in body if n not in named | means | by_formula]
    means &= {n for n in means if n > max(entries, default=0)}  # else it is a class, or a pool
    perhaps = {n for n, label in labels.items() if _MAY_BE_TOTAL.fullmatch(label)}
    unnamed = {n for n in entries[2:][-1:] if min(body[n]) > first and body[n].keys() <= {*numeric}}
    if not (labelled := (named | means | perhaps | unnamed) - by_formula):
        return
    columns = [_numbers(body, at, decimal) for at in numeric]
    ends = sorted({*named, *by_formula, *(n for n, line in body.items() if len(line) == 1)})
    for number in sorted(labelled)[:1000]:
        before = max((n for n in ends if n < number), default=0)
        after = min((n for n in ends if n > number), default=math.inf)
        spans = ((0, number), (before, number), (number, after), (0, math.inf))
        groups = [[n for n in entries if low < n < high and n != number] for low, high in spans]
        least, tolerance = (1, 0.01) if number in named else (2, 1e-3)
        agree = []
        for column in (column for column in columns if column.get(number)):
            parts = ([column[n] for n in group if n in column] for group in groups)
            sums = (
                sum(part) / (len(part) if number in means else 1)
                for part in parts
                if len(part) >= least and (number not in means or len(set(part)) > 1)
            )
            agree.append(any(math.isclose(x, column[number], rel_tol=tolerance) for x in sums))
        if any(agree) and (number not in unnamed or all(agree)):
            yield number


def doubtful_totals(
    body: Mapping[int, Line], numeric: Collection[int], read: Collection[int], decimal: str | None
) -> Iterator[int]:
    """The other rows that may be totals. `read` are the columns that are read.

    Such a row is called a total but adds up nothing, or is a sum too striking to be chance.
    """
    first, rows = min(read, default=0), list(body)
    columns = [_numbers(body, at, decimal) for at in numeric]
    names = Counter(line.get(first) for line in body.values() if first not in numeric)
    since, running = 0, [0.0] * len(columns)  # of the rows since the last total
    rest = [sum(column.values()) for column in columns]
    for index, (number, line) in enumerate(body.items()):
        own = [column.get(number, 0.0) for column in columns]
        label = str(line.get(first)) if names[line.get(first)] == 1 else ""
        is_total = bool(line.keys() & numeric) and (
            _is_called_total({at: cell for at, cell in line.items() if at <= first})
            or _is_statistic(label, number, columns)
        )
        others = [whole - x for whole, x in zip(rest, own, strict=True)]
        for sums, span in ((running, slice(since, index)), (others, slice(None))):
            agreeing = [
                column
                for column, x, total in zip(columns, own, sums, strict=True)
                if x and math.isclose(x, total, rel_tol=1e-4)
            ]
            if len(agreeing) > (not label) and not is_total:
                parts = [n for n in rows[span] if n != number]
                is_bare = any(all(at in body[n] for n in parts) for at in {*read} - line.keys())
                signs = _signs(agreeing, number, parts)
                signs += bool(signs) * (
                    2 * is_bare + (number == rows[-1]) + bool(_HINT.search(label))
                )
                is_total = signs >= _ENOUGH_SIGNS
        if is_total:
            since, running = index + 1, [0.0] * len(columns)
            yield number
        else:
            running = [total + x for total, x in zip(running, own, strict=True)]


def _signs(agreeing: Iterable[_Column], number: int, parts: Sequence[int]) -> int:
    """How far these columns' sums speak for a total. That 1 + 2 is 3 says little."""
    signs = 0
    for column in agreeing:
        terms = [column[n] for n in parts if column.get(n)]
        if len(terms) > 1:
            has_figures = float(f"{column[number]:.2g}") != column[number]
            signs += 1 + (len(terms) > 2 and len(set(terms)) > 1) + has_figures
    return signs


def _is_statistic(label: str, number: int, columns: Iterable[_Column]) -> bool:
    if not (statistic := _STATISTICS.get(label.lower().strip(".: "))):
        return False
    pairs = ((c[number], [x for n, x in c.items() if n < number]) for c in columns if number in c)
    return any(len(set(above)) > 1 and math.isclose(own, statistic(above)) for own, above in pairs)


def _is_called_total(line: Line) -> bool:
    """Whether one of a row's first two cells calls it a total."""
    return any(isinstance(x, str) and _TOTAL.fullmatch(x[:100]) for x in list(line.values())[:2])


def _numbers(body: Mapping[int, Line], at: int, decimal: str | None) -> _Column:
    """Without any unit that follows them."""
    known: dict[object, float] = {}
    for cell in {line[at] for line in body.values() if at in line}:
        with suppress(InputError):
            bare = re.sub(r" ?(/|per )[a-z]+$", "", cell[:200]) if isinstance(cell, str) else cell
            known[cell] = parse_number(bare, decimal)
    return {number: known[line[at]] for number, line in body.items() if line.get(at) in known}
