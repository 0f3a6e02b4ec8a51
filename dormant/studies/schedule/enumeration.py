"""Every schedule of a small case."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import prod

from dormant.studies.schedule.pricing import Pricer
from dormant.studies.schedule.space import Rounds, ScheduleSpace

_BATCH = 2000
MOST_MONTHS = 2500
"""With more allowed months than this, a table of their pairs is too large to keep."""


def try_all(pricer: Pricer, most: int) -> bool:
    """Price every schedule that might keep the rules, if they are no more than `most`."""
    space = pricer.space
    if max(len(test.allowed) for test in space.tests) > MOST_MONTHS:
        return False
    nexts = [successors(space, i) for i in range(len(space.tests))]
    if not 0 < prod(_count(each, space.count) for each in nexts) <= most:
        return False
    drafts = product(*(_lists(each, space.count) for each in nexts))
    while batch := list(islice(drafts, _BATCH)):
        pricer.figures(batch)
    return True


def successors(space: ScheduleSpace, test: int) -> dict[int, Sequence[int]]:
    """For each of a test's months, those in which its next round may fall.

    The start is month -1, and the end of the life is month `space.count`. A rule counts here only
    where no other scheduled test can serve it.
    """
    own = space.tests[test]
    rules = [rule.latest for rule in space.deadlines if rule.servers == (test,)]
    found: dict[int, Sequence[int]] = {}
    for month in (-1, *own.allowed):
        due = min((latest[month] for latest in rules), default=space.count)
        soonest = month + own.spacing if month >= 0 else 0
        later = own.allowed[bisect_left(own.allowed, soonest) : bisect_right(own.allowed, due)]
        found[month] = later + (space.count,) * (due >= space.count)
    return found


def _count(nexts: dict[int, Sequence[int]], end: int) -> int:
    ways = {end: 1}
    for month in reversed(nexts):
        ways[month] = sum(map(ways.__getitem__, nexts[month]))
    return ways[-1]


def _lists(nexts: dict[int, Sequence[int]], end: int) -> Iterator[Rounds]:
    alive = {end}
    for month in reversed(nexts):
        if alive.intersection(nexts[month]):
            alive.add(month)
    begun: list[Rounds] = [(-1,)]
    while begun:
        rounds = begun.pop()
        if rounds[-1] == end:
            yield rounds[1:-1]
        else:
            begun += [(*rounds, later) for later in nexts[rounds[-1]] if later in alive]
