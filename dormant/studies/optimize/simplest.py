"""Of plans that do equally well, the one that is simplest to say."""

import numpy as np

from dormant.model.planning.plan import Floats
from dormant.model.values.planning_kinds import NEVER
from dormant.studies.optimize.aims import Aim
from dormant.studies.optimize.allowed import finite_range
from dormant.studies.optimize.calendar_plans import CalendarPlans

SAME_COST = 1e-12
_NEAREST = 8  # calendar options


def simplest(calendar: CalendarPlans, aim: Aim, row: Floats) -> Floats:
    """The plan's row, with each test in turn made as simple as it can be at no cost.

    Today's interval is simplest, then never, then one of the calendar, and then one of whole
    years or months. A calendar plan stays one.
    """
    count, most = len(calendar.options), np.full(3, np.inf)
    for index in range(count):
        pairs = _simpler(calendar, index, row[index], row[count + index])
        if not len(pairs):
            continue
        rows = np.tile(row, (len(pairs) + 1, 1))
        rows[:-1, [index, count + index]] = pairs
        found = calendar.blank().measure(rows)
        tried = aim.trials(calendar.cost, rows, found)
        figures = np.column_stack([tried.cost, found.spending, np.maximum(tried.excess, 0)])
        most = np.minimum(most, figures[-1] * (1 + SAME_COST))
        as_good = (figures <= most).all(axis=1)
        row = rows[as_good.argmax()] if as_good.any() else row
    return row


def _simpler(calendar: CalendarPlans, index: int, interval: float, first: float) -> Floats:
    """Rows of (interval, first round) to try in place of these, the simplest first."""
    model, options = calendar.cost.model, calendar.options[index]
    test, is_unset = model.tests[calendar.cost.tests[index]], np.isnan(options.firsts)
    is_same = (options.intervals == interval) & (
        is_unset if np.isnan(first) else options.firsts == first
    )
    today = np.flatnonzero((options.intervals == test.interval) & is_unset)
    places = [*today, *np.flatnonzero(options.intervals == NEVER)]
    if not is_same.any():
        places += [*np.argsort(options.distances(interval, first), kind="stable")[:_NEAREST]]
    elif (own := is_same.argmax()) in places:
        places = places[: places.index(own)]
    pairs = [(options.intervals[place], options.firsts[place]) for place in places]
    if test.search and not is_same.any():
        low, high = finite_range(model, test)
        rounded = (f(interval * parts) / parts for parts in (1, 12) for f in (np.floor, np.ceil))
        lowest = np.fmax(low, first)
        pairs += [(years, first) for years in (high, *rounded) if lowest <= years <= high]
    return np.array(pairs)
