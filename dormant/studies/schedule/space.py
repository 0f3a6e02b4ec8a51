"""The schedules that a model allows: on which 1sts each test may fall, and how far apart.

A month is a place in the list of all the 1sts within the service life.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from dormant.costs.compliance import REQUIRED, Rule
from dormant.model.model import Model
from dormant.model.planning.dates import firsts_of_months
from dormant.model.planning.plan import Floats, Plan, Plans, stacked
from dormant.model.planning.rounds import RoundRules, round_times, staggered
from dormant.model.values.planning_kinds import NEVER
from dormant.model.values.quantities import SAME_INSTANT

Rounds = tuple[int, ...]
"""The months of one test's rounds, rising."""
Draft = tuple[Rounds, ...]
"""A schedule as the search holds it: the rounds of each scheduled test."""
RANGE = "search:"
"""Before a test's name, it names the upper end of that test's range among the limits."""


def ranges(model: Model) -> dict[str, tuple[float, float]]:
    """The tests that get dates of their own, each with its shortest and longest gap in years."""
    given = {name: test.search or test.reschedule for name, test in model.tests.items()}
    in_turn = staggered(model)
    return {
        name: ends
        for name, ends in given.items()
        if ends and ends[1] > 1 / 12 - SAME_INSTANT and name not in in_turn
    }


def rules_of(model: Model) -> dict[str, Rule]:
    """Every bound on a gap, by its name among the limits: `required`, and ranges' upper ends."""
    rules = {REQUIRED + name: Rule(model, name) for name, t in model.tests.items() if t.required}
    for name, (_, longest) in ranges(model).items():
        rule = Rule(model, name, longest)
        if longest < model.service_life - rule.since:
            rules[RANGE + name] = rule
    return rules


@dataclass(frozen=True)
class ScheduledTest:
    """`allowed` are its months, and `spacing` the fewest months between two of its rounds."""

    name: str
    price: float
    allowed: Rounds
    spacing: int

    @cached_property
    def _nearest(self) -> list[int]:
        allowed = np.array(self.allowed)
        middles = (allowed[:-1] + allowed[1:]) / 2
        return allowed[np.searchsorted(middles, np.arange(allowed[-1] + 1))].tolist()

    def placed(self, wanted: Iterable[float]) -> Rounds:
        """Rounds in the allowed months nearest to these."""
        nearest, last = self._nearest, self.allowed[-1]
        return self.spaced(
            [nearest[round(m) if m > 0 else 0] if m < last else last for m in wanted]
        )

    def spaced(self, months: Iterable[int]) -> Rounds:
        """These allowed months in order. One that comes too soon waits a little, or is dropped."""
        kept, free = [], 0
        for month in sorted(months):
            if month < free:
                i = bisect_left(self.allowed, free)
                if i == len(self.allowed) or free - month > self.spacing / 2 + 1:
                    continue
                month = self.allowed[i]
            kept.append(month)
            free = month + self.spacing
        return tuple(kept)


@dataclass(frozen=True)
class Deadlines:
    """What the rules on one test ask of the scheduled tests that serve them, its own first.

    After a round in month m, the next must come by month `latest[m]`; the first by `latest[-1]`.
    Where that is beyond the last month, no further round is needed.
    """

    servers: tuple[int, ...]
    latest: Sequence[int]


class ScheduleSpace:
    """The schedules of one model. Tests that are not scheduled keep what `base` gives them.

    `rules` are those of `rules_of` that are to be kept; by default, all.
    """

    def __init__(self, model: Model, base: Plan, rules: Collection[str] | None = None) -> None:
        self.model, self.base = model, base
        self.times = np.array(firsts_of_months(model.start, model.service_life))
        self.count = len(self.times)
        self.tests = [self._test(name, low) for name, (low, _) in ranges(model).items()]
        self.names = [test.name for test in self.tests]
        self.rules = {k: rule for k, rule in rules_of(model).items() if rules is None or k in rules}
        self._idle = stacked(model, [base.with_dates(dict.fromkeys(self.names, ()))])
        self._columns = [list(model.tests).index(name) for name in self.names]
        tightest = {r.test: r for r in sorted(self.rules.values(), key=lambda r: -r.every)}
        found = (self._deadlines(rule) for rule in tightest.values())
        self.deadlines = sorted((d for d in found if d.servers), key=lambda d: len(d.servers))

    def plan(self, draft: Draft) -> Plan:
        rounds = (self.times[list(months)] for months in draft)
        return self.base.with_dates(dict(zip(self.names, rounds, strict=True)))

    def plans(self, drafts: Sequence[Draft]) -> Plans:
        dates = []
        for rows in zip(*drafts, strict=True):
            sizes = np.fromiter(map(len, rows), int, len(rows))
            months = np.full((len(rows), max(sizes.max(), 1)), self.count)
            months[np.arange(months.shape[1]) < sizes[:, None]] = list(chain.from_iterable(rows))
            dates.append(months)
        return self.plans_at(dates)

    def plans_at(self, months: Sequence[np.ndarray]) -> Plans:
        """From a matrix for each test, whose rows are filled up with `count`."""
        times, idle = np.append(self.times, NEVER), self._idle[np.zeros(len(months[0]), int)]
        dates = {column: times[each] for column, each in zip(self._columns, months, strict=True)}
        return Plans(idle.intervals, idle.first, {**idle.dates, **dates})

    def nearest(self, plan: Plan) -> Draft:
        """The schedule most like a plan. One that is a schedule already comes back as it is."""
        draft = []
        for test in self.tests:
            times = round_times(self.model, plan, test.name)
            draft.append(test.placed(12 * (times - self.times[0])) if test.allowed else ())
        return self.mended(tuple(draft))

    def densest(self) -> Draft:
        return self.mended(tuple(test.spaced(test.allowed) for test in self.tests))

    def mended(self, draft: Draft, adding: bool = False) -> Draft:
        """The schedule with late rounds brought forward, or with rounds added, to keep the rules.

        A gap that no round can close is left as it is.
        """
        for deadlines in self.deadlines:
            own, *others = deadlines.servers
            helping = sorted(chain.from_iterable(draft[i] for i in others))
            rounds = self._in_time(self.tests[own], draft[own], helping, deadlines.latest, adding)
            if rounds != draft[own]:
                draft = (*draft[:own], rounds, *draft[own + 1 :])
        return draft

    def _in_time(
        self,
        test: ScheduledTest,
        rounds: Rounds,
        helping: list[int],
        latest: Sequence[int],
        adding: bool,
    ) -> Rounds:
        own, help_, end = [*rounds, self.count], [*helping, self.count], self.count
        kept, last, free, i, j = [], -1, 0, 0, 0
        while True:
            month, due = own[i], latest[last]
            if help_[j] <= month and help_[j] <= due and help_[j] < end:
                last, j = help_[j], j + 1
                continue
            if month > due:
                place = bisect_right(test.allowed, due) - 1
                if place >= 0 and test.allowed[place] >= max(free, last + 1):
                    sooner = test.allowed[place]
                    is_moved = month - sooner < test.spacing or (
                        not adding and month - sooner < sooner - last
                    )
                    i += is_moved and month < end
                    kept.append(sooner)
                    last, free = sooner, sooner + test.spacing
                    continue
                if help_[j] < month:
                    last, j = help_[j], j + 1
                    continue
                place = bisect_left(test.allowed, max(free, last + 1))
                if place < len(test.allowed) and test.allowed[place] < month:
                    month = test.allowed[place]
                    i -= own[i] - month >= test.spacing or own[i] == end
            if month == end:
                return tuple(kept)
            kept.append(month)
            last, free, i = month, month + test.spacing, i + 1

    def _test(self, name: str, shortest: float) -> ScheduledTest:
        """A schedule that is being planned again keeps its distance from its own past dates."""
        model, test = self.model, self.model.tests[name]
        spacing = max(math.ceil(12 * (shortest - SAME_INSTANT)), 1)
        times = firsts_of_months(model.start, model.service_life, test.months)
        months = np.searchsorted(self.times, np.array(times) - SAME_INSTANT).tolist()
        past = [time for time in map(model.time_of, test.dates or ()) if time < -SAME_INSTANT]
        if past and months:
            done = math.floor(12 * (max(past) - self.times[0] + SAME_INSTANT))
            months = [month for month in months if month >= done + spacing]
        return ScheduledTest(name, test.cost, tuple(months), spacing)

    def _deadlines(self, rule: Rule) -> Deadlines:
        servers = [i for i, t in enumerate(self.tests) if t.name in rule.tests and t.allowed]
        servers.sort(key=lambda i: (self.names[i] != rule.test, self.tests[i].price))
        rules, begins = RoundRules(self.model), np.append(self.times, rule.since)
        latest = np.full(len(begins), NEVER)
        for copy in rule.copies:
            fixed = np.hstack([rules.listed(self._idle, *turn)[0] for turn in copy])
            latest = np.minimum(latest, _reach(rule, begins, np.sort(fixed[fixed < NEVER])))
        ends = np.append(self.times, self.model.service_life)
        months = np.searchsorted(ends, latest + SAME_INSTANT) - 1
        return Deadlines(tuple(servers), months.tolist())


def _reach(rule: Rule, begins: Floats, fixed: Floats) -> Floats:
    """How long a rule is kept after each of these times, by the fixed rounds alone."""
    own = rule.due_after(fixed)
    breaks = np.append(np.flatnonzero(fixed[1:] > own[:-1] + SAME_INSTANT), len(fixed) - 1)
    due = rule.due_after(begins)
    if not len(fixed):
        return due
    last = np.searchsorted(fixed, due + SAME_INSTANT) - 1
    return np.where(last < 0, due, np.maximum(due, own[breaks[np.searchsorted(breaks, last)]]))
