"""Simulated annealing over schedules, with several changes taken at each step.

A round changes the curves mostly near its own time. So changes that lie apart are priced one by
one in a batch, and taken together; the next batch shows whether their savings really add up.
Limits enter as an augmented Lagrangian, which lets the search move along a limit that binds.
"""

import math
from random import Random

import numpy as np

from dormant.model.planning.plan import Floats
from dormant.studies.schedule.moves import Neighbours
from dormant.studies.schedule.pricing import LIMITS, OVERDUE, TOTAL, Pricer
from dormant.studies.schedule.space import Draft, ScheduleSpace

_STIFFNESS = (3.0, 300.0)  # of the limits at the first step and the last, in units of `scale`
_LEARNING = 0.1  # the share of a limit's pull that its price takes over at each step
_RULES = 1e3  # the price of a rule's breach, in units of `scale`


class _Penalty:
    """What a schedule is taken to cost, its limits included. `scale` is an amount of money."""

    def __init__(self, scale: float, shares: Floats) -> None:
        self._scale, self._shares = scale, shares
        self._prices, self._stiffness = np.zeros(len(shares)), scale * shares * _STIFFNESS[0]

    def __call__(self, figures: Floats) -> Floats:
        over = np.maximum(_damped(figures[..., LIMITS]) + self._prices / self._stiffness, 0.0)
        rules = _RULES * self._scale * (figures[..., OVERDUE] + (figures[..., OVERDUE] > 0))
        return figures[..., TOTAL] + rules + over**2 @ self._stiffness / 2

    def learn(self, figures: Floats, done: float) -> None:
        pull = self._stiffness * _damped(figures[LIMITS])
        self._prices = np.maximum(self._prices + _LEARNING * pull, 0.0)
        self._stiffness = self._scale * self._shares * _between(*_STIFFNESS, done)


def anneal(
    pricer: Pricer,
    draft: Draft,
    budget: int,
    heat: tuple[float, float],
    scale: float,
    seed: int,
    until_feasible: bool = False,
) -> None:
    """Try about `budget` schedules; the pricer keeps the best.

    `heat` is the loss, in money, that is readily accepted at the first step and at the last.
    """
    random, space = Random(seed), pricer.space
    now = pricer.figures([draft])[0]
    penalty, spent = _Penalty(scale, pricer.shares), 0
    fallback: tuple[Draft, Floats] | None = None
    while spent < budget and not (until_feasible and pricer.best.is_feasible):
        size = min(max(sum(map(len, draft)), 40), 150, budget // 50 + 4)
        moves, temperature = Neighbours(space, draft, random), _between(*heat, spent / budget)
        drafts = list(dict.fromkeys([draft, *(moves.draw() for _ in range(size))]))
        spent += size
        figures = pricer.figures(drafts)
        if fallback and penalty(figures[0]) > max(penalty(now), penalty(fallback[1])) + temperature:
            (draft, now), fallback = fallback, None
            continue
        penalty.learn(figures[0], min(spent / budget, 1))
        allowances = [-temperature * math.log(1 - random.random()) for _ in drafts]
        taken, now = _accepted(drafts, figures, penalty, np.array(allowances))
        fallback = (drafts[taken[0]], figures[taken[0]]) if len(taken) > 1 else None
        draft = _combined(space, draft, [drafts[k] for k in taken])


def _accepted(
    drafts: list[Draft], figures: Floats, penalty: _Penalty, allowances: Floats
) -> tuple[list[int], Floats]:
    """The changes to the first schedule that are taken, and its figures if their effects add up."""
    losses = penalty(figures) - penalty(figures[0])
    taken: list[int] = []
    spans: list[tuple[int, int]] = []
    now, marks = figures[0], sorted({month for rounds in drafts[0] for month in rounds})
    for k in np.argsort(losses - allowances, kind="stable").tolist():
        if losses[k] >= allowances[k]:
            break
        if not k:
            continue
        begin, end = _span(drafts[0], drafts[k], marks)
        if any(begin <= last and first <= end for first, last in spans):
            continue
        then = now + figures[k] - figures[0]
        if not taken or penalty(then) - penalty(now) < allowances[k]:
            taken.append(k)
            spans.append((begin, end))
            now = then
    return taken, now


def _span(old: Draft, new: Draft, marks: list[int]) -> tuple[int, int]:
    """The months that a change touches, from the round before it."""
    changed = [m for a, b in zip(old, new, strict=True) if a != b for m in set(a) ^ set(b)]
    first = min(changed)
    return max((m for m in marks if m < first), default=-1), max(changed)


def _combined(space: ScheduleSpace, draft: Draft, changed: list[Draft]) -> Draft:
    if len(changed) < 2:
        return changed[0] if changed else draft
    whole = []
    for test, old, *versions in zip(space.tests, draft, *changed, strict=True):
        kept = set(old).intersection(*versions)
        whole.append(test.spaced(kept | (set().union(*versions) - set(old))))
    return space.mended(tuple(whole))


def _damped(excess: Floats) -> Floats:
    """So that a limit that is missed many times over does not drown the others."""
    return np.where(excess > 0, np.log1p(np.abs(excess)), excess)


def _between(first: float, last: float, share: float) -> float:
    return first * (last / first) ** share
