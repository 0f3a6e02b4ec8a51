"""Headers such as "start" or "required", which may be ours or may stand over a user's remarks."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class TrialColumn:
    """A column as it would be read: its cells' `texts`, and their `values` or `errors`.

    `beside` names the columns that are filled in each row in which this one is.
    """

    name: str
    header: str
    texts: Sequence[str]
    values: Sequence[Any]
    errors: Sequence[str]
    beside: Collection[str]


def nothing_readable(column: TrialColumn) -> str | None:
    """One bad cell is a slip to be corrected. A whole column of them holds something else."""
    return column.errors[0] if column.errors and not column.values else None


@dataclass(frozen=True)
class Tentative:
    """The `headers` that count only where the cells bear them out.

    `objection` says why such a column is to be passed over, if it is. A warning then gives that.
    """

    headers: Collection[str] = ()
    objection: Callable[[TrialColumn], str | None] = nothing_readable
