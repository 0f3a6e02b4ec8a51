"""A plan as work orders: each round with its date, its cost and the rules that it serves."""

import math
from dataclasses import dataclass
from datetime import date

from dormant.costs.assessment import Assessment
from dormant.costs.compliance import Compliance
from dormant.model.planning.rounds import past_rounds, round_times, staggered
from dormant.model.values.quantities import SAME_INSTANT


@dataclass(frozen=True)
class WorkOrder:
    """One round, at `time` years from the start. `day` is None in a model with no start.

    `copy` is empty but where copies take the test in turn. The first copy then bears the whole
    cost, as it does in the plan's spending. `number` counts the rounds since the equipment was
    built, so that it stays the same when the start moves on.
    """

    time: float
    day: date | None
    test: str
    copy: str
    number: int
    cost: float
    rules: tuple[Compliance, ...]


def work_orders(plan: Assessment, until: float = math.inf) -> list[WorkOrder]:
    """Every round of every test, by date: in the whole service life, or before year `until`."""
    model, turns, orders = plan.model, staggered(plan.model), []
    built = model.time_of(model.built) if model.built else 0.0
    for name, test in model.tests.items():
        rules = tuple(rule for rule in plan.compliance if rule.test in (name, *test.counts_as))
        done = int((past_rounds(model, name) > built + SAME_INSTANT).sum())
        copies = [
            (f"{event} {j + 1} of {count}", j, count)
            for event in turns.get(name, ())
            for count in [model.events[event].copies or 1]
            for j in range(count)
        ]
        for place, (copy, j, count) in enumerate(copies or [("", 0, 1)]):
            times = round_times(model, plan.plan, name, j, count)
            cost = 0.0 if place else test.cost
            orders += [
                WorkOrder(time, model.date_of(time), name, copy, number, cost, rules)
                for number, time in enumerate(times[times < until].tolist(), done + 1)
            ]
    return sorted(orders, key=lambda order: round(order.time, 8))
