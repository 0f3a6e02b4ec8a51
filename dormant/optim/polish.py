"""From the methods' leaders to the bottom of the best basin."""

import numpy as np

from dormant.optim import moves
from dormant.optim.local_search import LocalSearches, brood_size
from dormant.optim.population import Population
from dormant.optim.space import Floats
from dormant.optim.trials import joined

_ROUNDS, _FINISH, _MUTATED, _SETTLE = 3, 0.2, 0.4, 0.25
_HEAT = 4  # the fewest steps between two cuts of a race
_CAUTION = 0.3
_LAST_STEPS = 25


def polish(population: Population, budget: int) -> None:
    """Race local searches from the leaders of new basins, and then finish the best."""
    free, climbed = len(population.space.free), np.empty((0, len(population.space)))
    rounds = int(np.clip(budget // 600, 1, _ROUNDS))
    share = budget * (1 - _FINISH) / rounds
    for done in range(rounds):
        apart = (
            population.region / 2 if done == 0 and free < 5 and rounds > 1 else population.grain / 2
        )
        if done:
            population.mutate(int(share * _MUTATED), 2 * apart)
        population.settle(int(share * _SETTLE), apart / 2)
        steps = int(share * (1 - _MUTATED)) // (2 * brood_size(population.space))
        count = max(2, steps // max(_HEAT, 2 * free - 2))
        kept = population.review()
        kept = kept[
            ~np.isin(
                population.cells(kept.points, population.grain / 2),
                population.cells(climbed, population.grain / 2),
            )
        ]
        if len(kept):
            starts = population.leaders(count, apart, _CAUTION, kept).points
            ends = _race(population, starts, 0.3 * population.grain, max(_HEAT, steps // count))
            climbed = np.concatenate([climbed, starts, ends])
    _finish(population, int(budget * _FINISH))


def _finish(population: Population, budget: int) -> None:
    """Race the few best to the last digits, and then try the kinks and range ends nearby."""
    space, rng = population.space, population.rng
    starts = joined(
        [population.leaders(3, population.grain / 2, _CAUTION), population.review().best()]
    ).points
    _race(population, starts, population.grain / 30, max(_HEAT, budget // (9 * brood_size(space))))
    best, longest = population.review().best(), 0.2
    alone = np.eye(len(space), dtype=bool)
    for _ in range(_LAST_STEPS):
        points = np.repeat(best.points, budget // 60 + 4, axis=0)
        near = [
            moves.in_step(space, points, longest * rng.normal(size=len(points)) ** 3 / 2, rng),
            moves.on_ratio(space, points[::4], population.grain, rng),
            *(np.where(alone, end, points[0]) for end in (space.low, space.high) if longest > 0.1),
        ]
        if len(space.dated):
            near.append(moves.shifted(space, points[::2], population.grain, rng))
        before, best = best, joined([best, population.measure(np.concatenate(near))]).best()
        longest /= 1.2 if best.standing[0] < before.standing[0] - 1e-7 else 4
        if longest < 1e-5:
            break


def _race(population: Population, starts: Floats, steps: Floats, length: int) -> Floats:
    """Climb from every start, dropping the worse half after each heat. Returns their ends."""
    searches = LocalSearches(population.space, starts, steps, brood_size(population.space))
    ends, reached = starts.copy(), np.full(len(starts), np.inf)
    running = np.arange(len(starts))
    while len(running):
        heat = joined([searches.advance(population.measure, population.rng) for _ in range(length)])
        promise = population.promise(heat, _CAUTION)
        rows = np.concatenate(np.arange(len(heat)).reshape(length, len(running), -1), axis=1)
        rows = rows[np.arange(len(running)), promise[rows].argmin(axis=1)]
        better = promise[rows] < reached[running]
        ends[running[better]] = heat.points[rows[better]]
        reached[running[better]] = promise[rows[better]]
        kept = np.argsort(reached[running], kind="stable")[: len(running) // 2]
        searches.keep(kept)
        running = running[kept]
    return ends
