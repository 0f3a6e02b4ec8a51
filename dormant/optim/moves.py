"""Moves from one basin of a rough cost to another. The methods use them as their mutations.

Each takes the space, some points, the width of a basin in each variable, and a generator.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from dormant.optim.space import Floats, Space

Move = Callable[[Space, Floats, Floats, np.random.Generator], Floats]

_LONGEST = 0.4  # the longest usual move, as a share of an interval
_DENOMINATORS = np.array([1, 1, 1, 1, 2, 2, 3, 4])


def scaled(space: Space, points: Floats, grain: Floats, rng: np.random.Generator) -> Floats:
    """Some intervals are multiplied by one factor, which keeps their ratios."""
    return in_step(space, points, _sizes(grain.min() / 2, _LONGEST, len(points), rng), rng)


def in_step(space: Space, points: Floats, sizes: Floats, rng: np.random.Generator) -> Floats:
    """As `scaled`, where `sizes` are the logarithms of the factors."""
    return points * np.exp(sizes[:, None] * _company(space, points, rng)[1])


def slid(space: Space, points: Floats, grain: Floats, rng: np.random.Generator) -> Floats:
    """One interval moves by up to a dozen basins. Short ones, which have more, move more often."""
    odds = np.cumsum(grain[: len(space.axes)] ** -0.5)
    lead = np.searchsorted(odds, odds[-1] * rng.random((len(points), 1)))
    sizes = np.minimum(12 * grain, _LONGEST) * rng.uniform(-1, 1, points.shape)
    return points * np.exp(sizes * (np.arange(len(space)) == lead))


def recounted(space: Space, points: Floats, grain: Floats, rng: np.random.Generator) -> Floats:
    """One interval goes a few times more or less into its horizon, with the same left over."""
    lead, moved = _company(space, points, rng)
    times = space.horizons[lead] / points[np.arange(len(points)), lead]
    changed = times + _pick(np.array([-3, -2, -1, -1, -1, 1, 1, 1, 2, 3]), len(points), rng)
    moved[:, : len(space.axes)] |= rng.random((len(points), len(space.axes))) < 0.4
    return np.where(moved, points * (times / np.maximum(changed, 0.5))[:, None], points)


def on_ratio(space: Space, points: Floats, grain: Floats, rng: np.random.Generator) -> Floats:
    """One interval goes to a nearby simple ratio with another, its horizon or a fixed period."""
    count = len(points)
    rows = np.arange(count)
    lead, moved = _company(space, points, rng)
    other = rng.integers(len(space.axes), size=count)
    is_fixed = (other == lead) | (rng.random(count) < 0.4)
    anchor = np.where(is_fixed, space.horizons[lead], points[rows, other])
    for index, axis in enumerate(space.axes):
        if axis.periods:
            here = is_fixed & (lead == index) & (rng.random(count) < 0.5)
            anchor[here] = _pick(np.array(axis.periods), here.sum(), rng)
    moved[rows, other] &= is_fixed

    ratio, parts = points[rows, lead] / anchor, _pick(_DENOMINATORS, count, rng)
    whole = np.maximum(rng.normal(np.maximum(ratio, 1 / ratio) * parts, 0.7).round(), 1)
    target = np.where(ratio > 1, anchor * whole / parts, anchor * parts / whole)
    points = np.where(moved, points * (target / points[rows, lead])[:, None], points)
    points[rows, lead] = target
    return points


def interleaved(space: Space, points: Floats, grain: Floats, rng: np.random.Generator) -> Floats:
    """Some intervals are tied afresh to longer ones, from the longest on.

    Two that go n and m times into their horizons keep out of each other's way best where n misses
    a multiple of m by most of a whole. Such basins are narrow, and several must be hit at once.
    """
    count, axes = len(points), len(space.axes)
    rows, ranks, shape = np.arange(count)[:, None], np.arange(axes), (count, axes)
    order = np.argsort(space.horizons / points[:, :axes], axis=1)
    times = (space.horizons / points[:, :axes])[rows, order]
    odds = 3 / axes * (ranks >= rng.integers(axes, size=(count, 1)))
    odds[::2] = min(0.7, 2 / axes)  # any few; in the other half, all from one rank on
    moved = rng.random(shape) < odds
    wanted = times * np.exp(np.where(rng.random(shape) < 0.5, 0.07, 0.2) * rng.normal(size=shape))
    parts = 1 + (rng.random(shape) < 0.25)
    miss = np.sign(rng.normal(size=shape)) * rng.uniform(0.5, 0.85, shape) / parts
    partner, blur = (rng.random(shape) * ranks).astype(int), rng.normal(0, 0.3, shape)
    times[:, 0] = np.maximum(times[:, 0] + moved[:, 0] * (wanted - times)[:, 0].round(), 0.5)
    for rank in ranks[1:]:
        step = times[rows[:, 0], partner[:, rank]] / parts[:, rank]
        whole = np.maximum((wanted[:, rank] / step + blur[:, rank]).round(), 1)
        tied = np.maximum(whole * step + miss[:, rank], 0.5)
        times[:, rank] = np.where(moved[:, rank], tied, times[:, rank])
    points = points.copy()
    points[rows, order] = space.horizons[order] / times
    return points


def redrawn(space: Space, points: Floats, grain: Floats, rng: np.random.Generator) -> Floats:
    """One interval, with its first round, is drawn afresh from all that it may be."""
    lead = rng.integers(len(space.axes), size=(len(points), 1))
    owners = np.append(np.arange(len(space.axes)), space.dated)
    return np.where(owners == lead, space.from_unit(rng.uniform(-0.1, 1.1, points.shape)), points)


def swapped(space: Space, points: Floats, grain: Floats, rng: np.random.Generator) -> Floats:
    """Two tests exchange their intervals. One often finds much of what the other does."""
    rows, pairs = (
        np.arange(len(points))[:, None],
        rng.integers(len(space.axes), size=(len(points), 2)),
    )
    points = points.copy()
    points[rows, pairs] = points[rows, pairs[:, ::-1]]
    return scaled(space, points, grain, rng)


def shifted(space: Space, points: Floats, grain: Floats, rng: np.random.Generator) -> Floats:
    """Some first rounds move together, by a month or more. Half keep a later round in place."""
    count, axes, dated = len(points), len(space.axes), space.dated
    lead = rng.integers(len(dated), size=count)
    moved = rng.random((count, len(dated))) < rng.uniform(-1, 1, (count, 1))
    moved[np.arange(count), lead] = True
    reach = np.maximum(points[np.arange(count), dated[lead]] / 2, 1 / 6)
    years = _sizes(1 / 12, reach, count, rng)
    years = np.where((np.abs(years) > 0.5) & (rng.random(count) < 0.5), years.round(), years)
    shares = moved * years[:, None] / space.horizons[dated]
    points = points.copy()
    points[:, axes:] *= np.exp(shares)
    points[:, dated] *= np.exp(-shares * rng.uniform(-2, 2, (count, 1)).clip(0))
    return points


MOVES: dict[Move, float] = {
    scaled: 3,
    slid: 4,
    recounted: 2,
    on_ratio: 3,
    interleaved: 7,
    redrawn: 1.5,
    swapped: 1,
    shifted: 8,
}
"""How often each is made, against the others."""


def mutated(space: Space, points: Floats, grain: Floats, rng: np.random.Generator) -> Floats:
    """Each point after one move. The points should come in no particular order."""
    moves = [move for move in MOVES if move is not shifted or len(space.dated)]
    shares = np.cumsum([MOVES[move] for move in moves])
    ends = (shares[:-1] / shares[-1] * len(points) + rng.random()).astype(int)
    groups = zip(moves, np.split(points, ends), strict=True)
    points = np.concatenate([move(space, some, grain, rng) for move, some in groups if len(some)])
    if len(space.dated):  # a new interval often needs a new first round
        again = rng.random(len(points)) < 0.25
        points[again] = shifted(space, points[again], grain, rng)
    return points


def _pick(values: NDArray[np.generic], count: int, rng: np.random.Generator) -> Floats:
    return values[rng.integers(len(values), size=count)].astype(float)


def _sizes(least: float, most: float | Floats, count: int, rng: np.random.Generator) -> Floats:
    """Steps of either sign, on every scale from `least` to `most`."""
    return least * (most / least) ** rng.random(count) * rng.normal(size=count)


def _company(
    space: Space, points: Floats, rng: np.random.Generator
) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """For each point a leading interval, and which intervals move with it: often no other.

    One that is in an exact simple ratio to it mostly does, since that ratio may be the gain.
    """
    count, axes = len(points), len(space.axes)
    lead = rng.integers(axes, size=count)
    moved = rng.random(points.shape) < rng.uniform(-0.5, 1, (count, 1))
    ratios = points / points[np.arange(count), lead, None]
    twelfths = 12 * np.maximum(ratios, 1 / ratios)
    moved |= (np.abs(twelfths - twelfths.round()) < 1e-9) & (rng.random((count, 1)) < 0.7)
    moved[np.arange(count), lead] = True
    moved[:, axes:] = False
    return lead, moved
