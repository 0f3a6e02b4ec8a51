"""Searches over a grid, where each test takes one of a list of options.

A point of the grid is a cell: for each test, the number of its option.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from dormant.optim.space import Floats
from dormant.optim.trials import BARRED, Trials, joined

Cells = NDArray[np.intp]
CellScore = Callable[[Cells], Trials]
"""The points of the trials that it gives are the cells."""

_BEAM = 300
_NO_GAIN = 1e-9
_DETOURS = 2  # for each test
_SHIFTS = np.array([-12, -6, -3, -2, -1, -1, 1, 1, 2, 3, 6, 12]) / 12
_LINE, _WIDE = 16, 60  # the most options of one test that a step tries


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

    @cached_property
    def kinds(self) -> Cells:
        """A number that options share if they have one interval, and are first due in one year."""
        pairs = np.column_stack([self.intervals, np.floor(self.due + 1e-9)])
        return np.unique(pairs, axis=0, return_inverse=True)[1]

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

    def near(self, option: int, count: int, rng: np.random.Generator) -> Cells:
        """In order, the options of this one's kind, never, and a draw that favours the like."""
        is_wanted = self.kinds == self.kinds[option]
        if count:
            distances = self.distances(self.intervals[option], self.due[option])
            odds = np.where(is_wanted, np.inf, distances - 1.2 * rng.gumbel(size=len(self)))
            is_wanted[np.argsort(odds)[:count]] = True
            is_wanted |= self.intervals == np.inf
        return np.flatnonzero(is_wanted)

    def moved(self, option: int, times: Floats) -> Cells:
        """For each time, the option with this one's interval that is first due nearest to it."""
        same = np.flatnonzero(self.intervals == self.intervals[option])
        if len(same) == 1:
            return np.full(len(times), option)
        times = np.where(times < np.inf, times, self.due[option])
        return same[np.abs(self.due[same] - times[:, None]).argmin(axis=1)]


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


@dataclass(frozen=True)
class YearlyBudget:
    """What each option of each test `spends` in each year, and the `room` for that in each.

    `without` scores cells as if there were no such budget.
    """

    spends: Sequence[Floats]
    room: Floats
    without: CellScore


class Descent:
    """A local search of the grid, which leaves a local minimum by holding one test elsewhere."""

    def __init__(
        self,
        score: CellScore,
        grid: Sequence[Options],
        rng: np.random.Generator,
        budget: YearlyBudget | None = None,
    ) -> None:
        self._measure, self._grid, self._rng, self._budget = score, grid, rng, budget
        self._price, self._asked = 0.0, 0

    def run(self, known: Trials, plans: int) -> None:
        """Start from the best `known` cell, and go on until about so many `plans` are asked for.

        It always ends at a local minimum. While plans remain, it starts afresh from the best cell,
        with most of the tests changed at random.
        """
        self._price = known.limit_price()
        best = self._search(known.best(), plans)
        while self._asked < plans:
            best = joined([best, self._search(self._changed(best), plans)]).best()

    def _changed(self, one: Trials) -> Trials:
        cell = one.points[0].astype(np.intp)
        for test in np.flatnonzero(self._rng.random(len(cell)) < 0.7).tolist():
            cell[test] = self._rng.choice(self._grid[test].near(cell[test], _WIDE, self._rng))
        return self._score(cell[None])

    def _search(self, best: Trials, plans: int) -> Trials:
        """Go downhill, and take detours until a few in a row gain nothing.

        A detour gives one test another interval, or a first round in another year, and fits the
        other tests to that. The tests take turns, each with its most promising such change.
        """
        while True:
            before, (best, singles) = best, self._downhill(best, _WIDE)
            for test, start in islice(self._detours(best, singles), _DETOURS * len(self._grid)):
                if self._asked >= plans:
                    break
                reached = self._downhill(self._score(start[None]), _LINE, test, best)[0]
                if _beats(reached, best):
                    best = reached
                    break
            if not _beats(best, before):
                return best

    def _score(self, cells: Cells) -> Trials:
        self._asked += len(cells)
        return self._measure(cells)

    def _downhill(
        self, centre: Trials, width: int, held: int | None = None, rival: Trials | None = None
    ) -> tuple[Trials, Trials]:
        """Step while that gains, or might still beat the rival. Also gives the last single changes.

        A step changes one test at a time. It then tries those joint changes that would be best if
        the single ones added up, which lets it trade one test against others along a limit.
        """
        while True:
            cell = centre.points[0].astype(np.intp)
            lines = [
                options.near(at, 0 if test == held else width, self._rng)
                for test, (options, at) in enumerate(zip(self._grid, cell, strict=True))
            ]
            tried = singles = self._score(cells := _single_changes(cell, lines))
            if self._budget:
                singles = self._budget.without(cells)
            if held is None:
                self._price = singles.limit_price() or self._price
            here = singles[[np.searchsorted(lines[0], cell[0])]]
            joint = self._joint_changes(here, singles, lines)[: min(len(cells) // 3, _BEAM)]
            joint = np.concatenate([joint, self._retimed(cell)])
            before, centre = centre, joined([centre, tried, self._score(joint)]).best()
            gain = before.standing[0] - centre.standing[0]
            lag = centre.standing[0] - rival.standing[0] if rival and centre.feasible[0] else 0
            if gain <= max(_NO_GAIN, lag / 2):
                return centre, singles

    def _retimed(self, cell: Cells) -> Cells:
        """The cell with two tests' first rounds exchanged, or with several moved together."""
        due = np.array([options.due[at] for options, at in zip(self._grid, cell, strict=True)])
        one, other = np.triu_indices(len(due), 1)
        swapped, rows = np.tile(due, (len(one), 1)), np.arange(len(one))
        swapped[rows, one], swapped[rows, other] = due[other], due[one]
        shifted = due + _SHIFTS[:, None] * (self._rng.random((len(_SHIFTS), len(due))) < 0.7)
        columns = zip(self._grid, cell, np.concatenate([swapped, shifted]).T, strict=True)
        return np.unique(np.column_stack([each.moved(*to) for each, *to in columns]), axis=0)

    def _detours(self, best: Trials, singles: Trials) -> Iterator[tuple[int, Cells]]:
        promise = (
            singles.cost + self._price * singles.excess if best.feasible[0] else singles.excess
        )
        cells, turns = singles.points[np.argsort(promise, kind="stable")].astype(np.intp), []
        for test, options in enumerate(self._grid):
            kinds, own = options.kinds[cells[:, test]], options.kinds[int(best.points[0, test])]
            rows = np.sort(np.unique(kinds, return_index=True)[1])
            turns += [(turn, test, row) for turn, row in enumerate(rows[kinds[rows] != own])]
        return ((test, cells[row]) for _, test, row in sorted(turns))

    def _joint_changes(self, centre: Trials, singles: Trials, lines: Sequence[Cells]) -> Cells:
        """Cells in order of promise, by a beam search over sums of the single changes."""
        cells, cost, excess = np.zeros((1, 0), dtype=np.intp), centre.cost, centre.excess
        rows = np.split(np.arange(len(singles)), np.cumsum([len(line) for line in lines])[:-1])
        order = np.arange(len(lines))
        if budget := self._budget:  # the dearest rounds are the hardest to fit in
            order, room = np.argsort([-spends.max() for spends in budget.spends]), budget.room[None]
        for test in order.tolist():
            line, changed = lines[test], singles[rows[test]]
            cost = np.add.outer(cost, changed.cost - centre.cost).ravel()
            excess = np.add.outer(excess, changed.excess - centre.excess).ravel()
            kept = np.arange(len(cost))
            if budget:
                spends = budget.spends[test][line]
                kept = np.flatnonzero((room[:, None] >= spends).all(axis=2))
            kept = kept[self._most_promising(cost[kept], excess[kept], centre)]
            if budget:
                room = room[kept // len(line)] - spends[kept % len(line)]
            cells = np.column_stack([cells[kept // len(line)], line[kept % len(line)]])
            cost, excess = cost[kept], excess[kept]
        return cells[np.lexsort((cost, np.maximum(excess, 0)))][:, np.argsort(order)]

    def _most_promising(self, cost: Floats, excess: Floats, centre: Trials) -> Cells:
        """The places of the sums that no other beats in both, and then of the best at the price."""
        if len(cost) <= _BEAM:
            return np.arange(len(cost))
        promise = np.where(excess < BARRED / 2, cost + self._price * excess, np.inf)
        promise = promise if centre.excess[0] < BARRED else excess.copy()
        order = np.argsort(excess)
        lowest = np.minimum.accumulate(cost[order])
        unbeaten = order[lowest < np.append(np.inf, lowest[:-1])]
        promise[unbeaten[:: 2 * len(unbeaten) // _BEAM + 1]] = -np.inf
        return np.argpartition(promise, _BEAM)[:_BEAM]


def _beats(one: Trials, other: Trials) -> bool:
    return bool(one.standing[0] < other.standing[0] - _NO_GAIN)


def _single_changes(cell: Cells, lines: Sequence[Cells]) -> Cells:
    tests = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    cells = np.tile(cell, (len(tests), 1))
    cells[np.arange(len(cells)), tests] = np.concatenate(lines)
    return cells
