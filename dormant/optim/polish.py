"""From good points to the best one, on a cost with many shallow basins."""

from dataclasses import dataclass

import numpy as np

from dormant.optim import basin_hopping
from dormant.optim.local_search import LocalSearches, brood_size
from dormant.optim.space import Floats, Space
from dormant.optim.trials import Score, Trials, joined

_MANY = 5  # variables, with which there are too many regions to visit
_SURVEY = 0.2  # the share of the budget that then finds the best region
_RESTART_SPREAD = 0.15  # of a restart's first points, as a share of each variable
_SCATTER = 0.4  # the share of a round that looks for new basins
_SETTLE = 0.25  # and the share that is added where a limit binds
_FINISH = 0.14  # the share of the budget that is kept for the last digits
_LEAP = 0.4  # the longest usual hop, as a share of a variable
_ELITE = 30
_REGION = 0.1  # leaders this far apart are scanned for basins, one variable at a time
_MOST_KEPT = 1000  # points carried from one step to the next
_HEAT = 4  # the fewest steps between two cuts of a race
_LAST_HOPS = 25
_LEAN = 0.3  # how much is doubted of a point's promise, for its distance from the limit


@dataclass(frozen=True)
class Budget:
    """About how many points each restart may try, and then the main pass."""

    restarts: tuple[int, ...]
    main: int

    @property
    def total(self) -> int:
        return sum(self.restarts) + self.main


def polish(
    score: Score, space: Space, known: Trials, grain: Floats, budget: Budget, seed: int
) -> Trials:
    """All that it tries, starting from the `known` points.

    `grain` is about the width of a basin, as a share of each variable. A pass soon keeps to the
    family of basins that leads, however long it is. So each restart forgets all but the rough
    place of one known point, and the main pass starts from all that they found.
    """
    rng, tried = np.random.default_rng(seed), []
    better_half = known.points[known.order()[: len(known) // 2 + 1]]
    for size in budget.restarts:
        spread = rng.normal(scale=_RESTART_SPREAD, size=(size // 20 + 1, len(space)))
        fresh = score(space.nearest(rng.choice(better_half) * np.exp(spread)))
        tried += [fresh, _Pass(score, space, fresh, grain, rng).run(size - len(fresh), True)]
    main = _Pass(score, space, joined([known, *tried]), grain, rng)
    return joined([*tried, main.run(budget.main, not tried)])


class _Pass:
    def __init__(
        self, score: Score, space: Space, known: Trials, grain: Floats, rng: np.random.Generator
    ) -> None:
        self._score, self._space, self._grain, self._rng = score, space, grain, rng
        self._kept, self._reviewed = known, 0
        self._doubt = 0.5 if len(space.free) >= _MANY else 4.0  # of estimates far from the limit
        self._basin, self._region = grain / 2, np.maximum(grain, _REGION)
        if len(space.free) > 1:  # the finest variable matters least, and would fill many regions
            self._region[space.free[grain[space.free].argmin()]] *= 10
        self._price = 0.0  # of the limit, where one binds
        self._climbed = np.empty((0, len(space)))
        self._mixer = rng.random(len(space))
        self.tried: list[Trials] = []

    def run(self, budget: int, is_first: bool) -> Trials:
        """Each round scatters points about the leaders, and races searches from new basins.

        Wide rounds, which come first, spread that work over many regions.
        """
        has_many = len(self._space.free) >= _MANY
        rounds = [False] * 5 if has_many else [True, True, False, False]
        if surveyed := _SURVEY * (has_many and is_first):
            self.survey(int(budget * surveyed))
        share = budget * (1 - _FINISH - surveyed) / len(rounds)
        for is_wide in rounds:
            for _ in range(2):
                self.scatter(int(share * _SCATTER / 2) + 1, is_wide)
                self.settle(int(share * _SETTLE / 2), is_wide)
            self.explore(int(share * (1 - _SCATTER)), is_wide)
        self.finish(int(budget * _FINISH))
        return joined(self.tried)

    def survey(self, budget: int) -> None:
        """Climb with long steps and a large brood, which pass over the basins to the trend."""
        space, brood = self._space, 6 * brood_size(self._space)
        search = LocalSearches(space, self._kept.best().points, np.full(len(space), _REGION), brood)
        for _ in range(budget // brood):
            search.advance(self._try, self._rng)

    def scatter(self, count: int, is_wide: bool) -> None:
        """Hop from the leaders. Each kind of hop takes over a share of the points."""
        space, grain, rng, pool = self._space, self._grain, self._rng, self._review()

        def drawn(leaders: Trials) -> Floats:
            return leaders.points[(len(leaders) * rng.random(count) ** 2).astype(int)]

        def sometimes(share: float, hopped: Floats) -> Floats:
            return np.where(rng.random((count, 1)) < share, hopped, points)

        elite, fine = self._leaders(pool, _ELITE, self._region if is_wide else grain), grain.min()
        points = drawn(elite)
        points = sometimes(0.25, np.where(rng.random(points.shape) < 0.5, points, drawn(elite)))
        points = basin_hopping.scaled(points, (fine / 2, _LEAP), rng)
        points = sometimes(0.5, basin_hopping.scaled(points, (fine / 2, _LEAP), rng))
        points = sometimes(0.05, basin_hopping.rechosen(space, points, rng))
        points = sometimes(0.3, basin_hopping.snapped(space, points, grain, rng))
        regions = drawn(self._leaders(pool, _ELITE // 2 if is_wide else 5, self._region))
        points = sometimes(0.35, basin_hopping.snapped(space, regions, grain, rng))
        points = sometimes(
            0.4, basin_hopping.slid(regions, np.minimum(12 * grain, _LEAP), grain**-0.5, rng)
        )
        points = sometimes(
            0.1 if is_wide else 0.2, basin_hopping.recounted(space, drawn(elite[:10]), rng)
        )
        leaders = np.where(rng.random((count, 1)) < 0.6, regions, drawn(elite[:10]))
        points = sometimes(0.4, basin_hopping.interleaved(space, leaders, rng))
        points = sometimes(0.12, basin_hopping.snapped(space, drawn(elite), 0 * grain, rng))
        self._try(points)

    def settle(self, budget: int, is_wide: bool) -> None:
        """Bring the leaders to a binding limit, so that they compete on equal terms.

        Mostly the finest variable gives way, since the others then stay in their deeper basins.
        """
        pool, free = self._review(), self._space.free
        near = pool[np.abs(pool.excess) < 0.2]
        if not self._price or len(near) < 10 * len(self._space):
            return
        trials = self._leaders(pool, budget // 2 + 1, self._region / 4 if is_wide else self._basin)
        odds = self._grain[free] ** -1.5
        levers = np.eye(len(self._space))[self._rng.choice(free, len(trials), p=odds / odds.sum())]
        for _ in range(2):
            trials = self._try(basin_hopping.towards_limit(trials, levers, near))

    def explore(self, budget: int, is_wide: bool) -> None:
        """Race searches from the best points whose basins have not been climbed."""
        steps = budget // (2 * brood_size(self._space))  # halving makes a race twice its first heat
        count = max(2, steps // max(_HEAT, 2 * len(self._space.free) - 2))
        apart = self._region / 2 if is_wide else self._basin
        starts = self._leaders(self._review(), count, apart, _LEAN, self._climbed).points
        ends = self._race(starts, 0.3 * self._grain, max(_HEAT, steps // count))
        self._climbed = np.concatenate([self._climbed, starts, ends])

    def finish(self, budget: int) -> None:
        """Race the few best to the last digits, and then try the kinks and range ends nearby."""
        space, rng, pool = self._space, self._rng, self._review()
        starts = joined([self._leaders(pool, 3, self._basin, _LEAN), pool.best()]).points
        self._race(starts, self._grain / 30, max(_HEAT, int(0.12 * budget / brood_size(space))))
        best = self._review().best()
        longest = 0.2
        for _ in range(_LAST_HOPS):
            points = np.repeat(best.points, budget // 60 + 4, axis=0)
            moves = [
                basin_hopping.scaled(points, (longest / 10, longest), rng),
                basin_hopping.snapped(space, points[::4], 0 * self._grain, rng),
                basin_hopping.ends(space, points[0]),
            ]
            before, best = best, joined([best, self._try(np.concatenate(moves))]).best()
            longest /= 1.2 if best.standing[0] < before.standing[0] - 1e-7 else 3
            if longest < 1e-5:
                break

    def _try(self, points: Floats) -> Trials:
        self.tried.append(self._score(self._space.nearest(points)))
        return self.tried[-1]

    def _review(self) -> Trials:
        """The points still worth a look: the most promising, the best, and each region's leader.

        The limit is priced anew from them.
        """
        pool = joined([self._kept, *self.tried[self._reviewed :]])
        self._price, self._reviewed = pool.limit_price(), len(self.tried)
        if len(pool) > 2 * _MOST_KEPT:
            promising = np.argpartition(self._promise(pool, 0), _MOST_KEPT)[:_MOST_KEPT]
            spread = self._leaders(pool, _MOST_KEPT // 4, self._region / 2)
            pool = joined([pool[np.sort(promising)], spread, pool.best()])
        self._kept = pool
        return pool

    def _promise(self, trials: Trials, lean: float) -> Floats:
        """What each point might cost once it is brought to the limit; lower is better.

        Few points lie right at a limit, so those near it must stand for their basins. `lean`
        doubts the estimate, in proportion to the distance.
        """
        if not self._price:
            return trials.standing
        excess = np.minimum(trials.excess, 1e6)
        return trials.cost + self._price * (
            excess + lean * np.abs(excess) + self._doubt * excess**2
        )

    def _leaders(
        self, pool: Trials, count: int, apart: Floats, lean: float = 0, avoid: Floats | None = None
    ) -> Trials:
        """The most promising points, one to a cell of a lattice, and none in a basin to `avoid`."""
        ranked = np.argsort(self._promise(pool, lean))
        for depth in (20 * count, len(ranked)):  # the first few usually hold enough
            rows = ranked[:depth]
            if avoid is not None:
                basins = self._cells(pool.points[rows], self._basin)
                rows = rows[~np.isin(basins, self._cells(avoid, self._basin))]
            firsts = np.unique(self._cells(pool.points[rows], apart), return_index=True)[1]
            if len(firsts) >= count:
                break
        return pool[rows[np.sort(firsts)[:count]]]

    def _cells(self, points: Floats, size: Floats) -> Floats:
        """A number for each point that only others in its cell of a lattice share."""
        return np.einsum("ij,j", np.floor(np.log(points) / size), self._mixer)

    def _race(self, starts: Floats, steps: Floats, length: int) -> Floats:
        """Climb from every start, dropping the worse half after each heat. Returns their ends."""
        searches = LocalSearches(self._space, starts, steps, brood_size(self._space))
        ends, reached = starts.copy(), np.full(len(starts), np.inf)
        running = np.arange(len(starts))
        while len(running):
            heat = joined([searches.advance(self._try, self._rng) for _ in range(length)])
            promise = self._promise(heat, _LEAN)
            rows = np.concatenate(np.arange(len(heat)).reshape(length, len(running), -1), axis=1)
            rows = rows[np.arange(len(running)), promise[rows].argmin(axis=1)]
            better = promise[rows] < reached[running]
            ends[running[better]] = heat.points[rows[better]]
            reached[running[better]] = promise[rows[better]]
            kept = np.argsort(reached[running], kind="stable")[: len(running) // 2]
            searches.keep(kept)
            running = running[kept]
        return ends
