"""One budget among dams, against closed forms and enumeration; and the command with its files."""

import csv
import json
import math
import random
from itertools import product

import numpy as np
import pytest
from openpyxl import load_workbook

import dormant
from dormant.plots import plot_budget
from dormant.studies.budget import plans
from tests.support import dams
from tests.support.dams import write_dam


def portfolio(seed, scale=1.0):
    """Four dams, and for each the (spending, cost a year) of every plan within its limit."""
    draw, models, options = random.Random(seed), [], []
    for _ in range(4):
        rate, cost = draw.uniform(0.002, 0.02), scale * draw.uniform(300, 3000)
        failure, limit = scale * 10 ** draw.uniform(6, 8), draw.choice((1, 0.02, 0.005))
        models.append(
            dormant.Model(
                service_life=dams.LIFE,
                objective={"failure_cost": failure, "max_average": limit},
                tests={"lift": {"cost": cost, "interval": 2, "choices": dams.CHOICES}},
                top="hoist",
                components={"hoist": {"rate": rate, "detection": {"lift": 1}}},
            )
        )
        allowed = [years for years in dams.CHOICES if dams.average(rate, years) <= limit]
        options.append(
            [(cost / y, dams.total(rate, cost, failure, y) / dams.LIFE) for y in allowed]
        )
    return models, [tuple(map(sum, zip(*choice, strict=True))) for choice in product(*options)]


@pytest.fixture
def folder(tmp_path):
    write_dam(tmp_path / "dams/a.yaml", objective="{failure_cost: 5e7, max_average: 0.006}")
    write_dam(tmp_path / "dams/b.yaml", objective="{failure_cost: 5e5}", name="=b")
    return tmp_path / "dams"


@pytest.mark.parametrize("scale", [1e-8, 1, 1e8])
@pytest.mark.parametrize("seed", range(3))
def test_the_budget_equals_enumeration(seed, scale, tmp_path):
    models, choices = portfolio(seed, scale)
    least, enough = min(choices)[0], min(choices, key=lambda choice: choice[1])[0]

    def best(total):
        return pytest.approx(min(c for s, c in choices if s <= total * (1 + 1e-9)), rel=1e-7, abs=0)

    for share in (0, 0.2, 0.6, 1.5):
        total = least + share * (enough - least)
        result = dormant.budget(models, total, jobs=1, resume=tmp_path)
        assert result.feasible and result.proven and result.spending <= total * (1 + 1e-12)
        assert result.cost == best(total)
        assert (result.least, result.enough) == pytest.approx((least, enough), rel=1e-9, abs=0)
        assert all(point.cost == best(point.spending) for point in result.curve)
        assert (result.next is None) == (share > 1)
        if result.alike.spending <= total:
            assert result.alike.cost >= result.cost


def test_a_dated_dam_gets_the_best_of_all_its_first_dates(tmp_path):
    text = dams.DATED.replace("max_spending: 4000", "failure_cost: 2e7")
    (tmp_path / "dam.yaml").write_text(text)
    cost = dormant.CostFunction(dormant.load(tmp_path / "dam.yaml"))
    lifts = [(y, m / 12) for y in (0.5, 1, 2) for m in range(int(12 * y) + 1)]
    lifts += [(y, math.nan) for y in (0.5, 1, 2)]
    renewals = [(20, m / 12) for m in range(144)] + [(math.inf, math.nan)]
    table = np.array(list(product(lifts, renewals)))
    batch = cost.plans(table[:, :, 0], table[:, :, 1])
    found = cost.measure(batch)
    prices = cost.price(batch, found)
    for total in (1000, 2500, 6500, 9000):
        allowed = (prices.excess <= 0) & (found.spending <= total)
        best = prices.total[allowed].min() / cost.model.discounted_life
        assert dormant.budget(cost.model, total).cost == pytest.approx(best, rel=1e-7)


def test_the_next_step_and_equal_shares(folder):
    result = dormant.budget(folder, 2200, jobs=1)
    assert [row.chosen.plan["lift"] for row in result.rows] == [0.5, 5]
    assert [row.riskier for row in result.rows] == [False, True]
    saving = (dams.total(0.01, 1000, 5e7, 0.5) - dams.total(0.01, 1000, 5e7, 0.25)) / dams.LIFE
    step = result.next
    assert (step.model, step.plan.plan, step.extra, step.total) == ("a", {"lift": 0.25}, 2000, 4200)
    assert step.saving == pytest.approx(saving)
    assert (result.alike.share, result.alike.spending, result.alike.short) == (2.2, 1500, ())
    assert dormant.budget(folder, 1200, jobs=1).alike.short == ("a",)
    curve = plot_budget(result).lines[0].get_xydata()
    assert curve[0] == pytest.approx(
        [1100, 5e6 * dams.average(0.01, 1) + 5e4 * dams.average(0.01, 10)]
    )


def test_a_total_that_is_too_small_says_what_is_needed(cli, folder):
    for options in ((), ("--json",)):
        run = cli("budget", folder, "--total", "$1,000", "--jobs", 1, *options)
        assert run.exit_code == 3 and "limits and rules is $1,100 a year" in run.output
    assert json.loads(run.stdout)["feasible"] is False
    assert cli("budget", folder, "--total", 1100, "--jobs", 1).exit_code == 0


def test_a_dam_that_cannot_keep_its_limit_is_flagged_and_keeps_its_rule(cli, tmp_path):
    objective, ruled = "{failure_cost: 1e5, max_average: 1e-6}", f"{dams.ON_A_LIST}, required: 1 y"
    path = write_dam(tmp_path / "dam.yaml", objective=objective, allowed=ruled)
    (row,) = dormant.budget(path, 1e6).rows
    assert (row.flagged, row.chosen.plan) == (True, {"lift": 1})
    run = cli("budget", path, "--total", 1e6)
    assert run.exit_code == 0 and "NO: breaks max_average" in run.stdout


def test_a_bad_model_is_left_out_and_unlike_currencies_are_refused(cli, folder):
    write_dam(folder / "c.yaml", rate="often")
    run = cli("budget", folder, "--total", 2200, "--jobs", 1)
    assert run.exit_code == 2 and "LEFT OUT" in run.stdout and "c.yaml:8" in run.stdout
    assert "no money is set aside for its tests" in run.stdout and "spend $2,200" in run.stdout
    (folder / "c.yaml").write_text(write_dam(folder / "c.yaml").read_text() + "currency: CHF\n")
    run = cli("budget", folder, "--total", 2200)
    assert (run.exit_code, run.stdout) == (2, "") and "unlike currencies" in run.stderr


@pytest.mark.parametrize("total", ["-1", "nan", "plenty"])
def test_a_bad_total(cli, folder, total):
    assert cli("budget", folder, "--total", total).exit_code == 2
    with pytest.raises(dormant.InputError, match="total"):
        dormant.budget(folder, total)


def test_a_dam_takes_its_class_from_the_owners_table(tmp_path):
    path = write_dam(tmp_path / "dam.yaml", objective="{class: B, failure_cost: 1000}")
    result = dormant.budget(path, 1e5, classes={"B": {"failure_cost": 9e9, "max_average": 0.003}})
    assert (result.rows[0].chosen.plan, result.classes_from) == ({"lift": 0.5}, "given")


def test_a_dated_dam_shows_its_rounds_in_their_years(cli, tmp_path):
    path = write_dam(tmp_path / "dam.yaml", allowed="choices: [3 y], first: 2028-05")
    path.write_text(path.read_text() + "start: 2027-01-01\n")
    assert dormant.budget(path, 500).spending_by_year == (0, 1000, 0, 0, 1000, 0, 0, 1000, 0, 0)
    text = cli("budget", path, "--total", 500).stdout
    assert "every third May, next on 1 May 2028" in text and "passed in 3 of these ten" in text


def test_the_files_agree_and_another_total_needs_no_search(cli, folder, monkeypatch):
    args = ("budget", folder, "--out", folder, "--json", "--total")
    parallel = cli(*args, 2200, "--jobs", 2)
    data = json.loads(parallel.stdout)
    assert data == json.loads((folder / "budget.json").read_text())
    assert data["rows"] == dormant.budget(folder, 2200, jobs=1).to_dict()["rows"]
    lines = list(csv.DictReader((folder / "budget.csv").read_text().splitlines()))
    assert [(x["model"], x["chosen_plan"]) for x in lines] == [
        ("a", "lift 6 mo"),
        ("'=b", "lift once, after 5 y"),
    ]
    cells = [c for sheet in load_workbook(folder / "budget.xlsx") for row in sheet for c in row]
    assert data["cost"] in {c.value for c in cells} and not any(c.data_type == "f" for c in cells)
    assert (folder / "budget-risk.png").read_bytes().startswith(b"\x89PNG")
    with monkeypatch.context() as patch:
        patch.setattr(plans, "calendar_search", lambda *_: pytest.fail("searched again"))
        assert json.loads(cli(*args, 2200).stdout)["rows"] == data["rows"]
        assert dormant.budget(folder, 4200, resume=folder, jobs=1).spending == 4200
    for path in (folder / ".dormant-budget").glob("*.json"):
        path.write_text('{"plans": []}')
    assert dormant.budget(folder, 2200, resume=folder, jobs=1).to_dict()["rows"] == data["rows"]


def test_a_users_file_is_never_written_over(cli, folder):
    (folder / "budget.csv").write_text("mine")
    assert "would write over" in cli("budget", folder, "--total", 1, "--out", folder).stderr
    assert (folder / "budget.csv").read_text() == "mine"
