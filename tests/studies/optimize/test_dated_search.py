"""The search with dates, rules, budgets and renewals, against trying every plan."""

import itertools
import json
import math
from dataclasses import replace

import numpy as np
import pytest

import dormant
from dormant import Component, Event, Model, Objective, Test, Weibull
from dormant.model.planning.rounds import round_times
from dormant.studies.optimize import effort
from dormant.studies.optimize.calendar_search import CalendarSearch
from dormant.studies.optimize.trust import trust

LIFT = {"cost": 900, "interval": 1, "last": "2026-09-15", "search": (0.5, 2)}
RENEWAL = {"cost": 9000, "interval": "never", "months": ["Aug", "Sep"], "search": (6, "never")}
INTERVALS = ((0.5, 1, 1.5, 2), (6, 7, 8, math.inf))


def weir(lift=None, renewal=None, stagger=(), **objective):
    """Two old gates with a spring flood, one test and one renewal."""
    season = {"months": ["Apr", "May"], "gumbel": {"location": 60, "scale": 25}}
    return Model(
        start="2027-01-01",
        built="2000",
        service_life=8,
        objective=Objective(
            **{"measure": "flood", "failure_cost": 1e6, "discount": 0.04} | objective
        ),
        tests={
            "lift": Test(**LIFT | (lift or {})),
            "renewal": Test(renews=["rope"], **RENEWAL | (renewal or {})),
        },
        top="gates",
        events={
            "gates": Event(copies=2, of=("rope",), atleast=2, common_cause=0.1, stagger=stagger)
        },
        flood={"gates": "gates", "capacity": 100, "seasons": {"spring": season}},
        components={"rope": Component(weibull=Weibull(scale=50, shape=3), detection={"lift": 0.9})},
    )


def every_calendar_plan(model):
    """The spending, risk and total of the feasible ones, listed from the definition alone."""
    options = [
        [
            (years, first)
            for years in intervals
            for first in [math.nan, *(np.arange(round(12 * years) + 1) / 12 if years < 99 else ())]
        ]
        for intervals in INTERVALS
    ]
    plans, cost = np.array(list(itertools.product(*options))), dormant.CostFunction(model)
    found = cost.measure(cost.plans(plans[..., 0], plans[..., 1]))
    prices = cost.price(None, found)
    return (figure[prices.excess == 0] for figure in (found.spending, found.yearly, prices.total))


MODELS = {
    "free": weir(),
    "rule": weir({"required": 1, "months": ["Jun", "Jul", "Oct"]}, failure_cost=1e4),
    "budget": weir(max_spending=1500),
    "each year": weir(max_spending_in_year=9500, max_worst_yearly="today"),
    "in turn": weir({"months": ["Mar", "Apr", "Nov"]}, stagger=["lift"]),
}


@pytest.mark.parametrize("name", MODELS)
def test_the_three_calendar_plans_are_the_best_of_all(name):
    model = MODELS[name]
    found = dormant.optimize(model, "crs")
    spending, risk, total = every_calendar_plan(model)
    today = found.current
    assert found.calendar.proven
    assert (
        found.best.cost.total <= found.calendar.cost.total == pytest.approx(total.min(), rel=1e-9)
    )
    as_safe, as_cheap = risk <= today.risk * (1 + 1e-12), spending <= today.spending * (1 + 1e-12)
    assert (found.same_risk is None, found.same_spending is None) == (
        not as_safe.any(),
        not as_cheap.any(),
    )
    if found.same_risk:
        assert found.same_risk.spending == pytest.approx(spending[as_safe].min())
    if found.same_spending:
        assert found.same_spending.risk == pytest.approx(risk[as_cheap].min(), rel=1e-9)
    for plan in filter(None, (found.best, found.calendar, found.same_risk, found.same_spending)):
        again = dormant.evaluate(model, dict(plan.plan), first=plan.first)
        assert again.feasible and again.cost.total == pytest.approx(plan.cost.total, rel=1e-9)


@pytest.mark.parametrize("name", ["free", "each year"])
def test_the_efficient_plans_are_those_that_no_other_beats(name):
    search = CalendarSearch(MODELS[name])
    plans, proven = search.efficient()
    found = [search.cost.assess(plan) for plan in plans]
    spending, _, total = every_calendar_plan(MODELS[name])
    least = {x: total[spending < x + 1e-6].min() for x in np.unique(spending.round(6))}
    front = {x: y for x, y in least.items() if y < total[spending < x - 1e-6].min(initial=np.inf)}
    assert proven and all(plan.feasible for plan in found)
    assert [plan.spending for plan in found] == pytest.approx(list(front))
    assert [plan.cost.total for plan in found] == pytest.approx(list(front.values()))
    assert search.cheapest().plan == plans[-1] == search.good_plans(search.cost.terms, 3)[0]


def test_without_a_proof_the_descent_still_finds_them(monkeypatch):
    monkeypatch.setattr(effort, "MOST_PROOF_PLANS", 1)
    search = CalendarSearch(weir())
    found, (plans, proven) = search.cheapest(), search.efficient()
    spending, _, total = every_calendar_plan(weir())
    assert not found.proven and not proven
    assert found.cost.total == pytest.approx(total.min(), rel=1e-9)
    assert search.cost.assess(plans[0]).spending == spending.min()


def test_the_dam_gets_the_best_plan_known():
    dam = dormant.load("example:dam")
    found = dormant.optimize(dam, seed=1)
    assert found.calendar.cost.total <= 927_051.52 and not found.calendar.proven
    assert list(found.calendar.plan.values())[1:] == [1, 4, 30, 30]
    assert found.calendar.feasible and not found.warnings
    assert found.same_spending.yearly <= 0.002386816
    assert found.trust.ranges["lift"].earliest == found.trust.ranges["lift"].latest == 0.25


def test_a_renewal_that_does_not_pay_is_never_made(cli, tmp_path):
    dormant.save(weir(renewal={"cost": 1e7}), tmp_path / "weir.yaml")
    data = json.loads(cli("optimize", tmp_path / "weir.yaml", "--method", "de", "--json").stdout)
    for key in ("best", "calendar"):
        assert data[key]["plan"]["renewal"] is data[key]["first"]["renewal"] is None
    assert "renewal" not in data["range_ends"]
    assert data["trust"]["ranges"]["renewal"]["longest"] is None


def test_a_first_round_that_the_file_gives_is_kept():
    found = dormant.optimize(weir({"first": "2027-10-10"}), "ga")
    given = found.current.first["lift"]
    assert {plan.first["lift"] for plan in (found.best, found.calendar, *found.runs)} == {given}


def test_of_plans_with_the_same_rounds_the_simplest_is_given():
    model = weir(
        {"months": ["Mar"], "last": "2026-09-01", "interval": 3, "search": (1 / 12, 1.5)},
        failure_cost=1e7,
    )
    found = dormant.optimize(model, "de")
    assert (found.calendar.plan["lift"], found.calendar.first["lift"]) == (1, pytest.approx(2 / 12))
    assert len(round_times(model, found.calendar.plan, "renewal")) == 1
    assert found.calendar.plan["renewal"] == 8


def test_a_test_that_changes_nothing_stays_as_it_is():
    model = weir()
    idle = Test(interval=3, last="2025-02-03", search=(1, 5))
    found = dormant.optimize(replace(model, tests={**model.tests, "idle": idle}), "de")
    for plan in (found.best, found.calendar):
        assert (plan.plan["idle"], plan.first["idle"]) == (3, found.current.first["idle"])


def test_a_rule_that_holds_the_plan_is_named_in_place_of_the_range():
    found = dormant.optimize(weir({"required": 2}, failure_cost=1), "crs")
    assert (found.decided_by, found.binding) == ("limit", ("required:lift",))
    assert not found.range_ends and not found.warnings


def test_a_budget_that_the_rules_outspend_is_out_of_reach():
    found = dormant.optimize(weir({"required": 1}, max_spending=100), "crs")
    assert found.best.exceeded == found.calendar.exceeded == ("max_spending",)
    assert (found.obstacles, found.same_risk, found.same_spending) == ((), None, None)


def test_a_component_that_is_renewed_can_be_in_the_way():
    assert dormant.optimize(weir(max_worst_yearly=1e-9), "crs").obstacles == ("rope",)


def test_floods_without_a_start_are_warned_of():
    lift = Test(cost=900, interval=1, choices=(1, 2))
    model = replace(weir(), start=None, built=None, tests={"lift": lift})
    (warning,) = dormant.optimize(model).warnings
    assert "month of a test matters" in warning


@pytest.mark.parametrize("name", ["free", "rule", "budget"])
def test_all_within_the_ranges_costs_at_most_one_per_cent_more(name):
    plan = CalendarSearch(model := MODELS[name]).cheapest()
    for test, room in trust(plan).ranges.items():
        finite = np.linspace(min(room.shortest, 8), min(room.longest, 8), 23)
        moved = [(plan.plan | {test: x}, None) for x in finite if x >= room.shortest]
        if room.earliest is not None:
            moved += [(plan.plan, {test: x}) for x in (room.earliest, room.latest)]
        for intervals, first in moved:
            other = dormant.evaluate(model, intervals, first=first)
            assert other.feasible and other.cost.total <= 1.01 * plan.cost.total * (1 + 1e-9)


def test_the_longest_interval_keeps_the_rule_the_budget_and_the_past():
    model = weir({"required": 1.5}, max_spending=3000)
    found = dormant.longest(model, "lift")
    assert (found.interval, found.binding) == (pytest.approx(1.5), ("required:lift",))
    assert dormant.evaluate(model, {"lift": found.shortest}).spending <= 3000
    assert dormant.evaluate(model, {"lift": found.shortest * 0.999}).spending > 3000
    assert found.assessment == dormant.evaluate(model, {"lift": found.interval})
    assert dormant.longest(model, "lift", first={"lift": "2028-06"}).outcome == "out_of_reach"
    assert dormant.longest(model, "renewal").outcome == "unlimited"


def test_the_longest_interval_of_a_test_with_dates_is_refused():
    model = weir({"dates": ["2028-01"], "search": None}, max_yearly=0.5)
    with pytest.raises(dormant.InputError, match="lift has dates"):
        dormant.longest(model, "lift")
