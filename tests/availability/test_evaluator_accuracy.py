"""The evaluator's promise of a relative 1e-6, held against the oracle on hard components."""

import random

import pytest

import dormant
from dormant import Component, Model, Test, Weibull
from dormant.model.records import Replace, Stage
from tests.support.oracle import oracle
from tests.support.random_models import random_component, random_model

SEEN = {"lift": 0.6, "strip": 1}


def weibull(scale, shape, location=0, **options):
    options = options if "coverage" in options else {"detection": SEEN} | options
    return Component(weibull=Weibull(scale=scale, shape=shape, location=location), **options)


def stages(*laws, **options):
    return Component(stages=[Stage(scale=a, shape=b) for a, b in laws], detection=SEEN, **options)


NEW = {"repair": "as_new", "repair_cost": 100}
HARD = {
    **{f"shape {b}": weibull(12, b, repair_cost=100) for b in (0.3, 0.5, 0.95, 1.05, 1.5, 9)},
    **{f"as new, shape {b}": weibull(6, b, **NEW) for b in (0.3, 0.7, 1.3, 9)},
    **{f"location, shape {b}": weibull(9, b, 4.37) for b in (0.3, 1, 1.2, 9)},
    "location just before a test": weibull(9, 0.4, 1.3 - 1e-5),
    "location on a test": weibull(9, 0.3, 2.6),
    "location near the end": weibull(30, 2.5, 19.9),
    "nearly new, shape 0.3": weibull(40, 0.3, age=1e-4),
    "old and steep": weibull(20, 9, age=45, repair_cost=100),
    "old and steep, always found": weibull(10, 6, age=30, detection={"lift": 1}),
    "old and steep, as new": weibull(8, 9, age=14, **NEW),
    "old and steep, slow repair": weibull(15, 7, age=20, repair_time=0.4, repair_cost=100),
    "wears out within a gap": weibull(3, 9, detection={"strip": 1}, **NEW),
    "never found": weibull(7, 9, detection={}),
    "tiny rate": Component(rate=1e-15, detection=SEEN, repair_cost=100),
    "tiny, steep": weibull(700, 9, repair_cost=100),
    "tiny, shape 0.3": weibull(50, 0.3, k_factors=[1e-13]),
    "tiny, as new": weibull(1e6, 3, repair_time=0.2, **NEW),
    "tiny layers": weibull(1e5, 3.5, coverage={"lift": 0.7, "strip": 0.999}),
    "fast rate": Component(rate=300, detection=SEEN, repair_time=0.05, repair_cost=100),
    "as new, location, slow repair": weibull(3, 0.5, 0.8, repair_time=0.33, **NEW),
    "as new, repair over two tests": weibull(4, 2, repair_time=2.6, **NEW),
    "as new, slow repair, replaced": weibull(
        5, 0.4, age=3, repair_time=0.7, replace=Replace(every=4.4, cost=900), **NEW
    ),
    "as new, replaced at a test": weibull(
        5, 4, repair_time=1.5, replace=Replace(every=5, at_test=True, cost=900), **NEW
    ),
    "as new, threshold": weibull(
        7, 3, repair_time=0.3, replace=Replace(every=9, above=0.11, cost=900), **NEW
    ),
    "replaced often, shape 0.3": weibull(30, 0.3, replace=Replace(every=0.77, cost=900)),
    "layers, slow repair, replaced": weibull(
        6,
        0.6,
        coverage={"lift": 0.5, "strip": 0.9},
        repair_time=1.7,
        repair_cost=100,
        replace=Replace(every=8.1, cost=900),
    ),
    "outage and start failure": weibull(9, 0.5, outage={"strip": 0.1}, start_failure=1e-3),
    "stiff stages": stages((0.01, 1), (30, 2), (0.002, 1), repair_cost=100),
    "steep old stages": stages((10, 8), (12, 9), (14, 6), age=15, restore={4: 1}, repair_cost=100),
    "stages, shape 0.3": stages((5, 0.3), (9, 0.5), (12, 3), restore={4: 2, 3: 1}, repair_cost=100),
    "tiny stages": stages((2e3, 2), (3e3, 2), (1e3, 1.5), skip=0, repair_cost=100),
    "stages, threshold": stages((4, 2), (6, 0.6), state=2, replace=Replace(above=0.12, cost=900)),
}


def alone(component, life=20, lift=1.3, strip=7):
    tests = {"lift": Test(interval=lift), "strip": Test(interval=strip)}
    return Model(service_life=life, tests=tests, top="c", components={"c": component})


def assert_exact(model):
    found = dormant.evaluate(model)
    figures = {key: getattr(found, key) for key in ("average", "worst_year", "peak")}
    assert figures | {"upkeep": found.cost.upkeep} == pytest.approx(oracle(model), rel=1e-6, abs=0)


@pytest.mark.parametrize("name", HARD)
def test_hard_component(name):
    assert_exact(alone(HARD[name]))


@pytest.mark.parametrize("seed", range(40))
def test_random_component(seed):
    rng = random.Random(seed)
    component = random_component(rng, ["lift", "strip"])
    while component.revealed or component.probability:
        component = random_component(rng, ["lift", "strip"])
    assert_exact(alone(component, 9.5, rng.choice([0.5, 1, 1.37]), rng.choice([2, 3, 4.11])))


def test_onsets_between_tests():
    for scale, shape, location, interval in [(10, 0.64, 1.46, 2), (1000, 0.38, 1.28, 1)]:
        component = weibull(scale, shape, location, detection={"lift": 1})
        assert_exact(alone(component, 10, interval, 100))


def test_onsets_under_xor_leave_the_peak_at_its_plateau():
    assert dormant.evaluate(random_model(400)).peak == pytest.approx(1 - 0.211, rel=1e-6)
