"""Searches over a grid, where each test takes one of a list of options.

A point of the grid is a cell: for each test, the number of its option.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dormant.optim.space import Floats
from dormant.optim.trials import BARRED, Trials, joined

Cells = NDArray[np.intp]
CellScore = Callable[[Cells], Trials]
"""The points of the trials that it gives are the cells."""

_BEAM = 600
_LINE = 40  # the most options of one test that a step tries


@dataclass(frozen=True)
class Options:
    """For each of one test's options: its interval, its first round, and when that is `due`.

    A first round that is left unset is NaN. Never is inf, and is due at inf.
    """

    intervals: Floats
    firsts: Floats
    due: Floats

    def __len__(self) -> int:
        return len(self.intervals)

    def distances(self, interval: float, first: float) -> Floats:
        """How unlike each option is to this one. A step of the interval counts about 1.

        So does each doubling of the months between first rounds, where whole years count little.
        """
        values = np.unique(self.intervals)
        logs = np.log(np.minimum(values, 1e9) / min(interval, 1e9))
        steps = np.abs(np.searchsorted(values, self.intervals) - np.abs(logs).argmin())
        with np.errstate(invalid="ignore"):
            months = np.nan_to_num(12 * np.abs(self.due - first), posinf=0)
        if np.isnan(first):
            months = 1.0 * ~np.isnan(self.firsts)
        in_season = np.abs((months + 6) % 12 - 6) < 0.5
        return steps + np.log2(1 + np.where(in_season, months / 12, months))

    def near(self, option: int, rng: np.random.Generator) -> Cells:
        """The options worth trying in place of this one: all, or a draw that favours the like."""
        if len(self) <= _LINE:
            return np.arange(len(self))
        distances = self.distances(self.intervals[option], self.due[option])
        distances[self.intervals == np.inf] = -np.inf
        return np.argpartition(distances - 1.2 * rng.gumbel(size=len(self)), _LINE)[:_LINE]


def not_excluded(costs: Sequence[Floats], ceiling: float, most: int) -> Cells | None:
    """Every cell whose options' `costs` sum to at most `ceiling`; None if there are over `most`."""
    cells, sums = np.zeros((1, 0), dtype=np.intp), np.array([sum(line.min() for line in costs)])
    for line in costs:
        order = np.argsort(line, kind="stable")
        extra = line[order] - line.min()
        counts = np.searchsorted(extra, ceiling * (1 + 1e-9) + 1e-12 * line.max() - sums, "right")
        if counts.sum() > most:
            return None
        rows = np.repeat(np.arange(len(cells)), counts)
        places = np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
        cells, sums = np.column_stack([cells[rows], order[places]]), sums[rows] + extra[places]
    return cells


def descend(
    score: CellScore, grid: Sequence[Options], known: Trials, steps: int, rng: np.random.Generator
) -> None:
    """A best-first search from the `known` cells, which ends once so many `steps` gain nothing.

    At each cell it changes one test at a time. It then tries those joint changes that would be
    best if the single ones added up, which lets it trade one test against others along a limit.
    It goes on from the best cell that it has not yet left, so it climbs out of a local minimum.
    Of cells that differ only in their first rounds, it considers the best.
    """
    ranks = [np.unique(options.intervals, return_inverse=True)[1] for options in grid]
    mixer, left, idle = rng.random(len(grid)), set(), 0
    while idle < steps:
        known = known[known.order()[: 3 * _BEAM]]
        cells = known.points.astype(np.intp)
        kinds = sum(weight * rank[x] for weight, rank, x in zip(mixer, ranks, cells.T, strict=True))
        rows = np.sort(np.unique(kinds, return_index=True)[1])
        row = next((row for row in rows if cells[row].tobytes() not in left), None)
        if row is None:
            return
        left.add(cells[row].tobytes())
        lines = [options.near(at, rng) for options, at in zip(grid, cells[row], strict=True)]
        lines = [np.union1d(line, at) for line, at in zip(lines, cells[row], strict=True)]
        singles = score(_single_changes(cells[row], lines))
        price = joined([known, singles]).limit_price()
        together = _joint_changes(known[[row]], singles, lines, price)[: len(singles) // 2]
        before = known.standing[0]
        known = joined([known, singles, score(together)])
        idle = 0 if known.standing.min() < before - 1e-9 else idle + 1


def _single_changes(cell: Cells, lines: Sequence[Cells]) -> Cells:
    tests = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    cells = np.tile(cell, (len(tests), 1))
    cells[np.arange(len(cells)), tests] = np.concatenate(lines)
    return cells


def _joint_changes(centre: Trials, singles: Trials, lines: Sequence[Cells], price: float) -> Cells:
    """Cells in order of promise, by a beam search over sums of the single changes."""
    cells, cost, excess = np.zeros((1, 0), dtype=np.intp), centre.cost, centre.excess
    ends = np.cumsum([len(line) for line in lines])[:-1]
    for line, rows in zip(lines, np.split(np.arange(len(singles)), ends), strict=True):
        cost = np.add.outer(cost, singles.cost[rows] - centre.cost).ravel()
        excess = np.add.outer(excess, singles.excess[rows] - centre.excess).ravel()
        promise = np.where(excess < BARRED / 2, cost + price * excess, np.inf)
        promise = promise if centre.feasible[0] else excess
        kept = np.argpartition(promise, min(_BEAM, len(promise) - 1))[:_BEAM]
        cells = np.column_stack([cells[kept // len(line)], line[kept % len(line)]])
        cost, excess = cost[kept], excess[kept]
    return cells[np.lexsort((cost, np.maximum(excess, 0)))]
