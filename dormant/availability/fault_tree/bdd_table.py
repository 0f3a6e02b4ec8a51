"""A decision diagram of oxidd's as a table of numbers."""

import os
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction

Rows = NDArray[np.int32]
_LARGE = 20_000  # nodes; from here, a file is quicker than asking for each node


class BddTable(NamedTuple):
    """Each row has a variable's position in `order`, and the rows to go to if it fails and if not.

    Row 0 is false and row 1 is true. The others follow level by level, from the deepest.
    """

    order: tuple[int, ...]
    rows: Rows
    root: int

    def probability(self, chances: Sequence[float]) -> float:
        """Where each variable of `order` has a constant probability, a level is one step."""
        return float(self._values(chances)[self.root])

    def slopes(self, chances: Sequence[float]) -> list[float]:
        """How that probability changes with each variable's."""
        values, (_, high, low) = self._values(chances), self.rows.T
        reached, slopes = np.zeros(len(values)), [0.0] * len(chances)
        reached[self.root] = 1.0
        for level, rows in reversed(self._levels()):
            slopes[level] = float(np.sum(reached[rows] * (values[high[rows]] - values[low[rows]])))
            np.add.at(reached, high[rows], reached[rows] * chances[level])
            np.add.at(reached, low[rows], reached[rows] * (1 - chances[level]))
        return slopes

    def _values(self, chances: Sequence[float]) -> NDArray[np.float64]:
        values, (_, high, low) = np.ones(len(self.rows)), self.rows.T
        values[0] = 0.0
        for level, rows in self._levels():
            chance = chances[level]
            values[rows] = chance * values[high[rows]] + (1 - chance) * values[low[rows]]
        return values

    def _levels(self) -> list[tuple[int, slice]]:
        levels = self.rows[:, 0]
        edges = [*(np.flatnonzero(np.diff(levels[1:])) + 2).tolist(), len(levels)]
        return [(int(levels[start]), slice(start, end)) for start, end in pairwise(edges)]


def table_of(root: "BDDFunction", order: list[int], size: int) -> BddTable:
    """The table of a diagram of `size` nodes, whose variables are those of `order`."""
    found = None
    if size > _LARGE:
        with suppress(OSError):  # such as a full disk
            found = _exported(root)
    branches, top = found or _walked(root)
    rows = np.concatenate(
        [np.array([[len(order) + 1, 0, 0], [len(order), 1, 1]], np.int32), branches]
    )
    deepest_first = np.argsort(-rows[:, 0], stable=True)
    places = np.argsort(deepest_first).astype(np.int32)
    rows = rows[deepest_first]
    rows[:, 1:] = places[rows[:, 1:]]
    rows.flags.writeable = False
    return BddTable(tuple(order), rows, int(places[top]))


def _walked(root: "BDDFunction") -> tuple[Rows, int]:
    """The rows from 2 on, in any order, and the root's row."""
    manager = root.manager
    index = {manager.false(): 0, manager.true(): 1}
    waiting = [] if root in index else [root]
    top, found = index.setdefault(root, 2), []
    for function in waiting:
        found.append(function.node_var() or 0)
        for below in function.cofactors() or ():
            count = len(index)
            place = index.setdefault(below, count)
            found.append(place)
            if place == count:
                waiting.append(below)
    return np.array(found, np.int32).reshape(-1, 3), top


def _exported(root: "BDDFunction") -> tuple[Rows, int]:
    """The same, through a file in the DDDMP format, which numbers its nodes from 1."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "diagram.dddmp")
        root.manager.export_dddmp(path, [root], ascii=True)
        with path.open("rb") as raw:
            raw.seek(-8, os.SEEK_END)
            if b".end" not in raw.read():
                raise OSError("the file was cut short")
        with path.open(encoding="ascii") as file:
            lines = takewhile(lambda line: line != ".nodes\n", file)
            header = {key: rest for key, *rest in map(str.split, lines)}
            terminals = [file.readline().split()[1] == "T" for _ in range(2)]
            count = int(header[".nnodes"][0]) - 2
            nodes = np.loadtxt(file, np.int32, usecols=(1, 2, 3), max_rows=count, ndmin=2)
    row_of = np.arange(-1, count + 2, dtype=np.int32)
    row_of[1:3] = terminals
    nodes[:, 0] = np.array(header[".ids"], np.int32)[nodes[:, 0]]
    nodes[:, 1:] = row_of[nodes[:, 1:]]
    return nodes, int(row_of[int(header[".rootids"][0])])
