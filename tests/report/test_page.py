"""The report, in a real browser."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import dormant
from dormant.availability.curves import Curve
from dormant.report import words
from dormant.report.page.build import page
from dormant.report.page.signing import Signing
from dormant.report.page.tree_data import histogram, outline
from dormant.report.plan_words import label
from dormant.studies.report.contents import report_contents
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


@pytest.fixture(scope="module")
def dam():
    found = report_contents(dormant.optimize(dormant.load("example:dam"), ["de"], jobs=1), jobs=1)
    return found, page(found, 0, Signing(date(2026, 12, 15)))


def click(tab, name):
    tab.locator("#drawing").get_by_label(name, exact=True).locator(".name").first.click()
    assert tab.inner_text("#panel h2") == label(name)
    return tab.inner_text("#panel")


def find(tab, name):
    tab.fill("#find", name)
    tab.press("#find", "Enter")
    assert tab.inner_text("#panel h2") == tab.text_content("#drawing .chosen .name") == label(name)


def test_the_gate_has_its_sections_in_order(visit, gate):
    found, text = gate
    assert len(text.encode()) < 3_000_000
    assert not re.search(r"https?://(?!www\.w3\.org/2000/svg)", text)
    tab = visit(text)
    sections = [section.get_attribute("id") for section in tab.locator("section").all()]
    assert " ".join(sections) == (
        "plan reasons calendar years doubt costs intervals unavailability tree importance "
        "assumptions inputs search"
    )
    assert words.probability(found.plan.average) in tab.inner_text(".cards")
    assert words.probability(found.trust.as_coverage.average) in tab.inner_text("#plan")
    inputs = tab.inner_text("#inputs")
    assert all(name in inputs for name in found.plan.model.components)
    assert re.search(r"Seed\s+7", tab.inner_text("#search"))
    assert dormant.__version__ in tab.inner_text("#search")
    assert "no range" in tab.inner_text("#plan")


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
    assert "left rope 1, left rope 2" in tab.inner_text("#panel")
    tab.keyboard.press("Escape")
    assert tab.is_hidden("#panel")
    tab.get_by_label("Hide the inputs of hoist").click()
    assert "left rope 2" not in tab.text_content("#drawing")
    find(tab, "left_rope_2")


def test_the_page_fits_a_telephone_and_prints(visit, gate):
    tab = visit(gate[1])
    assert tab.pdf(format="A4").count(b"/Type /Page\n") in range(8, 20)
    tab.set_viewport_size({"width": 360, "height": 700})
    assert tab.evaluate("document.documentElement.scrollWidth") == 360
    assert "Histogram" in click(tab, "hoist")


def test_the_printed_tree_has_every_node_on_a_sheet_that_fits_a_page(visit, gate):
    model, tab = gate[0].plan.model, visit(gate[1])
    tab.emulate_media(media="print")
    sheets = [
        sheet.locator(".name").all_text_contents() for sheet in tab.locator("#sheets .tree").all()
    ]
    every = set(map(label, (*model.events, *model.components)))
    assert {name for names in sheets for name in names} == every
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
    text = f'"; }} </style> \\ {MARKUP}'
    signing = Signing(revision=text, prepared_by=text, reviewed_by=text)
    tab = visit(page(report_contents(dormant.optimize(model, ["de"], jobs=1)), 0, signing))
    assert tab.inner_text("h1") == MARKUP
    assert tab.inner_text("body").count(text) == 3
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
    issue = ["--date", "2027-01-15", "--revision", "B2", "--prepared-by", "The owner"]
    for out in (first, second):
        result = cli("report", "example:valves", "--out", out, "--max-average", 1e-9, *issue)
        assert result.exit_code == 0
    assert first.read_bytes() == second.read_bytes()
    for text in ("No plan was found that meets", "not recommend", "15 Jan 2027", "B2", "The owner"):
        assert text in first.read_text(encoding="utf-8")
    cli("report", "example:valves", "--out", first, "--no-optimize", "--interval", "proof=3mo")
    text = first.read_text(encoding="utf-8")
    assert "proof=3 mo" in text
    assert "Recommend" not in text
    for extra in (
        ["--out", tmp_path / "model.yaml"],
        ["--interval", "proof=1y"],
        ["--first", "proof=1y"],
        ["--date", "15/01/2027"],
        ["--schedule", "--no-optimize"],
        ["--schedule", "--method", "de"],
    ):
        assert cli("report", "example:valves", "--out", first, *extra).exit_code == 2


def test_the_dam_s_first_page_can_be_signed(visit, dam):
    found, tab = dam[0], visit(dam[1])
    first = " ".join(tab.inner_text("#plan").split())
    assert "full open every fourth October, from 2027" in first
    assert "lift every 1 y 18 CFR 12.54(b) 15 Sep 2026 1 Apr 2027 1 y yes" in first
    assert f"{found.doubt.advised.yearly.p95:.3g}" in first
    assert "Prepared by" in first and "Reviewed by" in first
    assert not re.search("[Ss]eed|[Cc]onvergence", first)
    body = " ".join(tab.locator("section:not(#inputs, #search)").all_inner_texts())
    assert not re.findall(r"\S*[a-z]_[a-z]\S*|--[a-z]+|Years from|\binf\b|\bnan\b", body)
    tab.emulate_media(media="print")
    tab.set_viewport_size({"width": round(180 / 25.4 * 96), "height": 900})  # A4, less its margins
    signatures = tab.locator(".signatures").bounding_box()
    assert signatures["y"] + signatures["height"] < 247 / 25.4 * 96  # Letter, less its margins


def test_small_charts_lose_no_peak_and_weigh_by_time():
    times, values = np.array([0, 9, 9, 9.001, 9.001, 10]), np.array([0, 0.5, 1, 1, 0, 0])
    curve = Curve(times, values, np.zeros(10), 0, 1)
    assert outline(curve, 7).max() == 1
    assert histogram(curve, 4) == pytest.approx([0.5499, 0.45, 0, 0.0001])
