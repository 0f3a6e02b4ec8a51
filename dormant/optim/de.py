"""SciPy's differential evolution, scoring a generation at a time."""

import math

import numpy as np
from scipy.optimize import differential_evolution

from dormant.optim.trials import Score


def evolve(score: Score, variables: int, budget: int, rng: np.random.Generator) -> None:
    """Only the budget ends a run: SciPy's own tolerance stops short, and its polish needs slopes.

    Selection only compares, so a point's `standing` puts feasible points first at one evaluation
    each, where SciPy's constraints would take two.
    """
    size = max(10, round(math.sqrt(budget)))
    try:
        differential_evolution(
            lambda columns: score(columns.T).standing,
            [(0, 1)] * variables,
            init=rng.random((size, variables)),
            maxiter=budget // size - 1,
            recombination=0.9,
            mutation=(0.4, 0.9),
            tol=0,
            polish=False,
            updating="deferred",
            vectorized=True,
            rng=rng,
        )
    except RuntimeError as error:
        raise (error.__cause__ or error) from None  # SciPy wraps the score's own errors
