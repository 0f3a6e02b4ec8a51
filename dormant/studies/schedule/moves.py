"""Random changes to a schedule.

Most move several rounds together, since a round that is added, dropped or moved alone leaves its
neighbours in the wrong places, and so looks worse than it is.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from random import Random

from dormant.studies.schedule.space import Draft, ScheduleSpace

Changes = dict[int, list[float]]
"""For some of the tests, the months at which their rounds are wanted."""


class Neighbours:
    """The neighbours of one schedule."""

    def __init__(self, space: ScheduleSpace, draft: Draft, random: Random) -> None:
        self._space, self._draft, self._random = space, draft, random.random
        self._open = [i for i, test in enumerate(space.tests) if test.allowed]
        self._rounds = sorted((month, i) for i, rounds in enumerate(draft) for month in rounds)
        self._marks = [-1, *sorted({month for month, _ in self._rounds}), space.count]
        self._kinds: list[Callable[[], Changes]] = [self._add]
        if self._rounds:
            self._kinds += [self._drop, self._relocate, self._jump, self._close_up, self._open_up]
            self._kinds += [self._shift] * 4 + [self._stretch] * 4 + [self._respace] * 3
            self._kinds += [self._slide] * 2
        if self._rounds and len(self._open) > 1:
            self._kinds += [self._swap] * 3 + [self._change_test] * 2 + [self._trade]

    def draw(self) -> Draft:
        """A schedule that keeps to the months and spacings, and to the rules if it can."""
        draft = list(self._draft)
        for i, wanted in self._kinds[self._below(len(self._kinds))]().items():
            draft[i] = self._space.tests[i].placed(wanted)
        return self._space.mended(tuple(draft), adding=self._random() < 0.3)

    def _shift(self) -> Changes:
        """One round comes a little sooner or later."""
        month, i = self._any_round()
        return {i: [*self._without(i, month), self._stepped(i, month)]}

    def _jump(self) -> Changes:
        """One round goes anywhere between its neighbours of the same test."""
        month, i = self._any_round()
        own = [-1, *self._draft[i], self._space.count]
        k = own.index(month)
        return {i: [*self._without(i, month), self._between(own[k - 1], own[k + 1])]}

    def _slide(self) -> Changes:
        """A run of rounds, of one test or of all, moves as a whole."""
        month, i = self._any_round()
        step, (begin, end) = self._stepped(i, month) - month, self._around(month)
        return self._warped(self._some_tests(i), begin, end, lambda m: m + step)

    def _stretch(self) -> Changes:
        """One round moves, and those around it follow less the further off they are."""
        month, i = self._any_round()
        target, (begin, end) = self._stepped(i, month), self._around(month)
        return self._warped(self._some_tests(i), begin, end, _through(begin, month, target, end))

    def _respace(self) -> Changes:
        """A run of one test's rounds gains or loses one, and keeps its pattern."""
        i = self._any_round()[1]
        return {i: self._respaced(i, 1 if self._random() < 0.5 else -1)}

    def _trade(self) -> Changes:
        """One test gains or loses a round, and a cheaper one makes up the money."""
        tests = self._space.tests
        cheap, dear = sorted((self._any_test(), self._any_test()), key=lambda i: tests[i].price)
        worth = min(tests[dear].price / (tests[cheap].price or 1), len(self._draft[cheap]) + 1)
        way, count = 1 if self._random() < 0.5 else -1, int(worth + self._random())
        return {cheap: self._respaced(cheap, -way * count), dear: self._respaced(dear, way)}

    def _respaced(self, i: int, change: int) -> list[float]:
        """A test's rounds, with so many more in a run of them. A large change takes a long run."""
        own = [-1, *self._draft[i], self._space.count]
        gaps = min(self._size(len(own)) * max(abs(change), 1) + (change < 0), len(own) - 1)
        first, wanted = self._below(len(own) - gaps), gaps + change
        places = (divmod(first + k * gaps / wanted, 1) for k in range(1, wanted))
        new = [own[int(k)] + part * (own[int(k) + 1] - own[int(k)]) for k, part in places]
        return [*own[1 : first + 1], *new, *own[first + gaps : -1]]

    def _add(self) -> Changes:
        i = self._any_test()
        return {i: [*self._draft[i], self._between(-1, self._space.count)]}

    def _drop(self) -> Changes:
        month, i = self._any_round()
        return {i: self._without(i, month)}

    def _relocate(self) -> Changes:
        """A round is dropped, and one of any test is added: what a fixed budget allows."""
        changes, i = self._drop(), self._any_test()
        rounds = changes.get(i, self._draft[i])
        return changes | {i: [*rounds, self._between(-1, self._space.count)]}

    def _close_up(self) -> Changes:
        """A round is dropped, and the rounds of all tests around it close the gap."""
        month, i = self._any_round()
        k = bisect_left(self._marks, month)
        before, after = self._marks[k - 1], self._marks[k + 1]
        begin, end = self._around(month)
        share = (before - begin) / (before - begin + end - after or 1)
        freed = (after - before) / 2
        sooner = _through(begin, before, before + freed * share, month)
        later = _through(month, after, after - freed * (1 - share), end)
        changes = self._warped(
            self._open, begin, end, lambda m: sooner(m) if m < month else later(m)
        )
        changes[i].pop(self._draft[i].index(month))
        return changes

    def _open_up(self) -> Changes:
        """A round is added, and the rounds of all tests around it make room."""
        k, i = self._below(len(self._marks) - 1), self._any_test()
        before, after = self._marks[k : k + 2]
        begin, end = self._around(before)[0], self._around(after)[1]
        room = (after - before) / (end - begin + after - before)
        low, high = before - room * (before - begin), after + room * (end - after)
        sooner, later = _through(begin, before, low, after), _through(before, after, high, end)
        changes = self._warped(
            self._open, begin, end, lambda m: sooner(m) if m <= before else later(m)
        )
        changes[i].append((low + high) / 2)
        return changes

    def _swap(self) -> Changes:
        """A round changes places with one of another test nearby."""
        month, i = self._any_round()
        k = bisect_left(self._rounds, (month, i))
        reach = self._size(5) * (1 if self._random() < 0.5 else -1)
        other, j = self._rounds[min(max(k + reach, 0), len(self._rounds) - 1)]
        if i == j:
            return self._shift()
        return {i: [*self._without(i, month), other], j: [*self._without(j, other), month]}

    def _change_test(self) -> Changes:
        """A round becomes one of another test, or is joined by one."""
        (month, i), j = self._any_round(), self._any_test()
        kept = list(self._draft[i]) if self._random() < 0.2 else self._without(i, month)
        return {j: [*self._draft[j], month], i: [*kept]}

    def _warped(
        self, tests: Iterable[int], begin: int, end: int, moved: Callable[[int], float]
    ) -> Changes:
        """These tests, with the rounds between `begin` and `end` moved."""
        changes: Changes = {}
        for i in tests:
            rounds = self._draft[i]
            first, last = bisect_right(rounds, begin), bisect_left(rounds, end)
            changes[i] = [
                *rounds[:first],
                *map(moved, rounds[first:last]),
                *rounds[max(first, last) :],
            ]
        return changes

    def _without(self, i: int, month: int) -> list[float]:
        return [m for m in self._draft[i] if m != month]

    def _any_round(self) -> tuple[int, int]:
        """Now and then by test, so that a test with few rounds gets its turn."""
        i = self._any_test()
        if self._draft[i] and self._random() < 0.3:
            return self._draft[i][self._below(len(self._draft[i]))], i
        return self._rounds[self._below(len(self._rounds))]

    def _any_test(self) -> int:
        return self._open[self._below(len(self._open))]

    def _some_tests(self, i: int) -> list[int]:
        return [i] if self._random() < 0.3 else self._open

    def _stepped(self, i: int, month: int) -> int:
        """Another of the test's months, most often the next."""
        allowed = self._space.tests[i].allowed
        step = self._size(len(allowed) / (len(self._draft[i]) + 1) / 3 + 2)
        k = bisect_left(allowed, month) + (step if self._random() < 0.5 else -step)
        return allowed[min(max(k, 0), len(allowed) - 1)]

    def _around(self, month: int) -> tuple[int, int]:
        """Two rounds, or ends of the life, on either side of a month."""
        marks = self._marks
        k, most = bisect_left(marks, month), len(marks) if self._random() < 0.25 else 8
        return marks[max(k - self._size(most), 0)], marks[min(k + self._size(most), len(marks) - 1)]

    def _size(self, most: float) -> int:
        """A whole number from 1 to about `most`, with small ones the likelier."""
        return int((most + 1) ** self._random())

    def _below(self, count: int) -> int:
        return int(count * self._random())

    def _between(self, low: float, high: float) -> float:
        return low + (high - low) * self._random()


def _through(begin: int, month: int, target: float, end: int) -> Callable[[int], float]:
    """The map that takes `month` to `target`, leaves both ends alone, and is straight between."""

    def moved(m: int) -> float:
        if not begin < m < end:
            return m
        share = (m - begin) / (month - begin) if m <= month else (end - m) / (end - month)
        return m + share * (target - month)

    return moved
