"""When a unit is replaced. The dates are the same in every run.

The rule `above` turns on a probability, not on what befell one unit. An estimate of it would put
a replacement on the wrong test now and then, so it is worked out here, test by test.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence

import numpy as np

from dormant.availability.simulation.downtimes import Floats
from dormant.availability.simulation.lives import Ladder, lives
from dormant.availability.simulation.rounds import JUST_BEFORE, Rounds
from dormant.model.records import Component, Replace
from dormant.model.values.quantities import SAME_INSTANT


def replacements(
    component: Component, rounds: Rounds, life: float, renewals: Sequence[float], hidden: float
) -> tuple[list[float], list[float]]:
    """The dates of all new units; and of those that the component's own rules call for.

    The others are the `renewals`. `hidden` is the chance that the first unit starts out failed.
    """
    rule = component.replace or Replace()
    dates: list[float] = []
    paid: list[float] = []
    renewals = [*sorted(renewals), math.inf]
    while True:
        start, age = (dates[-1], 0.0) if dates else (0.0, component.age)
        due = max(start + rule.every - age, 0.0) if rule.every else math.inf
        if rule.at_test:
            due = float(rounds.at_or_after(due))
        renewal = renewals[bisect_left(renewals, start + SAME_INSTANT) if dates else 0]
        own, due = due, float(rounds.snap(min(due, renewal)))
        if rule.above is not None:
            after = rounds.times.searchsorted(start if dates else JUST_BEFORE, "right")
            span = slice(after, rounds.times.searchsorted(due))
            ahead = Rounds(rounds.times[span], rounds.miss[span])
            if component.stages:
                state = 1 if dates else component.state or 1
                chances = _failed_stage(Ladder.of(component), state - 1, start, age, ahead)
            else:
                chances = _hidden_failure(component, start, age, ahead, 0 if dates else hidden)
            pairs = zip(ahead.times, chances, strict=True)
            own = next((float(time) for time, chance in pairs if chance > rule.above), own)
            due = own if own < due - SAME_INSTANT else due
        if due > life - SAME_INSTANT:
            return dates, paid
        dates.append(due if due >= SAME_INSTANT else 0.0)
        # A renewal comes before the tests of its instant, so no rule that waits for one acts.
        if own < due + SAME_INSTANT and not (rule.at_test and renewal < due + SAME_INSTANT):
            paid.append(dates[-1])


def _hidden_failure(
    component: Component, start: float, age: float, rounds: Rounds, hidden: float
) -> Iterator[float]:
    """The chance of an unseen failure just before each test. At `start` it is `hidden`."""
    (law,) = lives(component)
    is_new = component.repair == "as_new" and (law.shape != 1 or law.onset > 0)
    # Units that work, or will: their share, when they had age 0, and since when they are at risk.
    share, origin, since = np.array([1.0 - hidden]), np.array([start - age]), np.array([start])
    for time, miss in zip(rounds.times, rounds.miss, strict=True):
        until = np.maximum(since, time)
        worn = law.hazard(until - origin) - law.hazard(since - origin)
        hidden -= float(share @ np.expm1(-worn))
        yield hidden
        share, since = share * np.exp(-worn), until
        if not is_new:  # all that are at work are alike, and they come first
            alike = np.count_nonzero(since == time)
            share[0] += share[1:alike].sum()
            share[1:alike] = 0
        back, kept = float(rounds.snap(time + (component.repair_time or 0))), share > 0
        share = np.append(share[kept], hidden * (1 - miss))
        origin = np.append(origin[kept], back if is_new else start - age)
        since = np.append(since[kept], back)
        hidden *= miss


def _failed_stage(
    ladder: Ladder, state: int, start: float, age: float, rounds: Rounds
) -> Iterator[float]:
    """The chance of the failed state just before each test, for a unit in `state` at `start`."""
    from scipy.integrate import solve_ivp

    size = ladder.failed + 1
    flow, restore = np.zeros((size, ladder.failed)), np.zeros((size, size))
    for i in range(ladder.failed):
        flow[i, i] -= 1
        flow[i + 1, i] += 1 - ladder.skip
        flow[min(i + 2, ladder.failed), i] += ladder.skip
    restore[[ladder.moves.get(i, i) for i in range(size)], range(size)] = 1
    # In u = age ** root, no stage's rate is infinite at age 0.
    root = min(1.0, *(law.shape for law in ladder.lives))
    weight, speed, shape = np.array([(x.weight, x.speed, x.shape) for x in ladder.lives]).T
    pace, power = speed**root, shape / root

    def slope(step: float, chances: Floats) -> Floats:
        return flow @ (weight * power * pace * (pace * (then + step)) ** (power - 1) * chances[:-1])

    chances, then = np.eye(size)[state], age**root
    for time, miss in zip(rounds.times, rounds.miss, strict=True):
        now = (age + time - start) ** root
        if now > then:
            path = solve_ivp(slope, (0, now - then), chances, "LSODA", rtol=1e-10, atol=1e-22)
            chances = path.y[:, -1]
        yield float(chances[-1])
        chances, then = miss * chances + (1 - miss) * restore @ chances, now
