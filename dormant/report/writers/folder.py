"""The tables that a sweep or a budget leaves in a folder. No other file is replaced."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from dormant.formats.files import file_error, write_file
from dormant.formats.journal import Journal
from dormant.formats.load import read_model
from dormant.model.errors import InputError
from dormant.report import words
from dormant.report.blocks import Block, Column, Table
from dormant.report.writers.markup import to_csv, to_markdown


def check_folder(out: Path, command: str, plots: Iterable[str], classes: Path | None) -> None:
    """Refuse, before any work, to write over a file that an earlier run did not write."""
    journal = Journal(out, command)
    for path in (out / name for name in (*journal.tables, *plots)):
        if not os.path.exists(path):
            continue
        is_classes = classes and os.path.exists(classes) and path.samefile(classes)
        is_model = path.suffix in (".json", ".xlsx") and _is_model(path)
        if is_classes or is_model or not journal.has_run():
            message = f"the {command} would write over this. Rename it, or choose another --out."
            raise file_error(path, message)


def write_tables(
    journal: Journal, sheets: Mapping[str, Sequence[Block]], figures: Table, page: str, data: Any
) -> None:
    """The `figures` go into the CSV file, the `page` into Markdown, and the `data` into JSON."""
    from dormant.report.writers.workbook import to_workbook

    assert journal.out
    text = json.dumps(data, indent=2, default=str) + "\n"
    contents: tuple[str | bytes, ...] = (to_csv(figures), page, to_workbook(sheets), text)
    for name, content in zip(journal.tables, contents, strict=True):
        write_file(journal.out / name, content)


def page_of(blocks: Iterable[Block], plots: Iterable[str]) -> str:
    return to_markdown(blocks) + "".join(f"\n![{Path(name).stem}]({name})\n" for name in plots)


def models_table(rows: Iterable[Any]) -> Table:
    """From rows that have a `model`, its `file` and its `model_hash`."""
    lines: dict[str, tuple[str | None, ...]] = {}
    for row in rows:
        if row.model_hash or row.model not in lines:
            lines[row.model] = (row.model, row.file, row.model_hash)
    return Table([*map(Column, ("Model", "File", "Model hash"))], [*lines.values()], "Models")


def table_of(lines: Sequence[Mapping[str, Any]]) -> Table:
    """A column for each key of the fullest line, with the figures unrounded."""
    headers = [*max(lines, key=len)]
    is_number = {key: any(type(line.get(key)) is float for line in lines) for key in headers}
    columns = [Column(key, _shown, is_number[key]) for key in headers]
    return Table(columns, [[line.get(key) for key in headers] for line in lines])


def _shown(value: Any) -> str:
    return words.figure(value, 6) if isinstance(value, float) else str(value)


def _is_model(path: Path) -> bool:
    try:
        read_model(path)
    except InputError:
        return False
    return True
