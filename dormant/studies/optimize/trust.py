"""How far can a recommended plan be trusted?"""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from dormant.costs.assessment import Assessment
from dormant.costs.function import CostFunction
from dormant.model.checks.components import component_faults
from dormant.model.plan import Floats
from dormant.model.result import NOT_IN_JSON, Result
from dormant.model.roots import roots
from dormant.model.tree import under
from dormant.studies.sensitivity import BEYOND, IntervalScan

WITHIN = 0.01
_FINE_STEPS = 64


@dataclass(frozen=True)
class Leeway:
    """Every allowed interval from `shortest` to `longest` costs at most 1% more, and meets the
    limits that the plan meets. What stops each end is "cost", "limit" or "range".
    """

    shortest: float
    longest: float
    below: str
    above: str


@dataclass(frozen=True)
class Trust(Result):
    """`ranges` move one searched test at a time.

    `as_coverage` is the same plan with the `detection` of the components `reread` taken as
    `coverage`; None where that changes none. Those `kept` have imperfect tests, but refuse it.
    """

    ranges: dict[str, Leeway]
    as_coverage: Assessment | None
    reread: tuple[str, ...]
    kept: tuple[str, ...]
    assessment: Assessment = field(metadata=NOT_IN_JSON, repr=False, compare=False)


def trust(plan: Assessment, ranges: bool = True) -> Trust:
    model = plan.model
    used = set(under(model.events, *roots(model)))
    partial = {
        name: replace(c, detection={}, coverage=c.detection)
        for name, c in model.components.items()
        if name in used and c.detection and min(c.tests.values(), default=1) < 1
    }
    reread = {name: c for name, c in partial.items() if not any(component_faults(c, None, ()))}
    cautious = None
    if reread:
        changed = replace(model, components={**model.components, **reread})
        cautious = CostFunction(changed, plan.terms).assess(plan.plan)
    return Trust(
        ranges={test: _leeway(plan, test) for test in model.searched if ranges},
        as_coverage=cautious,
        reread=tuple(reread),
        kept=tuple(name for name in partial if name not in reread),
        assessment=plan,
    )


def _leeway(plan: Assessment, test: str) -> Leeway:
    line, entry = IntervalScan(plan.model, plan.plan, test, plan.terms), plan.model.tests[test]
    start, dearest = plan.plan[test], plan.cost.total * (1 + WITHIN)
    excess = line.prices(np.array([start])).excess[0] if not plan.feasible else 0.0

    def holds(intervals: Floats) -> NDArray[np.bool_]:
        prices = line.prices(intervals)
        return (prices.total <= dearest) & (prices.excess <= excess)

    def edge(end: float, side: int) -> tuple[float, str]:
        reached, beyond = start, None
        if entry.choices:
            for choice in sorted(set(entry.choices))[::side]:
                if (choice - start) * side > 0 and beyond is None:
                    if holds(np.array([choice]))[0]:
                        reached = choice
                    else:
                        beyond = choice
        elif (end - start) * side > 0:
            reached = line.reach(holds, start, end, _FINE_STEPS)
            beyond = None if reached == end else reached * (1 + side * BEYOND)
        if beyond is None:
            return reached, "range"
        return reached, "limit" if line.prices(np.array([beyond])).excess[0] > excess else "cost"

    assert entry.bounds
    (shortest, below), (longest, above) = map(edge, entry.bounds, (-1, 1))
    return Leeway(shortest, longest, below, above)
