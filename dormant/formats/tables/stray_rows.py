"""Rows of a table that are not entries as they stand: examples, headings, and slipped cells."""

import re
from collections.abc import Collection, Iterator, Mapping

from dormant.formats.tables.grids import Grid, Line

_WORD = r"(?:example|exemple|ejemplo|exemplo|beispiel|sample (?:row|entry)|e\.g|z\. ?b)"
_ONLY_EXAMPLE = re.compile(rf"\W*{_WORD}(?: row| only)?\W*", re.IGNORECASE)
_NAMED_EXAMPLE = re.compile(
    rf"\W*(?:e\.g\.?[ ,:]|eg[.:] |ex[.:] |z\. ?b\. |{_WORD} ?:).*|.*\({_WORD}\)|<[^<>]*>",
    re.IGNORECASE,
)
_MAY_BE_EXAMPLE = re.compile(
    r"^\W*example(?: row| only)?\b(?! \d)(?! \w)|\b(?:delete|overwrite|remove) this (?:row|line)",
    re.IGNORECASE,
)


def is_comment(line: Line) -> bool:
    first, *others = line.values()
    return str(first).startswith("# ") and not others


def example_rows(body: Mapping[int, Line], first: int) -> list[int]:
    """The rows that a form gives as examples, unless there are no others.

    The word stands by itself before the column `first`, or in the name there.
    """
    found = [
        number
        for number, line in body.items()
        if any(
            _ONLY_EXAMPLE.fullmatch(cell[:100])
            or (at == first and _NAMED_EXAMPLE.fullmatch(cell[:100]))
            for at, cell in line.items()
            if at <= first and isinstance(cell, str)
        )
    ]
    return found if len(found) < len(body) else []


def doubtful_examples(body: Mapping[int, Line]) -> list[int]:
    """The rows that a remark calls examples, unless it calls them all so."""
    texts = {cell for line in body.values() for cell in line.values() if isinstance(cell, str)}
    said = {text for text in texts if _MAY_BE_EXAMPLE.search(text[:200])}
    found = [number for number, line in body.items() if not said.isdisjoint(line.values())]
    return found if len(found) < len(body) else []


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
