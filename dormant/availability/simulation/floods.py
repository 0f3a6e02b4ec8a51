"""The yearly chance of a flood that is not passed, in each run of a spillway."""

from collections.abc import Callable
from functools import partial

import numpy as np

from dormant.availability.simulation.discounting import discounted_years
from dormant.availability.simulation.downtimes import Floats
from dormant.availability.simulation.runs import Batch
from dormant.model.model import Model
from dormant.model.planning.dates import time_of_year
from dormant.model.records import Season


def not_passed(model: Model, batch: Batch, discounted: bool = False) -> Floats:
    """The sum over the seasons, for runs of the flood's gates, leaving out flows beyond them all.

    If `discounted`, each moment counts what money is then worth.
    """
    flood, total = model.flood, np.zeros(batch.axis.runs)
    assert flood
    passed = flood.threshold + flood.capacity * np.arange(len(batch.inputs), -1, -1)
    clock = partial(discounted_years, model) if discounted else np.asarray
    for season in flood.seasons.values():
        beyond = -np.expm1(-np.exp(np.minimum(-_reduced(season, passed), 700)))
        edges = _edges(model, season)
        lost = batch.axis.cost(batch.inputs, beyond - beyond[0], partial(_within, edges, clock))
        total += lost / np.diff(edges).sum()
    return total


def _reduced(season: Season, flows: Floats) -> Floats:
    """Gumbel's reduced variate, -ln(-ln F), at these flows."""
    if season.gumbel:
        return (flows - season.gumbel.location) / season.gumbel.scale
    assert season.return_periods
    periods, known = np.array(sorted(season.return_periods.items())).T
    reduced = -np.log(-np.log1p(-1 / periods))
    line = np.clip(np.searchsorted(known, flows) - 1, 0, len(known) - 2)
    return reduced[line] + (flows - known[line]) * (np.diff(reduced) / np.diff(known))[line]


def _edges(model: Model, season: Season) -> Floats:
    """A row for each year: when the season starts and ends, kept within the service life."""
    if season.months:
        opening = [month for month in season.months if (month - 2) % 12 + 1 not in season.months]
        start, length = (min(opening, default=1) - 1) / 12, len(season.months) / 12
    else:
        assert season.from_ is not None and season.to is not None
        start, length = season.from_, (season.to - season.from_) % 1 or 1.0
    starts = np.arange(-2, model.service_life + 2) + start - time_of_year(model.start)
    return np.clip(np.add.outer(starts, [0, length]), 0, model.service_life)


def _within(edges: Floats, clock: Callable[[Floats], Floats], times: Floats) -> Floats:
    """How far a clock has gone by each time, if it runs only between each pair of edges."""
    opens, closes = edges.T
    earlier = np.append(0, np.cumsum(clock(closes) - clock(opens)))
    year = np.searchsorted(opens, times, side="right") - 1
    return earlier[year] + clock(np.minimum(times, closes[year])) - clock(opens[year])
