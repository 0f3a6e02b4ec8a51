"""How many plans each part of a search may try. No clock has a say, so results can be repeated.

Budgets grow with the number of tests. For a slow model they shrink as the root of a plan's
effort, so that one 100 times slower takes 10 times as long.
"""

import math

import numpy as np

from dormant.costs.function import CostFunction
from dormant.costs.terms import Terms
from dormant.model.plan import Floats
from dormant.optim.grid import Grid
from dormant.optim.polish import Budget
from dormant.optim.space import Space
from dormant.optim.trials import Trials

POLISHES = 2
MOST_PROOF_PLANS = 250_000
_PROOF_PLANS = 50_000  # of plans whose effort is `_QUICK`
_QUICK = 350.0  # the effort up to which budgets are given in full
_ROUNDS_PER_RESTART = 20  # of the searched tests together, in the service life
_MOST_RESTARTS = 9
_RESTART_SHARE = 3  # so many restarts try as many plans as the main pass
_MOST_POLISH = 140_000
_HOPELESS = 0.5  # an excess over a limit that no polish will close


def for_descent(cost: CostFunction, calendar: Grid) -> int:
    effort = _effort(cost, np.column_stack([np.geomspace(x[0], x[-1], 10) for x in calendar]))
    return _shrunk(40 * len(calendar) * min(len(calendar), 10), effort)


def for_run(cost: CostFunction, space: Space, leader: Trials, terms: Terms, sharing: int) -> int:
    """For one run of one method, which starts anywhere and ends near the leader.

    Several terms that are `sharing` a search split the budget of one between them: their runs
    only have to show the polish where to look.
    """
    budget = 300 * min(len(space), 30)
    if sharing > 1:
        budget = 2 * budget // sharing // (4 if leader.excess[0] > _HOPELESS else 1)
    elif terms.limits:
        budget *= 2
    anywhere = space.from_unit(np.linspace([0.05] * len(space), 0.95, 10))
    effort = (_effort(cost, anywhere) + 3 * _effort(cost, leader.points)) / 4
    return _shrunk(budget, effort)


def for_polish(
    cost: CostFunction, space: Space, leader: Trials, terms: Terms, alone: bool
) -> Budget:
    """For one of the `POLISHES`. Limits take longer, and sharp, narrow basins longer still.

    Seasons and extremes make such basins. Terms that are not `alone` have no restarts and save on
    slow plans, so that a table of classes stays quick.
    """
    free, restarts = len(space.free), 0
    main = 500 * free * min(len(space), 7)
    if terms.needs_extremes or cost.model.objective.measure == "flood":
        main *= 3
    elif terms.limits and alone:
        main += main // 2
    if leader.excess[0] > _HOPELESS:
        main //= 6
    elif alone and free > 1:  # each round of a test is a basin, a hair from the next
        rounds = (cost.model.service_life / leader.points[0, space.free]).sum()
        room = _RESTART_SHARE * (_MOST_POLISH / main - 1)
        restarts = int(max(min(rounds / _ROUNDS_PER_RESTART + free - 6, _MOST_RESTARTS, room), 0))
    main = _shrunk(min(main, _MOST_POLISH), _effort(cost, leader.points) * (1 if alone else 3))
    return Budget((main // _RESTART_SHARE,) * restarts, main)


def allow_proof(cost: CostFunction, rivals: Floats) -> bool:
    """Whether all these calendar plans may be tried."""
    effort = _effort(cost, rivals[:: len(rivals) // 100 + 1])
    return len(rivals) <= _shrunk(int(_PROOF_PLANS * max(_QUICK / effort, 1)), effort)


def _effort(cost: CostFunction, plans: Floats) -> float:
    return float(cost.effort(plans).mean())


def _shrunk(budget: int, effort: float) -> int:
    return int(budget / math.sqrt(max(effort / _QUICK, 1)))
