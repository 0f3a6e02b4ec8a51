"""An owner's table of consequence classes: a CSV file, a workbook, YAML, JSON or Python data."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dormant.formats.files import read_text
from dormant.formats.tables.reader import read_table
from dormant.formats.yaml.reader import read_yaml
from dormant.model.errors import Fault, InputError, KeyPath, Source, plain_key, quoted
from dormant.model.records import NAME, Entry
from dormant.model.values.kinds import Number, Reading, Record, keys_of, spec

ClassTable = str | os.PathLike[str] | Mapping[str, Any] | Sequence[Mapping[str, Any]]
"""A file; rows with the table's columns as keys; or the other columns under each class's name."""

_MOST = 100
_NAME_HEADERS = ("name", "consequence_class", "classification")


@dataclass(frozen=True, kw_only=True)
class ClassRow(Entry):
    class_: str = spec(NAME, "the name of the class.")
    failure_cost: float = spec(Number(), "the cost of failing on a demand.")
    max_average: float | None = spec(Number(above=True, high=1), "the limit, if any.", None)
    max_yearly: float | None = spec(
        Number(above=True, high=1), "under measure: flood, the limit on floods not passed.", None
    )


def read_classes(table: ClassTable) -> list[ClassRow]:
    """The classes, in the order given. Raises `InputError` with every fault found."""
    if not isinstance(table, str | os.PathLike):
        placed = _from_data(table, Source("classes"))
    elif Path(table).suffix.lower() in (".yaml", ".yml", ".json"):
        document = read_yaml(read_text(Path(table)), str(table))
        placed = _from_data(document.data, Source(str(table), document.places), document.faults)
    else:
        columns = {key: entry.metadata["kind"] for key, entry in keys_of(ClassRow).items()}
        aliases = dict.fromkeys(_NAME_HEADERS, "class") | {"limit": "max_average"}
        rows = read_table(table, columns, ("class", "failure_cost"), aliases=aliases)
        placed = [(r.place, Record(ClassRow).read(r.values, (), Reading(True))) for r in rows]
    if len(placed) > _MOST:
        message = f"the table passes the limit of {_MOST} classes. Split it."
        raise InputError(Fault(message, place=placed[_MOST][0]))
    names = [plain_key(row.class_) for _, row in placed]
    if repeats := [pair for at, pair in enumerate(placed) if names[at] in names[:at]]:
        message = "the class {} is given twice. Keep one."
        raise InputError(*(Fault(message.format(quoted(r.class_)), (), at) for at, r in repeats))
    return [row for _, row in placed]


def _from_data(
    data: Any, source: Source, faults: Sequence[Fault] = ()
) -> list[tuple[str, ClassRow]]:
    root: KeyPath = ()
    if isinstance(data, Mapping) and list(map(plain_key, data)) == ["classes"]:
        root, data = tuple(data), next(iter(data.values()))
    if not data or not isinstance(data, Mapping | list | tuple):
        message = "there are no classes. Write lines such as: high: {failure_cost: 5e7}"
        raise source.error(Fault(message))
    reading, placed = Reading(True, list(faults)), []
    for key, entry in data.items() if isinstance(data, Mapping) else enumerate(data):
        if isinstance(entry, Mapping):
            entry = _tidy(entry, key if isinstance(data, Mapping) else None)
        path = (*root, key)
        placed.append((source.locate(path), reading.read(Record(ClassRow), entry, path)))
    if reading.faults:
        raise source.error(*reading.faults)
    return placed


def _tidy(entry: Mapping[str, Any], name: object) -> dict[str, Any]:
    """The entry with its name under ``class``, and without a limit that is left empty."""
    tidy = {} if name is None else {"class": name}
    for key, value in entry.items():
        if value is not None or plain_key(key) not in ("max_average", "max_yearly"):
            is_name = plain_key(key) in _NAME_HEADERS and "class" not in {*tidy, *entry}
            tidy["class" if is_name else key] = value
    return tidy
