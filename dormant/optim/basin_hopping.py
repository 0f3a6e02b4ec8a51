"""Leaps from one basin of a rough cost to others, and on to its kinks."""

import numpy as np

from dormant.optim.space import Floats, Space
from dormant.optim.trials import Trials

_DENOMINATORS = (1, 1, 1, 1, 2, 2, 3, 4)


def scaled(points: Floats, sizes: tuple[float, float], rng: np.random.Generator) -> Floats:
    """Each point with some of its variables multiplied by one factor, which keeps their ratios.

    The logarithm of the factor is about as large as something between the two `sizes`.
    """
    count = len(points)
    least, most = sizes
    size = least * (most / least) ** rng.random(count) * rng.normal(size=count)
    return points * np.exp(size[:, None] * _company(points, rng)[1])


def slid(points: Floats, reach: Floats, odds: Floats, rng: np.random.Generator) -> Floats:
    """Each point with one variable, picked by the `odds`, moved anywhere within its `reach`."""
    lead = rng.choice(len(odds), size=(len(points), 1), p=odds / odds.sum())
    moves = reach * rng.uniform(-1, 1, points.shape)
    return points * np.exp(moves * (np.arange(len(odds)) == lead))


def recounted(space: Space, points: Floats, rng: np.random.Generator) -> Floats:
    """Each point with one variable going a few times more or less into its horizon.

    What is left over stays the same, as do the ratios to the variables that move in step.
    """
    lead, moved = _company(points, rng)
    moved |= rng.random(points.shape) < 0.4
    times = (space.horizons / points)[np.arange(len(points)), lead]
    changed = times + rng.choice([-3, -2, -1, -1, -1, 1, 1, 1, 2, 3], len(points))
    return np.where(moved, points * (times / np.maximum(changed, 0.5))[:, None], points)


def snapped(space: Space, points: Floats, beside: Floats, rng: np.random.Generator) -> Floats:
    """Each point with one variable, and perhaps others in step, moved to a nearby simple ratio.

    It lands off the ratio by a share of up to `beside`, taken for the finer of the two variables:
    where the ratio itself is a ridge, the deepest basins lie on either side of it.
    """
    rows = np.arange(len(points))
    lead, moved = _company(points, rng)
    other = rng.integers(len(space), size=len(points))
    anchor = points[rows, other]
    to_anchor = (other == lead) | (rng.random(len(points)) < 0.4)
    for index, axis in enumerate(space.axes):
        here = to_anchor & (lead == index)
        horizon = (space.horizons[index],) * max(1, len(axis.periods))
        anchor[here] = rng.choice(horizon + axis.periods, here.sum())
    moved[rows[~to_anchor], other[~to_anchor]] = False

    ratio = points[rows, lead] / anchor
    parts = rng.choice(_DENOMINATORS, len(points))
    whole = np.maximum(ratio, 1 / ratio) * parts + rng.normal(scale=0.7, size=len(points))
    whole = np.maximum(whole.round(), 1)
    target = np.where(ratio > 1, anchor * whole / parts, anchor * parts / whole)
    off = np.where(to_anchor, beside[lead], np.minimum(beside[lead], beside[other]))
    target *= np.exp(off * rng.uniform(-1, 1, len(points)))
    hopped = np.where(moved, points * (target / points[rows, lead])[:, None], points)
    hopped[rows, lead] = target
    return hopped


def interleaved(space: Space, points: Floats, rng: np.random.Generator) -> Floats:
    """Each point with some variables tied afresh to coarser ones, from the coarsest on.

    Two that go n and m times into their horizons keep out of each other's way best where n misses
    a multiple of m by most of a whole. Such basins are narrow, and several must be hit at once.
    """
    count, variables = points.shape
    rows, ranks = np.arange(count), np.arange(variables)
    order = np.argsort(space.horizons / points, axis=1)
    times = np.take_along_axis(space.horizons / points, order, axis=1)
    odds = 3 / variables * (ranks >= rng.integers(variables, size=(count, 1)))
    odds[: count // 2] = min(0.7, 2 / variables)  # any few; the other half, all from one rank on
    moved = rng.random(points.shape) < odds
    wanted = times * np.exp(rng.choice([0.07, 0.2], points.shape) * rng.normal(size=points.shape))
    times[:, 0] = np.maximum(times[:, 0] + moved[:, 0] * (wanted - times)[:, 0].round(), 0.5)
    for rank in ranks[1:]:
        parts = rng.choice([1, 1, 1, 2], count)
        step = times[rows, rng.integers(rank, size=count)] / parts
        whole = np.maximum(rng.normal(wanted[:, rank] / step, 0.3).round(), 1)
        miss = rng.choice([-1, 1], count) * rng.uniform(0.5, 0.85, count) / parts
        tied = np.maximum(whole * step + miss, 0.5)
        times[:, rank] = np.where(moved[:, rank], tied, times[:, rank])
    return space.horizons / np.take_along_axis(times, np.argsort(order, axis=1), axis=1)


def rechosen(space: Space, points: Floats, rng: np.random.Generator) -> Floats:
    """Each point with one variable drawn afresh from all that it may be."""
    fresh = space.from_unit(rng.random(points.shape))
    lead = rng.integers(len(space), size=len(points))
    return np.where(np.arange(len(space)) == lead[:, None], fresh, points)


def towards_limit(trials: Trials, levers: Floats, near: Trials) -> Floats:
    """A Newton step to the limit for each point, moving the variables that `levers` marks.

    The slopes are fitted to the `near` trials, and so pass over the ripples.
    """
    logs = np.log(near.points)
    slopes = np.linalg.lstsq(logs - logs.mean(axis=0), np.log1p(near.excess), rcond=1e-6)[0]
    steps = -np.log1p(np.maximum(trials.excess, -0.5)) / np.maximum(levers @ slopes, 1e-3)
    return trials.points * np.exp(np.clip(steps, -0.3, 0.3)[:, None] * levers)


def ends(space: Space, point: Floats) -> Floats:
    """The point with each variable in turn at each end of its range."""
    alone = np.eye(len(space), dtype=bool)
    return np.concatenate([np.where(alone, end, point) for end in (space.low, space.high)])


def _company(points: Floats, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """For each point a leading variable, and which variables move with it: often no other.

    One that is in an exact simple ratio to it mostly does, since that ratio may be the gain.
    """
    count, variables = points.shape
    lead = rng.integers(variables, size=(count,))
    moved = rng.random(points.shape) < rng.uniform(-0.5, 1, (count, 1))
    ratios = points / points[np.arange(count), lead, None]
    twelfths = 12 * np.maximum(ratios, 1 / ratios)
    moved |= (np.abs(twelfths - twelfths.round()) < 1e-9) & (rng.random((count, 1)) < 0.7)
    moved[np.arange(count), lead] = True
    return lead, moved
