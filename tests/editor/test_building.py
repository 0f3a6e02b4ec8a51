"""Whole models, built from a blank page in a real browser."""

import json
import re
from dataclasses import replace
from pathlib import Path

import dormant
from dormant.model.model import from_data
from dormant.report import words


def tutorial_model(folder):
    page = Path(__file__).parents[2] / "docs" / "guide" / "tutorial.md"
    text = re.search(r"```yaml.*?\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)[1]
    (path := folder / "tutorial.yaml").write_text(text, encoding="utf-8")
    return dormant.load(path)


def test_the_tutorial_from_blank_to_a_report(edit, cli, tmp_path):
    user = edit()
    user.click("Start a blank model")
    user.select("system_fails")
    user.press("Enter")
    user.name_it("gate_fails")
    user.add("e", "no_power", under="gate_fails")
    user.click("And gate")
    for name, parent, law, values in [
        ("grid", "no_power", "rate", {"Rate": "0.03 /y"}),
        ("generator", "no_power", "weibull", {"Scale": "30 y", "Shape": "2"}),
        ("motor", "gate_fails", "weibull", {"Scale": "70 y", "Shape": "3"}),
        ("jam", "gate_fails", "rate", {"Rate": "0.006"}),
    ]:
        user.add("c", name, under=parent)
        user.choose("Life law", law)
        user.fill(values)
    assert '"0.006" has no unit' in user.text("#panel .field .fault")
    user.click("per year")

    user.click("Next: add a test")
    user.name_it("run_up")
    user.fill({"Cost": "400", "Interval": "1 y"})
    user.fill({"Search range, shortest": "1 mo", "Search range, longest": "5 y"})
    user.field("New name, or paste").click()
    user.type("full_lift\t")
    user.tab.wait_for_selector("[aria-label='Cost of full_lift']:focus")
    user.type("12000\t10\t1\t20")
    user.go("What tests find")
    user.field("run_up of grid").click()
    user.paste("1\t1\r\n0.9\t1\r\n0.7\t1\r\n\t1\r\n")
    user.go("Objective")
    user.fill({"Name": "Small gate", "Service life": "40 y", "Cost of failure": "2000000"})
    user.press("Control+s")

    path = tmp_path / "model.yaml"
    assert dormant.load(path) == tutorial_model(tmp_path)
    today = json.loads(cli("evaluate", path, "--json").stdout)
    assert words.probability(today["average"]) in user.text("footer")
    assert words.money(today["cost"]["total"] / 40, "$") in user.text("footer")

    user.click("Optimise", "footer")
    user.click("Adopt")
    answer = user.text(".answer")
    user.click("Save")
    found = json.loads(cli("optimize", tmp_path / "tutorial.yaml", "--json").stdout)
    for plan in ("calendar", "best"):
        assert words.money(found[plan]["cost"]["total"], "$") in answer
    assert json.loads(cli("evaluate", path, "--json").stdout)["cost"] == found["calendar"]["cost"]

    user.click("Report", "footer")
    user.choose("Report on", "current")
    user.fill({"Prepared by": "A. Engineer"})
    user.click("Run", ".answer")
    with user.tab.expect_popup() as opened:
        user.tab.get_by_text("Open, to read and print").click()
    opened.value.wait_for_selector("#drawing .box")
    assert "Small gate" in opened.value.inner_text("h1")
    assert "A. Engineer" in opened.value.inner_text("body")


COMPONENTS = """\
Name\tInput to\tCatalog entry\tInstalled\tK factors\tStart failure\tRate (/y)\tProbability
grid\tboth_supplies\t\t\t\t\t\t0.2
generator\tstandby\tfield.generators\t\t\t0.01
transfer_switch\tstandby\tfield.transfer_switch_automatic
motor_control\tpower\tfield.motor_control_centers\t2009
motor\thoist\tfield.electric_motors\t2009
brake\thoist\tfield.brake_springs_and_pads
gearbox\thoist\tfield.gear_reducer_parallel_gears
ropes\thoist\t\t1996\t2
limit_switch\thoist\tfield.rotating_limit_switches\t2009
trunnion\tstructure\tfield.trunnion_pin_and_bearing
binding\tstructure\t\t\t\t\t0.005
"""
TESTS = """\
Test\tCost\tInterval (mo)\tLast done\tMonths\tRequired every\tSearch from\tSearch to\tRenews
generator_run\t300\t1\t2026-12-01\t\t1
lift\t6000\t12\t2026-09-15\tApr-Nov\t1\t1 mo\t1
full_open\t$40,000\t60\t2023-09-20\t\t5\t1\t5
new_power\t110000\tnever\t\tJul-Oct\t\t10\tnever\tgenerator, transfer_switch
new_ropes\t45000\tnever\t\tAug-Oct\t\t10\tnever\tropes
"""
FINDINGS = """\
Name\tgenerator_run\tlift\tfull_open\tRead as
generator\t0.5\t1\t1\tdetection
transfer_switch\t50%\t1\t1\tcoverage
motor_control\t\t1\t1\tdetection
motor\t\t0.9\t1\tcoverage
brake\t\t0.9\t1\tcoverage
gearbox\t\t0,7\t1\tcoverage
ropes\t\t0.5\t1\tcoverage
limit_switch\t\t0.3\t1\tcoverage
trunnion\t\t0.4\t1\tcoverage
binding\t\t0.2\t1\tcoverage
"""
SEASONS = [
    ("Apr May Jun", "10 y\t330\n100 y\t560\n1000\t800\n10000\t1050"),
    ("Oct Nov", "10\t180\n100\t340"),
]


def build_the_dam(user):
    user.click("Start a blank model")
    user.go("Objective")
    user.fill({"Service life": "30 y", "Start date": "2027-01-01", "Built in": "1981"})
    user.fill({"Cost of failure": "2e7", "Discount rate": "3.5%", "Spending a year": "45000"})
    for page, text in (("Components", COMPONENTS), ("Tests", TESTS)):
        user.go(page)
        user.field("New name, or paste").click()
        user.paste(text)
    user.field("Cost of full_open").click()
    for month in ("Aug", "Sep", "Oct"):
        user.click(month, "#panel")
    user.tab.get_by_text("More settings").click()
    user.choose("Also counts as", "lift")
    user.go("What tests find")
    user.field("Name of grid").click()
    user.paste(FINDINGS)

    user.go("Tree")
    user.click("Unfold all")
    user.box("standby").drag_to(user.box("both_supplies"))
    user.settle()
    user.select("both_supplies")
    user.click("And gate")
    user.select("both_supplies")
    user.press("Control+x")
    user.select("power")
    user.press("Control+v")
    user.select("ropes")
    user.choose("Life law", "catalog")
    user.field("Search the catalog").fill("wire rope carbon steel field")
    user.press("Enter")
    user.tab.wait_for_selector("[aria-label='Catalog entry']")
    user.select("system_fails")
    user.press("a")
    user.name_it("spillway")
    user.click("Copies gate")
    user.fill({"Number of copies": "3", "Failures needed": "3", "Common cause": "0.1"})
    user.choose("Shared", "power")

    user.go("Floods")
    user.click("Add floods")
    user.fill({"Capacity": "250", "Threshold": "300"})
    for i, (months, flows) in enumerate(SEASONS):
        if i:
            user.click("Add a season")
        card = f"[data-key='season {i}']"
        for month in months.split():
            user.click(month, card)
        user.field("Return periods, key 1", card).click()
        user.paste(flows)
    user.field("Return periods, key 3", card).click()
    user.type("1000\t500\t")
    user.click("Measure risk by floods")


def test_the_dam_from_blank_with_pasted_tables(edit):
    user = edit()
    build_the_dam(user)
    built, dam = from_data(user.workspace.draft), dormant.load("example:dam")
    for name, component in dam.components.items():
        assert built.components[name] == replace(component, description="")
    found, wanted = dormant.evaluate(built), dormant.evaluate(dam)
    assert abs(found.cost.total / wanted.cost.total - 1) < 1e-9
    assert [rule.met for rule in found.compliance] == [rule.met for rule in wanted.compliance]
    assert words.probability(wanted.yearly) in user.text("footer")
