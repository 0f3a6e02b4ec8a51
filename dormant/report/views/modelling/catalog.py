"""The view of a search of the catalog."""

from collections.abc import Iterator, Sequence

from dormant.model.errors import quoted
from dormant.model.published.catalog import CatalogEntry, entries
from dormant.report import words
from dormant.report.blocks import Block, Code, Column, Table
from dormant.studies.catalog import Matches

_COLUMNS = (
    Column("Name"),
    Column("Component"),
    Column("Scale", lambda years: f"{years:.5g} y", right=True),
    Column("Shape", "{:g}".format, right=True),
    Column("Table"),
    Column("Method"),
    Column("Units", "{:,}".format, right=True),
)
_MOST_PASTED = 12


def describe(result: Matches) -> list[Block]:
    found = result.entries
    if not found:
        return [
            f"Nothing matches {quoted(result.words)}: the published tables have nothing under "
            "that name. Try other words, or none to list all. For equipment that they lack, use "
            "the maker's figure, or your own records (dormant fit)."
        ]
    lacking = (
        "The published tables have nothing that fits all your words. The closest entry does not "
        f"match {' or '.join(map(quoted, result.not_found))}, so check that it is what you mean."
    )
    rows = [
        (e.name, e.label, e.scale or "none", e.shape or "none", e.table, e.method, e.sample_size)
        for e in found
    ]
    title = f"{words.count(len(found), 'estimate')}{', closest first' if result.words else ''}"
    lines = "\n".join(map(_line, found[:_MOST_PASTED]))
    return [
        *([lacking] if result.not_found else []),
        Table(_COLUMNS, rows, title),
        "To use one, paste a line such as these under a component:",
        Code(lines),
        *_notes(found),
    ]


def _line(entry: CatalogEntry) -> str:
    if not entry.missing:
        return f"catalog: {entry.name}"
    blanks = ", ".join(f"{key}: YOUR_{key.upper()}" for key in entry.missing)
    return f"catalog: {{name: {entry.name}, {blanks}}}"


def _notes(found: Sequence[CatalogEntry]) -> Iterator[str]:
    if any(entry.missing for entry in found):
        yield (
            "Where the source gives none, you supply the figure. For wear-out, the bulletin "
            "recommends a shape of 3 to 4."
        )
    if any(entry.name.endswith(".plotted") for entry in found):
        yield (
            "A field entry without .plotted is the Bayesian estimate, which the bulletin prefers "
            "because it counts the units that survived."
        )
    for entry in found:
        other = entries().get(f"{entry.name}.plotted")
        if other and entry.scale and other.scale and not 0.5 < entry.scale / other.scale < 2:
            yield (
                f"The two estimates for {entry.name} disagree: scales of {entry.scale:g} y and "
                f"{other.scale:g} y. Try both."
            )
    tables: dict[str, set[str]] = {}
    for entry in found:
        tables.setdefault(entry.source, set()).add(entry.table)
    cited = (f"{source} ({', '.join(sorted(used))})" for source, used in tables.items())
    yield f"Tables: {'; '.join(cited)}."
