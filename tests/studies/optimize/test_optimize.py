"""`optimize`, against published optima, closed forms and exhaustive search."""

import csv
import itertools
import json
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dormant
from dormant import Component, Event, Model, Objective, Test, Weibull
from dormant.costs.terms import Terms
from dormant.studies.optimize import effort
from dormant.studies.optimize.allowed import CALENDAR, calendar_intervals
from dormant.studies.optimize.study import optimize_each

OPTIMA = list(
    csv.DictReader((Path(__file__).parents[2] / "data/optima.csv").read_text().splitlines())
)
RANGE = {"search": ("2 mo", "10 y")}


def pump(allowed=RANGE, **objective):
    """One constant rate and one perfect test."""
    return Model(
        service_life=20,
        objective=Objective(**objective),
        tests={"run": Test(cost=1000, interval=1, **allowed)},
        top="pump",
        components={"pump": Component(rate=0.02, detection={"run": 1})},
    )


def station(quick=RANGE, full=RANGE, service_life=12, **objective):
    """Two tests that overlap in what they find."""
    both = {"quick": 0.7, "full": 1}
    return Model(
        service_life=service_life,
        objective=Objective(**{"failure_cost": 2e6} | objective),
        tests={
            "quick": Test(cost=500, interval=1, **quick),
            "full": Test(cost=6000, interval=4, **full),
        },
        top="fails",
        events={"fails": Event(or_=("motor", "valve"))},
        components={
            "motor": Component(weibull=Weibull(scale=25, shape=2), detection=both),
            "valve": Component(rate=0.01, detection={"full": 1}),
        },
    )


def cheapest(model, *axes):
    """The lowest feasible total over every combination of these intervals."""
    cost, plans = dormant.CostFunction(model), np.array(list(itertools.product(*axes)))
    prices = cost.price(plans, cost.measure(plans))
    return prices.total[prices.excess == 0].min(initial=np.inf)


def calendar_of(model):
    return [calendar_intervals(model, model.tests[name]) for name in model.searched]


def saved(model, folder):
    dormant.save(model, folder / "model.yaml")
    return folder / "model.yaml"


@pytest.mark.parametrize("row", OPTIMA, ids=lambda row: row["best_total"])
def test_the_gate_reaches_the_best_known_plans(row):
    limit = float(row["max_average"]) if row["max_average"] else None
    objective = Objective(failure_cost=float(row["failure_cost"]), max_average=limit)
    gate = replace(dormant.load("example:gate"), objective=objective)
    found = dormant.optimize(gate, seed=1)
    assert dormant.evaluate(gate, found.best.plan).feasible
    assert found.best.cost.total <= float(row["best_total"]) * (1 + 1e-4)
    assert found.calendar.proven
    calendar = [found.calendar.plan[name] for name in gate.searched]
    assert calendar == [float(years) for years in row["calendar_years"].split()]
    assert found.calendar.cost.total == pytest.approx(float(row["calendar_total"]), rel=1e-6)
    assert (found.decided_by, found.binding) == (
        ("limit", ("max_average",)) if limit else ("cost", ())
    )
    assert [run.method for run in found.runs] == ["ga", "ga", "crs", "crs", "de", "de"]


def test_one_test_against_the_closed_form():
    years = np.geomspace(1 / 6, 10, 400_000)
    whole, rest = np.divmod(20, years)
    average = 1 + (whole * np.expm1(-0.02 * years) + np.expm1(-0.02 * rest)) / (0.02 * 20)
    spending = 20 * 1000 / years
    free = dormant.optimize(pump(failure_cost=1e6))
    assert free.best.cost.total == pytest.approx((spending + 1e6 * average).min(), rel=1e-7)
    limited = dormant.optimize(pump(max_average=0.007))
    assert limited.best.cost.total == pytest.approx(spending[average <= 0.007].min(), rel=2e-5)
    assert limited.best.average <= 0.007


@pytest.mark.parametrize(
    "objective",
    [
        {},
        {"count_tests": "performed"},
        {"max_average": 0.012},
        {"max_worst_year": 0.02},
        {"max_peak": 0.04},
        {"failure_cost": 0, "max_average": 0.03, "max_worst_year": 0.05, "max_peak": 0.08},
    ],
    ids=str,
)
def test_no_plan_of_a_fine_grid_is_cheaper(objective):
    model = station(**objective)
    found = dormant.optimize(model)
    fine = np.append(np.geomspace(1 / 6, 10, 90), 12 / np.arange(2, 30))
    assert dormant.evaluate(model, found.best.plan).feasible
    assert found.best.cost.total <= cheapest(model, fine, fine) * (1 + 1e-9)
    assert found.calendar.cost.total == pytest.approx(cheapest(model, *calendar_of(model)))
    assert set(found.binding) <= set(objective)
    assert bool(found.binding) == any(key.startswith("max_") for key in objective)


def test_an_optimum_far_below_the_calendar_is_found():
    model = station({"search": ("1 d", "10 y")}, failure_cost=5e10, service_life=2)
    found = dormant.optimize(model)
    fine = np.geomspace(1 / 365, 1 / 12, 150)
    assert found.best.plan["quick"] < 1 / 50
    assert found.best.cost.total <= cheapest(model, fine, [1 / 6]) * (1 + 1e-4)


def test_floods_and_their_limit():
    season = {"from": 0.25, "to": 0.5, "gumbel": {"location": 80, "scale": 30}}
    model = replace(
        pump(),
        top="gates",
        events={"gates": Event(copies=2, of=("pump",), atleast=2, common_cause=0.1)},
        flood={"gates": "gates", "capacity": 100, "seasons": {"wet": season}},
        objective=Objective(measure="flood", failure_cost=1e4, max_yearly=0.005),
    )
    found = dormant.optimize(model)
    assert found.binding == ("max_yearly",)
    assert found.best.yearly <= 0.005
    assert found.best.cost.total <= cheapest(model, np.geomspace(1 / 6, 10, 3000)) * (1 + 1e-9)


allowed = st.one_of(
    st.lists(st.floats(0.2, 15), min_size=2, max_size=2).map(lambda x: {"search": sorted(x)}),
    st.floats(0.2, 15).map(lambda years: {"search": (years, years)}),
    st.lists(st.floats(0.2, 15), min_size=1, max_size=5).map(lambda x: {"choices": x}),
)


@settings(max_examples=20)
@given(allowed, allowed, st.sampled_from([0, 1e5, 1e7]), st.sampled_from([None, 1e-4, 0.02, 0.06]))
def test_whatever_is_allowed_the_answer_keeps_its_promises(quick, full, failure_cost, limit):
    model = station(quick, full, failure_cost=failure_cost, max_average=limit)
    found = dormant.optimize(model, "crs", jobs=1)
    for name, on_calendar in zip(model.searched, calendar_of(model), strict=True):
        test, years = model.tests[name], found.best.plan[name]
        assert years in test.choices if test.choices else test.search[0] <= years <= test.search[1]
        assert found.calendar.plan[name] in on_calendar
    again = dormant.evaluate(model, found.best.plan)
    assert (again.cost, again.feasible) == (found.best.cost, found.best.feasible)
    lowest = cheapest(model, *calendar_of(model))
    assert found.calendar.proven
    assert found.calendar.feasible == (lowest < np.inf)
    if found.calendar.feasible:
        assert found.best.feasible
        assert found.best.cost.total <= found.calendar.cost.total == pytest.approx(lowest)
    else:
        assert found.best.feasible or found.best.average <= found.calendar.average
    assert all(found.best.cost.total <= r.total * (1 + 1e-12) for r in found.runs if r.feasible)


def test_the_calendar_is_the_values_in_range_or_else_its_ends():
    def offered(*search):
        return calendar_of(pump({"search": search}))[0].tolist()

    assert offered("1 w", "100 y") == list(CALENDAR)
    assert offered("730 h", "3 mo") == pytest.approx([1 / 12, 2 / 12, 3 / 12])
    assert offered("13 mo", "17 mo") == [13 / 12, 17 / 12]


def test_too_many_calendar_plans_are_searched_and_not_called_proven(monkeypatch):
    model = station(max_average=0.012)
    monkeypatch.setattr(effort, "MOST_PROOF_PLANS", 10)
    found = dormant.optimize(model, "de")
    assert not found.calendar.proven
    assert "not proven" in found._repr_html_()
    assert found.calendar.cost.total == pytest.approx(cheapest(model, *calendar_of(model)))


def test_a_slow_model_gets_a_smaller_budget():
    def budget(source):
        cost = dormant.CostFunction(dormant.load(source))
        return effort.for_proof(cost, np.array([[1, 1, 1, *[np.nan] * 3]]))

    assert budget("example:kinds") < budget("example:gate") / 2


def test_the_seed_alone_decides_the_answer():
    model = station(max_average=0.012)
    serial, parallel = (dormant.optimize(model, seed=5, jobs=jobs) for jobs in (1, 3))
    assert serial == parallel
    assert dormant.optimize(model, ["crs"], seed=5).runs == serial.runs[2:4]
    assert dormant.optimize(model, ["crs"], seed=6).runs != serial.runs[2:4]


def test_a_run_reports_what_it_reached_by_itself():
    model = station()
    found = dormant.optimize(model, ["ga-binary"])
    for run in found.runs:
        assert run.method == "ga-binary"
        assert run.total == dormant.evaluate(model, run.plan).cost.total == run.history[-1, 1]
        assert run.total > found.best.cost.total
        assert run.history[-1, 0] <= run.evaluations


def test_terms_searched_together_are_in_order_and_as_good_as_alone():
    model, costs = station(), [1e5, 2e6, 2.001e6, 2.002e6, 5e7]
    together = optimize_each(model, [Terms(failure_cost=cost) for cost in costs])
    for which in ("best", "calendar"):
        averages = [getattr(found, which).average for found in together]
        assert averages == sorted(averages, reverse=True)
    for cost, found in list(zip(costs, together, strict=True))[::2]:
        alone = dormant.optimize(station(failure_cost=cost))
        assert found.best.cost.total == pytest.approx(alone.best.cost.total, rel=1e-6)
        assert found.calendar.plan == alone.calendar.plan
    front = together[0].front
    assert (np.diff(front.spending) > 0).all() and (np.diff(front.average) < 0).all()
    assert {found.best.average for found in together} <= set(front.average)


def test_a_limit_that_only_the_polish_can_meet_is_then_met_cheaply():
    least = dormant.optimize(station(max_average=1e-9)).best
    model = station(max_average=least.average * 1.001)
    found = dormant.optimize(model)
    assert found.best.feasible and not found.calendar.feasible
    assert found.best.cost.total < least.cost.total
    assert "No calendar plan meets the limits" in found._repr_html_()


def test_progress_only_rises_and_ends_complete():
    calls = []
    dormant.optimize(station(), jobs=2, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls) and len(set(calls)) > 20
    assert calls[-1][0] == calls[-1][1]


def test_an_interrupt_stops_every_worker():
    before, late = set(threading.enumerate()), []

    def interrupt_once(done, total):
        if done > total / 10:
            late.append(done)
            if len(late) == 1:
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        dormant.optimize(station(), jobs=2, progress=interrupt_once)
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()
    assert max(late) < 1000


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"methods": ["crss"]}, 'Did you mean "crs"'),
        ({"seed": -1}, "seed"),
        ({"seed": 1.5}, "seed"),
        ({"jobs": 0}, "jobs"),
        ({"jobs": -7}, "jobs"),
    ],
)
def test_bad_arguments_are_refused(given, message):
    with pytest.raises(dormant.InputError, match=message):
        dormant.optimize(pump(), **given)


def test_the_command_prints_the_decision_and_its_json(cli):
    text = cli("optimize", "example:valves")
    assert text.exit_code == 0
    assert "Run proof every 6 mo." in text.stdout
    assert "The limit max_average of 0.0005 decides" in text.stdout
    data = json.loads(cli("optimize", "example:valves", "--method", "de", "--json").stdout)
    assert data["best"]["plan"] == data["calendar"]["plan"] == {"proof": 0.5}
    assert data["calendar"]["proven"] and not data["current"]["feasible"]
    assert data["runs"][0].keys() >= {"method", "seed", "total", "evaluations", "seconds"}
    assert "history" not in data["runs"][0]


def test_a_limit_out_of_reach_exits_3_with_the_closest_plan(cli, tmp_path):
    path = saved(pump(max_average=1e-6), tmp_path)
    text, data = cli("optimize", path), cli("optimize", path, "--json")
    assert text.exit_code == data.exit_code == 3
    assert "against a limit of 1e-06" in text.stdout
    assert "Most in the way: pump." in text.stdout
    best = json.loads(data.stdout)["best"]
    assert not best["feasible"]
    assert best["plan"]["run"] == pytest.approx(1 / 6)


@pytest.mark.parametrize(("failure_cost", "end"), [(0, "longest"), (1e12, "shortest")])
def test_an_optimum_at_the_end_of_its_range_is_warned_of_once(cli, tmp_path, failure_cost, end):
    result = cli("optimize", saved(pump(failure_cost=failure_cost), tmp_path), "--json")
    assert result.stderr.count("end of") == 1
    data = json.loads(result.stdout)
    assert (data["decided_by"], data["range_ends"]) == ("range", {"run": end})


@pytest.mark.parametrize(("limit", "status"), [(0.5, 0), (1e-6, 3)])
def test_with_nothing_to_search_todays_plan_stands(cli, tmp_path, limit, status):
    result = cli("optimize", saved(pump({}, max_average=limit), tmp_path))
    assert result.exit_code == status
    assert "nothing to choose" in result.stdout
    assert ("Today's plan breaks max_average." in result.stdout) == bool(status)
    assert "search:" in result.stderr


def test_a_model_in_which_nothing_costs_anything(cli, tmp_path):
    model = replace(pump(), tests={"run": Test(interval=1, **RANGE)})
    result = cli("optimize", saved(model, tmp_path))
    assert result.exit_code == 0
    assert "$0 a year" in result.stdout


@pytest.mark.parametrize(("failure_cost", "is_riskier"), [(1e5, True), (1e8, False)])
def test_a_saving_that_is_bought_with_risk_is_called_so(cli, tmp_path, failure_cost, is_riskier):
    result = cli("optimize", saved(pump(failure_cost=failure_cost), tmp_path))
    assert ("accepts more risk than today's" in result.stdout) == is_riskier
