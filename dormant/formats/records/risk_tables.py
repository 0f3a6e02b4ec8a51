"""The tables of a risk study: pool levels, and rehabilitation alternatives."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from dormant.formats.tables.dates import DateOr
from dormant.formats.tables.groups import grouped
from dormant.formats.tables.headers import Headers
from dormant.formats.tables.reader import Row, read_table
from dormant.formats.tables.tentative import Tentative
from dormant.model.errors import Fault, InputError
from dormant.model.records import NAME, SHARE
from dormant.model.values.kinds import Duration, Kind, ListOf, Number


@dataclass(frozen=True)
class Pool:
    """A pool level, its yearly probability, and the damage if the equipment fails at it."""

    pool: str
    probability: float
    failure_probability: float | None
    damage: float


@dataclass(frozen=True)
class Work:
    """Parts to renew at a date, or so many years from time 0; `place` is where it is written."""

    parts: tuple[str, ...]
    year: float | date
    cost: float | None
    place: str


@dataclass(frozen=True)
class Pools:
    """The pools of each component. `unread` tells of columns that may change the result."""

    components: Mapping[str, list[Pool]]
    unread: tuple[str, ...] = ()


@dataclass(frozen=True)
class Works:
    """The works of each alternative, by its name; and `unread`, as for `Pools`."""

    alternatives: Mapping[str, list[Work]]
    unread: tuple[str, ...] = ()


_POOLS: dict[str, Kind] = {
    "pool": NAME,
    "probability": SHARE,
    "failure_probability": SHARE,
    "damage": Number(),
    "component": NAME,
}
_POOL_ALIASES = {
    **dict.fromkeys(("pool level", "pool elevation", "elevation", "level"), "pool"),
    **dict.fromkeys(("P (pool)", "pool probability"), "probability"),
    **dict.fromkeys(("annual probability", "yearly probability"), "probability"),
    **dict.fromkeys(("Pf", "Pf @ pool", "probability of failure"), "failure_probability"),
    **dict.fromkeys(("damages", "damages @ pool", "consequence", "consequences", "loss"), "damage"),
}
_WORKS: dict[str, Kind] = {
    "alternative": NAME,
    "part": ListOf(NAME, 1),
    "year": DateOr(Duration(above=False)),
    "cost": Number(),
}
_WORK_ALIASES = {
    **dict.fromkeys(("parts", "component", "components", "renew"), "part"),
    **dict.fromkeys(("date", "when"), "year"),
    "option": "alternative",
}
_TENTATIVE = Tentative(
    (
        *("level", "annual probability", "yearly probability", "consequence", "consequences"),
        *("loss", "date", "when", "option"),
    )
)


def split_columns(columns: Mapping[str, str]) -> tuple[dict[str, str], dict[str, str]]:
    """The user's headers for the pools, and those for the alternatives."""
    headers = Headers(_WORKS)
    works = {name: header for name, header in columns.items() if headers.match(name)}
    return {name: header for name, header in columns.items() if name not in works}, works


def read_pools(
    path: str | os.PathLike[str], has_model: bool, columns: Mapping[str, str] | None = None
) -> Pools:
    """The pools by component. With a model, the table needs no probabilities of failure."""
    required = ["pool", "probability", *([] if has_model else ["failure_probability"]), "damage"]
    rows = read_table(
        path,
        _POOLS,
        required,
        aliases=_POOL_ALIASES,
        units={"probability": "/y"},
        chosen=columns,
        tentative=_TENTATIVE,
    )
    faults: list[Fault] = []
    groups = grouped(rows, "component", Path(path).stem, faults)
    for own in groups.values():
        seen: dict[str, Row] = {}
        for row in own:
            if (first := seen.setdefault(row["pool"].casefold(), row)) is not row:
                message = f'{first.place} has this pool too. Keep one, or name each "component".'
                faults.append(row.fault("pool", message))
    if has_model and len(groups) > 1:
        message = "a model stands for one component or system, and this table has several."
        faults.append(Fault(f"{message} Keep one.", place=str(path)))
    if faults:
        raise InputError(*faults)
    pools = {name: list(map(_pool, own)) for name, own in groups.items()}
    return Pools(pools, rows.unread)


def _pool(row: Row) -> Pool:
    return Pool(row["pool"], row["probability"], row.get("failure_probability"), row["damage"])


def read_alternatives(
    path: str | os.PathLike[str], columns: Mapping[str, str] | None = None
) -> Works:
    """`columns` gives the user's header for any column. Raises `InputError` with every fault."""
    required, units = ("alternative", "part", "year"), {"year": "y"}
    rows = read_table(
        path,
        _WORKS,
        required,
        aliases=_WORK_ALIASES,
        units=units,
        chosen=columns,
        tentative=_TENTATIVE,
    )
    works = {
        name: [Work(row["part"], row["year"], row.get("cost"), row.place) for row in own]
        for name, own in grouped(rows, "alternative", "", []).items()
    }
    return Works(works, rows.unread)
