"""How far can one test's interval move, the others as they are, before a condition first fails?

Averages and costs are rough in an interval: they have a cusp wherever a round meets one of
another test, and a cusp or a step at the end of the life. So a coarse walk finds a failure, and
the way to it is walked again in fine steps, and at the cusps, before the edge is narrowed down.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from dormant.costs.compliance import REQUIRED
from dormant.costs.function import CostFunction, Evaluation, Prices
from dormant.costs.terms import Terms
from dormant.model.model import Model
from dormant.model.planning.plan import Floats, Plan, Plans, stacked
from dormant.model.planning.rounds import RoundRules, round_times
from dormant.model.values.quantities import SAME_INSTANT

Condition = Callable[[Floats], NDArray[np.bool_]]
"""For each interval, whether it holds."""

BEYOND = 1e-7  # a share of the interval, to step over an edge
_COARSE = 8  # steps to double the interval
_ROUNDS_MET = 24  # of each other test: the later ones make shallow cusps, or the same again
_LAST_ROUNDS = 200  # one more round than so many changes little
_OUTAGES = 2  # the longest of the test's
_JUST = 4 * SAME_INSTANT
_WORK = 4_000_000  # rounds in all the plans of one fine walk
_PRECISION = 1e-9


class IntervalScan:
    """The plans that differ from one plan in one test's interval."""

    def __init__(self, model: Model, plan: Plan, test: str, terms: Terms) -> None:
        self.cost = CostFunction(model, terms, moving=[test])
        self._life, self._has_months = model.service_life, bool(model.tests[test].months)
        self._plan, self._column = stacked(model, [plan]), list(model.tests).index(test)
        # The rounds fall at whole intervals from this time.
        first = float(RoundRules(model).due(self._varied(np.array([self._life])))[0, self._column])
        if test not in plan.first and model.tests[test].first is None and first > 0:
            first -= self._life
        others = (round_times(model, plan, name) for name in model.tests if name != test)
        met = np.unique(np.concatenate([[], *(times[:_ROUNDS_MET] for times in others)]))
        # A last round costs most where it just takes place, or its outage just fits.
        outages = sorted({c.outage[test] for c in model.components.values() if test in c.outage})
        ends = self._life - np.array([_JUST, *outages[-_OUTAGES:]])
        self._met, self._ends = (
            np.outer(turns(model, test), times[times > first + SAME_INSTANT] - first).ravel()
            for times in (met, ends)
        )

    def measure(self, intervals: Floats, firsts: Floats | None = None) -> Evaluation:
        return self.cost.measure(self._varied(intervals, firsts))

    def prices(self, intervals: Floats, firsts: Floats | None = None) -> Prices:
        return self.cost.price(None, self.measure(intervals, firsts))

    def figures(self, limit: str, intervals: Floats) -> Floats:
        """For each interval, the figure that a limit bounds, or a rule's longest gap."""
        for rule in self.cost.accounts.required:
            if limit == REQUIRED + rule.test:
                return self.cost.accounts.gaps(self._varied(intervals), rule)[1]
        return getattr(self.measure(intervals), limit.removeprefix("max_"))

    def meets_limits(self, intervals: Floats) -> NDArray[np.bool_]:
        return self.prices(intervals).excess == 0

    def loads(self, intervals: Floats) -> Floats:
        """For each interval, the greatest of the limited figures as a share of its limit."""
        return 1 + np.max([*self.cost.excesses(self.measure(intervals)).values()], axis=0)

    def reach(self, holds: Condition, start: float, end: float, steps: int) -> float:
        """The interval nearest `end` up to which the condition always holds, as it does at `start`.

        `steps` is the most that one fine walk, over a factor of two, may take.
        """
        if not holds(np.array([start * (1 + math.copysign(BEYOND / 10, end - start))]))[0]:
            return start
        good, bad = _walk(holds, start, self._coarse(start, end, steps))
        while True:
            edge = bad or end
            back = max(edge / 2, start) if end > start else min(edge * 2, start)
            points = self._fine(back, edge, steps)
            found, failed = _walk(holds, start, points[points != start])
            if failed is None:
                break
            good, bad = found, failed
            if back == start or abs(math.log2(failed / edge)) < 0.5:
                break
        while bad is not None and abs(bad / good - 1) > _PRECISION:
            good, failed = _walk(holds, good, np.geomspace(good, bad, 10)[1:-1])
            bad = failed or bad
        return good

    def _varied(self, intervals: Floats, firsts: Floats | None = None) -> Plans:
        plans = self._plan[np.zeros(len(intervals), dtype=int)]
        plans.intervals[:, self._column] = intervals
        if firsts is not None:
            plans.first[:, self._column] = firsts
        return plans

    def _coarse(self, start: float, end: float, steps: int) -> Floats:
        """Long steps, and the deepest cusps: where an early round meets another, or the end."""
        low, high = sorted((start, end))
        most = _COARSE * steps // max(len(self._met), 1)
        counts = np.arange(1, np.clip(most, 1, _ROUNDS_MET) + 1)
        cusps = np.append(
            self._met[:, None] / counts, self._ends[:, None] / np.arange(1, _LAST_ROUNDS + 1)
        )
        cusps = cusps[(cusps > low) & (cusps < high)]
        points = np.unique([*steps_between(low, high, _COARSE), *cusps])
        return (points if start < end else points[::-1])[1:]

    def _fine(self, start: float, end: float, steps: int) -> Floats:
        low, high = sorted((start, end))
        steps = int(np.clip(_WORK * low / self._life, 8, steps))
        cusps = [*islice(_cusps(self._met, low, high), steps)]
        for mark in self._ends:
            cusps += islice(_cusps([mark], low, high), steps)
        if self._has_months:  # the rounds jump as an interval passes a whole number of months
            months = np.arange(math.ceil(12 * low), 12 * high)[:steps] / 12
            cusps += np.outer(months, [1 - BEYOND, 1, 1 + BEYOND]).ravel().tolist()
        points = np.unique([*steps_between(low, high, steps), *cusps]).clip(low, high)
        return points if start < end else points[::-1]


def turns(model: Model, test: str) -> list[int]:
    """1, and each number of copies that take the test in turn."""
    return sorted({1, *(e.copies or 1 for e in model.events.values() if test in e.stagger)})


def _cusps(marks: Iterable[float], low: float, high: float) -> Iterator[float]:
    """The intervals from `low` to `high` that go a whole number of times into a mark."""
    for mark in marks:
        for count in range(math.ceil(mark / high), math.floor(mark / low) + 1):
            yield mark / count


def steps_between(start: float, end: float, per_doubling: int) -> Floats:
    return np.geomspace(start, end, math.ceil(abs(math.log2(end / start)) * per_doubling) + 1)


def _walk(holds: Condition, good: float, points: Floats) -> tuple[float, float | None]:
    """The last point before the first that fails, and that one if any does."""
    done = 0
    while done < len(points):
        some = points[done : 2 * done + _COARSE]
        failing = np.flatnonzero(~holds(some))
        if failing.size:
            index = done + failing[0]
            return float(points[index - 1]) if index else good, float(points[index])
        done += len(some)
    return float(points[-1]) if len(points) else good, None
