"""Dates, a past, seasons, renewals and money: the evaluator against the simulator, and itself."""

import json
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import dormant
from dormant import Component, Model, Objective, Test
from dormant.availability.first_failure import first_failure
from dormant.availability.simulation.round_dates import RoundDates
from dormant.availability.simulation.runs import Simulator
from dormant.model.planning.plan import full_plan
from dormant.model.records import Replace
from tests.support.random_dated_models import random_changes, random_dated_model
from tests.support.random_models import random_model
from tests.support.simulations import disagreements


def figures(model, intervals=None):
    found = dormant.evaluate(model, intervals)
    return [
        found.average,
        found.worst_year,
        found.peak,
        found.yearly or 0,
        *vars(found.cost).values(),
    ]


@pytest.mark.parametrize("seed", range(40))
def test_random_mixtures_agree_with_the_simulation(seed):
    model = random_dated_model(seed)
    intervals, first = random_changes(seed, model) if seed % 2 else ({}, {})
    assert not disagreements(dormant.simulate(model, intervals, first=first, runs=6000, seed=seed))


@pytest.mark.parametrize("seed", range(20))
def test_first_failures_agree_with_a_simulation_of_the_whole_tree(seed):
    model, runs = random_dated_model(seed, coherent=True), 6000
    plan, times = full_plan(model), np.linspace(0, model.service_life, 6)
    found = first_failure(model, plan, times, {}, runs, seed)
    simulator = Simulator(model, plan, model.top, failures_only=True)
    batches = simulator.batches(runs, np.random.default_rng(seed + 1))
    first = np.concatenate([batch.axis.first_down(batch.top, 1e-9) for batch in batches])
    share, chance = (first[:, None] < times + 1e-9).mean(axis=0), -np.expm1(-found.hazard)
    pooled = (share + chance) / 2  # both may be simulated
    assert (abs(share - chance) < 6 * np.sqrt(pooled * (1 - pooled) / runs) + 3 / runs).all()


@pytest.mark.parametrize("seed", range(15))
def test_dates_that_spell_out_an_interval_equal_it(seed):
    model = random_dated_model(seed)
    round_dates = RoundDates(model, full_plan(model))
    staggered = {test for event in model.events.values() for test in event.stagger}
    spelt = {
        name: replace(test, dates=round_dates.dates(name).tolist(), first=None, search=None)
        for name, test in model.tests.items()
        if name not in staggered and test.dates is None
    }
    listed = replace(model, tests={**model.tests, **spelt})
    assert figures(listed) == pytest.approx(figures(model), rel=2e-6)


@pytest.mark.parametrize("seed", range(10))
def test_a_discount_of_0_changes_nothing(seed):
    model = random_model(seed)

    def discounted(rate, **changes):
        return figures(replace(model, objective=replace(model.objective, discount=rate, **changes)))

    assert discounted("0%") == figures(model)
    paid = {"count_tests": "performed"}
    assert discounted(1e-12, **paid) == pytest.approx(discounted(0, **paid), rel=2e-6)


def moved(model, years):
    def move(when):
        return when.replace(year=when.year + years) if isinstance(when, date) else when

    tests = {
        name: replace(
            t, first=move(t.first), last=move(t.last), dates=t.dates and [*map(move, t.dates)]
        )
        for name, t in model.tests.items()
    }
    parts = {name: replace(c, installed=move(c.installed)) for name, c in model.components.items()}
    return replace(
        model, start=move(model.start), built=move(model.built), tests=tests, components=parts
    )


@pytest.mark.parametrize("seed", range(15))
def test_moving_all_dates_by_whole_leap_cycles_changes_nothing(seed):
    model = random_dated_model(seed)
    assert figures(moved(model, 4 * (seed - 7))) == pytest.approx(figures(model), rel=1e-9)


@pytest.mark.parametrize("years", [-3, 1, 73])
def test_dates_outside_february_may_move_by_any_whole_years(years):
    dam = dormant.load("example:dam")
    assert figures(moved(dam, years)) == pytest.approx(figures(dam), rel=1e-9)


def test_a_replacement_that_falls_due_at_a_renewal_is_still_paid():
    model = Model(
        service_life=7,
        objective=Objective(discount=0.1),
        tests={"overhaul": Test(dates=[2, 3], renews=["c"])},
        top="c",
        components={"c": Component(rate=0.1, replace=Replace(every=2, cost=100))},
    )
    upkeep = dormant.simulate(model, runs=10).upkeep
    assert [upkeep.exact, upkeep.estimate] == pytest.approx([100 / 1.1**2 + 100 / 1.1**5] * 2)


def test_a_replacement_that_waits_for_a_test_is_forestalled_by_a_renewal_then():
    part = Component(
        rate=0.1, detection={"lift": 1}, replace=Replace(every=2, at_test=True, cost=9)
    )
    tests = {"overhaul": Test(dates=[2], renews=["c"]), "lift": Test(interval=2)}
    model = Model(service_life=3, tests=tests, top="c", components={"c": part})
    upkeep = dormant.simulate(model, runs=10).upkeep
    assert (upkeep.exact, upkeep.estimate) == (0, 0)


def test_the_command_takes_first_dates_and_checks_the_costs(cli):
    args = ("simulate", "example:dam", "--first", "lift=2027-04", "--runs", "5000")
    found = json.loads(cli(*args, "--json").stdout)
    assert found["agrees"]
    assert found["first"]["lift"] == pytest.approx(0.25)
    assert found["tests"]["estimate"] == pytest.approx(334277.7762)
    assert found["failure"]["estimate"] == pytest.approx(819962.0837, rel=0.1)
    assert "discounted at 3.5% a year" in cli(*args).stdout
