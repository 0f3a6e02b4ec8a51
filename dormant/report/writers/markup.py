"""Blocks as HTML and Markdown, and tables as CSV. A user's text stays text in each."""

import csv
import io
import re
from collections.abc import Iterable
from html import escape

from dormant.report.blocks import Block, Code, Heading, Table


def to_html(blocks: Iterable[Block]) -> str:
    return "\n".join(map(_html, blocks))


def _html(block: Block) -> str:
    if isinstance(block, Heading):
        return f"<h3>{escape(block.text)}</h3>"
    if isinstance(block, Code):
        return f"<pre>{escape(block.text)}</pre>"
    if isinstance(block, str):
        return f"<p>{escape(block)}</p>"

    def row(tag: str, cells: Iterable[str]) -> str:
        styles = (f' style="text-align:{"right" if c.right else "left"}"' for c in block.columns)
        pairs = zip(styles, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{style}>{escape(x)}</{tag}>' for style, x in pairs)}</tr>"

    caption = f"<caption>{escape(block.title)}</caption>" if block.title else ""
    head = row("th", (column.header for column in block.columns))
    body = "\n".join(row("td", cells) for cells in block.texts())
    return f"<table>{caption}<thead>{head}</thead><tbody>{body}</tbody></table>"


def to_markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(_markdown, blocks)) + "\n"


def _markdown(block: Block) -> str:
    if isinstance(block, Heading):
        return f"## {_literal(block.text)}"
    if isinstance(block, Code):
        return "\n".join(f"    {line}" for line in block.text.splitlines())
    if isinstance(block, str):
        return _literal(block)
    rows = [
        [_literal(column.header) for column in block.columns],
        ["--:" if column.right else "---" for column in block.columns],
        *([_literal(cell) for cell in row] for row in block.texts()),
    ]
    title = f"**{_literal(block.title)}**\n\n" if block.title else ""
    return title + "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _literal(text: str) -> str:
    text = re.sub(r"[\\`*\[\]|~$]|(?<!\w)_|_(?!\w)|^#", r"\\\g<0>", " ".join(text.split()))
    return escape(text, quote=False)


def to_csv(table: Table) -> str:
    """Raw values. Text beyond ASCII gets the byte-order mark by which Excel knows UTF-8."""
    out = io.StringIO()
    rows = [[column.header for column in table.columns], *table.rows]
    csv.writer(out).writerows([_no_formula(cell) for cell in row] for row in rows)
    text = out.getvalue()
    return text if text.isascii() else "\ufeff" + text


def _no_formula(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell
