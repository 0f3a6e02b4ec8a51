"""When rounds fall, and what the past leaves hidden: against dates and sums worked out by hand."""

import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dormant
from dormant import Component, Event, InputError, Model, Objective, Test, Weibull
from dormant.model.planning.adopt import with_plan
from dormant.model.planning.plan import full_plan, stacked
from dormant.model.planning.rounds import round_times


def one_part(test, part=None, life=3, start="2027-01-01", **keys):
    part = part or Component(rate=0.1, detection={"t": 1})
    tests = test if isinstance(test, dict) else {"t": test}
    return Model(
        service_life=life, start=start, tests=tests, top="c", components={"c": part}, **keys
    )


def days(model, copy=0, copies=1):
    times = round_times(model, full_plan(model), "t", copy, copies)
    return " ".join(str(model.date_of(time))[2:] for time in times)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"interval": 1}, "28-01-01 29-01-01"),
        ({"interval": 1, "first": "2027-01-01"}, "27-01-01 28-01-01 29-01-01"),
        ({"interval": 2, "last": "2026-09-15"}, "28-09-15"),
        ({"interval": 2, "last": "2020"}, "27-01-01 29-01-01"),
        ({"interval": 2, "last": "never"}, "27-01-01 29-01-01"),
        ({"interval": "never", "first": "2027-05"}, ""),
        # Due in December, it comes forward to October; the last one into the service life.
        (
            {"interval": "14 mo", "first": "2027-10", "months": "Aug-Oct"},
            "27-10-01 28-10-01 29-10-01",
        ),
        # It cannot come forward to before time 0, or to the round before, and so it waits.
        ({"interval": "3 mo", "months": "Jul"}, "27-07-01 28-07-01 29-07-01"),
        ({"dates": ["2026-05", "2028-02-10", "2040", "6 mo"]}, "27-07-01 28-02-10"),
    ],
)
def test_rounds_fall_where_the_rules_put_them(keys, expected):
    assert days(one_part(Test(**keys), built=2000)) == expected


def test_a_copy_that_would_be_too_early_is_due_at_once_only_if_the_test_has_a_last():
    assert days(one_part(Test(interval=2, last="2025-07"), built=2000), 1, 2) == "27-01-01 29-01-01"
    assert days(one_part(Test(interval=2, first="2027-07")), 1, 2) == "28-07-01"


@given(st.dates(date(1900, 1, 1), date(2100, 1, 1)), st.integers(-40_000, 40_000))
def test_a_date_comes_back_from_its_time(start, offset):
    model, day = (
        one_part(Test(interval=1), start=start),
        date.fromordinal(start.toordinal() + offset),
    )
    assert model.date_of(model.time_of(day)) == day


def test_the_past_leaves_what_its_rounds_missed():
    part = Component(rate=0.1, detection={"t": 0.6}, installed="2024-07")
    model = one_part(Test(interval=1, last="2026-01"), part, built=2000)
    hidden = 0.0
    for years, miss in ((0.5, 0.4), (1, 0.4), (1, 1)):
        hidden = (1 - (1 - hidden) * math.exp(-0.1 * years)) * miss
    for plan in ({}, {"t": "1 mo"}):  # the past is the same under any plan
        assert dormant.evaluate(model, plan, at="2027-01-01").point == pytest.approx(hidden)


def test_a_round_at_time_0_finds_what_is_hidden_and_is_paid():
    part = Component(rate=0.1, detection={"t": 1}, repair_cost=100, age=5)
    found = dormant.evaluate(one_part(Test(interval=9, last="never", cost=7), part, built=2000))
    assert (found.cost.tests, found.cost.upkeep) == (7, pytest.approx(-100 * math.expm1(-0.5)))
    assert found.average == pytest.approx(1 + math.expm1(-0.3) / 0.3)


def test_an_age_of_0_is_new_and_no_age_is_that_of_the_equipment():
    def hidden(**age):
        model = one_part(Test(interval="never"), Component(rate=0.01, **age), built=2017)
        return dormant.evaluate(model, at=0).point

    assert hidden(age=0) == pytest.approx(0, abs=1e-9)
    assert hidden() == pytest.approx(-math.expm1(-0.1))


@pytest.mark.parametrize("dates", [[1, 2, 3, 4, 5, 6], [0, 1, 2, 3, 4, 9], [0.5, 1, 3, 4, 8, 11]])
def test_repair_as_new_under_uneven_dates_equals_one_test_for_each_date(dates):
    law = Weibull(scale=4, shape=3)

    def assessed(tests):
        part = Component(
            weibull=law, repair="as_new", repair_cost=1, detection=dict.fromkeys(tests, 0.8)
        )
        found = dormant.evaluate(
            one_part(tests, replace(part, repair_time=1e-8 * (len(tests) > 1)), 12)
        )
        return found.average, found.cost.upkeep

    apart = {f"t{i}": Test(dates=[float(time)]) for i, time in enumerate(dates)}
    assert assessed({"t": Test(dates=list(map(float, dates)))}) == pytest.approx(assessed(apart))


def test_discounting_against_its_closed_form():
    objective = Objective(discount="5%", failure_cost=1000)
    model = one_part(Test(interval=1, cost=10), Component(probability=0.2), objective=objective)
    found, worth = dormant.evaluate(model), (1 - 1.05**-3) / math.log(1.05)
    assert found.cost.tests == pytest.approx(10 / 1.05 + 10 / 1.05**2)
    assert found.cost.failure == pytest.approx(200 * worth / 3)
    assert found.cost_a_year == pytest.approx(found.cost.total / worth)
    assert (found.spending, found.spending_by_year) == (pytest.approx(20 / 3), (0, 10, 10))


@pytest.mark.parametrize(
    ("keys", "gap", "feasible"),
    [
        ({"interval": 1, "last": "2026-04"}, 1, True),
        ({"interval": "13 mo", "last": "2026-04"}, 13 / 12, False),
        ({"interval": 1, "last": "2020"}, 7, True),  # overdue, and done at once
        ({"interval": 1, "last": "2020", "first": "2027-02"}, 7 + 1 / 12, False),
        ({"interval": 1, "last": "2020", "months": "Apr"}, 7.25, True),  # at the first chance
        ({"interval": 1, "last": "never"}, 27, True),
        ({"dates": ["2026-06", "2027-06", "2028-06"]}, 19 / 12, False),  # the end counts
    ],
)
def test_every_gap_is_reported_and_those_that_could_be_shorter_break_the_rule(keys, gap, feasible):
    found = dormant.evaluate(one_part(Test(required="1 y", **keys), built=2000))
    (rule,) = found.compliance
    assert (rule.longest_gap, rule.met) == (pytest.approx(gap), gap <= 1)
    assert found.exceeded == (() if feasible else ("required:t",))


def test_another_tests_rounds_may_count_but_that_does_not_chain():
    tests = {
        "t": Test(interval="never", required="1 y"),
        "u": Test(interval=2, counts_as="t"),
        "v": Test(interval=0.5, counts_as="u"),
    }
    assert dormant.evaluate(one_part(tests)).compliance[0].longest_gap == 2


def test_a_rule_holds_for_each_copy():
    tests = {"t": Test(interval=1, first=0.25, required="1 y")}
    events = {"two": Event(copies=2, of="c", atleast=2, stagger=["t"])}
    model = replace(one_part(tests, start=None), top="two", events=events)
    assert dormant.evaluate(model).feasible
    assert not dormant.evaluate(model, {"t": 2}).feasible


def test_todays_plan_meets_every_limit_that_is_today():
    dam = dormant.load("example:dam")
    keys = [key for key in vars(dam.objective) if key.startswith("max_")]
    model = replace(dam, objective=replace(dam.objective, **dict.fromkeys(keys, "today")))
    assert dormant.evaluate(model).feasible
    assert len(dormant.evaluate(model, {"lift": "1 mo", "full_open": "never"}).exceeded) > 3
    assert dormant.evaluate(model, {"lift": "6 mo"}).exceeded[-2:] == tuple(keys[-2:])


def test_a_batch_of_dated_plans_gives_each_what_it_gets_alone():
    model, rng = dormant.load("example:dam"), np.random.default_rng(0)
    cost = dormant.CostFunction(model)
    intervals = rng.uniform([0.1, 1, 10, 10], [1, 5, 30, 30], (12, 4))
    intervals[::3, 2] = math.inf
    plans = cost.plans(intervals, rng.uniform(0, 1, (12, 4)) * np.minimum(intervals, 9))
    alone = [cost.assess(plans.plan(model, row)) for row in range(12)]
    assert cost(plans).tolist() == [each.cost.total for each in alone]
    listed = [
        each.plan.with_dates({n: round_times(model, each.plan, n) for n in cost.tests})
        for each in alone
    ]
    assert cost(stacked(model, listed)) == pytest.approx(cost(plans), rel=1e-12)


def test_a_model_that_adopts_a_plan_keeps_its_past():
    dam = dormant.load("example:dam")
    plan = dormant.evaluate(dam, {"lift": "6 mo", "full_open": 2}, first={"lift": "2027-05"})
    dated = plan.plan.with_dates({"full_open": round_times(dam, plan.plan, "full_open")})
    for adopted in (with_plan(dam, each, plan.terms.limits) for each in (plan.plan, dated)):
        assert dormant.evaluate(adopted).cost.total == pytest.approx(plan.cost.total, rel=1e-9)


@pytest.mark.parametrize(
    ("test", "keys", "message"),
    [
        ({"interval": 1, "first": "2027-04"}, {"start": None}, "Add start"),
        ({"interval": 1, "first": "2026-04"}, {}, "before the start"),
        ({"interval": 1, "first": "2028"}, {}, "may be a year or a duration"),
        ({"interval": 1, "last": "2026"}, {}, "Add built"),
        ({"interval": 1, "last": "2028"}, {"built": 2000}, "after the start"),
        ({"interval": 1, "last": "1999"}, {"built": 2000}, "before the equipment was built"),
        ({"interval": 1, "required": "1 y"}, {"built": 2000}, "Say when that was"),
        ({"interval": 1, "last": "03/04/2020"}, {"built": 2000}, "Write the year first"),
        ({"dates": ["2027-02-30"]}, {}, "no such date"),
        ({"dates": ["2027-02", "1 mo"]}, {}, "given twice"),
        ({"dates": ["2027-02"], "months": "Apr-Nov"}, {}, "in February"),
        ({"dates": ["2027-02"], "search": [1, 2]}, {}, "cannot go with dates"),
        ({"interval": 1, "months": ["Agu"]}, {}, 'Did you mean "Aug"'),
        ({"interval": 1, "search": ["never", "never"]}, {}, "cannot begin at never"),
        ({"interval": 1, "renews": ["d"]}, {}, 'no component "d"'),
        ({"interval": 1}, {"objective": Objective(count_tests="rate")}, "with start pays"),
        ({"interval": 1}, {"objective": Objective(discount=3.5)}, "Write 3.5%"),
        ({"interval": 1}, {"objective": Objective(max_worst_yearly=0.1)}, "measure: flood"),
    ],
)
def test_contradictions_are_refused_with_their_cure(test, keys, message):
    with pytest.raises(InputError, match=message):
        one_part(Test(**test), **keys)


def test_a_model_changed_in_place_is_checked_again():
    model = one_part(Test(interval=1))
    model.components["c"].detection["t"] = 0.5
    fresh = one_part(Test(interval=1), Component(rate=0.1, detection={"t": 0.5}))
    assert dormant.evaluate(model).average == dormant.evaluate(fresh).average
    model.components["c"].detection["t"] = 7
    for use in (dormant.evaluate, dormant.CostFunction, replace):
        with pytest.raises(InputError, match="out of range"):
            use(model)


def test_a_first_round_for_a_test_that_is_never_done_is_warned_of(caplog):
    found = dormant.evaluate(one_part(Test(interval="never")), first={"t": "2028-04"})
    assert found.first == {"t": None}
    assert "is never done" in caplog.text
