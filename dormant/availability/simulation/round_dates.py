"""The dates of each test's rounds, in the service life and before it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from dormant.availability.simulation.discounting import worth
from dormant.availability.simulation.downtimes import Floats
from dormant.availability.simulation.layout import Turns
from dormant.availability.simulation.rounds import Rounds, distinct
from dormant.model.model import Model
from dormant.model.planning.dates import time_of_year
from dormant.model.planning.plan import Plan
from dormant.model.values.quantities import SAME_INSTANT


@dataclass(frozen=True)
class RoundDates:
    """A plan as it falls on the units that take these turns."""

    model: Model
    plan: Plan
    turns: Turns = frozenset()

    def rounds(self, detection: Mapping[str, float]) -> Rounds:
        """The rounds of these tests within the service life."""
        return Rounds.of([(self.dates(test), found) for test, found in detection.items()])

    def past_rounds(self, detection: Mapping[str, float], age: float) -> Rounds:
        """The rounds of these tests that a unit of this age met before the service life."""
        return Rounds.of([(self._past(test, age), found) for test, found in detection.items()])

    def renewals(self, component: str) -> list[float]:
        """When tests give a component new units."""
        tests = [name for name, test in self.model.tests.items() if component in test.renews]
        return [float(time) for test in tests for time in self.dates(test)]

    def cost_of_rounds(self) -> float:
        """The discounted price of all the rounds that are done."""
        prices = {name: test.cost for name, test in self.model.tests.items()}
        return sum(x * float(worth(self.model, self.dates(t)).sum()) for t, x in prices.items())

    def dates(self, test: str) -> Floats:
        """When a test is done within the service life. Copies' rounds at one instant are one."""
        if test in self.plan:
            ahead = [float(share) for name, share in self.turns if name == test] or [0.0]
            times = np.concatenate([self._regular(test, share) for share in ahead])
        else:
            times = np.array(self.plan.dates.get(test, self._listed(test)))
        times = times[(times >= self._earliest) & (times <= self.model.service_life - SAME_INSTANT)]
        return distinct(np.where(times < SAME_INSTANT, 0.0, times))

    @property
    def _earliest(self) -> float:
        """Only with a start date may a round fall at time 0."""
        return -SAME_INSTANT if self.model.start else SAME_INSTANT

    def _listed(self, test: str) -> Floats:
        return np.array([self.model.time_of(when) for when in self.model.tests[test].dates or ()])

    def _known_past(self, name: str) -> list[float]:
        """The past rounds that the file dates."""
        last, listed = self.model.tests[name].last, self._listed(name)
        dated = [self.model.time_of(last)] if isinstance(last, date) else []
        return [*listed[listed < -SAME_INSTANT], *dated]

    def _past(self, name: str, age: float) -> Floats:
        test, times = self.model.tests[name], np.array(self._known_past(name))
        interval = test.past_interval or test.interval or math.inf
        if interval < math.inf and not isinstance(test.last, str):
            last = self.model.time_of(test.last) if test.last else 0.0
            times = np.append(times, last - interval * np.arange((last + age) / interval))
        return distinct(times[times > -age])

    def _regular(self, name: str, ahead: float) -> Floats:
        """One copy's rounds, the first of which is due this share of an interval early."""
        test, interval = self.model.tests[name], self.plan[name]
        if interval == math.inf:
            return np.empty(0)
        before = max(self._known_past(name), default=-math.inf)
        has_last = test.last is not None or before > -math.inf
        due = self.plan.first.get(name)
        if due is None and test.first is not None:
            due = self.model.time_of(test.first)
        if due is None:
            due = max(before + interval, 0.0) if has_last else interval
        due -= ahead * interval
        if due < self._earliest:
            due = 0.0 if has_last else due + interval
        if test.months:
            return np.array([*self._in_season(test.months, interval, due, before)])
        return due + interval * np.arange((self.model.service_life - due) / interval)

    def _in_season(
        self, months: tuple[int, ...], interval: float, due: float, before: float
    ) -> Iterator[float]:
        """Rounds that keep to these months. `before` is the round before the one now due."""
        offset, steps = time_of_year(self.model.start), 0

        def nearest_first(month: int, step: int) -> float:
            while month % 12 + 1 not in months:
                month += step
            return month / 12 - offset

        while (done := due + steps * interval) < self.model.service_life + 1:
            month = math.floor((done + offset + SAME_INSTANT) * 12)
            if month % 12 + 1 not in months:
                done = nearest_first(month, -1)
                if done < max(before + SAME_INSTANT, self._earliest):
                    done = nearest_first(month, 1)
                due, steps = done, 0
            yield done
            before, steps = done, steps + 1
