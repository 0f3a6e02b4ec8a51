"""Creeping random search, from many starts, each with a step that adapts."""

import numpy as np

from dormant.optim import moves
from dormant.optim.population import Population

_GROW, _SHRINK = 1.4, 0.6
_DIRECTIONS = 4


def creep(population: Population, budget: int) -> None:
    """Step from each base point in random directions, and move it wherever that is better.

    The base points are the run's leaders. As a leg goes on, the worse ones drop out and leave
    their share of each batch to the others.
    """
    space, rng = population.space, population.rng
    for leg in population.legs(budget):
        steps, batch = leg.generations, leg.size
        leaders = population.leaders(batch // _DIRECTIONS, leg.apart, leg.caution)
        bases, promise = leaders.points, population.promise(leaders, leg.caution)
        step, scale = np.ones(len(bases)), leg.reach
        for count in np.geomspace(len(bases), len(bases) / 4, steps).round().astype(int).clip(1):
            kept = np.argsort(promise, kind="stable")[:count]
            bases, promise, step = bases[kept], promise[kept], step[kept]
            points, sizes = (np.repeat(x, batch // count, axis=0) for x in (bases, step))
            normal = rng.normal(size=points.shape) * (rng.random(points.shape) < 3 / len(space))
            points = points * np.exp(sizes[:, None] * scale * normal * 0.7)
            together = sizes * np.median(scale) * 1.5 * rng.normal(size=len(points))
            together *= rng.random(len(points)) < 0.5
            tried = population.measure(moves.in_step(space, points, together, rng))
            reached = population.promise(tried, leg.caution).reshape(count, -1)
            rows = np.arange(count) * reached.shape[1] + reached.argmin(axis=1)
            better = reached.min(axis=1) < promise
            bases[better] = tried.points[rows[better]]
            promise = np.minimum(promise, reached.min(axis=1))
            step *= np.where(better, _GROW, _SHRINK)
