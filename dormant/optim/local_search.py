"""Many local searches at once, so that each step of all of them is one batch.

Each is a matrix adaptation evolution strategy on the logarithms of the free variables (Beyer and
Sendhoff, "Simplify your covariance matrix adaptation evolution strategy", 2017). It needs no
slopes, and learns the direction of a narrow valley.
"""

import math

import numpy as np
from numpy.typing import NDArray

from dormant.optim.space import Floats, Space
from dormant.optim.trials import BARRED, Score, Trials


def brood_size(space: Space) -> int:
    """The usual number of points that one search tries in a step."""
    return 5 + int(3 * math.log(len(space.free)))


class LocalSearches:
    """One search for each start. `steps` are the first ones, as a share of each variable."""

    def __init__(self, space: Space, starts: Floats, steps: Floats) -> None:
        count, free = len(starts), len(space.free)
        self._space, self._brood = space, brood_size(space)
        self._centre = starts.copy()
        self._step = np.full(count, longest := steps[space.free].max())
        self._shape = np.tile(np.diag(steps[space.free] / longest), (count, 1, 1))
        self._path = np.zeros((count, free))

        weights = np.log((self._brood + 1) / 2) - np.log(np.arange(self._brood // 2) + 1)
        self._weights = weights / weights.sum()
        self._parents = parents = 1 / (self._weights**2).sum()
        self._path_rate = (parents + 2) / (parents + free + 5)
        trend = 2 / ((free + 1.3) ** 2 + parents)
        spread = 2 * (parents - 1.75 + 1 / parents) / ((free + 2) ** 2 + parents)
        self._shape_rates = np.append(trend, min(spread, 1 - trend) * self._weights) / 2

    def __len__(self) -> int:
        return len(self._centre)

    def keep(self, rows: NDArray[np.intp]) -> None:
        self._centre, self._step = self._centre[rows], self._step[rows]
        self._shape, self._path = self._shape[rows], self._path[rows]

    def advance(self, score: Score, rng: np.random.Generator) -> Trials:
        """Take one step. Returns what was tried, search by search."""
        space, free, count = self._space, self._space.free, len(self)
        draws = rng.normal(size=(count, self._brood, len(free)))
        moves = self._step[:, None, None] * (draws @ self._shape.transpose(0, 2, 1))
        points = np.repeat(self._centre[:, None], self._brood, axis=1)
        points[..., free] *= np.exp(moves)
        trials = score(points.reshape(-1, len(space)))

        merit = _merit(trials.cost.reshape(count, -1), trials.excess.reshape(count, -1))
        ranks = np.argsort(merit, axis=1, kind="stable")[:, : len(self._weights)]
        chosen = np.arange(count)[:, None], ranks
        # A centre may lie a little outside a range, so that its end is tried exactly, and often.
        reach = np.exp(self._step)[:, None]
        centre = self._centre[:, free] * np.exp(self._weights @ moves[chosen])
        self._centre[:, free] = np.clip(centre, space.low[free] / reach, space.high[free] * reach)
        self._adapt(draws[chosen])
        return trials

    def _adapt(self, draws: Floats) -> None:
        free, rate = draws.shape[2], self._path_rate
        self._path *= 1 - rate
        self._path += math.sqrt(self._parents * rate * (2 - rate)) * (self._weights @ draws)
        directions = np.concatenate([self._path[:, None], draws], axis=1)
        stretch = (self._shape @ directions.transpose(0, 2, 1) * self._shape_rates) @ directions
        self._shape = (1 - self._shape_rates.sum()) * self._shape + stretch
        growth = rate / 2 * ((self._path**2).sum(axis=1) / free - 1)
        size = np.abs(self._shape).max(axis=(1, 2))  # moved into the step, which has its bounds
        self._shape /= size[:, None, None]
        self._step = np.clip(self._step * size * np.exp(np.minimum(growth, 1)), 1e-13, 0.5)


def _merit(cost: Floats, excess: Floats) -> Floats:
    """How to rank each row of points, so that a search slides along a limit without sticking.

    Where a row straddles the limit, the part of the cost that merely follows the excess is
    taken out, and a pull towards the limit, as strong as what is left, is put in.
    """
    inside, barred = excess <= 0, excess >= BARRED
    if inside.all():
        return cost
    if barred.any():
        others = np.where(barred, excess.min(axis=1, keepdims=True), excess)
        return np.where(barred, 1e100 * excess, _merit(cost, np.minimum(others, BARRED / 2)))
    costs, excesses = (x - x.mean(axis=1, keepdims=True) for x in (cost, excess))
    variance = (excesses**2).mean(axis=1, keepdims=True) + 1e-100
    price = np.maximum(-(costs * excesses).mean(axis=1, keepdims=True) / variance, 0)
    rest = ((costs + price * excesses) ** 2).mean(axis=1, keepdims=True)
    pull = np.sqrt(rest / variance) + 1e-6 * price + 1e-100
    straddling = costs + excess * np.where(inside, np.maximum(price - pull, 0), price + pull)
    return np.where(
        inside.all(axis=1, keepdims=True),
        cost,
        np.where(inside.any(axis=1, keepdims=True), straddling, excess),
    )
