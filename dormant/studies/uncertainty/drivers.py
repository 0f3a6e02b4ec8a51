"""Which inputs drive the doubt, and what it is worth to know each.

Both turn on a figure's mean when one input is known. Those means are fitted to the samples
already drawn, as a sum of one curve for each input, so they cost no further evaluation.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dormant.model.planning.plan import Floats
from dormant.studies.uncertainty.samples import Samples

_KNOTS = (-1.5, -0.75, 0.0, 0.75, 1.5, 2.25)  # normal scores at which a curve may bend
_SAMPLES_PER_TERM = 32
_PASSES = 4


@dataclass(frozen=True)
class Driver:
    """One input in doubt: a family, or a lone component.

    Attributes
    ----------
    input : str
        Its name.
    share : float
        Its first-order share of the variance (Sobol' index), from 0 to 1.
    worth : float
        What knowing it alone, exactly, would save on average in the choice among the plans
        compared. It is money over the service life.
    components : tuple of str
        The components that it stands for.

    Examples
    --------
    >>> import dormant
    >>> valves = dormant.load("example:valves")
    >>> (only,) = dormant.uncertainty(valves, error_factor=3, optimize=False).drivers
    >>> round(only.share, 2)
    1.0
    """

    input: str
    share: float
    worth: float
    components: tuple[str, ...]


def drivers(samples: Samples, figure: Floats, totals: Floats) -> tuple[Driver, ...]:
    """Each input's share of the variance of `figure`, the largest first.

    `totals` has a row for each plan compared, with its total in each sample.
    """
    regrets = totals - totals[totals.mean(axis=1).argmin()]
    values = np.vstack([figure - figure[0], regrets]).T
    means, variance = values.mean(axis=0), values[:, 0].var()
    most, found = -float(regrets.min(axis=0).mean()), []
    for family, (effect, noise) in zip(
        samples.inputs, _effects(samples, values - means), strict=True
    ):
        share = (effect[:, 0].var() - noise) / variance if variance else 0.0
        worth = -(means[1:] + effect[:, 1:]).min(axis=1).mean()
        share, worth = min(max(0.0, float(share)), 1.0), max(0.0, min(float(worth), most))
        found.append(Driver(family.name, share, worth, tuple(family.sigmas)))
    return tuple(sorted(found, key=lambda driver: -driver.share))


def _effects(samples: Samples, centred: Floats) -> Iterator[tuple[Floats, float]]:
    """For each input, its curve's value for each sample and column, fitted by backfitting.

    Beside it is the variance that the first column's curve would show if the input had no effect.
    """
    rest, inputs = centred.copy(), range(len(samples.inputs))
    weights: dict[int, Floats] = {}
    for _ in range(_PASSES):
        for index in inputs:
            basis = _basis(samples, index)
            change = basis.T @ rest
            rest -= basis @ change
            weights[index] = weights.get(index, 0.0) + change
    for index in inputs:
        basis = _basis(samples, index)
        yield basis @ weights[index], basis.shape[1] * float(rest[:, 0].var()) / len(samples)


def _basis(samples: Samples, index: int) -> Floats:
    """Orthonormal curves of mean 0 that are linear in an input's factor between the knots.

    Unavailability is nearly in proportion to a hazard, so few knots are needed.
    """
    sigma = max(samples.inputs[index].sigmas.values())
    factor = np.expm1(sigma * samples.scores[:, index])
    room = len(samples) // max(_SAMPLES_PER_TERM, 4 * len(samples.inputs))
    knots = np.expm1(sigma * np.array(_KNOTS if room > len(_KNOTS) else (1.0,) if room > 1 else ()))
    curves = np.column_stack([factor, np.maximum(factor[:, None] - knots, 0)])
    return np.linalg.qr(curves - curves.mean(axis=0))[0]
