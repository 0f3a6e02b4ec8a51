"""What a plan's rounds cost, and how they keep the rules. None of it needs the evaluator."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dormant.availability.compile.timetables import compiled_rules
from dormant.availability.evaluator import joined
from dormant.costs.compliance import Rule
from dormant.model.model import Model
from dormant.model.planning.plan import Floats, Plans
from dormant.model.values.quantities import SAME_INSTANT

_AT_ONCE = 2_000_000  # rounds, over all the plans of a batch


@dataclass(frozen=True)
class Outlay:
    """For each plan: the discounted cost of its `tests`, and its undiscounted `spending` a year.

    `spending_in_year` is that of the dearest year, if it was asked for. `overdue` has a column for
    each of `Accounts.required`: the share by which the plan's longest avoidable gap is too long.
    """

    tests: Floats
    spending: Floats
    spending_in_year: Floats | None
    overdue: Floats


class Accounts:
    """Prices the rounds of one model's plans. Only the `moving` tests may differ in a batch."""

    def __init__(self, model: Model, moving: Iterable[str]) -> None:
        self.model, self._rules, names = model, compiled_rules(model), set(moving)
        self._moves = [name in names for name in model.tests]
        self._prices = [test.cost for test in model.tests.values()]
        self._by_rate = not model.pays_for_rounds
        self.required = [Rule(model, name) for name, test in model.tests.items() if test.required]

    def outlay(self, plans: Plans, in_year: bool = False) -> Outlay:
        plans = plans.remembering()
        if len(plans) > 1 and (in_year or self.required):
            size = int(_AT_ONCE / (self._rules.rough_counts(plans).max(axis=0).sum() + 1)) + 1
            if size < len(plans):
                starts = range(0, len(plans), size)
                return joined([self.outlay(plans[i : i + size], in_year) for i in starts])
        return self._outlay(plans, in_year)

    def by_test(self, plans: Plans) -> tuple[Floats, Floats]:
        """A column for each test: its cost over the life, discounted and not."""
        life, decay = self.model.service_life, self.model.decay
        if self._by_rate:
            paid = self._prices * (life / plans.intervals)
            return paid, paid
        even = self._rules.all_even(plans)
        counts, weights = even.count.copy(), even.count.copy()
        if decay:
            weights = np.exp(-decay * even.first) * np.expm1(-decay * even.step * counts)
            weights /= np.expm1(-decay * even.step)
        for column in range(len(self._prices)):
            if not self._rules.is_even(plans, column):
                times = self._times(plans, column)
                counts[:, column] = np.isfinite(times).sum(axis=1)
                weights[:, column] = (
                    _in_order(np.exp(-decay * times)) if decay else counts[:, column]
                )
        return self._prices * weights, self._prices * counts

    def by_year(self, plans: Plans) -> Floats:
        """The undiscounted cost of tests in each year from time 0; the last may be a part."""
        life = self.model.service_life
        years = max(math.ceil(life - SAME_INSTANT), 1)
        if self._by_rate:
            spending = _in_order(self.by_test(plans)[1]) / life
            return np.outer(spending, np.minimum(life - np.arange(years), 1))
        spent = np.zeros((len(plans), years))
        for column, price in enumerate(self._prices):
            times = self._times(plans, column)
            cells = np.minimum(times + SAME_INSTANT, years).astype(int)
            cells += (years + 1) * np.arange(len(times))[:, None]
            counts = np.bincount(cells.ravel(), minlength=len(times) * (years + 1))
            spent += price * counts.reshape(-1, years + 1)[:, :years]
        return spent

    def gaps(self, plans: Plans, rule: Rule) -> tuple[Floats, Floats]:
        """Each plan's longest gap under a rule, and the longest that could have been shorter."""
        each = ([self._times(plans, *test) for test in copy] for copy in rule.copies)
        found = [rule.gaps(times, max(map(len, times))) for times in each]
        longest, avoidable = np.broadcast_to(np.max(found, axis=0), (2, len(plans)))
        return longest, avoidable

    def _outlay(self, plans: Plans, in_year: bool) -> Outlay:
        tests, paid = map(_in_order, self.by_test(plans))
        overdue = np.zeros((len(plans), len(self.required)))
        for column, rule in enumerate(self.required):
            gap = self.gaps(plans, rule)[1]
            overdue[:, column] = np.where(rule.allows(gap), 0.0, gap / rule.every - 1)
        dearest = self.by_year(plans).max(axis=1) if in_year else None
        return Outlay(tests, paid / self.model.service_life, dearest, overdue)

    def _times(self, plans: Plans, column: int, shift: float = 0.0) -> Floats:
        """One row, where the test is the same in all the plans."""
        listed = self._rules.listed if self._moves[column] else self._rules.listed_once
        return listed(plans, column, shift)


def _in_order(values: Floats) -> Floats:
    """Each row's sum, to the same last bit however many zeros fill the row up."""
    return np.cumsum(values, axis=1)[:, -1] if values.shape[1] else np.zeros(len(values))
