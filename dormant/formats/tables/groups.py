"""A table's rows, gathered under the names in one of its columns."""

import logging
from collections.abc import Mapping, Sequence

from dormant.formats.tables.headers import squashed
from dormant.formats.tables.reader import Row
from dormant.model.errors import Fault, quoted


def grouped(
    rows: Sequence[Row], column: str, default: str, faults: list[Fault]
) -> dict[str, list[Row]]:
    """Rows by name, whatever its letter case; all under `default` if the column is not used."""
    if not any(column in row for row in rows):
        return {default: list(rows)}
    spellings: dict[str, str] = {}
    groups: dict[str, list[Row]] = {}
    for row in rows:
        if column in row:
            name = spellings.setdefault(row[column].casefold(), row[column])
            groups.setdefault(name, []).append(row)
        else:
            faults.append(row.fault(column, "the cell is empty, and others are not. Fill it in."))
    _warn_of_twins(groups)
    return groups


def _warn_of_twins(groups: Mapping[str, list[Row]]) -> None:
    """Names such as "wire rope" and "wire_rope" are kept apart, which is seldom meant."""
    seen: dict[str, str] = {}
    for name, rows in groups.items():
        if (twin := seen.setdefault(squashed(name), name)) != name:
            logging.getLogger("dormant").warning(
                "warning: %s: %s is kept apart from %s. If they are one, spell them alike.",
                *(rows[0].place, quoted(name), quoted(twin)),
            )


def empty_cells(rows: Sequence[Row], *columns: str) -> list[Fault]:
    """The faults of columns that this form of a table needs in every row."""
    faults = []
    for column in columns:
        if column in rows[0].places:
            empty = (row for row in rows if column not in row)
            faults += [row.fault(column, "the cell is empty. Fill it in.") for row in empty]
        else:
            message = f'the column "{column}" is missing. Add it, under that header.'
            faults.append(Fault(message, place=rows[0].place))
    return faults
