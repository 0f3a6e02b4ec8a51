"""One plan for each dam, at the least cost within a total: the multiple-choice knapsack problem.

The steps along each dam's lower convex hull give the price of money at the margin, and with it a
bound that rules out most plans. HiGHS then chooses exactly among those that are left.
"""

import ctypes
import math
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dormant.model.planning.plan import Floats

ROUNDING = 1e-12
"""A sum that passes the total by no more than this share of it is within the total."""
_SCALE = 1e4  # HiGHS works to absolute tolerances, so its figures are brought to this size
_MOST_NODES = 200_000
_TRIES = 6

Picks = NDArray[np.intp]


@dataclass(frozen=True)
class Menu:
    """One dam's plans, by rising `spending` and falling `cost`."""

    spending: Floats
    cost: Floats


@dataclass(frozen=True)
class Steps:
    """Each takes one `dam` from plan `before` to `after`. The best value for money comes first."""

    dam: Picks
    before: Picks
    after: Picks
    extra: Floats
    saving: Floats


def spent(menus: Sequence[Menu], picks: Picks) -> float:
    return math.fsum(menu.spending[at] for menu, at in zip(menus, picks, strict=True))


def hull_steps(menus: Sequence[Menu]) -> Steps:
    """After any number of these steps from the first plans, no other choice is better value."""
    rows = []
    for dam, menu in enumerate(menus):
        x, y = menu.spending.tolist(), menu.cost.tolist()
        corners, slopes = [0], [math.inf]
        for at in range(1, len(x)):
            while (slope := (y[corners[-1]] - y[at]) / (x[at] - x[corners[-1]])) > slopes[-1]:
                del corners[-1], slopes[-1]
            corners.append(at)
            slopes.append(slope)
        steps = zip(slopes[1:], corners, corners[1:], strict=False)
        rows += [(-slope, dam, a, b, x[b] - x[a], y[a] - y[b]) for slope, a, b in steps]
    table = np.array(sorted(rows)).reshape(-1, 6).T
    dams, before, after = table[1:4].astype(np.intp)
    return Steps(dams, before, after, table[4], table[5])


def choose(menus: Sequence[Menu], total: float, steps: Steps) -> tuple[Picks, bool]:
    """Each dam's plan, and whether the choice is proven the cheapest.

    If even the first plans spend more than the total, they are what comes back.
    """
    picks, most = np.zeros(len(menus), dtype=np.intp), total * (1 + ROUNDING)
    room, price = most - spent(menus, picks), 0.0
    if room < 0:
        return picks, True
    for dam, before, after, extra, saving in zip(*vars(steps).values(), strict=True):
        if picks[dam] == before and extra <= room:
            picks[dam], room = after, room - extra
        elif not price:
            price = saving / extra
    if not price:
        return picks, True
    # A choice costs a constant, plus its plans' regrets, plus the price of the money left over.
    priced = [menu.cost + price * menu.spending for menu in menus]
    regrets = [values - values.min() for values in priced]
    gap = price * room + math.fsum(regret[at] for regret, at in zip(regrets, picks, strict=True))
    noise = 4 * np.finfo(float).eps * math.fsum(values.min() for values in priced)
    if gap <= noise:
        return picks, True
    rivals = [np.flatnonzero(regret <= gap + noise) for regret in regrets]
    with _without_output():
        found, proven = _solve(menus, rivals, picks, most, gap)
    costs = [math.fsum(m.cost[i] for m, i in zip(menus, p, strict=True)) for p in (found, picks)]
    return found if costs[0] < costs[1] else picks, proven


def _solve(
    menus: Sequence[Menu], rivals: Sequence[Picks], known: Picks, most: float, gap: float
) -> tuple[Picks, bool]:
    """The best of the rival plans. Like dams count as one, with a number for each of its plans."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    alike = defaultdict(list)
    for dam, menu in enumerate(menus):
        if len(rivals[dam]) > 1:
            alike[menu.spending.tobytes(), menu.cost.tobytes()].append(dam)
    if not (groups := list(alike.values())):
        return known, True
    columns = [(row, dams[0], at) for row, dams in enumerate(groups) for at in rivals[dams[0]]]
    rows, counts = np.array([row for row, _, _ in columns]), np.array(list(map(len, groups)))
    base = np.array([plans[0] for plans in rivals])
    extra = np.array([menus[d].spending[at] - menus[d].spending[base[d]] for _, d, at in columns])
    cost = np.array([menus[d].cost[at] - menus[d].cost[base[d]] for _, d, at in columns])
    one_each = csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))))
    room, unit = most - spent(menus, base), extra.max() / _SCALE
    for attempt in range(_TRIES):
        solved = milp(
            cost * (_SCALE / max(gap, -cost.min() / _SCALE)),
            integrality=np.ones(len(rows)),
            bounds=Bounds(0, counts[rows]),
            constraints=[
                LinearConstraint(one_each, counts, counts),
                LinearConstraint(extra / unit, ub=room / unit),
            ],
            options={"mip_rel_gap": 0, "presolve": False, "node_limit": _MOST_NODES},
        )
        if solved.x is None:
            break
        picks, taken = base.copy(), np.rint(solved.x).astype(int)
        plans = np.repeat([at for _, _, at in columns], taken)
        picks[[dam for dams in groups for dam in dams]] = plans
        if (over := spent(menus, picks) - most) <= 0:
            return picks, solved.status == 0
        room -= over + unit * 1e-6 * 10**attempt  # its tolerance let it spend a hair too much
    return known, False


@contextmanager
def _without_output() -> Iterator[None]:
    """HiGHS prints lines of its own past Python, whatever it is told. They would spoil JSON."""
    flush = ctypes.CDLL(None if os.name == "posix" else "ucrtbase").fflush
    flush(None)
    with open(os.devnull, "wb") as nowhere:
        kept = os.dup(1)
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            flush(None)
            os.dup2(kept, 1)
            os.close(kept)
