"""The best schedule of one test that leaves no trace of the rounds before: a shortest path.

After a round that finds every failure which it can find, and repairs it as old, all that follows is
the same whatever came before. So what a last round in month b adds to a schedule depends only on
the round a before it, and is the total of the schedule (a, b) less that of (a). The same holds
for the risk.
"""

import numpy as np
from numpy.typing import NDArray

from dormant.costs.terms import Terms
from dormant.model.planning.plan import Floats
from dormant.studies.schedule.enumeration import MOST_MONTHS, successors
from dormant.studies.schedule.pricing import Pricer
from dormant.studies.schedule.space import Draft, ScheduleSpace

_TOTAL, _FAILURE, _TESTS, _UPKEEP, _AVERAGE, _YEARLY = range(6)
_RISK_LIMITS = {"max_average": _AVERAGE, "max_yearly": _YEARLY}
_BATCH = 4000
_ACCURACY = 1e-7  # of a sum of steps, as a share of the total with no round at all


def applies(space: ScheduleSpace) -> bool:
    """Whether one test is scheduled, and each of its rounds leaves no trace of those before."""
    if len(space.tests) != 1 or len(space.tests[0].allowed) > MOST_MONTHS:
        return False
    model, test = space.model, space.tests[0]
    renewed = model.tests[test.name].renews
    for name, part in model.components.items():
        if part.outage.get(test.name, 0) > test.spacing / 12:
            return False
        if name in renewed:
            is_reset = not part.replace
        elif test.name in part.tests:
            finds_all = bool(part.coverage) or part.tests[test.name] == 1
            waits = part.replace and (part.replace.at_test or part.replace.above is not None)
            remembers = part.stages or part.repair_time or waits
            is_reset = finds_all and not remembers and (part.repair != "as_new" or bool(part.rate))
        else:
            is_reset = True
        if not is_reset:
            return False
    return True


def solve(pricer: Pricer, most: int) -> float:
    """Price the best paths, and give a total below which no schedule keeps the limits.

    It is minus infinity if more than `most` schedules would have to be priced to know.
    """
    steps = _Steps(pricer)
    if not steps.measure(most, prune=_more_rounds_never_harm(pricer.space)):
        return -np.inf
    least, draft = steps.best_path()
    if least == np.inf:
        return -np.inf
    pricer.figures([draft])
    error = _ACCURACY * steps.none[_TOTAL]
    is_solved = pricer.best.is_feasible and pricer.best.total <= least + error
    if is_solved or not steps.measure(most, prune=False):
        return float(least + error)
    # A limit binds. Each number of rounds has its least total, its least risk and its spending.
    totals, drafts = steps.best_paths(_TOTAL)
    outlay = pricer.cost.outlay(pricer.space.plans(drafts))
    if pricer.terms.max_spending is not None:
        totals[pricer.cost.excesses(outlay, pricer.terms)["max_spending"] > 0] = np.inf
    for key, limit in pricer.terms.limits.items():
        if key in _RISK_LIMITS:
            risks, safest = steps.best_paths(_RISK_LIMITS[key])
            drafts += safest
            totals[risks > limit * (1 + _ACCURACY)] = np.inf
    pricer.figures(drafts)
    return float(totals.min() + error)


def _more_rounds_never_harm(space: ScheduleSpace) -> bool:
    """Whether what a round saves in failure can only grow as the next one comes later."""
    model = space.model
    is_coherent = not any(event.not_ or event.xor for event in model.events.values())
    return is_coherent and not model.tests[space.names[0]].renews


class _Steps:
    """What each round adds to each figure, by the round before. Place 0 is the start."""

    def __init__(self, pricer: Pricer) -> None:
        self._pricer, space = pricer, pricer.space
        self._months = np.array([-1, *space.tests[0].allowed])
        nexts = successors(space, 0)
        self._may = np.array([np.isin(self._months, later) for later in nexts.values()])
        self._may_end = np.array([space.count in later for later in nexts.values()])
        self._alone = self._figures(np.where(self._months < 0, space.count, self._months)[:, None])
        self.none = self._alone[0]
        self._adds = np.full((*self._may.shape, len(self.none)), np.inf)
        self._adds[0, self._may[0]] = (self._alone - self.none)[self._may[0]]

    def measure(self, most: int, prune: bool) -> bool:
        """Price the pairs of rounds, near ones first, unless they are more than `most`.

        With `prune`, a gap is priced no further once a round in its middle pays for itself.
        """
        size = len(self._months)
        if not prune and self._may.sum() > most:
            return False
        rows, reach = np.arange(1, size), 1
        while len(rows := rows[rows + reach < size]):
            width = max(min(_BATCH // len(rows), reach // 4), 2)
            a, b = np.repeat(rows, width), (rows[:, None] + reach + np.arange(width)).ravel()
            a, b = a[b < size], b[b < size]
            wanted = self._may[a, b] & np.isinf(self._adds[a, b, _TOTAL])
            a, b, reach = a[wanted], b[wanted], reach + width
            if (most := most - len(a)) < 0:
                return False
            if len(a):
                pairs = self._months[np.column_stack([a, b])]
                self._adds[a, b] = self._figures(pairs) - self._alone[a]
            if prune:
                rows = np.setdiff1d(rows, a[self._is_too_long(a, b)])
        return True

    def best_path(self) -> tuple[float, Draft]:
        """The least total with any number of rounds, and the schedule that has it."""
        reached, before = np.full(len(self._months), self.none[_TOTAL]), [0]
        for place in range(1, len(reached)):
            sums = reached[:place] + self._adds[:place, place, _TOTAL]
            reached[place] = sums.min()
            before.append(int(sums.argmin()))
        ended = np.where(self._may_end, reached, np.inf)
        path = [int(ended.argmin())]
        while path[-1]:
            path.append(before[path[-1]])
        return float(ended.min()), self._draft(path)

    def best_paths(self, figure: int) -> tuple[Floats, list[Draft]]:
        """For 0, 1, 2, ... rounds: the least of a figure, and the schedule that has it."""
        adds = np.ascontiguousarray(self._adds[:, :, figure].T)
        reached = np.where(self._months < 0, self.none[figure], np.inf)
        least, drafts, before = [], list[Draft](), list[NDArray[np.intp]]()
        while np.isfinite(reached).any():
            ended = np.where(self._may_end, reached, np.inf)
            path = [int(ended.argmin())]
            for places in reversed(before):
                path.append(places[path[-1]])
            least.append(ended.min())
            drafts.append(self._draft(path) if least[-1] < np.inf else ((),))
            first = len(before)  # so many rounds end at this place or a later one
            sums = adds[first:, first:] + reached[first:]
            before.append(np.pad(sums.argmin(axis=1) + first, (first, 0)))
            reached = np.pad(sums.min(axis=1), (first, 0), constant_values=np.inf)
            self._pricer.tick(0)
        return np.array(least), drafts

    def _draft(self, path: list[int]) -> Draft:
        """From places that run backwards, and end at the start."""
        return (tuple(self._months[path[-2::-1]].tolist()),)

    def _is_too_long(self, a: NDArray[np.intp], b: NDArray[np.intp]) -> NDArray[np.bool_]:
        """The round in the middle costs its price, and at most all the upkeep of (a, middle)."""
        middle = (a + b) // 2
        first, second = self._adds[a, middle], self._adds[middle, b]
        saved = self._adds[a, b, _FAILURE] - first[:, _FAILURE] - second[:, _FAILURE]
        return saved > first[:, _TESTS] + first[:, _UPKEEP] + self._alone[a, _UPKEEP]

    def _figures(self, months: NDArray[np.intp]) -> Floats:
        pricer, terms = self._pricer, self._pricer.terms
        pricer.tick(len(months))
        found = pricer.cost.measure(plans := pricer.space.plans_at([months]), extremes=False)
        prices = pricer.cost.price(plans, found, Terms(terms.failure_cost, terms.demands))
        yearly = found.average if found.yearly is None else found.yearly
        money = (prices.total, prices.failure, prices.tests, prices.upkeep)
        return np.column_stack([*money, found.average, yearly])
