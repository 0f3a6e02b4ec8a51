"""The search methods, behind one interface."""

from collections.abc import Callable
from importlib import import_module

import numpy as np

from dormant.optim.population import Population
from dormant.optim.space import Floats, Space
from dormant.optim.trials import Score, Trials, joined

Method = Callable[[Population, int], None]
"""It tries about so many points in the population, in batches."""

METHODS = {
    "ga": ("ga", "real_coded"),
    "crs": ("crs", "creep"),
    "de": ("de", "evolve"),
    "ga-binary": ("ga", "binary"),
}
"""Each method's module and function. DEAP and SciPy are slow to import, so they wait till used."""
LEAST_BUDGET = 60


def load(name: str) -> Method:
    module, function = METHODS[name]
    return getattr(import_module(f"dormant.optim.{module}"), function)


def search(
    method: Method, score: Score, space: Space, known: Trials, budget: int, seed: int
) -> Trials:
    """All that one run of a method tries, in order, when it starts from the `known` points."""
    population = Population(score, space, known, np.random.default_rng(seed))
    method(population, max(budget, LEAST_BUDGET))
    return joined(population.tried)


def convergence(tried: Trials) -> Floats:
    """Rows of (evaluations, cost), one for each feasible point that beat all before it."""
    lowest = np.minimum.accumulate(np.where(tried.feasible, tried.cost, np.inf))
    steps = np.flatnonzero(lowest < np.append(np.inf, lowest[:-1]))
    return np.column_stack([steps + 1, lowest[steps]])
