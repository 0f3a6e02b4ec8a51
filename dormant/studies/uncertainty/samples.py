"""Draws of the inputs in doubt, on scrambled Sobol' points, and what a figure's draws come to."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from dormant.model.error_factors import Family, families
from dormant.model.errors import Fault
from dormant.model.model import Model
from dormant.model.planning.plan import Floats
from dormant.model.tree import under

SCRAMBLES = 16
"""Sample i belongs to scramble i modulo this, so the first samples are evenly spread too."""

_BITS = 30
_MOST_DRAWS = 20_000_000


@dataclass(frozen=True)
class Samples:
    """`scores` has a row for each sample, with a standard normal score for each of the `inputs`."""

    inputs: list[Family]
    scores: Floats

    def __len__(self) -> int:
        return len(self.scores)

    @property
    def drawn(self) -> list[str]:
        """The components that have a factor."""
        return [name for family in self.inputs for name in family.sigmas]

    def factors(self, rows: slice) -> Floats:
        """For each of these samples, the factor on each component that is `drawn`."""
        owners = [index for index, family in enumerate(self.inputs) for _ in family.sigmas]
        sigmas = np.array([sigma for family in self.inputs for sigma in family.sigmas.values()])
        return factor_at(self.scores[rows][:, owners], sigmas)


def factor_at(score: Floats | float, sigma: Floats | float) -> Floats:
    """The lognormal factor, whose mean is 1, at a standard normal score."""
    return np.exp(sigma * score - sigma**2 / 2)


@dataclass(frozen=True)
class Spread:
    """How a figure varies over the samples, in the figure's own unit.

    Attributes
    ----------
    mean, p5, p50, p95 : float
        Its mean, and its 5th, 50th and 95th percentiles.
    error : float
        The standard error of the mean, from independent scrambles of the Sobol' points.

    Examples
    --------
    >>> Spread.of(np.arange(161.0)).p95
    152.0
    """

    mean: float
    p5: float
    p50: float
    p95: float
    error: float

    @classmethod
    def of(cls, values: Floats) -> "Spread":
        p5, p50, p95 = map(float, np.percentile(values, [5, 50, 95]))
        return cls(float(values.mean()), p5, p50, p95, standard_error(values))


def standard_error(values: Floats) -> float:
    """That of the mean over all samples, from how far the scrambles' own means differ."""
    means = [(values[i::SCRAMBLES] - values[0]).mean() for i in range(SCRAMBLES)]
    return float(np.std(means, ddof=1) / np.sqrt(SCRAMBLES))


def components_in_use(model: Model) -> list[str]:
    """The components on which an assessment depends, in file order."""
    tops = [model.flood.gates] if model.flood and model.objective.measure == "flood" else []
    used = set(under(model.events, model.top, *tops))
    return [name for name in model.components if name in used]


def in_doubt(model: Model, count: int) -> list[Family]:
    """The inputs to draw. A model with none, or with too many for `count` samples, is refused."""
    used = set(components_in_use(model))
    inputs = [
        Family(family.name, sigmas)
        for family in families(model)
        if (sigmas := {name: sigma for name, sigma in family.sigmas.items() if name in used})
    ]
    if not inputs:
        message = (
            f'no component under "{model.top}" has an error factor above 1, so nothing is in '
            "doubt. If the failure rates are known to a factor of three, add --error-factor 3, "
            "or write error_factor: 3 at the top of the model or on each component."
        )
        raise model.source.error(Fault(message))
    if len(inputs) > qmc.Sobol.MAXDIM:
        message = (
            f"{len(inputs):,} inputs are in doubt, and the limit is {qmc.Sobol.MAXDIM:,}. "
            "Put like components in one family, or give fewer an error factor."
        )
        raise model.source.error(Fault(message))
    if count * len(inputs) > _MOST_DRAWS:
        message = (
            f"{count:,} samples of {len(inputs):,} inputs are too many to hold. "
            f"Ask for at most {_MOST_DRAWS // len(inputs):,} samples."
        )
        raise model.source.error(Fault(message))
    return inputs


def draw(model: Model, count: int, seed: int) -> Samples:
    """So many samples of the inputs in doubt."""
    inputs = in_doubt(model, count)
    scores = np.empty((count, len(inputs)))
    for index, rng in enumerate(np.random.default_rng(seed).spawn(SCRAMBLES)):
        own = scores[index::SCRAMBLES]
        points = qmc.Sobol(len(inputs), bits=_BITS, rng=rng).random_base2(
            (len(own) - 1).bit_length()
        )
        own[:] = ndtri(points[: len(own)] + 2.0 ** -(_BITS + 1))  # never 0, whose score is infinite
    return Samples(inputs, scores)
