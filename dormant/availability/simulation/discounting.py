"""What later money is worth at time 0."""

import math

import numpy as np
from numpy.typing import ArrayLike

from dormant.availability.simulation.downtimes import Floats
from dormant.model.model import Model


def worth(model: Model, times: ArrayLike) -> Floats:
    """What a unit of money, paid at each of these times, counts."""
    return (1.0 + model.objective.discount) ** -np.asarray(times, dtype=float)


def discounted_years(model: Model, times: Floats) -> Floats:
    """The integral of `worth` from 0 to each of these times."""
    force = math.log1p(model.objective.discount)
    return -np.expm1(-force * times) / force if force else times
