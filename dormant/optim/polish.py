"""From the methods' leaders to the bottom of the best basin."""

import numpy as np

from dormant.optim import moves
from dormant.optim.local_search import LocalSearches, brood_size
from dormant.optim.population import Population
from dormant.optim.space import Floats
from dormant.optim.trials import joined

_RACES = 8
_MUTATED, _FINISH = 0.4, 0.2  # shares of a race's budget, and of the whole
_HEAT = 4  # the fewest steps between two cuts of a race
_CAUTION = 0.3
_LAST_STEPS = 25


def polish(population: Population, budget: int) -> None:
    """Race local searches from the leaders, then from moves away from them, and finish the best."""
    space, races = population.space, int(np.clip(budget // 1200, 1, _RACES))
    share = budget * (1 - _FINISH) / races
    for race in range(races):
        fresh = population.mutate(int(share * _MUTATED), population.grain) if race else None
        steps = int(share * (1 - _MUTATED * bool(race))) // (2 * brood_size(space))
        count = max(2, steps // max(_HEAT, 2 * len(space.free) - 2))
        apart = population.grain / 2 if race or len(space.free) >= 5 else population.region
        starts = population.leaders(count, apart, _CAUTION, fresh).points
        _race(
            population, starts, 0.3 * population.grain, max(_HEAT, steps // count), count // 8 + 2
        )
    leaders = [population.leaders(3, population.grain / 2, _CAUTION), population.review().best()]
    length = max(_HEAT, int(budget * _FINISH) // (9 * brood_size(space)))
    _race(population, joined(leaders).points, population.grain / 30, length, 1)
    _try_kinks(population, int(budget * _FINISH) // 60 + 8)


def _race(population: Population, starts: Floats, steps: Floats, length: int, fewest: int) -> None:
    """Climb from every start, and drop the worse half after each heat of `length` steps."""
    searches = LocalSearches(population.space, starts, steps)
    while True:
        heat = joined([searches.advance(population.measure, population.rng) for _ in range(length)])
        reached = population.promise(heat, _CAUTION).reshape(length, len(searches), -1).min((0, 2))
        if len(searches) // 2 < fewest:
            return
        searches.keep(np.argsort(reached, kind="stable")[: len(searches) // 2])


def _try_kinks(population: Population, count: int) -> None:
    """The best plan often lies exactly on a ratio or at a range's end, where no climb lands."""
    space, rng, best, size = population.space, population.rng, population.review().best(), 0.1
    alone = np.eye(len(space), dtype=bool)
    for step in range(_LAST_STEPS):
        points = np.repeat(best.points, count, axis=0)
        near = [
            moves.in_step(space, points, size * rng.normal(size=count) ** 3, rng),
            moves.on_ratio(space, points[::4], population.grain, rng),
            *(np.where(alone, end, points[0]) for end in (space.low, space.high) if not step),
        ]
        before, best = best, joined([best, population.measure(np.concatenate(near))]).best()
        size /= 1.2 if best.standing[0] < before.standing[0] - 1e-7 else 5
        if size < 1e-5:
            break
