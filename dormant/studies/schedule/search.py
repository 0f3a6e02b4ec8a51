"""Finds the best schedule: exactly where that can be done, and else by rounds of annealing."""

from collections.abc import Sequence
from functools import partial
from itertools import permutations

import numpy as np

from dormant.studies.optimize.workers import Workers
from dormant.studies.schedule import enumeration, shortest_path
from dormant.studies.schedule.annealing import anneal
from dormant.studies.schedule.pricing import LIMITS, OVERDUE, TOTAL, Priced, Pricer
from dormant.studies.schedule.space import Draft

# Work is counted in schedules priced, and capped by the evaluator's estimate of microseconds.
_ALL_TRIED, _ALL_TRIED_EFFORT = 70_000, 4e6
_PAIRS, _PAIRS_EFFORT = 800_000, 6e7
_ANNEALING = ((700, 6e7), (2500, 1.2e7))  # for each round: what is needed, and what is welcome
_FEWEST_ROUNDS, _LEAST_BUDGET = 8, 6000
_OVERHEAD = 60  # microseconds to make a schedule and keep its figures
_STAGES = ((6, 0.5, 0.2, 2e-3), (3, 0.3, 0.04, 7e-4), (2, 0.2, 0.008, 1e-4))
"""Each stage's runs, its share of the work, and its first and last heat in rounds' prices."""
_CUTS = 24


def best_schedule(
    pricer: Pricer, starts: Sequence[Draft], seed: int, workers: Workers
) -> tuple[Priced, bool]:
    """The best schedule found, no worse than any of `starts`; and whether it is proven best."""
    space = pricer.space
    pricer.figures([*starts, space.densest()])
    if enumeration.try_all(pricer, _affordable(pricer, _ALL_TRIED, _ALL_TRIED_EFFORT)):
        return pricer.best, pricer.best.is_feasible
    floor = -np.inf
    if shortest_path.applies(space):
        pair = (space.tests[0].allowed[:2],)
        most = _affordable(pricer, _PAIRS, _PAIRS_EFFORT, pair)
        (floor,) = workers.run([partial(shortest_path.solve, pricer, most)], most // 4, until=0.3)
    if not (pricer.best.is_feasible and pricer.best.total <= floor):
        _anneal_in_stages(pricer, starts, seed, workers)
    return pricer.best, pricer.best.is_feasible and pricer.best.total <= floor


def any_feasible(pricer: Pricer, starts: Sequence[Draft], seed: int) -> Priced:
    """A short search that ends at the first schedule which keeps all limits."""
    space = pricer.space
    sparsest = space.mended(((),) * len(space.tests))
    pricer.figures([*map(space.mended, starts), sparsest, space.densest()])
    if not pricer.best.is_feasible:
        budget = _budget(pricer) // 8
        if not enumeration.try_all(pricer, 4 * budget):
            price, scale = _money(pricer)
            heat = (0.04 * price, 1e-3 * price)
            anneal(pricer, pricer.best.draft, budget, heat, 10 * scale, seed, until_feasible=True)
    return pricer.best


def _anneal_in_stages(pricer: Pricer, starts: Sequence[Draft], seed: int, workers: Workers) -> None:
    """Each stage goes on, cooler, from the best that the runs before gave, alone or spliced."""
    seeds, drafts = np.random.default_rng(seed), [pricer.best.draft, *starts]
    done = 0.3
    for runs, share, first, last in _STAGES:
        (price, scale), budget = _money(pricer), int(_budget(pricer) * share / runs)
        heats, pricers = (first * price, last * price), [pricer.fresh() for _ in range(runs)]
        tasks = [
            partial(anneal, own, drafts[k % len(drafts)], budget, heats, scale, int(each))
            for k, (own, each) in enumerate(
                zip(pricers, seeds.integers(2**62, size=runs), strict=True)
            )
        ]
        done += 0.7 * share
        workers.run(tasks, runs * budget, until=min(done, 1.0))
        found = [priced.draft for priced in sorted(own.best for own in pricers)]
        pricer.figures(found)
        pricer.figures(_splices(pricer, [pricer.best.draft, *found]))
        if pricer.terms.needs_extremes and pricer.best.is_feasible:
            for test in range(len(pricer.space.tests)):
                _put_off(pricer, test)
        drafts = list(dict.fromkeys([pricer.best.draft, *found]))


def _put_off(pricer: Pricer, test: int) -> None:
    """Put each round of a test off for as long as the limits allow, or drop it, first to last.

    Under a limit on the peak or on each year, one round less may fit only if all the others are
    at their latest, which random moves seldom hit on.
    """
    draft, own, k = pricer.best.draft, pricer.space.tests[test], 0
    while k < len(rounds := draft[test]):
        before, after = rounds[:k], rounds[k + 1 :]
        latest = after[0] - own.spacing if after else pricer.space.count
        later = [(*before, month, *after) for month in own.allowed if rounds[k] <= month <= latest]
        tried = [(*draft[:test], each, *draft[test + 1 :]) for each in (*later, before + after)]
        figures = pricer.figures(tried)
        kept = (figures[:, OVERDUE] == 0) & (figures[:, LIMITS] <= 0).all(axis=1)
        draft = tried[np.flatnonzero(kept).max(initial=0)]
        k += not kept[-1]


def _splices(pricer: Pricer, drafts: Sequence[Draft]) -> list[Draft]:
    """The early years of one schedule with the late years of another."""
    space, spliced = pricer.space, list(drafts)
    cuts = np.linspace(0, space.count, _CUTS + 2)[1:-1].tolist()
    for early, late in permutations(list(dict.fromkeys(drafts))[:4], 2):
        for cut in cuts:
            rounds = (
                test.spaced([*(m for m in a if m < cut), *(m for m in b if m >= cut)])
                for test, a, b in zip(space.tests, early, late, strict=True)
            )
            spliced.append(space.mended(tuple(rounds)))
    return spliced


def _money(pricer: Pricer) -> tuple[float, float]:
    """Roughly what one round is worth, and what all the scheduled rounds are."""
    space, best = pricer.space, pricer.best
    rounds = max(sum(map(len, best.draft)), 1)
    worth = space.model.discounted_life / space.model.service_life
    paid = worth * sum(t.price * len(r) for t, r in zip(space.tests, best.draft, strict=True))
    paid = paid or worth * max(t.price for t in space.tests)
    paid = paid or 0.1 * float(pricer.figures([best.draft])[0, TOTAL]) or 1.0
    return paid / rounds, paid


def _budget(pricer: Pricer) -> int:
    """While the limits seem out of reach, the best is often very dense, and not worth refining."""
    rounds = max(sum(map(len, pricer.best.draft)), _FEWEST_ROUNDS)
    allowances = _ANNEALING if pricer.best.is_feasible else _ANNEALING[-1:]
    return max(_LEAST_BUDGET, *(_affordable(pricer, n * rounds, most) for n, most in allowances))


def _affordable(pricer: Pricer, count: int, effort: float, like: Draft | None = None) -> int:
    each = pricer.cost.effort(pricer.space.plans([like or pricer.best.draft]))[0]
    return int(min(count, effort / (each + _OVERHEAD * (like is None))))
