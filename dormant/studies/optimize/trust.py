"""How far can a recommended plan be trusted?"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from dormant.costs.assessment import Assessment
from dormant.costs.function import CostFunction
from dormant.model.checks.components import component_faults
from dormant.model.planning.dates import firsts_of_months
from dormant.model.planning.plan import Floats
from dormant.model.planning.rounds import round_times
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.model.roots import roots
from dormant.model.tree import under
from dormant.model.values.planning_kinds import NEVER
from dormant.model.values.quantities import SAME_INSTANT
from dormant.studies.optimize.allowed import finite_range, first_dates
from dormant.studies.optimize.workers import Workers
from dormant.studies.sensitivity import BEYOND, IntervalScan

WITHIN = 0.01
_FINE_STEPS = 64


@dataclass(frozen=True)
class Leeway:
    """How far one test may move while the plan costs at most 1% more, and keeps its limits.

    Attributes
    ----------
    shortest, longest : float
        Every allowed interval between these will do, in years. Infinity is never.
    below, above : str
        What stops each end: "cost", "limit" or "range".
    earliest, latest : float or None
        Where the search chooses the first round: every 1st of an allowed month between these
        times will do, with the planned interval.
    """

    shortest: float
    longest: float
    below: str
    above: str
    earliest: float | None = field(default=None, metadata=IF_SET)
    latest: float | None = field(default=None, metadata=IF_SET)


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


def trust(plan: Assessment, ranges: bool = True, workers: Workers | None = None) -> Trust:
    model = plan.model
    used = set(under(model.events, *roots(model)))
    imperfect = {
        name: replace(c, detection={}, coverage=c.detection)
        for name, c in model.components.items()
        if name in used and c.detection and min(c.tests.values(), default=1) < 1
    }
    reread = {name: c for name, c in imperfect.items() if not any(component_faults(c, None, ()))}
    cautious = None
    if reread:
        changed = replace(model, components={**model.components, **reread})
        cautious = CostFunction(changed, plan.terms).assess(plan.plan)
    tests, workers = model.searched if ranges else (), workers or Workers(1, None)
    leeways = workers.run([partial(_leeway, plan, test) for test in tests], len(tests), until=1)
    return Trust(
        ranges=dict(zip(tests, leeways, strict=True)),
        as_coverage=cautious,
        reread=tuple(reread),
        kept=tuple(name for name in imperfect if name not in reread),
        assessment=plan,
    )


def _leeway(plan: Assessment, test: str) -> Leeway:
    line, entry = IntervalScan(plan.model, plan.plan, test, plan.terms), plan.model.tests[test]
    start, dearest = plan.plan[test], plan.cost.total * (1 + WITHIN)
    excess = line.prices(np.array([start])).excess[0] if not plan.feasible else 0.0
    low, high = finite_range(plan.model, entry)
    has_never = entry.bounds is not None and entry.bounds[1] == NEVER

    def holds(intervals: Floats, firsts: Floats | None = None) -> NDArray[np.bool_]:
        prices = line.prices(intervals, firsts)
        return (prices.total <= dearest) & (prices.excess <= excess)

    def stop(beyond: float) -> str:
        return "limit" if line.prices(np.array([beyond])).excess[0] > excess else "cost"

    def edge(end: float, side: int) -> tuple[float, str]:
        """Walk through the choices; or else along the range, with never as a step beyond it."""
        reached, steps = start, sorted({*(entry.choices or [high] + [NEVER] * has_never)})[::side]
        if entry.search and start < NEVER and (end - start) * side > 0:
            reached = line.reach(holds, start, end, _FINE_STEPS)
            if reached != end:
                return reached, stop(reached * (1 + side * BEYOND))
        for step in steps:
            if step > reached if side > 0 else step < reached:
                if not holds(np.array([step]))[0]:
                    return reached, stop(step)
                reached = step
        if entry.search and start == NEVER and side < 0 and low < high:
            reached = line.reach(holds, high, low, _FINE_STEPS)
            if reached != low:
                return reached, stop(reached * (1 - BEYOND))
        return reached, "range"

    (shortest, below), (longest, above) = edge(low, -1), edge(high, 1)
    return Leeway(shortest, longest, below, above, *_first_dates(plan, test, holds))


def _first_dates(
    plan: Assessment, test: str, holds: Callable[[Floats, Floats], NDArray[np.bool_]]
) -> tuple[float | None, float | None]:
    """The earliest and the latest first round that will do, with all the 1sts between them."""
    model, interval, rounds = plan.model, plan.plan[test], round_times(plan.model, plan.plan, test)
    times = np.intersect1d(
        first_dates(model, test),
        firsts_of_months(model.start, model.service_life, model.tests[test].months),
    )
    if not len(times) or not len(rounds):
        return None, None
    times = times[times < interval + SAME_INSTANT]
    ends = []
    for outwards in (times[times < rounds[0]][::-1], times[times > rounds[0]]):
        reached = float(rounds[0])
        for some in np.split(outwards, range(_FINE_STEPS // 4, len(outwards), _FINE_STEPS)):
            good = (
                some[np.logical_and.accumulate(holds(np.full(len(some), interval), some))]
                if len(some)
                else some
            )
            reached = float(good[-1]) if len(good) else reached
            if len(good) < len(some):
                break
        ends.append(reached)
    return ends[0], ends[1]
