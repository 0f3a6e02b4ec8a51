"""The evaluator against closed forms and enumeration, and the promises of its batches."""

import math
import pickle
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import dormant
from dormant import Component, Event, Model, Objective, Test, Weibull
from dormant.availability.compile import integrator
from dormant.availability.fault_tree import conditioning
from tests.support.boolean_trees import boolean_tree, holds, subsets
from tests.support.random_models import random_model

YEARLY = {"proof": Test(cost=100, interval=1, search=(0.1, 10))}


def exactly(value):
    return pytest.approx(value, rel=1e-6, abs=0)


def alone(component, life=10, tests=YEARLY, **more):
    return Model(service_life=life, tests=tests, top="a", components={"a": component}, **more)


def found_yearly(rate):
    return Component(rate=rate, detection={"proof": 1})


@given(st.floats(-15, 4), st.integers(1, 60))
def test_constant_rate_gives_the_thesis_equation_3_10(power, rounds):
    exposure = 10**power * 10 / rounds
    found = dormant.evaluate(alone(found_yearly(10**power)), {"proof": 10 / rounds})
    series = exposure / 2 - exposure**2 / 6
    assert found.average == exactly(
        series if exposure < 1e-4 else 1 + math.expm1(-exposure) / exposure
    )
    assert found.peak == exactly(-math.expm1(-exposure))


@pytest.mark.parametrize("seed", range(40))
def test_random_trees_of_failing_parts_match_enumeration(seed):
    tree, draw = boolean_tree(seed, parts=7), random.Random(seed).uniform
    rates = {name: draw(0.05, 2) for name in tree.components}
    parts = {name: found_yearly(rate) for name, rate in rates.items()}
    model = replace(tree, service_life=3, tests=YEARLY, components=parts)
    failing = [failed for failed in subsets(list(rates)) if holds(model, model.top, failed)]
    states = np.array([[name in failed for name in rates] for failed in failing], dtype=bool)

    def top(times):
        q = -np.expm1(-np.outer(times, list(rates.values())))[:, None]
        return np.where(states.reshape(-1, len(rates)), q, 1 - q).prod(axis=2).sum(axis=1)

    found = dormant.evaluate(model, at=1.4)
    assert found.average == exactly(integrate.fixed_quad(top, 0, 1, n=30)[0])
    assert found.point == exactly(top([0.4])[0])
    assert found.peak == exactly(top(np.linspace(0, 1, 5001)).max())


@pytest.mark.parametrize(("copies", "needed"), [(2, 2), (40, 1), (40, 12), (40, 40)])
def test_many_copies_follow_the_binomial_law(copies, needed):
    event = Event(copies=copies, atleast=needed, of=["a"], common_cause=0)
    model = replace(alone(found_yearly(0.7), events={"all": event}), top="all")
    expected = integrate.quad(
        lambda t: stats.binom.sf(needed - 1, copies, -math.expm1(-0.7 * t)), 0, 1, epsabs=0
    )[0]
    assert dormant.evaluate(model).average == exactly(expected)


@pytest.mark.parametrize("top", ["with_common_cause", "staggered", "gantry_two_needed"])
def test_conditioning_and_the_diagram_agree(top, monkeypatch):
    model = replace(dormant.load("example:spillway"), top=top)
    conditioned = dormant.evaluate(model).average
    monkeypatch.setattr(conditioning.Conditioner, "value", lambda *_: None)
    assert dormant.evaluate(model).average == pytest.approx(conditioned, rel=1e-9)


def redundant_pairs(pairs, copies, needed):
    events = {f"pair{i}": Event(and_=[f"c{2 * i}", f"c{2 * i + 1}"]) for i in range(pairs)}
    events["gate"] = Event(or_=[*events, f"c{2 * pairs}"])
    events["top"] = Event(copies=copies, atleast=needed, of=["gate"], common_cause=0.2)
    parts = {f"c{i}": found_yearly(0.1 + i / 70) for i in range(2 * pairs + 1)}
    return Model(service_life=2, tests=YEARLY, top="top", events=events, components=parts)


@pytest.mark.parametrize("needed", [1, 2, 3, 4])
def test_subsystem_by_subsystem_and_the_diagram_agree(needed, monkeypatch):
    model = redundant_pairs(5, 4, needed)
    conditioned = dormant.evaluate(model).average
    monkeypatch.setattr(conditioning.Conditioner, "value", lambda *_: None)
    assert dormant.evaluate(model).average == pytest.approx(conditioned, rel=1e-9)


def test_40_gates_of_many_redundant_pairs_match_a_simulation():
    model, random = redundant_pairs(12, 40, 22), np.random.default_rng(0)
    rates = np.array([part.rate for part in model.components.values()])
    common = random.random((10_000, 1, 25)) < -np.expm1(-0.2 * rates)
    down = common | (random.random((10_000, 40, 25)) < -np.expm1(-0.8 * rates))
    gates = down[..., 24] | (down[..., 0:24:2] & down[..., 1:24:2]).any(axis=2)
    share = (gates.sum(axis=1) >= 22).mean()
    four_deviations = 4 * math.sqrt(share * (1 - share) / 10_000)
    assert dormant.evaluate(model).peak == pytest.approx(share, abs=four_deviations)


def test_a_double_negation_keeps_a_tiny_probability():
    events = {"works": Event(not_=["a"]), "fails": Event(not_=["works"])}
    model = replace(alone(found_yearly(2e-15), events=events), top="fails")
    assert dormant.evaluate(model).average == exactly(1e-15)


def test_a_brief_bump_under_negation_is_not_missed():
    parts = {"fast": found_yearly(4000), "faster": found_yearly(9000)}
    events = {"holds": Event(not_=["fast"]), "top": Event(and_=["faster", "holds"])}
    model = Model(service_life=5, tests=YEARLY, top="top", events=events, components=parts)
    assert dormant.evaluate(model).average == exactly(1 / 4000 - 1 / 13000)


def test_a_chain_of_5000_events_equals_one_part_with_their_summed_rate():
    events = {f"e{i}": Event(or_=[f"c{i}", f"e{i + 1}"]) for i in range(5000)}
    parts = {name: found_yearly(1e-5) for name in [*(f"c{i}" for i in range(5000)), "e5000"]}
    chain = Model(service_life=10, tests=YEARLY, top="e0", events=events, components=parts)
    assert dormant.evaluate(chain).average == exactly(
        dormant.evaluate(alone(found_yearly(0.05001))).average
    )


def test_a_last_part_of_a_year_is_no_year_and_a_short_life_is_its_own():
    def mean(start, end):
        return 1 - (math.exp(-0.1 * start) - math.exp(-0.1 * end)) / (0.1 * (end - start))

    never_found = Component(rate=0.1)
    assert dormant.evaluate(alone(never_found, life=2.5)).worst_year == exactly(mean(1, 2))
    assert dormant.evaluate(alone(never_found, life=0.5)).worst_year == exactly(mean(0, 0.5))


def test_a_point_is_taken_just_before_a_test():
    model = alone(found_yearly(0.1))
    assert dormant.evaluate(model, at=0).point == 0
    assert dormant.evaluate(model, at="24 mo").point == exactly(-math.expm1(-0.1))
    assert dormant.evaluate(model, at=10).point == exactly(-math.expm1(-0.1))
    with pytest.raises(dormant.InputError, match="at most 10 y"):
        dormant.evaluate(model, at=11)


def test_states_of_constant_rates_follow_the_poisson_law():
    worn = Component(stages=[{"scale": 4, "shape": 1}] * 3, skip=0)
    found = dormant.states(alone(worn), "a", times=[2, 9]).probabilities
    for row, time in zip(found, [2, 9], strict=True):
        expected = [*stats.poisson.pmf(range(3), time / 4), stats.poisson.sf(2, time / 4)]
        assert row == exactly(expected)


def spread_plans(cost, count, seed=0):
    low, high = np.log([cost.model.tests[name].bounds for name in cost.tests]).reshape(-1, 2).T
    return np.exp(np.random.default_rng(seed).uniform(low, high, (count, len(low))))


@pytest.mark.parametrize("name", ["gate", "hoist", "kinds", "spillway", *range(12)])
def test_a_total_depends_on_neither_the_batch_nor_stale_memory(name, monkeypatch):
    model = random_model(name) if isinstance(name, int) else dormant.load(f"example:{name}")
    cost = dormant.CostFunction(model)
    plans = spread_plans(cost, 8)
    together, aligned = cost(plans), integrator._aligned

    def poisoned(*shape):
        array = aligned(*shape)
        array.fill(np.nan)
        return array

    monkeypatch.setattr(integrator, "_aligned", poisoned)
    copy = pickle.loads(pickle.dumps(cost))
    assert [copy(plan[None])[0] for plan in plans] == together.tolist()
    assert np.isfinite(together).all()


@pytest.mark.parametrize("name", ["gate", "hoist", "kinds"])
def test_the_shortcuts_for_searched_tests_change_nothing(name):
    model = dormant.load(f"example:{name}")
    cost = dormant.CostFunction(model)
    for plan in [*spread_plans(cost, 6), (1.05, 5.3, 11.4)]:
        fixed = {
            name: replace(model.tests[name], interval=years, search=None)
            for name, years in zip(cost.tests, plan, strict=True)
        }
        plain = dormant.evaluate(replace(model, tests={**model.tests, **fixed}))
        assert cost([plan])[0] == pytest.approx(plain.cost.total, rel=1e-7)


def test_even_and_uneven_renewals_agree():
    ageing = Component(
        weibull=Weibull(scale=7, shape=2.4), repair="as_new", detection={"proof": 0.8}
    )
    halves = {"odd": Test(interval=0.8, first=0.4), "even": Test(interval=0.8)}
    apart = alone(replace(ageing, detection={"odd": 0.8, "even": 0.8}), 30, halves)
    even = dormant.evaluate(alone(ageing, 30), {"proof": 0.4})
    assert even.average == pytest.approx(dormant.evaluate(apart).average, rel=1e-8)


def test_costs_add_up_and_limits_stay_apart():
    objective = Objective(failure_cost=1e4, demands=3, max_average=1e-3, max_peak=0.5)
    model = alone(found_yearly(0.1), objective=objective)
    found = dormant.evaluate(model, {"proof": 4})
    assert found.cost.tests == 250
    assert found.cost.total == exactly(250 + 3e4 * found.average)
    assert (found.feasible, found.exceeded) == (False, ("max_average",))
    assert dormant.CostFunction(model)([[4]])[0] == exactly(found.cost.total)


@pytest.mark.parametrize(
    ("interval", "first", "rounds"),
    [(4, None, 2), (5, None, 1), (1, 0, 9), (3, 0.5, 4), (11, None, 0)],
)
def test_only_rounds_strictly_within_the_life_are_paid_when_performed(interval, first, rounds):
    tests = {"proof": Test(cost=100, interval=interval, first=first)}
    model = alone(found_yearly(0.1), tests=tests, objective=Objective(count_tests="performed"))
    assert dormant.evaluate(model).cost.tests == 100 * rounds


def test_a_part_that_cannot_matter_still_pays_its_upkeep():
    parts = {"a": found_yearly(0.1), "b": replace(found_yearly(0.2), repair_cost=50)}
    events = {"both": Event(and_=["a", "b"]), "top": Event(or_=["a", "both"])}
    model = Model(service_life=10, tests=YEARLY, top="top", events=events, components=parts)
    assert dormant.evaluate(model).cost.upkeep == exactly(50 * 9 * -math.expm1(-0.2))


@pytest.mark.parametrize(
    "plans", [[[1, 2]], [[0]], [[-1]], [[math.nan]], [[-math.inf]], [["a"]], [[1e-9]]]
)
def test_bad_plans_are_refused(plans):
    with pytest.raises(dormant.InputError, match="rows of 1 intervals"):
        dormant.CostFunction(alone(found_yearly(0.1)))(plans)


def test_no_plans_give_no_totals():
    assert dormant.CostFunction(alone(found_yearly(0.1)))(np.empty((0, 1))).shape == (0,)


def test_too_many_renewals_are_refused_at_once():
    with pytest.raises(dormant.InputError, match="repaired as new would be tested 438,000 times"):
        dormant.evaluate(dormant.load("example:hoist"), {"electrical": "1 h"})
    parts = {
        f"c{i}": Component(
            weibull=Weibull(scale=40 + i, shape=3), repair="as_new", detection={"t": 1}
        )
        for i in range(12)
    }
    events, tests = {"top": Event(or_=list(parts))}, {"t": Test(interval="1 d")}
    many = Model(service_life=100, tests=tests, top="top", events=events, components=parts)
    with pytest.raises(dormant.InputError, match=r"12 ageing .* the limit is 100,000"):
        dormant.evaluate(many)


def test_a_long_batch_is_priced_in_parts_with_the_same_totals(monkeypatch):
    cost = dormant.CostFunction(dormant.load("example:gate"))
    plans = np.random.default_rng(0).uniform(1, 15, (23, 3))
    whole = cost(plans)
    monkeypatch.setattr("dormant.costs.function._AT_ONCE", 5)
    assert cost(plans) == pytest.approx(whole, rel=1e-9)
