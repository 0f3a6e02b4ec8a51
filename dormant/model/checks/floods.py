"""Checks on the flood section: its gates, and each season's months and flows."""

from collections.abc import Iterator, Mapping
from datetime import date
from itertools import combinations, pairwise, product
from typing import Any

from dormant.model.errors import Fault, KeyPath
from dormant.model.planning.dates import time_of_year
from dormant.model.records import Event, Flood, Season
from dormant.model.values.quantities import SAME_INSTANT


def flood_faults(
    flood: Flood,
    events: Mapping[str, Event],
    components: Mapping[str, Any],
    life: float | None,
    start: date | None,
) -> Iterator[Fault]:
    gates = events.get(flood.gates)
    if flood.gates in components or (gates and not gates.copies):
        message = f'"{flood.gates}" has no copies. Name an event with a copy for each gate.'
        yield Fault(message, ("flood", "gates"))
    if not flood.seasons:
        yield Fault("there are no seasons. Give at least one.", ("flood", "seasons"))
    periods = {}
    for name, season in flood.seasons.items():
        path = ("flood", "seasons", name)
        yield from _flow_faults(season, path)
        if faults := list(_span_faults(season, path)):
            yield from faults
            continue
        periods[name] = season.periods(time_of_year(start))
        if life and periods[name][0][0] > life - SAME_INSTANT:
            yield Fault("the service life ends before this season begins. Lengthen the life.", path)
    for (first, one), (second, other) in combinations(periods.items(), 2):
        if any(min(a[1], b[1]) - max(a[0], b[0]) > SAME_INSTANT for a, b in product(one, other)):
            message = f'this overlaps the season "{first}". Move one of their ends.'
            yield Fault(message, ("flood", "seasons", second))


def _span_faults(season: Season, path: KeyPath) -> Iterator[Fault]:
    ends = {"from": season.from_, "to": season.to}
    if not season.months:
        for key in (key for key, end in ends.items() if end is None):
            yield Fault(f'"{key}" is missing. Give from and to, or months: [Apr, May, Jun].', path)
    elif any(end is not None for end in ends.values()):
        yield Fault("months cannot go with from and to. Keep one way.", (*path, "months"))
    elif sum(month % 12 + 1 not in season.months for month in season.months) > 1:
        message = "these months do not follow one another. Make a season of each run of months."
        yield Fault(message, (*path, "months"))


def _flow_faults(season: Season, path: KeyPath) -> Iterator[Fault]:
    points, here = sorted(season.return_periods.items()), (*path, "return_periods")
    if not points:
        if not season.gumbel:
            yield Fault("the season has no flows. Give gumbel or return_periods.", path)
    elif season.gumbel:
        yield Fault("gumbel and return_periods cannot go together. Keep one.", here)
    elif len(points) < 2:
        yield Fault("one flow gives no curve. Give two or more: {10 y: 330, 100 y: 560}.", here)
    elif points[0][0] <= 1:
        yield Fault("a return period must be above 1 y. Remove or correct the shortest.", here)
    elif any(low[1] >= high[1] for low, high in pairwise(points)):
        yield Fault("a longer return period must have a higher flow. Correct the flows.", here)
