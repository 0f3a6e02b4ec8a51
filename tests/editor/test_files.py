"""Opening, saving, importing and recovering: nothing is lost without a question."""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest

import dormant
from dormant.editor.edits import with_value
from dormant.editor.files.saving import DOWNLOADS, download
from dormant.editor.files.uploads import imported, with_parts_list
from dormant.editor.workspace import open_workspace
from dormant.formats.load import EXAMPLES, path_of
from dormant.model.errors import InputError
from dormant.model.model import from_data

VALVES = path_of("example:valves").read_text(encoding="utf-8")
WITH_LIST = "service_life: 9 y  # short\ntests: {lift: {interval: 1 y}}\ncomponents: parts.csv\n"
PARTS = "name,rate (/y),lift\nmotor,0.01,1\nbrake,0.02,0.5\n"


def opened(path, **values):
    """A workspace, with these values changed. Two underscores part the steps of a key."""
    workspace = open_workspace(str(path), path.parent)
    for key, value in values.items():
        workspace.change(with_value(workspace.draft, key.split("__"), value), key)
    return workspace


@pytest.fixture
def valves(tmp_path):
    (path := tmp_path / "valves.yaml").write_text(VALVES, encoding="utf-8")
    return path


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_saved_unchanged_is_the_same_to_the_byte(name, tmp_path):
    original = path_of(f"example:{name}").read_bytes()
    assert open_workspace(f"example:{name}", tmp_path).save() is None
    path = tmp_path / f"{name}.yaml"
    assert path.read_bytes() == original
    workspace = opened(path, service_life="7 y")
    workspace.undo()
    assert workspace.save() is None
    assert path.read_bytes() == original
    assert from_data(workspace.draft) == dormant.load(path)


@pytest.mark.parametrize("name", ["model.yaml", "model.json", "model.xlsx"])
def test_a_stored_file_is_changed_in_one_value_alone(name, tmp_path):
    path = Path(shutil.copy(Path(__file__).parents[1] / "data" / "format1" / name, tmp_path))
    before, content = dormant.load(path), path.read_bytes()
    assert opened(path).save() is None
    assert path.read_bytes() == content
    assert opened(path, name="Another").save("replace") is None
    assert vars(dormant.load(path)) | {"source": 0} == vars(before) | {
        "name": "Another",
        "source": 0,
    }
    assert name != "model.json" or json.loads(path.read_bytes())["name"] == "Another"


@pytest.mark.parametrize(
    ("encoding", "newline"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\n"), ("utf-8", "\n")],
)
def test_saving_keeps_the_encoding_and_line_endings(encoding, newline, valves):
    text = f"# Vanne à sécurité\n{VALVES}".replace("\n", newline)
    valves.write_bytes(text.encode(encoding))
    opened(valves, service_life="25 y").save()
    assert valves.read_bytes() == text.replace("20 y", "25 y").encode(encoding)


def test_a_file_that_changed_meanwhile_is_never_written_over(valves):
    workspace = opened(valves, service_life="25 y")
    valves.write_text(theirs := VALVES.replace("1000", "1200"))
    for answer in ("", "replace"):
        assert workspace.save(answer).answers == ["reload", "copy"]
    assert workspace.save("copy") is None
    assert valves.read_text() == theirs
    assert dormant.load(valves.with_name("valves-2.yaml")).service_life == 25


def test_a_new_model_takes_a_name_that_is_free_and_may_be_half_built(tmp_path):
    (tmp_path / "model.yaml").write_text("another's")
    workspace = open_workspace(None, tmp_path)
    workspace.change(with_value(workspace.draft, ["components", "a"], {"rate": "5"}), "add")
    workspace.save()
    again = opened(tmp_path / "model-2.yaml")
    assert (tmp_path / "model.yaml").read_text() == "another's"
    assert again.draft == workspace.draft
    assert "has no unit" in str(again.state()["faults"])


def test_a_workbook_is_replaced_only_after_its_losses_are_told(tmp_path):
    dormant.save(dormant.load("example:valves"), path := tmp_path / "valves.xlsx")
    book = openpyxl.load_workbook(path)
    book.create_sheet("Budget")["A1"] = "mine"
    book.save(path)
    content, workspace = path.read_bytes(), opened(path, service_life="25 y")
    reasons = " ".join(workspace.save().reasons)
    assert "Formulas" in reasons and "Budget" in reasons
    workspace.change(with_value(workspace.draft, ["service_life"], "25"), "spoil")
    assert workspace.save("replace").answers == ["copy"]
    assert path.read_bytes() == content


def test_a_parts_list_stays_in_use_until_a_component_changes(tmp_path):
    (tmp_path / "parts.csv").write_text(PARTS)
    (path := tmp_path / "gate.yaml").write_text(WITH_LIST)
    assert opened(path, service_life="8 y").save() is None
    assert path.read_text() == WITH_LIST.replace("9 y", "8 y")
    workspace = opened(path, components__motor__rate="0.5 /y")
    assert b"brake" in download(workspace.file, workspace.file.saved, "yaml")[0]
    assert "parts.csv" in workspace.save().reasons[0]
    assert workspace.save("replace") is None
    assert dormant.load(path).components["motor"].rate == 0.5
    assert "# short" in path.read_text()
    assert (tmp_path / "parts.csv").read_text() == PARTS


@pytest.mark.parametrize("kind", DOWNLOADS)
def test_a_download_can_be_imported_again(kind, tmp_path):
    workspace = open_workspace("example:tainter", tmp_path)
    content, _ = download(workspace.file, workspace.draft, kind)
    file = imported({f"gate.{kind}": content})
    averages = [dormant.evaluate(from_data(d)).average for d in (file.saved, workspace.draft)]
    assert averages[0] == pytest.approx(averages[1], rel=1e-9)
    assert file.path is None


def test_a_model_is_imported_with_its_parts_list_and_a_list_alone_is_added(tmp_path):
    file = imported({"parts.csv": PARTS.encode(), "gate.yaml": WITH_LIST.encode()})
    assert list(from_data(file.saved).components) == ["motor", "brake"]
    more = "Name;Rate (/y);lift\npump;0,03;80%\n".encode("utf-16")
    model = from_data(with_parts_list(file.saved, "more.csv", more)[0])
    assert (model.components["pump"].rate, model.components["pump"].tests) == (0.03, {"lift": 0.8})
    assert "pump" in model.events[model.top].inputs


def test_what_a_draft_could_not_hold_is_refused_by_its_line(valves):
    valves.write_text(VALVES + "name: Again\n")
    with pytest.raises(InputError, match=r"valves.yaml:\d+: name: this key is repeated"):
        opened(valves)


def test_unsaved_work_comes_back_until_it_is_saved(valves):
    opened(valves, service_life="25 y")
    again = opened(valves)
    assert again.recovered and again.draft["service_life"] == "25 y"
    assert valves.read_text() == VALVES
    again.save()
    assert not opened(valves).recovered


def test_recovered_work_does_not_write_over_a_later_change(valves):
    opened(valves, service_life="25 y")
    valves.write_text(VALVES + "# later\n")
    assert "has changed" in opened(valves).save().title


def test_two_editors_on_one_file_each_keep_their_work(valves):
    one, other = opened(valves), opened(valves)
    for workspace, life in ((one, "25 y"), (other, "30 y")):
        workspace.change(with_value(workspace.draft, ["service_life"], life), "life")
    other.save()
    assert opened(valves).draft["service_life"] == "25 y"


def test_work_on_a_new_model_is_found_by_its_command_and_by_its_file(tmp_path):
    workspace = open_workspace("example:valves", tmp_path)
    workspace.save()
    workspace.change(with_value(workspace.draft, ["service_life"], "25 y"), "life")
    for source in ("example:valves", str(tmp_path / "valves.yaml")):
        assert open_workspace(source, tmp_path).draft == workspace.draft
    assert not open_workspace(None, tmp_path).recovered
