"""The tables of a risk study: pool levels, and rehabilitation alternatives."""

import os
from dataclasses import dataclass
from pathlib import Path

from dormant.formats.tables.groups import grouped
from dormant.formats.tables.reader import Row, read_table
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
    """Parts to renew in a year of the service life; `place` is where the user wrote it."""

    parts: tuple[str, ...]
    year: float
    cost: float | None
    place: str


_POOLS: dict[str, Kind] = {
    "pool": NAME,
    "probability": SHARE,
    "failure_probability": SHARE,
    "damage": Number(),
    "component": NAME,
}
_POOL_ALIASES = {
    **dict.fromkeys(("pool level", "pool elevation", "elevation"), "pool"),
    **dict.fromkeys(("P (pool)", "pool probability"), "probability"),
    **dict.fromkeys(("Pf", "Pf @ pool", "probability of failure"), "failure_probability"),
    **dict.fromkeys(("damages", "damages @ pool"), "damage"),
}
_WORKS: dict[str, Kind] = {
    "alternative": NAME,
    "part": ListOf(NAME, 1),
    "year": Duration(above=False),
    "cost": Number(),
}
_WORK_ALIASES = dict.fromkeys(("parts", "component", "components", "renew"), "part")


def read_pools(path: str | os.PathLike[str], has_model: bool) -> dict[str, list[Pool]]:
    """The pools by component. With a model, the table needs no probabilities of failure."""
    required = ["pool", "probability", *([] if has_model else ["failure_probability"]), "damage"]
    rows = read_table(path, _POOLS, required, aliases=_POOL_ALIASES)
    faults: list[Fault] = []
    groups = grouped(rows, "component", Path(path).stem, faults)
    for own in groups.values():
        seen: dict[str, Row] = {}
        for row in own:
            if (first := seen.setdefault(row["pool"].casefold(), row)) is not row:
                message = f'{first.place} has this pool too. Keep one, or name each "component".'
                faults.append(row.fault("pool", message))
    if has_model and len(groups) > 1:
        message = (
            "a model stands for one component or system, and this table has several. Keep one."
        )
        faults.append(Fault(message, place=str(path)))
    if faults:
        raise InputError(*faults)
    return {
        name: [
            Pool(row["pool"], row["probability"], row.get("failure_probability"), row["damage"])
            for row in own
        ]
        for name, own in groups.items()
    }


def read_alternatives(path: str | os.PathLike[str]) -> dict[str, list[Work]]:
    """The works of each alternative, by its name."""
    required = ("alternative", "part", "year")
    rows = read_table(path, _WORKS, required, aliases=_WORK_ALIASES, units={"year": "y"})
    return {
        name: [Work(row["part"], row["year"], row.get("cost"), row.place) for row in own]
        for name, own in grouped(rows, "alternative", "", []).items()
    }
