"""A test's `required` rule: which rounds serve it, and the gaps that they leave."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dormant.model.model import Model
from dormant.model.planning.dates import firsts_of_months
from dormant.model.planning.plan import Floats
from dormant.model.planning.rounds import past_rounds, staggered
from dormant.model.values.quantities import SAME_INSTANT

REQUIRED = "required:"
"""Before a test's name, it names that test's rule among the limits."""


@dataclass(frozen=True)
class Compliance:
    """How a plan keeps one test's rule.

    Attributes
    ----------
    test, every, source
        The test, the longest gap that its rule allows in years, and where the rule comes from.
    longest_gap
        In years, from the last past round to the end of the service life, for any copy.
    met
        Whether no gap is too long. Here every gap counts, even one that no plan could shorten.
    """

    test: str
    every: float
    source: str
    longest_gap: float
    met: bool


class Rule:
    """`tests` serve the rule, and `since` is when its first gap begins, in years.

    `copies` has, for each copy that has rounds of its own, each test's column and shift.
    With `every`, that gap binds in place of the test's own `required`.
    """

    def __init__(self, model: Model, test: str, every: float | None = None) -> None:
        required = model.tests[test].required
        self.test, self.source = test, ""
        if every is None:
            assert required
            every, self.source = required.every, required.source
        self.every = every
        self.tests = [n for n, t in model.tests.items() if n == test or test in t.counts_as]
        past = [time for name in self.tests for time in past_rounds(model, name)[-1:].tolist()]
        self.last_done = max(past, default=None)
        self.since = max(past, default=model.time_of(model.built) if model.built else 0.0)
        self._life = model.service_life
        firsts = firsts_of_months(model.start, self._life, model.tests[test].months)
        self._firsts = np.append(firsts, np.inf)
        turns, columns = staggered(model), {name: i for i, name in enumerate(model.tests)}
        self.copies = {tuple((columns[name], 0.0) for name in self.tests)}
        for event in {event for name in self.tests for event in turns.get(name, ())}:
            count, taken = model.events[event].copies or 1, model.events[event].stagger
            self.copies |= {
                tuple((columns[name], j / count * (name in taken)) for name in self.tests)
                for j in range(count)
            }

    def allows(self, gap: Floats) -> NDArray[np.bool_]:
        return gap < self.every + SAME_INSTANT

    def due_after(self, times: Floats) -> Floats:
        """The latest time for the round that follows each of these, by the terms of `gaps`."""
        next_first = self._firsts[np.searchsorted(self._firsts, times + SAME_INSTANT)]
        chance = np.minimum(next_first, self._life)
        chance = np.where(chance - times > 1 / 12 + SAME_INSTANT, chance, 0.0)
        return np.maximum(times + self.every, chance)

    def gaps(self, rounds: Sequence[Floats], plans: int) -> tuple[Floats, Floats]:
        """From each test's rows of times: the longest gap, and the longest avoidable one.

        A gap is not avoidable if it ends at time 0, or is over a month with no 1st of an allowed
        month inside it.
        """
        columns = [np.array([[self.since, self._life]]), *rounds]
        times = np.hstack([np.broadcast_to(x, (plans, x.shape[1])) for x in columns])
        times = np.minimum(np.sort(times, axis=1), self._life)
        gaps = np.diff(times, axis=1)
        longest = gaps.max(axis=1)
        row, gap = np.nonzero(~self.allows(gaps))
        begin, end = times[row, gap], times[row, gap + 1]
        next_first = self._firsts[np.searchsorted(self._firsts, begin + SAME_INSTANT)]
        no_chance = (end - begin > 1 / 12 + SAME_INSTANT) & (next_first > end - SAME_INSTANT)
        forced = (end < SAME_INSTANT) | no_chance
        gaps[row[forced], gap[forced]] = 0.0
        return longest, gaps.max(axis=1)
