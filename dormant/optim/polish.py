"""From good points to the best one, on a cost with many shallow basins."""

import numpy as np
from numpy.typing import NDArray

from dormant.optim import hops
from dormant.optim.climbers import Climbers, brood_size
from dormant.optim.space import Floats, Space
from dormant.optim.trials import Score, Trials, joined

_ROUNDS = 3
_SCATTER = 0.3  # the share of a round that looks for new basins
_FINISH = 0.12  # the share of the budget that is kept for the last digits
_BASIN = 0.02  # about the width of a basin, as a share of each variable
_LEAPS = (0.01, 0.3)
_ELITE = 30
_HEAT = 4  # the steps between two cuts of a race
_LEAN = 0.2


def polish(score: Score, space: Space, known: Trials, budget: int, seed: int) -> Trials:
    """All that it tries, starting from the `known` points, in about `budget` evaluations."""
    rng = np.random.default_rng(seed)
    tried: list[Trials] = []

    def record(points: Floats) -> Trials:
        tried.append(score(space.nearest(points)))
        return tried[-1]

    share = budget * (1 - _FINISH) / _ROUNDS
    climbed = np.empty((0, len(space)))
    for _ in range(_ROUNDS):
        for _ in range(2):
            pool = joined([known, *tried])
            elite = pool.points[_distinct(pool, _promise(pool, pool), _ELITE, climbed[:0])]
            record(_scatter(space, elite, max(1, int(share * _SCATTER / 2)), rng))
        pool = joined([known, *tried])
        count = max(2, int(share * (1 - _SCATTER) / (2 * _HEAT * brood_size(space))))
        starts = pool.points[_distinct(pool, _promise(pool, pool), count, climbed)]
        ends = _race(record, space, starts, pool, rng)
        climbed = np.concatenate([climbed, starts, ends])
    _finish(record, space, joined([known, *tried]), int(budget * _FINISH), rng)
    return joined(tried)


def _promise(trials: Trials, pool: Trials, lean: float = 0.0) -> Floats:
    """What each point might cost once it has been brought to the limit; lower is better."""
    if not pool.feasible.any():
        return trials.excess
    price = pool.limit_price()
    if not price:
        return trials.standing
    excess = trials.excess
    return trials.cost + price * (excess + lean * np.abs(excess) + excess**2)


def _distinct(pool: Trials, promise: Floats, count: int, avoid: Floats) -> NDArray[np.intp]:
    """The most promising rows, no two of them close, and none close to a point to `avoid`."""
    rows = np.argsort(promise, kind="stable")
    cells = np.floor(np.log(np.concatenate([avoid, pool.points[rows]])) / _BASIN)
    keys = (cells * np.random.default_rng(0).random(cells.shape[1])).sum(axis=1)
    first = np.sort(np.unique(keys, return_index=True)[1]) - len(avoid)
    return rows[first[first >= 0][:count]]


def _scatter(space: Space, elite: Floats, count: int, rng: np.random.Generator) -> Floats:
    points = elite[(len(elite) * rng.random(count) ** 2).astype(int)]
    points = hops.scaled(points, _LEAPS, rng)
    again = rng.random(count)
    points = np.where(again[:, None] < 0.5, hops.scaled(points, _LEAPS, rng), points)
    points = np.where(again[:, None] > 0.95, hops.rechosen(space, points, rng), points)
    return np.where(rng.random((count, 1)) < 0.25, hops.snapped(space, points, rng), points)


def _race(
    score: Score, space: Space, starts: Floats, pool: Trials, rng: np.random.Generator
) -> Floats:
    """Climb from every start, and drop the worse half every few steps. Returns where each ended."""
    climbers = Climbers(space, starts, _BASIN / 2)
    ends, reached = starts.copy(), np.full(len(starts), np.inf)
    running = np.arange(len(starts))
    while len(running):
        heat = joined([climbers.advance(score, rng) for _ in range(_HEAT)])
        promise = _promise(heat, pool, _LEAN)
        rows = np.concatenate(np.arange(len(heat)).reshape(_HEAT, len(running), -1), axis=1)
        rows = rows[np.arange(len(running)), promise[rows].argmin(axis=1)]
        better = promise[rows] < reached[running]
        ends[running[better]] = heat.points[rows[better]]
        reached[running[better]] = promise[rows[better]]
        kept = np.argsort(reached[running], kind="stable")[: len(running) // 2]
        climbers.keep(kept)
        running = running[kept]
    return ends


def _finish(
    score: Score, space: Space, pool: Trials, budget: int, rng: np.random.Generator
) -> None:
    rows = [*_distinct(pool, _promise(pool, pool, _LEAN), 2, pool.points[:0]), pool.order()[0]]
    climbers = Climbers(space, pool.points[rows], 0.001)
    steps = int(0.7 * budget / (len(rows) * brood_size(space)))
    best = joined([pool.best(), *(climbers.advance(score, rng) for _ in range(steps))]).best()
    for _ in range(6):
        points = np.repeat(best.points, max(1, budget // 40), axis=0)
        moves = [hops.scaled(points, (1e-7, 1e-2), rng), hops.snapped(space, points, rng)]
        best = joined([best, score(np.concatenate(moves))]).best()
