"""Small cases for `schedule`, and the best of all their schedules, found by trying each."""

import random
from dataclasses import replace
from itertools import combinations, pairwise, product

import numpy as np

from dormant.costs.function import CostFunction
from dormant.model.model import Model
from dormant.model.planning.dates import firsts_of_months
from dormant.model.planning.plan import full_plan, stacked
from dormant.model.records import Required

NEVER = float("inf")


def _changed(entry, changes):
    """A change to None removes the key."""
    return {key: x for key, x in (entry | (changes or {})).items() if x is not None}


def one_part(life=50, test=None, part=None, start=None, built=None, **objective):
    """One new Weibull part, and a test that finds every failure."""
    return Model(
        start=start,
        built=built,
        service_life=life,
        objective={"failure_cost": 2e6, "count_tests": "performed", **objective},
        tests={"run": _changed({"cost": 1000, "interval": 1, "search": ["1 mo", "never"]}, test)},
        top="part",
        components={
            "part": _changed({"weibull": {"scale": 40, "shape": 3}, "detection": {"run": 1}}, part)
        },
    )


def small_case(seed, slots=10):
    """Two tests with about so many allowed months between them, and a random mix of limits."""
    rng = random.Random(seed)
    life, has_past = rng.choice([1.5, 2, 3]), rng.random() < 0.6

    def test(cost):
        entry = {
            "cost": cost * rng.uniform(0.3, 3),
            "interval": 1,
            "months": rng.sample(range(1, 13), max(int(slots / 2 / life), 1)),
            "search": [rng.choice([1, 1, 3, 7]) / 12, rng.choice([1.5, 2, NEVER, NEVER])],
        }
        entry |= {"last": rng.choice(["2026-03-10", "2026-11-01"])} if has_past else {}
        return entry | ({"required": rng.choice([0.75, 1, 1, 2])} if rng.random() < 0.4 else {})

    def part(reading):
        law = {"scale": rng.uniform(4, 15), "shape": rng.uniform(1, 4)}
        finds = {"lift": rng.uniform(0.2, 0.9), "open": 1}
        return {"weibull": law, "age": rng.choice([0, 2, 5]), reading: finds, "repair_cost": 900}

    tests = {"lift": test(1000), "open": test(4000)}
    tests["open"] |= rng.choice([{}, {"counts_as": ["lift"]}, {"renews": ["rope"]}])
    model = Model(
        start=rng.choice(["2027-01-01", "2027-05-20"]),
        built="2020" if has_past else None,
        service_life=life,
        objective={"failure_cost": rng.choice([0, 1e5, 5e5]), "discount": rng.choice([0, 0.1])},
        tests=tests,
        top="gate",
        events={"gate": {rng.choice(["or", "and"]): ["rope", "motor"]}},
        components={"rope": part("detection"), "motor": part("coverage")},
    )
    today = CostFunction(model).assess()
    keys = ["average", "worst_year", "peak", "spending", "spending_in_year"]
    limits = {
        f"max_{key}": min(getattr(today, key) * rng.uniform(0.95, 1.6), 1 if i < 3 else NEVER)
        for i, key in enumerate(keys)
        if rng.random() < 0.2
    }
    return replace(model, objective=replace(model.objective, **limits))


def least_total(model):
    """The total of the best feasible schedule, or infinity. A range's upper end is made a rule."""
    tests, options = dict(model.tests), {}
    for name in model.searched:
        test, (low, high) = model.tests[name], model.tests[name].search
        every = min(high, test.required.every if test.required else NEVER)
        tests[name] = replace(test, required=Required(every=every) if every < NEVER else None)
        days = firsts_of_months(model.start, model.service_life, test.months)
        options[name] = [
            some
            for count in range(len(days) + 1)
            for some in combinations(days, count)
            if all(later - time > low - 1e-9 for time, later in pairwise(some))
        ]
    cost, today = CostFunction(replace(model, tests=tests)), full_plan(model)
    dates = (dict(zip(options, each, strict=True)) for each in product(*options.values()))
    plans = stacked(model, [today.with_dates(each) for each in dates])
    prices = cost.price(plans, cost.measure(plans))
    return np.min(prices.total[prices.excess <= 0], initial=NEVER)
