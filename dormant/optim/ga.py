"""Genetic algorithms on DEAP's operators, with elitism, scoring a generation at a time."""

import math
import random
from collections.abc import Iterator
from types import FunctionType, SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from deap.tools import crossover, mutation, selection

from dormant.optim.population import Population
from dormant.optim.trials import Trials, joined

_CROSSOVER = 0.9
_ELITE = 2  # of the binary form
_BITS = 14
_BIT_MUTATION = 0.5  # the share of offspring that have one bit flipped


class _Fitness(NamedTuple):
    """What DEAP's selections read. Higher is better."""

    values: tuple[float]


class _Individual(NamedTuple):
    genes: list[Any]
    fitness: _Fitness


def real_coded(population: Population, budget: int) -> None:
    """Tournaments, uniform or blend crossover, and small mutations, on the variables' logarithms.

    The leaders among parents and offspring survive, so the population keeps to many basins.
    """
    tools = _operators(population.rng)
    for leg in population.legs(budget):
        size = leg.size
        parents = population.leaders(size, leg.apart, leg.caution)
        spread = leg.reach.tolist()
        for _ in range(leg.generations):
            chosen = tools.selTournament(_ranked(np.log(parents.points)), size, 3)
            offspring = [list(one.genes) for one in chosen]
            for one, other in _couples(offspring, tools.random):
                if tools.random.random() < 0.5:
                    tools.cxUniform(one, other, 0.5)
                else:
                    tools.cxBlend(one, other, alpha=0.5)
            for genes in offspring:
                tools.mutGaussian(genes, 0, spread, min(0.5, 1.5 / len(genes)))
            family = joined([parents, population.measure(np.exp(offspring))])
            parents = population.leaders(size, leg.apart, leg.caution, family)


def binary(population: Population, budget: int) -> None:
    """Kalantarnia's form: bit strings, a roulette wheel, one cutting point and one flipped bit.

    It starts from random strings, and makes no other moves.
    """
    tools, variables = _operators(population.rng), len(population.space)
    place_values = 2.0 ** np.arange(_BITS)[::-1] / (2**_BITS - 1)

    def measure(strings: np.ndarray) -> Trials:
        unit = strings.reshape(-1, variables, _BITS) @ place_values
        return population.measure(population.space.from_unit(unit))

    size = max(10, round(1.2 * math.sqrt(budget)))
    strings = population.rng.integers(2, size=(size, variables * _BITS))
    trials = measure(strings)
    for _ in range((budget - size) // (size - _ELITE)):
        order = trials.order()
        chosen = tools.selRoulette(_ranked(strings[order]), size - _ELITE)
        offspring = [list(one.genes) for one in chosen]
        for one, other in _couples(offspring, tools.random):
            tools.cxOnePoint(one, other)
        for bits in offspring:
            if tools.random.random() < _BIT_MUTATION:
                bits[tools.random.randrange(len(bits))] ^= 1
        strings = np.concatenate([strings[order[:_ELITE]], offspring])
        trials = joined([trials[order[:_ELITE]], measure(strings[_ELITE:])])


def _ranked(genes: np.ndarray) -> list[_Individual]:
    """Fitness goes by rank, so that the first row has the widest slice of a wheel."""
    rows = enumerate(genes.tolist())
    return [_Individual(row, _Fitness(((len(genes) - rank) ** 2.0,))) for rank, row in rows]


def _couples(
    offspring: list[list[Any]], own: random.Random
) -> Iterator[tuple[list[Any], list[Any]]]:
    pairs = zip(offspring[::2], offspring[1::2], strict=False)
    return (pair for pair in pairs if own.random() < _CROSSOVER)


def _operators(rng: np.random.Generator) -> SimpleNamespace:
    """DEAP's operators, drawing from a generator of their own, which is there as `random`.

    They would use the global one, which any other thread may draw from: a Dask worker's do.
    """
    own = random.Random(int(rng.integers(2**63)))
    found: dict[str, Any] = {}
    for module in (selection, crossover, mutation):
        scope = vars(module) | {"random": own}
        for name, function in vars(module).items():
            if isinstance(function, FunctionType) and function.__module__ == module.__name__:
                scope[name] = FunctionType(function.__code__, scope, name, function.__defaults__)
        found |= scope
    return SimpleNamespace(**found)
