"""Models through workbooks, parts lists, YAML and JSON, and the JSON Schema."""

import json
import math
import os
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import jsonschema
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

import dormant
from dormant import Component, Event, InputError, Model, Test
from dormant.formats.load import EXAMPLES
from dormant.model.model import json_schema, to_data
from tests.random_models import random_model

FORMAT_1 = Path(__file__).with_name("data") / "format1"
VALIDATOR = jsonschema.Draft7Validator(json_schema())


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def through_every_format(model):
    for name in ("m.xlsx", "m.yaml", "m.json"):
        dormant.save(model, name)
        model = dormant.load(name)
    return model


def cell(sheet, name, header):
    """The cell in the row of this name, under the header that begins so."""
    column = next(c.column for c in sheet[1] if c.value.startswith(header))
    return sheet.cell(next(c.row for c in sheet["A"] if c.value == name), column)


def template(example):
    dormant.save(dormant.load(f"example:{example}"), "m.xlsx")
    return openpyxl.load_workbook("m.xlsx")


def loaded(book):
    book.save("m.xlsx")
    return dormant.load("m.xlsx")


def faults_of(book):
    with pytest.raises(InputError) as caught:
        loaded(book)
    return str(caught.value).splitlines()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


@pytest.mark.parametrize("source", [*EXAMPLES, *range(12)])
def test_a_round_trip_changes_no_bit_of_a_model(source):
    model = random_model(source) if isinstance(source, int) else dormant.load(f"example:{source}")
    back = through_every_format(model)
    assert back == model
    assert (list(back.tests), list(back.components)) == (list(model.tests), list(model.components))
    VALIDATOR.validate(json.loads(Path("m.json").read_text(encoding="utf-8")))


ODD = ["=1+1", "007", "1e3", "null", "~", "<<", "a: b", "# x", "-", "n/a", "_x0041_", "é\xa0:\xa0x"]
TEXTS = st.sampled_from(ODD) | st.text(st.characters(exclude_categories=["C"]), max_size=8)
NAMES = TEXTS.map(lambda text: " ".join(text.split())).filter(bool)


@settings(max_examples=15)
@given(NAMES, NAMES, TEXTS)
def test_any_text_survives_a_round_trip(test, part, text):
    model = Model(
        name=text,
        currency=text,
        service_life=1,
        tests={test: Test(interval=1, description=f"{text}\n{text}")},
        top="the top event",
        events={"the top event": Event(or_=[part, part])},
        components={part: Component(rate=1, detection={test: 1}, outage={test: 0.1})},
    )
    assert through_every_format(model) == model


def test_values_that_differ_from_none_survive():
    stages = [{"scale": "9 y", "shape": 2}]
    part = Component(stages=stages, restore={}, duty=0, skip=0, detection={"t": 0})
    tests = {"t": Test(interval=1, first=0)}
    model = Model(service_life=1, tests=tests, top="a", components={"a": part})
    assert through_every_format(model) == model


@pytest.mark.parametrize("suffix", [".yaml", ".json", ".xlsx"])
def test_stored_files_of_format_1_still_open(suffix):
    model = dormant.load(FORMAT_1 / f"model{suffix}")
    stored = json.loads((FORMAT_1 / "model.json").read_text(encoding="utf-8"))
    assert json.loads(json.dumps(to_data(model))) == stored
    assert through_every_format(model) == model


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


TESTS = [["Test", "Interval (months)"], ["lift", 6]]
PARTS = [["Component", "Failure rate (/y)", "Lift"], ["motor", 0.1, "80%"], ["brake", 0.2, 1]]
LIFE = [["Service life", "20 y"]]
SERIES = Model(
    service_life=20,
    tests={"lift": Test(interval=0.5)},
    top="any_failure",
    events={"any_failure": Event(or_=["motor", "brake"])},
    components={
        "motor": Component(rate=0.1, detection={"lift": 0.8}),
        "brake": Component(rate=0.2, detection={"lift": 1}),
    },
)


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
    assert "No event has rope as an input" in loaded(book).source.notes[0]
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


def test_a_parts_list_is_found_beside_its_model_and_has_its_own_lines():
    Path("dam").mkdir()
    text = "service_life: 20 y\ntests: {lift: {interval: 6 mo}}\ncomponents: parts.csv\n"
    Path("dam/m.yaml").write_text(text)
    VALIDATOR.validate(YAML().load(text))
    with pytest.raises(InputError, match=r"m\.yaml:3: components: there is no file"):
        dormant.load("dam/m.yaml")
    parts = "name;rate (per year);detection: lift;skip\nmotor;0,1;80%;\nbrake;0,2;1;"
    Path("dam/parts.csv").write_text(parts, encoding="utf-16")
    assert dormant.load("dam/m.yaml") == SERIES
    assert dormant.load("dam/m.yaml", top="brake").top == "brake"
    Path("dam/parts.csv").write_text(parts + "0,5")
    with pytest.raises(InputError, match=r"parts\.csv:3: components\.brake\.skip"):
        dormant.load("dam/m.yaml")


def test_a_workbook_gives_the_closed_form(cli):
    parts = [PARTS[0], ["motor", 0.1, "100%"], PARTS[2]]
    workbook(tests=TESTS, components=parts).save("m.xlsx")
    result = json.loads(cli("evaluate", "m.xlsx", "--service-life", "7 y", "--json").stdout)
    exposure = (0.1 + 0.2) * 0.5
    assert result["average"] == pytest.approx(1 + math.expm1(-exposure) / exposure, rel=1e-6)


def test_convert_tells_of_all_that_it_leaves_out(cli):
    assert (
        "comments in example:gate are left out" in cli("convert", "example:gate", "g.xlsx").stderr
    )
    assert cli("convert", "g.xlsx", "g.yaml").stderr == ""
    parts = [[*PARTS[0], "Maker", "Notes"], [*PARTS[1], "x", "y"]]
    workbook(settings=LIFE, tests=TESTS, components=parts, budget=[[1]]).save("m.xlsx")
    result = cli("convert", "m.xlsx", "m.yaml")
    assert result.exit_code == 0
    assert re.findall('"(budget|Maker|Notes)"', result.stderr) == ["budget", "Maker", "Notes"]


def test_convert_joins_open_psa_files_and_spares_its_inputs(cli):
    gates = "".join(
        f'<define-gate name="{gate}s"><{gate}><basic-event name="a"/><basic-event name="b"/>'
        f"</{gate}></define-gate>"
        for gate in ("and", "or")
    )
    events = "".join(
        f'<define-basic-event name="{name}"><float value="0.1"/></define-basic-event>'
        for name in "ab"
    )
    data = f"<opsa-mef><model-data>{events}</model-data></opsa-mef>"
    tree = f'<opsa-mef><define-fault-tree name="t">{gates}</define-fault-tree></opsa-mef>'
    Path("a.xml").write_text(tree)
    Path("b.xml").write_text(data)
    for arguments, said in [
        (["a.xml", "b.xml", "m.yaml"], "--top"),
        (["a.xml", "b.xml"], "may be meant as an input"),
        (["a.xml", "b.xml", "a.xml"], "the file being read"),
        (["example:gate", "a.xml", "m.yaml"], "only Open-PSA"),
        (["example:gate", "m.txt"], "End the name in"),
    ]:
        result = cli("convert", *arguments)
        assert result.exit_code == 2 and said in result.stderr
    assert Path("b.xml").read_text() == data and not Path("m.yaml").exists()
    for _ in range(2):
        assert cli("convert", "a.xml", "b.xml", "m.xml", "--top", "ors").exit_code == 0
    assert dormant.load("m.xml").events["ors"].or_ == ("a", "b")


def test_the_schema_takes_the_examples_as_written(cli):
    schema = json.loads(cli("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    assert schema == VALIDATOR.schema
    folder = Path(dormant.__file__).parent / "formats" / "examples"
    for path in [*folder.glob("*.yaml"), FORMAT_1 / "model.yaml"]:
        VALIDATOR.validate(json.loads(json.dumps(YAML(typ="safe").load(path))))
    Path("m.json").write_text(json.dumps({"$schema": "schema.json"} | to_data(SERIES)))
    assert dormant.load("m.json") == SERIES


@pytest.mark.parametrize(
    "change",
    [
        {"service_life": 50},
        {"service_life": "6 m"},
        {"format": 2},
        {"top": None},
        {"tests": {"lift": {"cost": 5}}},
        {"components": {"motor": {"rate": "0.1 /y", "dutty": 1}}},
        {"components": {"motor": {"probability": 1.5}}},
    ],
)
def test_the_schema_refuses_what_the_reader_refuses(change):
    data = {key: value for key, value in (to_data(SERIES) | change).items() if value}
    assert not VALIDATOR.is_valid(data)
    Path("m.json").write_text(json.dumps(data))
    with pytest.raises(InputError):
        dormant.load("m.json")


def test_no_output_replaces_the_parts_list(cli):
    workbook(components=PARTS).save("parts.xlsx")
    Path("parts.csv").write_text("name,probability\na,0.1")
    for parts, command in [("parts.xlsx", ["convert"]), ("parts.csv", ["evaluate", "--curve"])]:
        before = Path(parts).read_bytes()
        text = f"service_life: 2 y\ntests: {{lift: {{interval: 1 y}}}}\ncomponents: {parts}"
        Path("m.yaml").write_text(text)
        result = cli(command[0], "m.yaml", *command[1:], f"./{parts}")
        assert result.exit_code == 2 and "the file being read" in result.stderr
        assert Path(parts).read_bytes() == before


@pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and permissions")
def test_writing_keeps_links_pipes_and_permissions(cli):
    real = Path("real.json")
    real.touch(0o600)
    Path("link.json").symlink_to(real)
    assert cli("schema", "--out", "link.json").exit_code == 0
    assert json.loads(real.read_text()) and real.stat().st_mode & 0o777 == 0o600
    real.chmod(0o400)
    for out, said in [(real, "read-only"), ("", "directory"), ("real.json/x", "Not a directory")]:
        result = cli("schema", "--out", out)
        assert result.exit_code == 2 and said in result.stderr
    os.mkfifo("pipe.json")
    with open(os.open("pipe.json", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        dormant.save(SERIES, "pipe.json")
        assert json.load(pipe)["top"] == SERIES.top


def test_top_may_be_given_to_a_file_that_has_none():
    Path("m.yaml").write_text("service_life: 2 y\ncomponents: {a: {probability: 0.1}}")
    assert dormant.load("m.yaml", top="a").top == "a"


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
