"""The yearly chance of a flood that is not passed, in each run of a spillway."""

from functools import partial

import numpy as np

from dormant.availability.simulation.downtimes import Floats
from dormant.availability.simulation.runs import Batch
from dormant.model.records import Flood, Season


def not_passed(flood: Flood, batch: Batch) -> Floats:
    """The sum over the seasons, for runs of `flood.gates`. Flows beyond all gates are left out."""
    working = np.arange(len(batch.inputs), -1, -1)
    total = np.zeros(batch.axis.runs)
    for season in flood.seasons.values():
        reduced = (working * flood.capacity - season.gumbel.location) / season.gumbel.scale
        beyond = -np.expm1(-np.exp(np.minimum(-reduced, 700)))
        weighting = partial(_years_in, season)
        lost = batch.axis.cost(batch.inputs, beyond - beyond[0], weighting)
        total += lost / weighting(np.array(batch.axis.life))
    return total


def _years_in(season: Season, times: Floats) -> Floats:
    """How much of the time from 0 to each of these lies in the season."""
    length = (season.to - season.from_) % 1 or 1.0

    def since_a_start(time: Floats | float) -> Floats:
        years, rest = np.divmod(time - season.from_, 1)
        return years * length + np.minimum(rest, length)

    return since_a_start(times) - since_a_start(0.0)
