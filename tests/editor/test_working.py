"""Daily work in a real browser: undo, the keyboard, pasting, conflicts, and a killed server."""

import subprocess
import sys
from xml.etree import ElementTree

import dormant
from dormant.editor.tree_edits import inputs_of
from dormant.formats.load import path_of
from tests.support.editor import User
from tests.support.pages import MARKUP, marked_up, plant

HOIST = path_of("example:hoist").read_text(encoding="utf-8")


def hoist_file(folder):
    (path := folder / "hoist.yaml").write_text(HOIST, encoding="utf-8")
    return path


def test_each_change_can_be_undone_and_redone(edit):
    user = edit("example:hoist")
    drafts, figures = [user.workspace.draft], user.text("footer dl")
    user.select("ropes")
    user.press("ArrowDown", "ArrowDown")
    assert user.field("Name", "#panel").input_value() == "rope_2"
    user.field("Scale").select_text()
    user.tab.keyboard.type("12.5 y", delay=30)
    user.press("Escape")
    assert "▲" in user.text("footer dl")
    for keys in (["Alt+ArrowUp"], ["Control+d"], ["Escape", "Delete"], ["Delete"], []):
        drafts.append(user.workspace.draft)
        user.press(*keys)
    assert inputs_of(drafts[3], "ropes") == ["rope_2", "rope_4", "rope_1", "rope_3"]
    assert "rope_1" not in drafts[-1]["components"]
    for draft in reversed(drafts[:-1]):
        user.press("Control+z")
        assert user.workspace.draft == draft
    assert user.text("footer dl") == figures
    for draft in drafts[1:]:
        user.press("Control+y")
        assert user.workspace.draft == draft


def test_a_name_typed_and_left_goes_to_its_own_node(edit):
    user = edit("example:hoist")
    user.select("motor")
    user.field("Name", "#panel").fill("drive")
    user.select("brake")
    user.field("Name", "#panel").fill("drive")
    user.press("Enter")
    assert "is taken" in user.text("#toast")
    assert user.field("Name", "#panel").input_value() == "brake"
    assert inputs_of(user.workspace.draft, "hoist_fails")[2:4] == ["drive", "brake"]


def test_pasting_fills_cells_shows_faults_and_refuses_what_does_not_fit(edit):
    user = edit("example:hoist")
    user.go("Tests")
    user.field("Cost of mechanical").click()
    user.paste('2500\t18 mo\n"21 000"\tsoon\n')
    assert user.workspace.draft["tests"]["mechanical"]["interval"] == "18 mo"
    user.field("Interval of structural").click()
    assert '"soon" is not a duration' in user.text(".grid td.wrong")
    user.press("Control+z")
    assert user.workspace.draft == user.workspace.file.saved
    user.paste("1\n2\n")
    assert "more rows" in user.text("#toast")
    user.field("New name, or paste").click()
    user.paste("Name\tPrice\ndive\t5\n")
    assert 'no column "Price"' in user.text("#toast")
    assert user.workspace.draft == user.workspace.file.saved
    user.go("Components")
    user.field("New name, or paste").click()
    user.paste("Component\tRate (/h)\tmechanical\npump\t2e-6\t90%\n")
    user.tab.wait_for_selector("[aria-label='Name of pump']")
    assert user.workspace.figures.model.components["pump"].tests == {"mechanical": 0.9}


def test_a_conflict_is_asked_about(edit, tmp_path):
    user = edit(path := hoist_file(tmp_path))
    user.go("Objective")
    user.fill({"Service life": "45 y"})
    path.write_text(theirs := HOIST.replace("5000000", "7000000"), encoding="utf-8")
    user.click("Save")
    user.click("Load that file")
    user.tab.wait_for_selector("[value='7000000']")
    user.press("Control+z")
    user.click("Save")
    user.click("Save as hoist-2.yaml")
    user.tab.get_by_text("hoist-2.yaml, saved").wait_for()
    assert path.read_text(encoding="utf-8") == theirs
    assert (tmp_path / "hoist-2.yaml").read_text("utf-8") == HOIST.replace("life: 50", "life: 45")


def test_unsaved_work_survives_a_reload_a_closed_tab_and_a_killed_server(browser, tmp_path):
    path = hoist_file(tmp_path)
    command = [sys.executable, "-m", "dormant", "edit", str(path), "--no-browser"]
    for is_first in (True, False):
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                user = User(browser, address := server.stdout.readline().strip())
                user.go("Objective")
                if is_first:
                    user.fill({"Service life": "45 y"})
                    user.tab.reload()
                    assert user.field("Service life").input_value() == "45 y"
                    user.tab.close()
                    user = User(browser, address)
                    user.go("Objective")
                else:
                    assert "unsaved work" in user.text("#notices")
                    user.click("Save")
                assert user.field("Service life").input_value() == "45 y"
                assert user.troubles == []
            finally:
                server.kill()
        user.field("Name").fill("too late")
        user.tab.get_by_text("The editor has stopped").wait_for()
        user.tab.close()
    assert dormant.load(path).service_life == 45


def test_a_study_can_be_cancelled_and_goes_out_of_date(edit):
    user = edit("example:valves")
    user.click("Class table", "footer")
    user.click("Cancel")
    user.tab.get_by_text("Cancelled.").wait_for()
    user.click("Run again")
    user.tab.wait_for_selector(".answer table")
    assert "extreme" in user.text(".answer").lower()
    user.go("Objective")
    user.fill({"Service life": "25 y"})
    user.go("Studies")
    user.tab.get_by_text("The model has changed").wait_for()


def test_markup_stays_text_on_every_page_and_in_the_picture(edit, tmp_path):
    dormant.save(model := marked_up(), path := tmp_path / "marked.json")
    user = edit()
    with user.tab.expect_file_chooser() as chooser:
        user.click("Import a file")
    chooser.value.set_files(path)
    for name in (*model.events, *model.components):
        user.select(name)
        for tab in ("Results", "Edit"):
            user.click(tab, "#panel")
            assert user.tab.locator("main img").count() == 0
    for page in ("Components", "Tests", "What tests find", "Objective", "Floods"):
        user.go(page)
        assert user.tab.locator("main img").count() == 0
    assert MARKUP in user.text("header .model") and MARKUP in user.text("#panel table")
    assert user.tab.evaluate("window.hacked") is None
    user.click("File")
    with user.tab.expect_download() as download:
        user.click("Download the tree as SVG")
    picture = ElementTree.parse(download.value.path()).getroot()
    assert {box.get("aria-label") for box in picture} >= {*model.events, *model.components}


def test_a_thousand_components_can_be_found_and_changed(edit, tmp_path):
    dormant.save(plant(1000), path := tmp_path / "plant.json")
    user = edit(path)
    assert user.tab.locator("#drawing .box").count() <= 100
    user.press("Control+f")
    user.tab.keyboard.type("0999")
    user.press("Enter")
    assert user.text("#drawing .chosen .name") == "part_0999"
    user.go("Components")
    user.fill({"Weibull shape of part_0999": "2.5"})
    assert user.tab.locator(".grid tr").count() < 100
    assert user.workspace.figures.model.components["part_0999"].weibull.shape == 2.5
