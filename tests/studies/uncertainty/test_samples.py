"""Each sample against `evaluate` on the model with those values written in."""

from dataclasses import replace

import numpy as np
import pytest

import dormant
from dormant import Component, Event, Model
from dormant.costs.terms import terms_of
from dormant.model.planning.plan import full_plan
from dormant.studies.uncertainty.outcomes import Sampler
from dormant.studies.uncertainty.rivals import with_factors
from dormant.studies.uncertainty.samples import draw
from tests.support.random_dated_models import random_dated_model
from tests.support.random_models import random_model

KINDS = dormant.load("example:kinds")


def assert_samples_equal_evaluations(model, count=3, error_factor=5):
    limits = replace(model.objective, max_peak=0.5, max_worst_year=0.1)
    model = replace(model, error_factor=error_factor, objective=limits)
    samples = draw(model, 64, seed=1)
    sampler = Sampler(model, terms_of(model), samples, 1, None)
    (found,) = sampler.outcomes([full_plan(model)], until=1, count=count)
    for row, factors in enumerate(samples.factors(slice(count))):
        exact = dormant.evaluate(
            with_factors(model, dict(zip(samples.drawn, factors, strict=True)))
        )
        sampled = [found.average, found.risk, found.total, *found.limited.values()]
        limited = [getattr(exact, name.removeprefix("max_")) for name in found.limited]
        expected = [exact.average, exact.risk, exact.cost.total, *limited]
        assert [x[row] for x in sampled] == pytest.approx(expected, rel=1e-6, abs=1e-15)
        assert all(holds[row] for holds in found.kept.values()) == exact.feasible


@pytest.mark.parametrize("top", [*KINDS.components, "any"])
def test_every_kind_of_component(top):
    assert_samples_equal_evaluations(replace(KINDS, top=top))


@pytest.mark.parametrize("example", ["dam", "gate", "hoist", "spillway", "tainter", "valves"])
def test_the_examples(example):
    assert_samples_equal_evaluations(dormant.load(f"example:{example}"), count=2)


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("make", [random_model, random_dated_model])
def test_random_models(make, seed):
    assert_samples_equal_evaluations(make(seed))


def test_a_rated_component_with_a_past():
    part = Component(condition={"index": 45, "shape": 3}, detection={"lift": 0.5})
    tests = {"lift": dormant.Test(interval=3, last="2025")}
    assert_samples_equal_evaluations(
        Model(start=2027, built=1990, service_life=9, tests=tests, top="c", components={"c": part})
    )


def test_a_probability_stops_at_1():
    model = Model(service_life=1, top="c", components={"c": Component(probability=0.9)})
    assert_samples_equal_evaluations(model, count=16)
    assert dormant.uncertainty(model, error_factor=5, samples=64).current.average.p95 == 1


def test_a_family_shares_a_quantile_and_all_else_is_independent():
    law = "field.electric_motors"
    parts = {
        "a": Component(rate=0.1, family="f", error_factor=3),
        "b": Component(rate=0.1, family="f", error_factor=9),
        "c": Component(catalog=law),
        "d": Component(catalog=law),
        "e": Component(catalog=law, family="own"),
        "sure": Component(rate=0.1, error_factor=1),
    }
    events = {"any": Event(or_=[*parts])}
    parts["unused"] = Component(rate=0.1)
    model = Model(service_life=9, error_factor=2, top="any", events=events, components=parts)
    samples = draw(model, 5000, seed=0)
    factors = samples.factors(slice(None))
    assert (samples.drawn, len(samples)) == ([*"abcde"], 5000)
    assert factors.mean(axis=0) == pytest.approx(1, rel=0.02)
    ratios = np.percentile(factors, 95, axis=0) / np.median(factors, axis=0)
    assert ratios == pytest.approx([3, 9, 2, 2, 2], rel=0.02)
    family = np.array([0, 0, 1, 1, 2])
    assert np.corrcoef(np.log(factors).T) == pytest.approx(
        1.0 * (family[:, None] == family), abs=0.01
    )
