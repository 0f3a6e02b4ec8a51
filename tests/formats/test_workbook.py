"""Reading workbooks: the template, sheets as people write them, and their faults."""

import json
import math
import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pytest

import dormant
from dormant import Component, Event
from dormant.model.checks.cautions import cautions
from tests.support.workbooks import (
    LIFE,
    PARTS,
    SERIES,
    TESTS,
    cell,
    faults_of,
    loaded,
    template,
    workbook,
)

pytestmark = pytest.mark.usefixtures("in_empty_folder")


def test_the_template_explains_itself():
    book = template("gate")
    assert book.sheetnames == ["settings", "tests", "events", "components", "seasons", "guide"]
    parts = book["components"]
    assert (parts.max_row, parts.freeze_panes) == (46, "B2")
    assert cell(parts, "motor", "weibull scale (years)").value == 93.46
    assert cell(parts, "motor", "detection: stoplog").value == 0.4
    assert cell(book["tests"], "lubrication", "interval (years)").value == "3 mo"
    lists = [rule for rule in parts.data_validations.dataValidation if rule.type == "list"]
    repair = cell(parts, "motor", "repair").coordinate
    assert [rule.formula1 for rule in lists if repair in rule] == ['"as_old,as_new"']


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_template_edited_and_saved_by_libreoffice(tmp_path):
    book = template("valves")
    cell(book["tests"], "proof", "interval").value = "=1/4"
    cell(book["components"], "valve", "rate (per hour)").value = "=settings!B4*2E-7"
    cell(book["components"], "valve", "duty").value = '=IF(1>2,1,"")'
    found = cell(book["components"], "valve", "detection")
    found.value, found.number_format = 0.8, "0%"
    assert ["no saved value" in fault for fault in faults_of(book)] == [True] * 3
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    subprocess.run([*command, "m.xlsx"], check=True, capture_output=True, timeout=300)
    valves = dormant.load("example:valves")
    assert dormant.load("saved/m.xlsx") == replace(
        valves,
        tests={"proof": replace(valves.tests["proof"], interval=0.25)},
        components={"valve": Component(rate="4e-6 /h", detection={"proof": 0.8})},
    )


def test_every_fault_of_a_workbook_names_its_sheet_and_cell():
    book = template("gate")
    edits = [
        (cell(book["settings"], "service life (years)", "value"), "fifty", "not a duration"),
        (cell(book["tests"], "stoplog", "cost"), "1,500", "ambiguous"),
        (cell(book["tests"], "full_lift", "search from"), 60, "runs backwards"),
        (cell(book["events"], "grid", "gate"), "nor", 'no option "nor"'),
        (cell(book["events"], "standby", "inputs"), "generatr", 'Did you mean "generator"'),
        (cell(book["components"], "motor", "detection: stoplog"), 40, "from 0 to 1"),
        (cell(book["components"], "brake", "skip"), 0.1, "only to stages"),
    ]
    for target, value, _ in edits:
        target.value = value
    faults = faults_of(book)
    assert len(faults) == len(edits)
    for target, _, said in edits:
        place = f"m.xlsx:{target.parent.title}!{target.coordinate}: "
        assert any(fault.startswith(place) and said in fault for fault in faults), place


def test_with_only_tests_and_components_any_failure_fails_the_system():
    model = loaded(workbook(Tests=TESTS, Equipment=PARTS))
    assert model == replace(SERIES, service_life=50)
    assert "service life is taken as 50 y" in model.source.notes[0]
    assert loaded(workbook(Tests=TESTS, Components=PARTS, General=LIFE)) == SERIES


def test_a_row_added_to_a_workbook_counts_or_is_warned_of():
    dormant.save(SERIES, "m.xlsx")
    book = openpyxl.load_workbook("m.xlsx")
    book["components"].append(["rope", 0.3])
    assert loaded(book).events["any_failure"].or_ == ("motor", "brake", "rope")
    book = template("valves")
    book["components"].append(["rope", 0.3])
    assert "No event has rope as an input" in cautions(loaded(book))[0]
    del book["events"]
    assert loaded(book).events == {"together": Event(or_=("valve", "rope"))}


def test_settings_may_have_a_title_and_their_columns_in_any_order():
    rows = [["Our dam"], [], ["Value", "Note", "Setting"], [20, "assumed", "Service life (y)"]]
    assert loaded(workbook(settings=rows, tests=TESTS, components=PARTS)) == SERIES


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        ({"settings": [*LIFE, ["price of failure", 5]]}, "settings!A2: there is no setting"),
        ({"settings": [*LIFE, ["failure cost", 5, "M$"]]}, '"M$" is not a unit that can be'),
        ({"settings": [*LIFE, ["life", "9 y"]]}, "gives this setting again"),
        ({"settings": [*LIFE, ["top", "motr"]]}, 'Did you mean "motor"?'),
        ({"settings": [["setting", "value"]]}, '"service_life" is missing'),
        ({"evnts": [["name", "kind"]]}, 'Did you mean "events"?'),
        ({"components": []}, 'no sheet "components"'),
        ({"components": [*PARTS, PARTS[1]]}, "given at m.xlsx:components!A2 too"),
        ({"components": [["name", "detection: dive"]]}, 'Did you mean "detection: lift"?'),
        (
            {"components": [[None, None, "Coverage"], *PARTS]},
            '"Lift" under "Coverage" is ambiguous',
        ),
        (
            {"components": [["name", "stage 2 scale (y)", "stage 2 shape"], ["a", 9, 2]]},
            '"stage 1" is empty',
        ),
        ({"tests": [[*TESTS[0], "search to (y)"], ["lift", 6, 9]]}, '"search from" is empty'),
    ],
)
def test_one_mistake_in_a_workbook_gives_one_fault(sheets, said):
    (fault,) = faults_of(
        workbook(**{"settings": LIFE, "tests": TESTS, "components": PARTS} | sheets)
    )
    assert said in fault


def test_a_workbook_gives_the_closed_form(cli):
    parts = [PARTS[0], ["motor", 0.1, "100%"], PARTS[2]]
    workbook(tests=TESTS, components=parts).save("m.xlsx")
    result = json.loads(cli("evaluate", "m.xlsx", "--service-life", "7 y", "--json").stdout)
    exposure = (0.1 + 0.2) * 0.5
    assert result["average"] == pytest.approx(1 + math.expm1(-exposure) / exposure, rel=1e-6)


def test_a_unit_beside_a_setting_is_applied():
    rows = [["Service life", 240, "months"], ["Max average", 1, "%"], ["Name", "Weir", "k"]]
    headed = [["Setting", "Unit", "Value"], *([key, unit, value] for key, value, unit in rows)]
    for sheet in (rows, headed):
        model = loaded(workbook(settings=sheet, tests=TESTS, components=PARTS))
        assert (model.service_life, model.objective.max_average, model.name) == (20, 0.01, "Weir")


def test_the_one_unused_event_is_the_top_of_a_workbook_that_names_none():
    events = [["name", "gate", "inputs"], ["stop", "or", "brake"], ["all", "and", "Motor; Stop"]]
    assert loaded(workbook(tests=TESTS, components=PARTS, events=events)).top == "all"
    events.append(["other", "or", "motor"])
    (fault,) = faults_of(workbook(tests=TESTS, components=PARTS, events=events))
    assert '"top" is missing' in fault


def test_python_and_the_command_line_each_warn_once(cli, caplog):
    workbook(tests=TESTS, components=PARTS).save("m.xlsx")
    said = cli("check", "m.xlsx").stderr + caplog.text
    assert said.count("taken as 50 y") == 1
    caplog.clear()
    dormant.load("m.xlsx")
    assert caplog.text.count("taken as 50 y") == 1


def test_a_value_beside_the_settings_is_warned_of():
    rows = [*LIFE, ["failure cost", None, 5e6]]
    (note,) = loaded(workbook(settings=rows, tests=TESTS, components=PARTS)).source.notes
    assert "not read: m.xlsx:settings!C2" in note


def test_columns_that_were_not_read_are_named_beside_the_faults(caplog):
    parts = [["name", "MTBF (y)"], ["motor", 40]]
    (fault,) = faults_of(workbook(settings=LIFE, components=parts))
    assert "no life law" in fault and 'not read: "MTBF (y)"' in caplog.text
