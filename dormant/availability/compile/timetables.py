"""A batch of plans as the kernel takes it: the test times of each timetable, in each plan."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dormant.model.model import Model
from dormant.model.planning.plan import Floats, Plans
from dormant.model.planning.rounds import RoundRules
from dormant.model.values.quantities import SAME_INSTANT

YEARLY = -1
"""In place of a test's index: a timetable with one round a year, whatever the plan."""


class Timetable(NamedTuple):
    """The rounds of one test, as one copy has them. See `RoundRules.even`."""

    test: int
    first: float = 0.0  # for a yearly one
    shift: float = 0.0
    division: int = 1


def compiled_rules(model: Model) -> RoundRules:
    """The model's rules for rounds, fit for thousands of plans."""
    return RoundRules(model, _place_in_months)


def _place_in_months(*arguments: Any) -> int:
    from dormant.availability.kernel.months import place

    return place(*arguments)


class Timetables:
    """The timetables of one program, of which only those that are `moving` differ in a batch."""

    def __init__(self, model: Model, timetables: Sequence[Timetable], moving: set[int]) -> None:
        self.rules, self._timetables, self._moving = compiled_rules(model), timetables, moving
        self._of_tests = [i for i, each in enumerate(timetables) if each.test != YEARLY]
        self._columns, self._shifts, self._divisions = (
            np.array([timetables[i][key] for i in self._of_tests], dtype=kind)
            for key, kind in ((0, int), (2, float), (3, int))
        )
        first = np.array([each.first if each.first >= SAME_INSTANT else 1.0 for each in timetables])
        count = np.maximum(np.floor(model.service_life - SAME_INSTANT - first) + 1, 0)
        self._yearly = np.column_stack([first, np.ones(len(first)), count])

    def times(self, plans: Plans) -> tuple[Floats, Floats]:
        """For each plan and timetable, (first, step, count); and the times that are listed.

        Where the step is 0, `first` is the place in that list at which the rounds begin.
        """
        table = np.empty((len(plans), *self._yearly.shape))
        table[:] = self._yearly
        even = self.rules.even(plans, self._columns, self._shifts, self._divisions)
        for key, values in enumerate((even.first, even.step, even.count)):
            table[:, self._of_tests, key] = values
        lists, place = [np.empty(0)], 0
        for i in self._of_tests:
            column, _, shift, _ = self._timetables[i]
            if not self.rules.is_even(plans, column):
                listed = self.rules.listed if column in self._moving else self.rules.listed_once
                times = listed(plans, column, shift)
                table[:, i, 0] = place + times.shape[1] * np.arange(len(times))
                table[:, i, 1], table[:, i, 2] = 0.0, np.isfinite(times).sum(axis=1)
                lists.append(times.ravel())
                place += times.size
        return table, np.concatenate(lists)
