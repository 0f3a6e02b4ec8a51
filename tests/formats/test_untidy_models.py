"""Untidy model files give the tidy file's model, or say what they cannot read."""

import json
import re
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

import dormant
from dormant.model.checks.cautions import cautions
from tests.support.workbooks import LIFE, PARTS, SERIES, TESTS, faults_of, loaded, workbook

pytestmark = pytest.mark.usefixtures("in_empty_folder")
CASES = Path(__file__).parents[1] / "data" / "cases"
HEAD, MOTOR, BRAKE = PARTS


def book_of(edit=None, **sheets):
    book = workbook(**{"settings": LIFE, "tests": TESTS, "components": PARTS} | sheets)
    if edit:
        edit(book["components"])
    return book


def dress(cell, **changes):
    def edit(sheet):
        for name, value in changes.items():
            setattr(sheet[cell], name, value)

    return edit


@pytest.mark.parametrize(
    ("name", "left_out"),
    [("format_per_hour", None), ("system_total", "System total"), ("section_row", "Mechanical")],
)
def test_workbooks_that_are_read_rightly(cli, name, left_out):
    result = cli("evaluate", CASES / f"{name}.xlsx", "--json")
    found = json.loads(result.stdout)
    assert found["average"] == pytest.approx(0.009648, abs=5e-7)
    assert round(found["cost"]["total"] / 30) == 2363
    assert re.findall('warning: .*left out: "(.*)"', result.stderr) == [left_out] * bool(left_out)


@pytest.mark.parametrize(
    ("name", "status", "said"),
    [
        ("unit_millions.xlsx", 2, 'settings!C3: failure cost: "millions of dollars" is not a unit'),
        ("title_thousands.xlsx", 2, 'tests!A1: "All costs in $000s" seems to scale the numbers'),
        ("age_2005.xlsx", 2, 'components!E2: age: "2005" looks like a calendar year'),
        ("forgot.yaml", 0, "No event has starter as an input"),
        ("forgot.yaml", 0, 'more than once: brake in "gate"'),
        ("hash.yaml", 0, 'hash.yaml:1: a # begins a comment, so "Gate #2" is read as "Gate"'),
        ("late-first.yaml", 0, "count_tests: performed"),
    ],
)
def test_what_is_refused_or_warned_of(cli, name, status, said):
    result = cli("check", CASES / name)
    assert result.exit_code == status and said in result.stderr


@pytest.mark.parametrize(
    ("book", "warning"),
    [
        (book_of(components=[*PARTS, ["TOTAL:", 0.3]]), "left out"),
        (book_of(components=[HEAD, ["Total for the gate", "0.3 /y"], MOTOR, BRAKE]), "left out"),
        (book_of(components=[*PARTS, ["Whole system", 0.3, 1]]), "left out"),
        (book_of(components=[*PARTS, [None, 0.3]]), "a total"),
        (book_of(components=[HEAD, ["e.g. pump", 0.5, 1], MOTOR, BRAKE]), "an example"),
        (book_of(components=[HEAD, ["pump (example)", 0.5, 1], MOTOR, BRAKE]), "an example"),
        (book_of(components=[["Thousand Springs Dam"], *PARTS]), "Thousand Springs"),
        (book_of(components=[*PARTS, ["Average", 0.15]]), "left out"),
        (book_of(components=[*PARTS, ["Gate 1", "=SUM(B2:B3)"]]), "left out"),
        (
            book_of(
                components=[
                    *(HEAD, ["Electrical"], MOTOR, ["Electrical subtotal", 0.1]),
                    *(["Mechanical"], BRAKE, ["Sub-total", 0.2], ["Grand total", 0.3]),
                ]
            ),
            "left out",
        ),
        (
            book_of(lambda s: s.merge_cells("A2:C2"), components=[HEAD, ["Hoist"], *PARTS[1:]]),
            "left out",
        ),
        (book_of(tests=[*TESTS, [], ["Prepared by J. S."]]), "left out"),
        (book_of(tests=[["Test", "Interval"], [None, "months"], ["lift", 6]]), None),
        (book_of(tests=[[None, "(months)"], ["Test", "Interval"], ["lift", 6]]), None),
        (book_of(tests=[TESTS[0], ["lift", "semi-annual"]]), None),
        (book_of(components=[HEAD, ["motor", "1/10", "80%"], ["brake", "1 in 5 y", 1]]), None),
        (book_of(dress("B2", number_format='0.0" failures/yr"')), None),
        (book_of(components=[["Gate 1, as surveyed"], *PARTS]), 'not read: "Gate 1, as surveyed"'),
        (book_of(components=[["Note: as surveyed"], *PARTS]), None),
        (book_of(components=[["Note: rates per hour"], *PARTS]), "rates per hour"),
        (book_of(dress("B2", number_format='0.0" per cycle"')), 'format shows "per cycle"'),
        (
            book_of(dress("B1", comment=Comment("per million hours", "me"))),
            "components!B1: notes are not read",
        ),
        (book_of(dress("A3", font=Font(strike=True))), "struck out in row 3"),
        (book_of(lambda s: setattr(s.row_dimensions[2], "hidden", True)), "hidden in row 2"),
        (book_of(components=[[*HEAD, "Notes"], [*MOTOR, "rate x 1e-3"], BRAKE]), "x 1e-3"),
        (book_of(notes=[["All costs are in thousands"]]), "notes!A1: notes are not read"),
        (book_of(components=[HEAD, ["Hoist", "-", "-"], MOTOR, BRAKE]), "left out"),
        (book_of(settings=[[*LIFE[0], "dog years"]]), 'not read: "dog years"'),
        (book_of(components=[[*HEAD, "Notes"], [*MOTOR, "cost $2 million in 1999"], BRAKE]), None),
    ],
)
def test_untidy_sheets_give_the_tidy_model(book, warning):
    model = loaded(book)
    assert model == SERIES
    assert [warning in text for text in cautions(model)] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("book", "said"),
    [
        (book_of(components=[["Rates per million hours"], *PARTS]), "seems to scale"),
        (book_of(components=[*PARTS, ["* all rates x 10^-3"]]), "seems to scale"),
        (book_of(components=[HEAD, ["Hoist (FIT)"], *PARTS[1:]]), "seems to scale"),
        (book_of(components=[[None, "per hour"], *PARTS]), '"per hour" contradicts "/y"'),
        (book_of(settings=[["Setting", "Value ($M)"], *LIFE]), "seems to scale"),
        (book_of(tests=[], **{"Tests ($000)": TESTS}), "seems to scale"),
        (book_of(settings=[["Amounts in k€"], *LIFE]), "seems to scale"),
        (book_of(settings=[*LIFE, ["failure cost", 5, None, "$ millions"]]), "seems to scale"),
        (book_of(settings=[["service life (years)", 2060]]), "calendar year"),
        (book_of(tests=[["name", "cost", "interval"], [None, "$000"], ["lift", 2, "1 y"]]), "$000"),
        (book_of(dress("B2", number_format='"k$"0.0')), "format shows"),
        (book_of(dress("B2", number_format="0.0k")), 'format shows "k"'),
        (book_of(tests=[TESTS[0], ["lift", "biannual"]]), "Write 6 mo or 2 y"),
    ],
)
def test_what_would_change_a_number_is_refused(book, said):
    (fault,) = faults_of(book)
    assert said in fault


@pytest.mark.parametrize("row", [["System total", 0.5, 1], ["Gate (all parts)", 0.3, 1]])
def test_a_row_that_may_be_a_total_is_kept_and_warned_of(row):
    model = loaded(book_of(components=[*PARTS, row]))
    assert len(model.components) == 3 and "If it is a total, delete" in cautions(model)[0]


def warnings_of(**changes):
    keys = {
        "service_life": "20 y",
        "tests": "{lift: {cost: 5, interval: 1 y}}",
        "top": "gate",
        "events": "{gate: {or: [a, b]}}",
        "components": "{a: {probability: 0.1}, b: {probability: 0.1}}",
    }
    top = changes.pop("override", None)
    Path("m.yaml").write_text("".join(f"{k}: {v}\n" for k, v in (keys | changes).items()))
    return cautions(dormant.load("m.yaml", top=top))


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"events": "{gate: {or: [a]}, power: {or: [b]}}"}, "does not include power"),
        ({"events": "{gate: {or: [a, b]}, both: {and: [a, b]}}"}, None),
        ({"override": "a"}, None),
        ({"tests": "{lift: {cost: 5, interval: 1 y, first: 15 y}}"}, "holds only 5"),
        ({"tests": "{lift: {cost: 5, interval: 20 y}}"}, "holds none"),
        ({"tests": "{lift: {cost: 5, interval: never}}"}, None),
        (
            {"tests": "{t: {cost: 5, interval: 30 y}}", "objective": "{count_tests: performed}"},
            None,
        ),
        ({"objective": "{discount: 0.035%}"}, "read as 0.035% a year"),
        ({"objective": "{discount: 3.5%}"}, None),
        ({"description": "see drawing #A7"}, 'is read as "see drawing"'),
        ({"name": "#2 gate"}, 'is read as ""'),
        ({"name": "Gate # 2"}, 'is read as "Gate"'),
        ({"name": '"Gate #2"'}, None),
        ({"name": "Gate # the left one", "service_life": "20 y #2040"}, None),
    ],
)
def test_warnings_of_a_yaml_model(changes, warning):
    assert [warning in text for text in warnings_of(**changes)] == [True] * bool(warning)


def test_a_year_for_an_age_is_not_advised_to_become_a_duration():
    with pytest.raises(dormant.InputError, match="calendar year") as caught:
        warnings_of(components="{a: {rate: 1 /y, age: 1985}, b: {probability: 0}}")
    assert "1985 y" not in str(caught.value)


def test_a_library_that_has_changed_is_not_blamed_on_the_workbook(monkeypatch):
    book = book_of()
    sheet_class = openpyxl.worksheet._read_only.ReadOnlyWorksheet
    monkeypatch.delattr(sheet_class, "reset_dimensions")
    (fault,) = faults_of(book)
    assert "openpyxl" in fault and "damaged" not in fault
