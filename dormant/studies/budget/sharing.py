"""What a choice of plans is compared with: other totals, the next step, and equal shares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dormant.studies.budget.knapsack import ROUNDING, Picks, Steps
from dormant.studies.budget.plans import DamPlans
from dormant.studies.portfolio.figures import PlanFigures


@dataclass(frozen=True)
class Totals:
    """Sums over the dams, a year: `spending` on tests, the whole `cost`, and its `failure` part."""

    spending: float
    cost: float
    failure: float


@dataclass(frozen=True)
class EqualShares(Totals):
    """Each dam gets this `share` of what it spends today, and takes its best plan within that.

    The dams that are `short` cannot keep their limits on it. They take their leanest plan that
    does, so `spending` may then pass the total.
    """

    share: float
    short: tuple[str, ...]


@dataclass(frozen=True)
class NextStep:
    """The change at one dam that saves most for each unit of money that it needs.

    Its `plan` spends `extra` a year more than the chosen one, and lowers the cost a year by
    `saving`, with that spending paid. It needs a budget of `total`.
    """

    model: str
    extra: float
    saving: float
    total: float
    plan: PlanFigures


def totals_of(plans: Sequence[PlanFigures]) -> Totals:
    return _summed([(plan.spending, plan.cost_a_year, plan.failure_a_year) for plan in plans])


def totals_at(dams: Sequence[DamPlans], picks: Picks) -> Totals:
    pairs = zip(dams, picks, strict=True)
    return _summed([(d.menu.spending[at], d.menu.cost[at], d.failure[at]) for d, at in pairs])


def curve(dams: Sequence[DamPlans], steps: Steps, chosen: Totals) -> tuple[Totals, ...]:
    """The best choice after each of the steps, and the one that was made, by rising spending."""
    first = totals_at(dams, np.zeros(len(dams), dtype=np.intp))
    last = totals_at(dams, np.array([len(dam.plans) - 1 for dam in dams]))
    moves = zip(steps.dam, steps.before, steps.after, strict=True)
    failure = np.cumsum([dams[d].failure[b] - dams[d].failure[a] for d, a, b in moves])
    spending, saved = first.spending + np.cumsum(steps.extra), np.cumsum(steps.saving[::-1])[::-1]
    columns = (spending[:-1], last.cost + saved[1:], first.failure + failure[:-1])
    points = [first, *map(Totals, *(column.tolist() for column in columns)), last]
    others = [p for p in points if not math.isclose(p.spending, chosen.spending, rel_tol=ROUNDING)]
    return tuple(sorted([*others, chosen], key=lambda point: point.spending))


def next_step(
    names: Sequence[str], dams: Sequence[DamPlans], picks: Picks, spending: float
) -> NextStep | None:
    """None if every dam has its cheapest plan already."""
    found = []
    for place, (dam, at) in enumerate(zip(dams, picks, strict=True)):
        extra, change = (x[at + 1 :] - x[at] for x in (dam.menu.spending, dam.menu.cost))
        if len(extra):
            step = int(np.argmin(change / extra))
            found.append(
                (change[step] / extra[step], place, at + 1 + step, extra[step], change[step])
            )
    if not found:
        return None
    _, place, at, more, less = min(found)
    plan = dams[place].figures(at)
    return NextStep(names[place], float(more), float(-less), float(spending + more), plan)


def equal_shares(
    names: Sequence[str], dams: Sequence[DamPlans], total: float
) -> EqualShares | None:
    """None if nothing is spent today."""
    if not (today := math.fsum(dam.current.spending for dam in dams)):
        return None
    allowed = (dam.current.spending * (total / today) * (1 + ROUNDING) for dam in dams)
    pairs = zip(dams, allowed, strict=True)
    picks = np.array([np.searchsorted(dam.menu.spending, most, "right") - 1 for dam, most in pairs])
    short = tuple(name for name, at in zip(names, picks, strict=True) if at < 0)
    totals = totals_at(dams, np.maximum(picks, 0))
    return EqualShares(**vars(totals), share=total / today, short=short)


def _summed(rows: Sequence[tuple[float, float, float]]) -> Totals:
    return Totals(*map(math.fsum, zip(*rows, strict=True)))
