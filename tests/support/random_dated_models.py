"""Seeded random models that mix dates, a past, seasons, renewals and money with the other keys."""

import random
from contextlib import suppress
from dataclasses import replace
from datetime import date

from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.planning.dates import date_of, time_of, time_of_year
from dormant.model.records import Season, Test
from tests.support.random_models import odds, random_model, some, some_years

NEVER = float("inf")


def random_dated_model(seed, coherent=False) -> Model:
    """`random_model(seed)` with keys for planning added. Some have no `start`, or no `built`."""
    rng, model = random.Random(f"dated {seed}"), random_model(seed, coherent)
    start = date(2027, rng.randint(1, 12), rng.choice([1, 1, 23])) if odds(rng, 0.85) else None
    built = _before(rng, start, 14) if start and odds(rng, 0.8) else None
    staggered = {test for event in model.events.values() for test in event.stagger}
    tests = dict(model.tests)
    if odds(rng, 0.4):
        tests["overhaul"] = Test(cost=3000, interval=some_years(rng, 2, 7), search=(2, NEVER))
    renewable = [n for n, c in model.components.items() if c.probability is None and not c.revealed]
    for name, test in tests.items():
        test = _regular(rng, test, start, built)
        if name not in staggered and odds(rng, 0.25):
            test = _listed(rng, test, start, built, model.service_life)
        if name not in staggered and renewable and (name == "overhaul" or odds(rng, 0.1)):
            test = replace(test, renews=some(rng, renewable))
        tests[name] = test
    model = replace(
        model,
        start=start,
        built=built,
        tests=tests,
        objective=replace(
            model.objective, count_tests="performed", discount=rng.choice([0, 0.035, 0.2])
        ),
        flood=model.flood and _flood(rng, model.flood),
        components={n: _installed(rng, c, start) for n, c in model.components.items()},
    )
    return _with_own_common_causes(rng, model)


def random_changes(seed, model):
    """What a user might put in place of the file's plan: `intervals` and `first`."""
    rng = random.Random(f"changes {seed}")
    intervals = {
        name: NEVER if odds(rng, 0.1) else some_years(rng, 0.2, 5)
        for name in model.tests
        if odds(rng, 0.4)
    }
    first = {
        name: rng.choice([0, some_years(rng, 0.05, 4)])
        for name, test in model.tests.items()
        if (test.dates is None or name in intervals)
        and intervals.get(name, test.interval) < NEVER
        and odds(rng, 0.2)
    }
    return intervals, first


def _before(rng, start, most):
    """A date up to `start`, often a round time before it."""
    return date_of(start, -some_years(rng, 0.05, most)) if odds(rng, 0.9) else start


def _regular(rng, test, start, built):
    changes = {}
    if odds(rng, 0.45):
        opening = rng.randrange(12)
        run = [(opening + k) % 12 + 1 for k in range(rng.randint(1, 9))]
        changes["months"] = run if odds(rng, 0.7) else some(rng, range(1, 13))
    if built and odds(rng, 0.7):
        changes["last"] = max(_before(rng, start, 5), built) if odds(rng, 0.85) else "never"
    if built and odds(rng, 0.15):
        changes["past_interval"] = rng.choice([NEVER, some_years(rng, 0.4, 5)])
    if odds(rng, 0.08):
        changes |= {"interval": NEVER, "first": None}
    elif odds(rng, 0.15):
        changes["interval"] = some_years(rng, 0.05, 0.4)
    elif start and test.first and odds(rng, 0.5):
        changes["first"] = date_of(start, test.first)
    return replace(test, **changes)


def _listed(rng, test, start, built, life):
    """The test with `dates`: 1sts of months, odd times, and perhaps time 0 or times in the past."""
    offset, earliest = time_of_year(start), time_of(start, built) if built else 0
    times = [rng.uniform(earliest, life) for _ in range(rng.randint(1, 9))]
    times = [int(12 * (t + offset)) / 12 - offset if odds(rng, 0.6) else t for t in times]
    times += [0] if start and odds(rng, 0.3) else []
    kept = {
        date_of(start, t) if start else t
        for t in times
        if earliest <= t < life - 0.01 and (start or t > 0)
    }
    if test.months:
        kept = {
            when
            for when in kept
            if (start and when < start)
            or (when.month if start else int(12 * when + 1e-6) % 12 + 1) in test.months
        }
    if not kept:
        return test
    past = {} if odds(rng, 0.5) else {"interval": None, "last": None}
    return replace(test, dates=sorted(kept), first=None, search=None, **past)


def _installed(rng, component, start):
    if not start or component.probability is not None or component.revealed or component.age:
        return component
    if odds(rng, 0.1):
        return replace(component, age=0.0)
    return replace(component, installed=_before(rng, start, 6)) if odds(rng, 0.2) else component


def _flood(rng, flood):
    seasons, opening = dict(flood.seasons), rng.randrange(12)
    if odds(rng, 0.6):
        for name, season in seasons.items():
            length = rng.randint(1, 6)
            months = [(opening + k) % 12 + 1 for k in range(length)]
            seasons[name], opening = Season(months=months, gumbel=season.gumbel), opening + length
    for name, season in seasons.items():
        if odds(rng, 0.5):
            periods = sorted(rng.sample([2, 10, 100, 1000], rng.randint(2, 4)))
            flows = sorted(rng.sample(range(60, 500, 40), len(periods)))
            curve = dict(zip(periods, flows, strict=True))
            seasons[name] = replace(season, gumbel=None, return_periods=curve)
    return replace(flood, seasons=seasons, threshold=rng.choice([0, 45, 130]))


def _with_own_common_causes(rng, model):
    """Some components get a `common_cause` of their own, wherever the model allows one."""
    for name, component in model.components.items():
        if odds(rng, 0.25):
            own = replace(component, common_cause=rng.choice([0, 0.2, 0.7, 1]))
            with suppress(InputError):
                model = replace(model, components={**model.components, name: own})
    return model
