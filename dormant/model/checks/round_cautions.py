"""Warnings about dates, months and rules: what is allowed, but seldom meant."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from dormant.model.model import Model
from dormant.model.planning.plan import full_plan
from dormant.model.planning.rounds import round_times, staggered
from dormant.model.records import Test
from dormant.model.values.planning_kinds import NEVER
from dormant.model.values.quantities import SAME_INSTANT, write_duration

_RECENT = 0.25  # years: an interval so short that the date of its last round matters little


def round_cautions(model: Model) -> Iterator[str]:
    for name, test in model.tests.items():
        yield from _past_cautions(model, name, test)
        yield from _idle_keys(model, name, test)
        if test.required and test.months and (gap := _shortest_gap(model, name)):
            yield (
                f'The months of "{name}" leave {gap} mo from one allowed 1st to the next, so its '
                f"required {write_duration(test.required.every)} is impossible to keep on those "
                "days. Plans will be shown with that breach. Allow more months if you can."
            )
    yield from _coinciding(model)
    for name, component in model.components.items():
        if model.built and component.installed and component.installed < model.built:
            yield (
                f'"{name}" was installed in {component.installed.year}, before the equipment was '
                f"built, {model.built}. Correct one date, unless the part is second-hand."
            )


def _past_cautions(model: Model, name: str, test: Test) -> Iterator[str]:
    if (
        model.built
        and not test.last
        and _RECENT < (test.past_interval or test.interval or 0) < NEVER
    ):
        yield (
            f'"{name}" has no last, so it is taken as done just before the start, which is '
            "hopeful. Say when it was last done, as in last: 2026-09-15."
        )
    done = [t for t in map(model.time_of, test.dates or ()) if t < -SAME_INSTANT]
    done += [model.time_of(test.last)] if test.last and not isinstance(test.last, str) else []
    for part in test.renews if done else ():
        if model.aged(part).age > SAME_INSTANT - max(done):
            day = model.date_of(max(done))
            yield (
                f'"{name}" was last done on {day}, but "{part}" is older than that: a past round '
                f"renews nothing. If it was renewed then, give it installed: {day}."
            )


def _idle_keys(model: Model, name: str, test: Test) -> Iterator[str]:
    if test.first is not None and test.interval == NEVER and not test.bounds:
        yield f'"{name}" is never done, so its first changes nothing. For one round, give dates.'
    if not model.start and any(abs(model.time_of(t)) < SAME_INSTANT for t in test.dates or ()):
        yield f'"{name}" has a round at time 0, which takes place only in a model with a start.'
    for other in test.counts_as:
        if not model.tests[other].required:
            yield (
                f'"{name}" counts as "{other}", which has no required, so that changes nothing. '
                "What a test finds is given by each component's detection or coverage."
            )


def _shortest_gap(model: Model, name: str) -> int:
    """The months between allowed 1sts that no plan can avoid, if they break the rule; else 0."""
    serving = [t for n, t in model.tests.items() if n == name or name in t.counts_as]
    months = sorted({month for test in serving for month in test.months or range(1, 13)})
    gap = max(later - month for month, later in pairwise([*months, months[0] + 12]))
    rule = model.tests[name].required
    return gap if rule and gap > max(12 * rule.every + SAME_INSTANT, 1) else 0


def _coinciding(model: Model) -> Iterator[str]:
    plan = full_plan(model)
    for name, events in staggered(model).items():
        for event in events if model.tests[name].months or model.tests[name].last else ():
            copies = model.events[event].copies or 1
            each = [round_times(model, plan, name, j, copies) for j in range(copies)]
            times = np.sort(np.concatenate(each))
            if len(together := times[1:][np.diff(times) < SAME_INSTANT]):
                first = model.date_of(together[0]) or f"{together[0]:.3g} y"
                yield (
                    f'Copies of "{event}" come to take "{name}" at the same time, '
                    f"first at {first}, so it is not always staggered. "
                    "Allow more months, or give it a first."
                )
