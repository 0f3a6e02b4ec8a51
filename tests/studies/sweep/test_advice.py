"""What a sweep advises: where a limit is out of reach, where risk rises, and for a dated dam."""

import csv
import json
import math
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from openpyxl import load_workbook

import dormant
from dormant.report.plots.sweep import plot_intervals
from dormant.report.views.dispatch import view
from dormant.report.writers.markup import to_markdown
from tests.support import dams
from tests.support.dams import write_dam

STRICT = {"strict": {"failure_cost": 5e6, "max_average": 1e-4}}
TWO = {"low": {"failure_cost": 1e4}, "high": {"failure_cost": 1e8}}


def text_of(result):
    return to_markdown(view(result)).replace("\\", "")


@pytest.fixture
def dated(tmp_path):
    (tmp_path / "dated.yaml").write_text(dams.DATED)
    return tmp_path / "dated.yaml"


def test_a_limit_out_of_reach_gets_the_plan_that_cost_chooses_in_every_format(cli, tmp_path):
    path, out = write_dam(tmp_path / "dam.yaml"), tmp_path / "out"
    (tmp_path / "c.json").write_text(json.dumps(STRICT))
    run = cli("sweep", path, "--classes", tmp_path / "c.json", "--out", out)
    assert (run.exit_code, dams.cheapest(0.01, 1000, 5e6)) == (0, 0.5)
    (row,) = json.loads((out / "sweep.json").read_text())["rows"]
    assert (row["verdict"], row["advised"]["plan"]) == ("out_of_reach", {"lift": 0.5})
    assert (row["advised"]["exceeded"], row["calendar"]["plan"]) == (
        ["max_average"],
        {"lift": 1 / 12},
    )
    assert dams.average(0.01 / 5, 1 / 12) < 1e-4 < dams.average(0.01 / 4, 1 / 12)
    assert [row["remedies"]["calendar"][key] for key in ("components", "factor")] == [["hoist"], 5]
    sheet = load_workbook(out / "sweep.xlsx")["Recommendations"]
    lines = [" ".join(map(str, line)) for line in sheet.iter_rows(values_only=True)]
    for text in (run.stdout, (out / "sweep.md").read_text(), "\n".join(lines)):
        line = next(line for line in text.splitlines() if line.strip("| ").startswith("strict"))
        assert "6 mo" in line and "NO: out of reach" in line and "1 mo" not in text
        assert "The closest plan would meet the limit if hoist failed 5 times less often" in text
    (line,) = csv.DictReader((out / "sweep.csv").read_text().splitlines())
    assert (line["advised_plan"], line["advised_meets_limits"]) == ("lift 6 mo", "no")
    assert float(line["advised_spending_change"]) == pytest.approx(3)
    assert float(line["advised_risk_change"]) + 1 == pytest.approx(
        dams.average(0.01, 0.5) / dams.average(0.01, 2)
    )


def test_a_plan_that_is_less_safe_than_a_lower_classes_says_so(tmp_path):
    classes = {"mild": {"failure_cost": 1e5, "max_average": 0.001}} | STRICT
    text = text_of(dormant.sweep(write_dam(tmp_path / "dam.yaml"), classes))
    assert "cost alone; less safe than the plan for mild" in text


def test_cost_alone_still_keeps_the_rules_and_so_does_no_limits(tmp_path):
    path = write_dam(tmp_path / "dam.yaml", allowed=f"{dams.ON_A_LIST}, required: 3 mo")
    for limits in (True, False):
        (row,) = dormant.sweep(path, STRICT, limits=limits).rows
        assert (row.advised.plan, row.advised.feasible) == ({"lift": 0.25}, not limits)
        assert row.advised.compliance[0].met


def test_no_plan_is_advised_where_none_keeps_the_rules(tmp_path):
    path = write_dam(tmp_path / "dam.yaml", allowed="choices: [1 y, 2 y], required: 6 mo")
    result = dormant.sweep(path, TWO)
    assert [(row.verdict, row.advised) for row in result.rows] == [("out_of_reach", None)] * 2
    assert "NO: no plan keeps the rules" in text_of(result) and plot_intervals(result)


def test_an_interval_off_the_calendar_is_advised_in_whole_days(tmp_path):
    path = write_dam(tmp_path / "dam.yaml", allowed="search: [20 d, 3 mo]")
    (row,) = dormant.sweep(path, {"a": {"failure_cost": 1000, "max_average": 0.00035}}).rows
    assert dams.average(0.01, 25 / 365) < 0.00035 < dams.average(0.01, 26 / 365)
    assert (row.verdict, row.advised.plan) == ("met_off_calendar", {"lift": 25 / 365})


def test_a_limit_that_needs_interleaving_is_not_said_to_be_met():
    test = {"cost": 100, "interval": 1, "search": ["1 y", "14 mo"]}
    model = dormant.Model(
        service_life=30,
        tests={"a": test, "b": test},
        top="hoist",
        components={"hoist": {"rate": 0.01, "detection": {"a": 1, "b": 1}}},
    )
    result = dormant.sweep(model, {"c": {"failure_cost": 1e4, "max_average": 0.0045}})
    (row,) = result.rows
    assert row.best.feasible and not row.calendar.feasible
    assert (row.verdict, row.advised.plan) == ("interleaving", {"a": 1, "b": 1})
    assert "Only interleaving meets the limit" in text_of(result)


def test_a_riskier_plan_is_said_to_be_and_has_another_beside_it(tmp_path):
    path = write_dam(tmp_path / "dam.yaml", allowed="choices: [1 y, 1.5 y, 5 y]")
    result = dormant.sweep(path, TWO)
    low, high = result.rows
    assert (low.riskier, low.advised.plan, low.same_risk.plan) == (True, {"lift": 5}, {"lift": 1.5})
    assert (high.riskier, high.same_risk) == (False, None)
    text = text_of(result)
    assert "The plan for low accepts more risk than today's" in text.partition("|")[0]
    assert "| low | once, after 5 y |" in text and "| low, at today's risk | 1.5 y |" in text


def test_floods_that_are_not_priced_are_shown_all_the_same(dated):
    model = dormant.load(dated)
    model = replace(
        model,
        objective=dormant.Objective(),
        tests=model.tests | {"lift": replace(model.tests["lift"], required=None)},
    )
    result = dormant.sweep(model, TWO)
    plan = result.rows[0].advised
    assert plan.floods_not_passed == pytest.approx(dormant.flood(model, plan.plan).yearly, rel=1e-6)
    assert "the yearly chance of a flood not passed rises from" in text_of(result)


def test_a_dated_row_is_what_evaluate_gives_before_and_after_resuming(dated, tmp_path):
    result = dormant.sweep(dated, TWO, limits=False, resume=tmp_path)
    assert dormant.sweep(dated, TWO, limits=False, resume=tmp_path).rows == result.rows
    model = dormant.load(dated)
    for row, data in zip(
        result.rows, json.loads(json.dumps(result.to_dict()))["rows"], strict=True
    ):
        priced = replace(model.objective, failure_cost=row.failure_cost, max_spending=None)
        advised = data["advised"]
        again = dormant.evaluate(
            replace(model, objective=priced), advised["plan"], first=advised["first"]
        )
        assert again.to_dict().items() <= advised.items()
        assert dormant.evaluate(model, row.advised.plan).yearly == again.yearly
    low, high = (row.advised for row in result.rows)
    assert (low.plan["new_hoist"], low.first["new_hoist"]) == (math.inf, None)
    assert high.cost_a_year == pytest.approx(high.cost.total * math.log(1.04) / (1 - 1.04**-12))
    text = text_of(result)
    assert "| never |" in text and "once, on 1 Oct 20" in text and "(renews hoist)" in text
    assert "each April, next on 1 Apr 2027" in text


def test_a_budget_that_keeps_a_limit_out_of_reach_is_named(dated):
    result = dormant.sweep(dated, {"high": {"failure_cost": 1e8, "max_yearly": 0.002}})
    (row,) = result.rows
    assert row.is_unmet and row.larger_budget.yearly <= 0.002 < row.within_budget.yearly
    assert row.within_budget.spending <= 4000 < row.larger_budget.spending
    assert "NO: not on this budget" in text_of(result)


def test_a_varied_interval_leaves_the_past_as_it_was(dated):
    model = dormant.load(dated)
    model = replace(model, components={"hoist": {"rate": 0.02, "detection": {"lift": 0.3}}})
    result = dormant.sweep(model, TWO, vary={"lift.interval": ["6 mo", "never"]}, jobs=1)
    for row, interval in zip(result.rows[::2], ("6 mo", "never"), strict=True):
        assert row.current.yearly == dormant.evaluate(model, {"lift": interval}).yearly
    assert "its past rounds stay as they were" in " ".join(result.warnings)


@pytest.mark.parametrize(
    "vary",
    [
        "start=2027-01-01,2027-06-15",
        "built=1970,2000",
        "lift.last=2025-09-01,never",
        "lift.first=2027-04,2027-09",
        "lift.months=Apr-Jun,Sep-Oct",
        "lift.required=1 y,2 y",
        "hoist.installed=1995,2020",
        "objective.discount=0,8%",
        "objective.max_average=today,0.5",
        "objective.max_spending=today,9000",
        "flood.threshold=0,40",
    ],
)
def test_each_dated_key_can_be_varied_and_takes_effect(cli, dated, tmp_path, vary):
    (tmp_path / "c.csv").write_text("class,failure_cost\nonly,1e8\n")
    run = cli(
        "sweep", dated, "--classes", tmp_path / "c.csv", "--vary", vary, "--jobs", 1, "--json"
    )
    one, other = json.loads(run.stdout)["rows"]
    keys = ("current", "advised", "max_average")
    assert [one[key] for key in keys] != [other[key] for key in keys]


def test_a_folder_of_the_release_gains_the_advice(in_empty_folder):
    shutil.copytree(Path(__file__).parents[2] / "data/format1/sweep", ".", dirs_exist_ok=True)
    low = dormant.sweep("dams", "classes.csv", resume="tables", jobs=1).rows[0]
    assert low.riskier and low.same_risk.average <= low.current.average
    assert (low.advised.spending, low.advised.first) == (680, {"run_up": 5, "full_lift": 20})
