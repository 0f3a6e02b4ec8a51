"""SciPy's differential evolution, scoring a generation at a time."""

import numpy as np
from scipy.optimize import differential_evolution

from dormant.optim.population import Leg, Population
from dormant.optim.space import Floats

_STRATEGY = "best1bin"
_ROOM = 0.5  # beyond each range: SciPy draws a value afresh if it leaves, and we want the end


def evolve(population: Population, budget: int) -> None:
    """Each leg evolves the run's leaders, on the logarithms of the variables."""
    for leg in population.legs(budget):
        try:
            _evolve(population, leg)
        except RuntimeError as error:
            raise (error.__cause__ or error) from None  # SciPy wraps the score's own errors


def _evolve(population: Population, leg: Leg) -> None:
    """Only the budget ends it. SciPy's tolerance stops short, and its polish needs slopes."""
    size = leg.size
    leaders = population.leaders(size, leg.apart, leg.caution)
    known = [leaders[np.arange(size) % len(leaders)]]

    def promise(columns: Floats) -> Floats:
        trials = known.pop() if known else population.measure(np.exp(columns.T))
        return population.promise(trials, leg.caution)

    differential_evolution(
        promise,
        np.column_stack(
            [np.log(population.space.low) - _ROOM, np.log(population.space.high) + _ROOM]
        ),
        strategy=_STRATEGY,
        init=np.log(known[0].points),
        maxiter=leg.generations,
        recombination=0.9,
        mutation=(0.4, 0.9),
        tol=0,
        atol=-1,  # at 0, a population whose costs are all equal would count as converged
        polish=False,
        updating="deferred",
        vectorized=True,
        rng=population.rng,
    )
