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
_PROOF_PLANS = 50_000  # of plans whose effort is `_SLOW`
_SLOW = 350.0  # the effort from which proofs and descents shrink
_QUICK = 80.0  # and that from which the other budgets do
_MOST_PLANS = 140_000
_HOPELESS = 0.5  # an excess over a limit that no search will close


def for_descent(cost: CostFunction, row: Floats) -> int:
    """How many steps a descent of the calendar near this plan takes without a gain."""
    steps = min(3 * len(cost.tests), 16)
    return max(2, _shrunk(steps, _effort(cost, row[None]), _SLOW))


def for_search(cost: CostFunction, space: Space, leader: Trials, terms: Terms) -> int:
    """For the methods and the polish together, near the leader, whose point is a plan's row.

    Each round of a test makes a basin, so many rounds take longer. So do limits, and the sharp,
    narrow basins of seasons and worst years.
    """
    tests, free = len(space.axes), len(space.free)
    budget = 1500 * max(free, 1) * min(tests, 7) + 600 * len(space.dated)
    if terms.needs_extremes or cost.model.objective.measure == "flood":
        budget *= 2
    elif terms.limits:
        budget += budget // 2
    rounds = (cost.model.service_life / leader.points[0, space.free]).sum()
    budget = int(budget * np.clip(rounds / 100, 1, 2) if free > 1 else budget)
    if leader.excess[0] > _HOPELESS:
        budget //= 6
    return _shrunk(min(budget, _MOST_PLANS), _effort(cost, leader.points), _QUICK)


def for_proof(cost: CostFunction, rows: Floats) -> int:
    """How many calendar plans like these may be tried."""
    effort = _effort(cost, rows)
    return _shrunk(int(_PROOF_PLANS * max(_SLOW / effort, 1)), effort, _SLOW)


def _effort(cost: CostFunction, rows: Floats) -> float:
    return max(float(cost.effort(plans_of(cost, rows)).mean()), 1.0)


def _shrunk(budget: int, effort: float, full: float) -> int:
    return int(budget / math.sqrt(max(effort / full, 1)))
