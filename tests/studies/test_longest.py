"""How far one interval may move: `longest`, and the ranges of `trust`."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import dormant
from dormant import Component, InputError, Model, Objective, Test
from dormant.model.values.quantities import parse_duration
from dormant.report.views.planning.trust import coverage_verdict
from dormant.report.words import at_least, at_most
from dormant.studies.optimize.trust import trust


def unit(component, objective=None, life=20, **tests):
    tests = {"t": Test(cost=100, interval=1, search=[0.05, life])} | tests
    return Model(
        service_life=life,
        objective=objective or Objective(),
        tests=tests,
        top="a",
        components={"a": component},
    )


def average(rate, interval, life=20):
    whole, rest = divmod(life, interval)
    return 1 + (whole * math.expm1(-rate * interval) + math.expm1(-rate * rest)) / (rate * life)


PLAIN = Component(rate=0.02, detection={"t": 1})


@pytest.mark.parametrize("limit", [1e-3, 0.013, 0.1])
def test_longest_matches_the_closed_form(limit):
    found = dormant.longest(unit(PLAIN), "t", limit)
    assert found.interval == pytest.approx(brentq(lambda t: average(0.02, t) - limit, 0.01, 20))
    assert found.assessment.feasible
    assert found.binding == ("max_average",)


@pytest.mark.parametrize(
    ("detection", "years", "limit"), [(0.1, 1.2, 2.574e-3), (0.2, 2.4, 2.507e-3)]
)
def test_longest_inverts_the_averages_of_the_thesis_gear(detection, years, limit):
    gear = replace(dormant.load("example:kinds").components["gear"], detection={"t": detection})
    found = dormant.longest(unit(gear, life=50), "t", limit)
    assert found.interval == pytest.approx(years, rel=1e-3)


def test_longest_stops_at_a_narrow_cusp():
    """A test that falls on another's day adds nothing, and breaks the limit only there."""
    model = unit(replace(PLAIN, detection={"t": 1, "u": 1}), life=50, u=Test(interval=0.37))
    alone = average(0.02, 0.37, 50)
    found = dormant.longest(model, "t", 0.999 * alone)
    assert 0.369 < found.interval < 0.37
    assert dormant.evaluate(model, {"t": 0.5}).average < 0.999 * alone


def test_no_shorter_interval_breaks_the_limit_on_the_gate():
    model = dormant.load("example:gate")
    found = dormant.longest(model, "full_lift", 0.1)
    years = np.geomspace(1, found.interval, 3000)
    plans = np.column_stack([np.full(3000, 2), np.full(3000, 5), years])
    assert dormant.CostFunction(model).measure(plans).average.max() <= 0.1 * (1 + 1e-7)
    assert dormant.evaluate(model, {"full_lift": found.interval * 1.0001}).average > 0.1
    assert dormant.evaluate(model, {"full_lift": 10.5}).average < 0.1


def test_an_outage_gives_a_shortest_interval_too():
    model = unit(replace(PLAIN, outage={"t": "2 d"}))
    found = dormant.longest(model, "t", 0.02)
    for edge, outward in ((found.shortest, 0.999), (found.interval, 1.001)):
        assert dormant.evaluate(model, {"t": edge}).average <= 0.02 * (1 + 1e-7)
        assert dormant.evaluate(model, {"t": edge * outward}).average > 0.02


def test_longest_holds_every_limit_of_the_model():
    found = dormant.longest(unit(PLAIN, Objective(max_average=0.1, max_peak=0.05)), "t")
    assert found.interval == pytest.approx(-math.log(0.95) / 0.02)
    assert found.binding == ("max_peak",)


def test_a_limit_may_always_hold_or_never(cli):
    assert dormant.longest(unit(PLAIN), "t", 0.5).interval == math.inf
    never = dormant.longest(unit(replace(PLAIN, start_failure=0.1)), "t", 0.05)
    assert (never.outcome, never.interval, never.obstacles) == ("out_of_reach", None, ("a",))
    always = cli("longest", "example:valves", "--test", "proof", "--max-average", 0.9, "--json")
    assert json.loads(always.stdout)["outcome"] == "unlimited"


def test_longest_refuses_bad_input(cli):
    assert 'Did you mean "proof"' in cli("longest", "example:valves", "--test", "prof").stderr
    result = cli("longest", "example:gate", "--test", "stoplog")
    assert result.exit_code == 2
    assert "--max-average" in result.stderr
    with pytest.raises(InputError, match="max_average"):
        dormant.longest(unit(PLAIN), "t", 2)


def test_the_printed_interval_meets_the_limit(cli):
    text = cli("longest", "example:valves", "--test", "proof").stdout
    printed = text.partition("at least every ")[2].partition(" to meet")[0]
    assert dormant.evaluate(dormant.load("example:valves"), {"proof": printed}).feasible


@given(st.floats(1e-3, 500))
def test_durations_round_the_safe_way(years):
    low, high = (parse_duration(way(years), False) for way in (at_most, at_least))
    assert years / 1.011 < low <= years * (1 + 2e-9)
    assert years * (1 - 2e-9) <= high < years * 1.011


def test_the_range_within_one_percent_matches_the_closed_form():
    def total(interval):
        return 100 * 20 / interval + 2e5 * average(0.02, interval)

    room = trust(dormant.evaluate(unit(PLAIN, Objective(failure_cost=2e5)))).ranges["t"]
    ends = [room.shortest, room.longest]
    assert list(map(total, ends)) == pytest.approx([1.01 * total(1)] * 2)
    assert max(map(total, np.linspace(*ends, 2000))) <= 1.01 * total(1) * (1 + 1e-7)
    assert total(0.86) < 1.01 * total(1)  # beyond a cusp at 20/23 y, and so not in the range
    assert (room.below, room.above) == ("cost", "cost")


@pytest.mark.parametrize("copies", [1, 3])
@pytest.mark.parametrize("extra", [{"repair_cost": 2e4}, {"outage": {"t": "2 d"}}])
def test_a_range_allows_for_a_last_round_that_just_takes_place(extra, copies):
    """Its repairs or its outage make a narrow tooth in the cost, just short of life / n."""
    model = unit(replace(PLAIN, **extra), Objective(failure_cost=3e4))
    turns = dormant.Event(copies=copies, of="a", atleast=1, stagger=["t"])
    model = replace(model, top="all", events={"all": turns})
    cost = dormant.CostFunction(model)
    teeth = np.outer([20 - 1e-7, 20 - 2 / 365], copies / np.arange(1, 200)).ravel()
    for years in np.geomspace(1, 6, 25):
        plan = dormant.evaluate(model, {"t": years})
        room = trust(plan).ranges["t"]
        within = [years, *teeth[(teeth > room.shortest) & (teeth < room.longest)]]
        assert cost(np.array(within)[:, None]).max() <= 1.01 * plan.cost.total * (1 + 1e-7)


def test_a_wide_range_allows_for_a_cusp_far_from_both_its_ends():
    """With an early first round, late rounds of the two tests meet, near 1.49 y."""
    tests = {"t": Test(cost=100, interval=2, first=0.12, search=[0.1, 5]), "u": Test(interval=3)}
    model = unit(
        replace(PLAIN, detection={"t": 1, "u": 1}), Objective(failure_cost=3e5), 30.5, **tests
    )
    cost = dormant.CostFunction(model)
    for years in np.linspace(1.6, 2.1, 11):
        plan = dormant.evaluate(model, {"t": years})
        room = trust(plan).ranges["t"]
        within = np.geomspace(room.shortest, room.longest, 1000)
        assert cost(within[:, None]).max() <= 1.01 * plan.cost.total * (1 + 1e-7)


def test_a_range_stops_at_a_limit_and_at_the_allowed_intervals():
    objective = Objective(failure_cost=2e5, max_average=average(0.02, 1.05))
    model = unit(PLAIN, objective, t=Test(cost=100, interval=1, search=[0.95, 5]))
    room = trust(dormant.evaluate(model)).ranges["t"]
    assert (room.shortest, room.below, room.above) == (0.95, "range", "limit")
    assert room.longest == pytest.approx(1.05)
    model = unit(PLAIN, objective, t=Test(cost=100, interval=1, choices=[0.5, 0.95, 1, 1.1]))
    room = trust(dormant.evaluate(model)).ranges["t"]
    assert (room.shortest, room.longest, room.below, room.above) == (0.95, 1, "cost", "limit")


def test_detection_is_read_as_coverage_where_that_is_allowed():
    partial = Component(rate=1e-6, detection={"t": 0.6})
    found = trust(dormant.evaluate(unit(partial)))
    assert found.as_coverage.average == pytest.approx(1e-6 * (0.6 * 1 + 0.4 * 20) / 2, rel=1e-4)
    refused = trust(dormant.evaluate(unit(replace(partial, repair="as_new"))))
    assert (refused.as_coverage, refused.kept) == (None, ("a",))
    assert coverage_verdict(trust(dormant.evaluate(unit(PLAIN)))) == ""
