"""Creeping random search, from many starts, each with a step that adapts."""

import math

import numpy as np

from dormant.optim.trials import Score

_FIRST_TRIAL = 0.1  # the share of the budget that is scattered over the whole space
_FIRST_STEP, _LEAST_STEP, _LONGEST_STEP = 0.15, 1e-5, 0.5
_GROW, _SHRINK = 1.4, 0.7
_DIRECTIONS = 4


def creep(score: Score, variables: int, budget: int, rng: np.random.Generator) -> None:
    """Step from each base point in random directions, and move it wherever that is better.

    The base points are the best of a uniform first trial. As the budget runs down, the worse
    ones drop out and leave their share of each batch to the others.
    """
    starts = max(2, round(math.sqrt(budget) / 4))
    batch = starts * _DIRECTIONS
    first = score(rng.random((max(batch, round(budget * _FIRST_TRIAL)), variables)))
    leaders = first[first.order()[:starts]]
    bases, standing, step = leaders.points, leaders.standing, np.full(starts, _FIRST_STEP)
    rounds = (budget - len(first)) // batch
    for count in np.geomspace(starts, 1, rounds).round().astype(int):
        kept = np.argsort(standing, kind="stable")[:count]
        bases, standing, step = bases[kept], standing[kept], step[kept]
        directions = rng.normal(size=(count, batch // count, variables))
        directions /= np.linalg.norm(directions, axis=2, keepdims=True)
        moves = np.clip(bases[:, None] + step[:, None, None] * directions, 0, 1)
        reached = score(moves.reshape(-1, variables)).standing.reshape(count, -1)
        better = reached.min(axis=1) < standing
        bases[better] = moves[better, reached[better].argmin(axis=1)]
        standing = np.minimum(standing, reached.min(axis=1))
        step = np.clip(step * np.where(better, _GROW, _SHRINK), _LEAST_STEP, _LONGEST_STEP)
