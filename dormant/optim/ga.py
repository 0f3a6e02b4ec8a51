"""Genetic algorithms on DEAP's operators, with elitism, scoring a generation at a time."""

import math
import random
from collections.abc import Callable, Iterator
from types import FunctionType, SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from deap.tools import crossover, mutation, selection

from dormant.optim.space import Floats
from dormant.optim.trials import Score, joined

_ELITE = 2
_CROSSOVER = 0.9
_BITS = 14
_BIT_MUTATION = 0.5  # the share of offspring that have one bit flipped


class _Fitness(NamedTuple):
    """What DEAP's selections read. Higher is better."""

    values: tuple[float]


class _Individual(NamedTuple):
    genes: list[Any]
    fitness: _Fitness


_Breed = Callable[[list[_Individual], int], list[list[Any]]]


def real_coded(score: Score, variables: int, budget: int, rng: np.random.Generator) -> None:
    """Tournaments, blend crossover and polynomial mutation."""
    tools = _operators(rng)

    def breed(population: list[_Individual], count: int) -> list[list[float]]:
        offspring = [list(one.genes) for one in tools.selTournament(population, count, 3)]
        for one, other in _couples(offspring, tools.random):
            tools.cxBlend(one, other, alpha=0.6)
        offspring = np.clip(offspring, 0, 1).tolist()  # cxBlend knows no bounds
        for genes in offspring:
            tools.mutPolynomialBounded(genes, eta=40, low=0.0, up=1.0, indpb=0.3 / variables)
        return offspring

    _evolve(score, rng.random((_size(budget), variables)), np.asarray, breed, budget)


def binary(score: Score, variables: int, budget: int, rng: np.random.Generator) -> None:
    """Kalantarnia's form: bit strings, a roulette wheel, one cutting point and one flipped bit."""
    tools = _operators(rng)
    place_values = 2.0 ** np.arange(_BITS)[::-1] / (2**_BITS - 1)

    def decode(strings: Floats) -> Floats:
        return strings.reshape(-1, variables, _BITS) @ place_values

    def breed(population: list[_Individual], count: int) -> list[list[int]]:
        offspring = [list(one.genes) for one in tools.selRoulette(population, count)]
        for one, other in _couples(offspring, tools.random):
            tools.cxOnePoint(one, other)
        for bits in offspring:
            if tools.random.random() < _BIT_MUTATION:
                bits[tools.random.randrange(len(bits))] ^= 1
        return offspring

    strings = rng.integers(2, size=(_size(budget), variables * _BITS))
    _evolve(score, strings, decode, breed, budget)


def _size(budget: int) -> int:
    return max(10, round(1.2 * math.sqrt(budget)))


def _couples(
    offspring: list[list[Any]], own: random.Random
) -> Iterator[tuple[list[Any], list[Any]]]:
    pairs = zip(offspring[::2], offspring[1::2], strict=False)
    return (pair for pair in pairs if own.random() < _CROSSOVER)


def _evolve(
    score: Score,
    genes: np.ndarray,
    decode: Callable[[Floats], Floats],
    breed: _Breed,
    budget: int,
) -> None:
    """Fitness goes by rank: feasible points come first, and the best has the widest slice."""
    size, born = len(genes), len(genes) - _ELITE
    by_rank = [_Fitness((float(size - rank) ** 2,)) for rank in range(size)]
    trials = score(decode(genes))
    for _ in range((budget - size) // born):
        order = trials.order()
        offspring: Floats = np.array(
            breed([*map(_Individual, genes[order].tolist(), by_rank)], born)
        )
        genes = np.concatenate([genes[order[:_ELITE]], offspring])
        trials = joined([trials[order[:_ELITE]], score(decode(offspring))])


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
