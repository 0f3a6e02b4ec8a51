"""How many plans each part of a search may try. Time is never measured, so results can be repeated.

Budgets grow with the number of tests. For a slow model they shrink as the root of a plan's
effort, so that one 100 times slower takes 10 times as long.
"""

import math

import numpy as np

from dormant.costs.function import CostFunction
from dormant.costs.terms import Terms
from dormant.model.planning.plan import Floats
from dormant.optim.space import Space
from dormant.optim.trials import Trials
from dormant.studies.optimize.archive import plans_of

MOST_PROOF_PLANS = 250_000
FEW_CALENDAR_PLANS = 500  # so few are all tried at once, with no descent
_BRIEF_DESCENT = 100  # plans for each test
_PROOF_PLANS = 50_000  # of plans whose effort is `_SLOW`
_SLOW = 350.0  # the effort from which proofs shrink
_MIDDLING = 200.0  # that from which the search for a single aim does
_QUICK = 80.0  # and that from which the other budgets do
_MOST_PLANS = 140_000
_MOST_GROWTH, _MOST_GROWN = 4, 100_000  # of a budget for plans that are quicker still
HOPELESS = 0.5  # an excess over a limit that a search will hardly close


def for_brief_descent(cost: CostFunction) -> int:
    """For a descent of the calendar that starts near its end, or that a proof will follow."""
    return _BRIEF_DESCENT * len(cost.tests)


def for_descent(cost: CostFunction, row: Floats, terms: Terms) -> int:
    """For a full descent of the calendar near this plan. First dates take longer to fit."""
    tests = len(cost.tests)
    budget = (500 if cost.model.start else 80) * tests * min(tests, 7)
    budget *= 1 if terms.max_spending_in_year is None else 2
    return _shrunk(budget, _effort(cost, row[None]), _QUICK)


def for_search(cost: CostFunction, space: Space, leader: Trials, terms: Terms, alone: bool) -> int:
    """For the methods and the polish together, near the leader, whose point is a plan's row.

    Each round of a test makes a basin, so many rounds take longer. So do limits, and the sharp,
    narrow basins of seasons and worst years. Where months or a renewal decide, the calendar has
    done most of the work. An aim that has a search `alone` tries more plans along a limit, if they
    are quick to price.
    """
    tests, model = [cost.model.tests[name] for name in cost.tests], cost.model
    weights = [0.4 if test.months or test.renews or test.choices else 1 for test in tests]
    budget = 1500 * sum(weights) * min(len(tests), 7 - 3 * bool(model.start))
    if terms.needs_extremes or (model.objective.measure == "flood" and not model.start):
        budget *= 2
    elif terms.limits:
        budget *= 1.5
    if len(space.free) > 1:
        budget *= np.clip((model.service_life / leader.points[0, space.free]).sum() / 100, 1, 2)
    effort = _effort(cost, leader.points)
    if leader.excess[0] > HOPELESS:
        budget /= 4
    elif alone and terms.limits and len(space) > 1:
        growth = min((_SLOW if terms.needs_extremes else _QUICK) / effort, _MOST_GROWTH)
        budget = max(budget, min(budget * growth, _MOST_GROWN))
    return _shrunk(int(min(budget, _MOST_PLANS)), effort, _MIDDLING if alone else _QUICK)


def for_proof(cost: CostFunction, rows: Floats) -> int:
    """How many calendar plans like these may be tried."""
    effort = _effort(cost, rows)
    return _shrunk(int(_PROOF_PLANS * max(_SLOW / effort, 1)), effort, _SLOW)


def _effort(cost: CostFunction, rows: Floats) -> float:
    return max(float(cost.effort(plans_of(cost, rows)).mean()), 1.0)


def _shrunk(budget: int, effort: float, full: float) -> int:
    return int(budget / math.sqrt(max(effort / full, 1)))
