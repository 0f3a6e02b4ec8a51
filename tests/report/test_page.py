"""The report, in a real browser."""

import re
from dataclasses import replace

import numpy as np
import pytest

import dormant
from dormant.availability.curves import Curve
from dormant.report import words
from dormant.report.page.build import page
from dormant.report.page.calendar import year_tables
from dormant.report.page.summary import less_safe
from dormant.report.page.tree_data import histogram, outline
from dormant.studies.report.contents import report_contents
from dormant.studies.rounds import spending
from tests.support.browser import chromium
from tests.support.pages import MARKUP, chain, marked_up, plant

browser = pytest.fixture(scope="module")(chromium)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a page's text. Any console message, error or request fails the test."""
    tab, file, troubles = browser.new_page(), tmp_path / "report.html", []
    tab.on("console", lambda message: troubles.append(message.text))
    tab.on("pageerror", troubles.append)
    tab.on("request", lambda r: r.url == file.as_uri() or troubles.append(r.url))

    def load(text):
        file.write_text(text, encoding="utf-8")
        tab.goto(file.as_uri())
        return tab

    yield load
    tab.close()
    assert troubles == []


@pytest.fixture(scope="module")
def gate():
    found = report_contents(dormant.optimize(dormant.load("example:gate"), ["de"], seed=7, jobs=1))
    return found, page(found, 7)


def click(tab, name):
    tab.locator("#drawing").get_by_label(name, exact=True).locator(".name").first.click()
    assert tab.inner_text("#panel h2") == name
    return tab.inner_text("#panel")


def find(tab, name):
    tab.fill("#find", name)
    tab.press("#find", "Enter")
    assert tab.inner_text("#panel h2") == tab.text_content("#drawing .chosen .name") == name


def test_the_gate_has_its_sections_in_order(visit, gate):
    found, text = gate
    assert len(text.encode()) < 3_000_000
    assert not re.search(r"https?://(?!www\.w3\.org/2000/svg)", text)
    tab = visit(text)
    sections = [section.get_attribute("id") for section in tab.locator("section").all()]
    assert " ".join(sections) == (
        "plan calendar unavailability costs intervals tree importance search inputs"
    )
    assert words.probability(found.plan.average) in tab.inner_text(".cards")
    assert words.probability(found.trust.as_coverage.average) in tab.inner_text("#plan")
    inputs = tab.inner_text("#inputs")
    assert all(name in inputs for name in found.plan.model.components)
    assert re.search(r"Seed\s+7", inputs)
    assert dormant.__version__ in inputs


def test_a_click_shows_the_figures_of_that_node(visit, gate):
    found, tab = gate[0], visit(gate[1])
    tab.click("#open-all")
    for name in ("hoist", "left_rope_2"):
        alone = dormant.evaluate(replace(found.plan.model, top=name), found.plan.plan)
        click(tab, name)
        figures = [words.probability(x) for x in (alone.average, alone.worst_year, alone.peak)]
        assert tab.locator("#panel dd").all_inner_texts() == figures
        years = tab.locator("#panel .yearly td + td").all_inner_texts()
        assert np.mean(list(map(float, years))) == pytest.approx(alone.average, rel=1e-3)
        assert tab.locator("#panel polyline").count() == 1
        assert tab.locator("#panel rect").count() == 20
    assert "left_rope_1, left_rope_2" in tab.inner_text("#panel")
    tab.keyboard.press("Escape")
    assert tab.is_hidden("#panel")
    tab.get_by_label("Hide the inputs of hoist").click()
    assert "left_rope_2" not in tab.text_content("#drawing")
    find(tab, "left_rope_2")


def test_the_page_fits_a_telephone_and_prints(visit, gate):
    tab = visit(gate[1])
    assert tab.pdf(format="A4").count(b"/Type /Page\n") in range(8, 16)
    tab.set_viewport_size({"width": 360, "height": 700})
    assert tab.evaluate("document.documentElement.scrollWidth") == 360
    assert "Histogram" in click(tab, "hoist")


def test_the_printed_tree_has_every_node_on_a_sheet_that_fits_a_page(visit, gate):
    model, tab = gate[0].plan.model, visit(gate[1])
    tab.emulate_media(media="print")
    sheets = [
        sheet.locator(".name").all_text_contents() for sheet in tab.locator("#sheets .tree").all()
    ]
    assert {name for names in sheets for name in names} == {*model.events, *model.components}
    assert tab.locator("#sheets .gate").count() == len(model.events)
    for box in tab.locator("#sheets .box:has(.transfer)").all():
        number = int(box.locator(".transfer text").text_content())
        assert sheets[number - 1][0] == box.locator(".name").text_content()
    for sheet in tab.locator("#sheets .tree").all():
        assert sheet.bounding_box()["width"] <= 180 / 25.4 * 96  # A4, less its margins
    for word in ("AND", "OR"):
        symbol = tab.locator(f"#sheets .gate.{word.lower()}").first
        assert symbol.text_content() == word
        assert symbol.bounding_box()["width"] > 7 / 25.4 * 96


def test_markup_stays_text_and_stages_show_their_states(visit):
    model = marked_up()
    tab = visit(page(report_contents(dormant.optimize(model, ["de"], jobs=1)), 0))
    assert tab.inner_text("h1") == MARKUP
    for name in (*model.events, *model.components):
        click(tab, name)
    assert tab.locator("#panel polygon").count() == 3
    assert MARKUP in tab.inner_text("#floods")
    assert tab.locator("img").count() == 0
    assert tab.evaluate("window.hacked") is None


def test_a_thousand_components_can_be_navigated(visit):
    text = page(report_contents(dormant.evaluate(plant(1000))))
    assert len(text) < 4_000_000
    tab = visit(text)
    assert tab.locator("#drawing .box").count() <= 100
    find(tab, "part_0999")
    find(tab, "part_0495")


def test_a_deep_tree_with_no_tests_can_be_navigated(visit):
    tab = visit(page(report_contents(dormant.optimize(chain(100)))))
    find(tab, "level_100")
    assert "2 minimal cut sets" in click(tab, "level_0")


def test_the_command_writes_the_same_page_twice_and_refuses_bad_input(cli, tmp_path):
    first, second = tmp_path / "a.html", tmp_path / "new" / "b.html"
    for out in (first, second):
        result = cli("report", "example:valves", "--out", out, "--max-average", 1e-9)
        assert result.exit_code == 0
    assert first.read_bytes() == second.read_bytes()
    assert "No plan was found that meets" in first.read_text(encoding="utf-8")
    cli("report", "example:valves", "--out", first, "--no-optimize", "--interval", "proof=3mo")
    text = first.read_text(encoding="utf-8")
    assert "proof=3 mo" in text
    assert "Recommend" not in text
    for extra in (["--out", tmp_path / "model.yaml"], ["--out", first, "--interval", "proof=1y"]):
        assert cli("report", "example:valves", *extra).exit_code == 2


def test_a_plan_that_takes_more_risk_says_so():
    model = dormant.load("example:valves")
    assert less_safe(report_contents(dormant.optimize(model))) == ""
    lax = replace(model, objective=dormant.Objective(max_average=0.1))
    assert "accepts more risk" in less_safe(report_contents(dormant.optimize(lax)))


def test_the_calendar_staggers_copies_and_the_split_adds_up(gate):
    model = replace(dormant.load("example:valves"), top="staggered")
    (table,) = year_tables(dormant.evaluate(model, {"proof": "6 mo"}), range(2))
    assert table.rows == [[1, "Jul", "Apr, Oct"], [2, "Jan, Jul", "Apr, Oct"]]
    plan = gate[0].plan
    for way in ("rate", "performed"):
        model = replace(plan.model, objective=dormant.Objective(count_tests=way))
        total = dormant.evaluate(model, plan.plan).cost.tests
        assert sum(spending(model, plan.plan).values()) == pytest.approx(total)


def test_small_charts_lose_no_peak_and_weigh_by_time():
    times, values = np.array([0, 9, 9, 9.001, 9.001, 10]), np.array([0, 0.5, 1, 1, 0, 0])
    curve = Curve(times, values, np.zeros(10), 0, 1)
    assert outline(curve, 7).max() == 1
    assert histogram(curve, 4) == pytest.approx([0.5499, 0.45, 0, 0.0001])
