"""What one run has tried, and which of those points lead: no two from the same basin."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dormant.optim import moves
from dormant.optim.space import Floats, Space
from dormant.optim.trials import BARRED, Score, Trials, joined

_LEGS, _GENERATIONS = 6, 5  # the most legs in a run, and the batches in each
_MUTATED = 0.45  # the share of a leg's points that are moves to other basins
_SPREAD = 0.15  # of a run's first points, as a share of each variable
_PARENTS, _OFFSPRING = 30, 4  # the fewest leaders that moves start from, and the moves from each
_KEPT = 600  # points carried from one review to the next
_REGION = 0.1  # how far apart the first leaders are, as a share of each variable


@dataclass(frozen=True)
class Leg:
    """A stretch of a run, in which a method may try so many `generations` of `size` points.

    Its leaders stand at least `apart`, and its steps should be about `reach`, both as a share of
    each variable. `caution` is as for `Population.promise`.
    """

    generations: int
    size: int
    apart: Floats
    reach: Floats
    caution: float


class Population:
    """`known` points are where a run starts from. They are not counted among those `tried`."""

    def __init__(self, score: Score, space: Space, known: Trials, rng: np.random.Generator) -> None:
        self._score, self.space, self.rng = score, space, rng
        self._kept, self._reviewed = known, 0
        self._mixer = rng.random(len(space))
        self._price = 0.0  # of the limit, where one binds
        self._doubt = 0.5 if len(space.axes) >= 5 else 4.0
        self.tried: list[Trials] = []
        self.grain = space.grain(known.best().points[0])

    @property
    def region(self) -> Floats:
        """Wider than a basin. The shortest interval matters least, and would fill many regions."""
        region = np.maximum(self.grain, _REGION)
        if len(free := self.space.free) > 1:
            region[free[self.grain[free].argmin()]] *= 10
        return region

    def measure(self, points: Floats) -> Trials:
        self.tried.append(self._score(self.space.nearest(points)))
        return self.tried[-1]

    def legs(self, budget: int) -> Iterator[Leg]:
        """The course of a run, from leaders far apart to one basin. Moves come before each leg."""
        count, space, rng = int(np.clip(budget // 250, 2, _LEGS)), self.space, self.rng
        first = budget // 24
        anywhere = space.from_unit(rng.uniform(-0.1, 1.1, (first, len(space))))
        self.measure(np.concatenate([self._kept.points[: first // 2 + 1], anywhere, [space.low]]))
        spread = _SPREAD * rng.choice([1, 1, 1, 5], (2 * first, 1))
        self.measure(
            self.review().best().points * np.exp(rng.normal(0, spread, (2 * first, len(space))))
        )
        share = (budget - 3.5 * first) / count
        generations = int(np.clip(share // 30, 2, _GENERATIONS))
        for done in np.linspace(0, 1, count)[:-1]:
            apart = self.region ** (1 - done) * (self.grain / 4) ** done
            self.mutate(int(share * _MUTATED), apart)
            size = max(int(share * (1 - _MUTATED) / generations), 6)
            reach = np.clip(apart, self.grain, _REGION) * (0.25 if done else 1)
            yield Leg(generations, size, apart, reach, done / 2)
        size = max(int(share / generations / 2), 6)
        yield Leg(2 * generations, size, self.grain / 100, self.grain / 20, np.inf)

    def mutate(self, count: int, apart: Floats) -> Trials:
        """Try about so many moves from leaders, which are drawn with a bias to the best."""
        for _ in range(2):
            leaders = self.leaders(max(_PARENTS, count // _OFFSPRING), apart)
            ranks = (len(leaders) * self.rng.random(count // 2 + 1) ** 2).astype(int)
            self.measure(moves.mutated(self.space, leaders.points[ranks], self.grain, self.rng))
        return joined(self.tried[-2:])

    def review(self) -> Trials:
        """The points still worth a look: the most promising, the best, and each region's leader."""
        if self._reviewed == len(self.tried) > 0:
            return self._kept
        population = joined([self._kept, *self.tried[self._reviewed :]])
        self._price, self._reviewed = population.limit_price(), len(self.tried)
        self.grain = self.space.grain((best := population.best()).points[0])
        if len(population) > 2 * _KEPT:
            promising = np.argpartition(self.promise(population, 0), _KEPT)[:_KEPT]
            spread = self.leaders(_KEPT // 3, self.region / 2, among=population)
            population = joined([population[np.sort(promising)], spread, best])
        self._kept = population
        return population

    def promise(self, trials: Trials, caution: float) -> Floats:
        """What each point might cost once it is brought to the limit; lower is better.

        Few points lie right at a limit, so those near it must stand for their basins. `caution`
        doubts that estimate in proportion to the distance. If infinite, feasible points lead.
        """
        if not self._price or caution == np.inf:
            return trials.standing
        excess = np.minimum(trials.excess, 2 * BARRED)
        return trials.cost + self._price * (
            excess + caution * np.abs(excess) + self._doubt * excess**2
        )

    def leaders(
        self,
        count: int,
        apart: Floats,
        caution: float = 0,
        among: Trials | None = None,
    ) -> Trials:
        """The most promising points, best first, and one to each cell of a lattice."""
        population = self.review() if among is None else among
        ranked = np.argsort(self.promise(population, caution), kind="stable")
        for rows in (ranked[: 10 * count], ranked):  # the first few usually hold enough
            firsts = np.unique(self.cells(population.points[rows], apart), return_index=True)[1]
            if len(firsts) >= count:
                break
        return population[rows[np.sort(firsts)[:count]]]

    def cells(self, points: Floats, size: Floats) -> Floats:
        """A number for each point that only others in its cell of a lattice share."""
        return np.einsum("ij,j", np.floor(np.log(points) / size), self._mixer)
