"""What the report says, checked without a browser."""

from dataclasses import fields, replace
from datetime import date

import numpy as np
import pytest

import dormant
from dormant import plots
from dormant.model.model import to_data
from dormant.report import words
from dormant.report.page import calendar, doubt, inputs, reasons, summary
from dormant.report.page.assumptions import assumptions
from dormant.report.page.labels import Wording, labels
from dormant.report.writers.markup import to_html
from dormant.studies.report.contents import report_contents, risk_by_year


def pump(**changes):
    """It starts in mid-year, and has a test of each kind: regular, dated, held once, and never."""
    values = {
        "start": "2027-07-01",
        "built": 2000,
        "service_life": "6.5 y",
        "objective": {"failure_cost": 1e6, "discount": "5%", "max_spending_in_year": 9000},
        "tests": {
            "spin_up": {
                "cost": 500,
                "interval": "1 y",
                "last": "2026-09-01",
                "months": ["Apr", "Sep"],
                "required": {"every": "2 y", "source": "the licence"},
                "search": ["6 mo", "2 y"],
            },
            "strip_down": {
                "cost": 2000,
                "dates": ["2020-05-01", "2029-02-14"],
                "counts_as": "spin_up",
            },
            "new_seal": {
                "cost": 900,
                "interval": "never",
                "renews": "seal",
                "search": [7, "never"],
            },
            "survey": {"cost": 50, "interval": "never", "last": "never"},
        },
        "top": "no_flow",
        "events": {"no_flow": {"or": ["seal", "motor"]}},
        "components": {
            "seal": {"weibull": {"scale": 25, "shape": 3}, "detection": {"spin_up": 1}},
            "motor": {
                "condition": {"index": 60, "shape": 2},
                "installed": 2010,
                "coverage": {"spin_up": 0.6, "strip_down": 1},
            },
        },
    }
    return dormant.Model(**values | changes)


@pytest.fixture(scope="module")
def contents():
    return report_contents(
        dormant.evaluate(pump(), {"new_seal": 10}, first={"new_seal": "2028-03"})
    )


def test_a_changed_plan_is_set_beside_today_s(contents):
    assert summary.plan_table(contents).texts() == [
        ["spin_up", "each September", "each September", "1 Sep 2027", "$500"],
        ["new_seal", "never", "once", "1 Mar 2028", "$900"],
        ["strip_down", "once", "once", "14 Feb 2029", "$2,000"],
        ["survey", "never", "never", "", "$50"],
    ]
    assert summary.limits_table(contents).texts() == [
        ["test spending in any one year", "$9,000", "$2,500", "$2,500", "yes"]
    ]


def test_a_report_issued_after_a_round_fell_due_says_so(contents):
    assert summary.late_issue(contents.plan, date(2027, 9, 1)) == ""
    assert "fell due on 1 Sep 2027" in summary.late_issue(contents.plan, date(2027, 9, 2))


def test_rounds_go_by_calendar_year_and_figures_by_years_from_the_start(contents):
    (dates,) = calendar.year_tables(contents.plan)
    assert dates.rows[:3] == [
        [2027, "1 Sep", "", ""],
        [2028, "1 Sep", "1 Mar", ""],
        [2029, "1 Sep", "", "14 Feb"],
    ]
    assert dates.rows[-1][0] == 2033
    rows = calendar.spending_and_risk(contents.plans).rows
    assert [row[:3] for row in rows[:2]] == [["2027/28", 500, 1400], ["2028/29", 2500, 2500]]
    assert rows[-2] == ["2033/34 (part)", 500, 500, None, None]
    first_year = replace(pump(), service_life=1, tests=pump().tests)
    assert rows[0][3] == pytest.approx(dormant.evaluate(first_year).average, rel=1e-6)


def test_each_year_s_flood_risk_adds_up_to_the_whole():
    plan = dormant.evaluate(dormant.load("example:dam"))
    risks = risk_by_year(plan)
    assert (risks.mean(), risks.max()) == pytest.approx((plan.yearly, plan.worst_yearly))


def test_money_a_year_is_the_level_amount_worth_the_discounted_total(contents):
    annuity = (1 - 1.05**-6.5) / np.log(1.05)
    level, split = contents.plan.cost.total / annuity, reasons.cost_split(contents)
    assert split.texts()[-1][-1] == words.money(level, "$")
    assert sum(row[-1] for row in split.rows[:-1]) == pytest.approx(contents.plan.cost.total)
    bars = plots.plot_costs(contents.plan).patches
    assert sum(bar.get_width() for bar in bars) == pytest.approx(level)


def test_plots_are_dated_and_a_renewal_is_drawn_against_its_date(contents):
    plan = contents.plan
    for plot in (plots.plot_unavailability, plots.plot_calendar, plots.plot_yearly_risk):
        assert plot(plan).get_xlim()[0] == 2027.5
    assert [bar.get_height() for bar in plots.plot_spending(plan).patches[:2]] == [1400, 2500]
    years, costs = plots.plot_cost_by_interval(plan, test="new_seal").lines[0].get_data()
    later = dormant.evaluate(plan.model, plan.plan, first={"new_seal": "2030-01"})
    assert np.interp(2030, years, costs) == pytest.approx(later.cost_a_year)
    assert plots.plot_cost_by_interval(plan, test="survey").lines[-1].get_label() == "never"
    with pytest.raises(dormant.InputError, match="has dates"):
        plots.plot_cost_by_interval(plan, test="strip_down")


@pytest.mark.parametrize("model", [pump(error_factor=2), dormant.load("example:dam")])
def test_the_appendix_shows_every_key_of_the_file(model):
    shown = to_html(
        b for each in inputs.input_blocks(dormant.evaluate(model)).values() for b in each
    )
    data = to_data(model)
    entries = [*data["tests"].values(), *data["components"].values(), data["objective"]]
    keys = {key for entry in [*entries, data.get("flood", {})] for key in entry}
    keys |= {field.name for field in fields(model)} & {"start", "built", "error_factor"}
    assert not [key for key in keys - {"cost", "description", "seasons"} if key not in shown]


def test_assumptions_are_true_of_the_model(contents):
    dated = " ".join(assumptions(contents.plan))
    plain = " ".join(assumptions(dormant.evaluate(dormant.load("example:valves"))))
    for text in ("still hidden on 1 Jul 2027", "discounted at 5%", "paid for in full", "renewal"):
        assert text in dated and text not in plain
    for text in ("tested and working", "Money is not discounted", "at its rate"):
        assert text in plain and text not in dated


def test_labels_are_readable_and_leave_other_text_alone(contents):
    reword = Wording(contents.plan).text
    assert reword("spin_up[2], no_flow and my_spin_up") == "spin up[2], no flow and my_spin_up"
    assert "the limit of $9,000 on test spending in any" in reword(summary.headline(contents))
    assert labels(pump())["no_flow"] == "no flow"
    assert reword("It breaks required:spin_up.") == "It breaks the rule for spin up."


def test_a_plan_that_takes_more_risk_says_so_and_offers_another():
    model = dormant.load("example:valves")
    assert summary.less_safe(report_contents(dormant.optimize(model, ["de"]))) == ""
    lax = replace(model, service_life=4, objective=dormant.Objective(max_average=0.1))
    for found in (dormant.optimize(lax, ["de"]), dormant.schedule(lax)):
        text = summary.less_safe(report_contents(found))
        assert "accepts more risk" in text and "with no more risk than today" in text


def test_today_s_plan_is_offered_where_no_other_is_as_safe():
    model = dormant.load("example:valves")
    tests = {"proof": replace(model.tests["proof"], interval=0.1, search=None, choices=(2, 3))}
    lax = replace(model, tests=tests, objective=dormant.Objective(max_average=0.1))
    assert "keep today's plan" in summary.less_safe(report_contents(dormant.optimize(lax, ["de"])))


def test_the_first_page_says_when_a_limit_may_well_not_hold():
    model = replace(dormant.load("example:valves"), error_factor=3)
    found = report_contents(dormant.evaluate(model, {"proof": "6 mo"}), jobs=1)
    assert found.plan.feasible
    assert "the chance that it truly does is only 67." in doubt.in_brief(found)
    assert summary.limits_table(found).texts()[0][-2].startswith("67.")


def test_a_breach_is_not_lost_in_rounding():
    model = dormant.load("example:valves")
    limit = dormant.evaluate(model).average * (1 - 1e-6)
    plan = dormant.evaluate(replace(model, objective=dormant.Objective(max_average=limit)))
    ((_, allowed, figure, met),) = summary.limits_table(report_contents(plan)).texts()
    assert (figure, met) == (f"just over {allowed}", "no")


def test_the_calendar_staggers_copies():
    model = replace(dormant.load("example:valves"), top="staggered")
    (table,) = calendar.year_tables(dormant.evaluate(model, {"proof": "6 mo"}))
    assert table.rows[:2] == [[1, "Jul", "Apr, Oct"], [2, "Jan, Jul", "Apr, Oct"]]


def test_both_commands_write_the_same_report_on_a_schedule(cli, tmp_path):
    source, first, second = (tmp_path / name for name in ("pump.yaml", "a.html", "b.html"))
    dormant.save(pump(error_factor=2), source)
    issue = ["--date", "2027-06-01", "--reviewed-by", "The regulator"]
    assert cli("report", source, "--schedule", "--out", first, *issue).exit_code == 0
    assert cli("schedule", source, "--out", second, "--jobs", 1, *issue).exit_code == 0
    assert first.read_bytes() == second.read_bytes()
    assert "90% chance" in first.read_text(encoding="utf-8")
