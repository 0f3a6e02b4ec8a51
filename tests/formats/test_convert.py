"""Models from one format to another, parts lists, and the files that are written."""

import json
import os
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

import dormant
from dormant import Component, Event, InputError, Model, Test
from dormant.formats.load import EXAMPLES
from dormant.model.model import to_data
from tests.support.random_models import random_model
from tests.support.workbooks import (
    FORMAT_1,
    LIFE,
    PARTS,
    SERIES,
    TESTS,
    VALIDATOR,
    workbook,
)

pytestmark = pytest.mark.usefixtures("in_empty_folder")
ODD = ["=1+1", "007", "1e3", "null", "~", "<<", "a: b", "# x", "-", "n/a", "_x0041_", "é\xa0:\xa0x"]
TEXTS = st.sampled_from(ODD) | st.text(st.characters(exclude_categories=["C"]), max_size=8)
NAMES = TEXTS.map(lambda text: " ".join(text.split())).filter(bool)


def through_every_format(model):
    for name in ("m.xlsx", "m.yaml", "m.json"):
        dormant.save(model, name)
        model = dormant.load(name)
    return model


@pytest.mark.parametrize("source", [*EXAMPLES, *range(12)])
def test_a_round_trip_changes_no_bit_of_a_model(source):
    model = random_model(source) if isinstance(source, int) else dormant.load(f"example:{source}")
    back = through_every_format(model)
    assert back == model
    assert (list(back.tests), list(back.components)) == (list(model.tests), list(model.components))
    VALIDATOR.validate(json.loads(Path("m.json").read_text(encoding="utf-8")))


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
