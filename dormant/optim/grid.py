"""Searches over a grid, where each variable takes one of a few values."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from dormant.optim.space import Floats
from dormant.optim.trials import Score, Trials, joined

Grid = Sequence[Floats]
"""Each variable's values, in rising order."""
_Cells = NDArray[np.intp]

_BEAM = 600


def not_excluded(
    grid: Grid, floor: Callable[[Floats], Floats], ceiling: float, most: int
) -> Floats | None:
    """Every point whose `floor` is not above `ceiling`; None if there are more than `most`.

    `floor` must be a sum with one term for each variable, and never exceed the cost. Then no
    point that is left out can cost less than `ceiling`.
    """
    corner = np.zeros((1, len(grid)), dtype=np.intp)
    lines = np.split(floor(_points(grid, _lines(grid, corner[0]))), _line_ends(grid))
    cheapest = np.array([[line.argmin() for line in lines]], dtype=np.intp)
    cells, floors = corner[:, :0], floor(_points(grid, cheapest))
    for line in lines:
        widened = floors[:, None] + (line - line.min())
        rows, values = np.nonzero(widened <= ceiling + 1e-9 * ceiling + 1e-12 * line.max())
        if len(rows) > most:
            return None
        cells, floors = np.column_stack([cells[rows], values]), widened[rows, values]
    return _points(grid, cells)


def descend(score: Score, grid: Grid, start: Floats, budget: int) -> Trials:
    """A best-first search from the point of the grid nearest to `start`. Returns all it tried.

    At each point it changes one variable at a time to every other value. It then tries those
    joint changes that would be best if the single ones added up, which lets it trade one
    variable against others along a limit. It goes on from the best point not yet left, so it
    climbs out of a local minimum.
    """
    row_of: dict[bytes, int] = {}
    batches: list[Trials] = []

    def visit(cells: _Cells) -> list[int]:
        keys = [cell.tobytes() for cell in cells]
        fresh = {key: index for index, key in enumerate(keys) if key not in row_of}
        if fresh:
            row_of.update({key: row for row, key in enumerate(fresh, len(row_of))})
            batches[:] = [joined([*batches, score(_points(grid, cells[[*fresh.values()]]))])]
        return [row_of[key] for key in keys]

    nearest = [np.abs(np.log(values / x)).argmin() for values, x in zip(grid, start, strict=True)]
    visit(np.array([nearest], dtype=np.intp))
    left: list[int] = []
    while len(left) < len(row_of) < budget and len(left) < budget // 10:
        order = batches[0].order()
        left.append(row := order[~np.isin(order, left)][0])
        cell = np.array([*map(np.searchsorted, grid, batches[0].points[row])], dtype=np.intp)
        rows = visit(_lines(grid, cell))
        tried = batches[0]
        visit(_joint_changes(grid, tried[[row]], tried[rows], tried.limit_price())[: len(rows)])
    return batches[0]


def _points(grid: Grid, cells: _Cells) -> Floats:
    return np.column_stack([values[cells[:, axis]] for axis, values in enumerate(grid)])


def _lines(grid: Grid, cell: _Cells) -> _Cells:
    """The cell with each variable in turn at each of its values."""
    sizes = [len(values) for values in grid]
    cells = np.tile(cell, (sum(sizes), 1))
    axes = np.repeat(np.arange(len(grid)), sizes)
    cells[np.arange(len(cells)), axes] = np.concatenate([np.arange(size) for size in sizes])
    return cells


def _line_ends(grid: Grid) -> _Cells:
    return np.cumsum([len(values) for values in grid])[:-1]


def _joint_changes(grid: Grid, centre: Trials, lines: Trials, price: float) -> _Cells:
    """Cells in order of promise, by a beam search over sums of the single changes."""
    cells, cost, excess = np.zeros((1, 0), dtype=np.intp), centre.cost, centre.excess
    for rows in np.split(np.arange(len(lines)), _line_ends(grid)):
        cost = np.add.outer(cost, lines.cost[rows] - centre.cost).ravel()
        excess = np.add.outer(excess, lines.excess[rows] - centre.excess).ravel()
        promise = cost + price * excess if centre.feasible[0] else excess
        kept = np.argsort(promise, kind="stable")[:_BEAM]
        cells = np.column_stack([cells[kept // len(rows)], kept % len(rows)])
        cost, excess = cost[kept], excess[kept]
    return cells[np.lexsort((cost, np.maximum(excess, 0)))]
