"""Dates, months, rules and return periods in workbooks and parts lists."""

import math
from datetime import date, datetime
from pathlib import Path

import pytest

import dormant
from dormant import Component, Model, Test
from tests.support.workbooks import PARTS, cell, faults_of, loaded, template, workbook

pytestmark = pytest.mark.usefixtures("in_empty_folder")
SETTINGS = [["service life", "30 y"], ["start", datetime(2027, 1, 1)], ["built", 1981]]
DAY = date(2026, 9, 15)


def book_of(columns, settings=()):
    tests = {"name": "lift", "interval": "1 y", "last": "never"} | columns
    rows = [list(tests), list(tests.values())]
    return workbook(settings=[*SETTINGS, *settings], tests=rows, components=PARTS)


def round_trip(model):
    for name in ("m.xlsx", "m.json", "m.yaml"):
        dormant.save(model, name)
        assert dormant.load(name) == model


@pytest.mark.parametrize("number", range(1, 6))
def test_dated_models_go_round_unchanged(number):
    round_trip(dormant.load(Path(__file__).parents[1] / "data" / "dated" / f"random{number}.yaml"))


@pytest.mark.parametrize("start", [None, "2027-03-15"])
def test_rare_values_go_round_unchanged(start):
    past = {"built": "1890", "start": start} if start else {}
    tests = {
        "none": Test(dates=[]),
        "one": Test(dates=["2 y"], reschedule=["1 y", "never"]),
        "mixed": Test(dates=["-1 y", "1905-06-03", "2030"] if start else [0, "18 mo"]),
        "long": Test(interval=2000, first="2 y", choices=["1 y", "never"], months=[12, 1, 2, 7]),
        "ruled": Test(interval=1, required="18 mo", last="1905-06-03" if start else None),
    }
    objective = {"max_average": "today", "max_spending": "today", "discount": "3.5%"}
    parts = {"a": Component(rate=1, error_factor=3, family="pumps")}
    round_trip(
        Model(service_life=9, tests=tests, objective=objective, top="a", components=parts, **past)
    )


@pytest.mark.parametrize(
    ("header", "typed", "value"),
    [
        *(
            ("last", typed, DAY)
            for typed in (
                *(datetime(2026, 9, 15), "2026-09-15", "2026/9/15", "9/15/2026", "15/09/2026"),
                *("15.9.2026", "15 Sept 2026", "15-Sep-2026", "Tuesday, September 15th, 2026"),
            )
        ),
        *(("last", typed, date(2026, 9, 1)) for typed in ("2026-09", "Sep 2026", "9/2026")),
        ("last", 2026, date(2026, 1, 1)),
        ("last", "Never", "never"),
        ("interval", "NEVER", math.inf),
        ("first (years)", 1.5, 1.5),
        ("first (years)", datetime(2027, 4, 1), date(2027, 4, 1)),
        ("first", "April 2027", date(2027, 4, 1)),
        (
            "dates",
            "May 3, 2027, Jun 2028; 2030",
            tuple(map(date, (2027, 2028, 2030), (5, 6, 1), (3, 1, 1))),
        ),
        ("dates", "3/4/2027, 25/4/2028", (date(2027, 4, 3), date(2028, 4, 25))),
        ("months", "Apr-Nov", tuple(range(4, 12))),
        ("months", "april; may", (4, 5)),
        ("months", 4, (4,)),
    ],
)
def test_cells_as_people_type_them(header, typed, value):
    assert getattr(loaded(book_of({header: typed})).tests["lift"], header.split()[0]) == value


@pytest.mark.parametrize(
    "columns",
    [
        {"Required (months)": 12, "Required source": "18 CFR 12.54(b)"},
        {"required": "1 y (18 CFR 12.54(b))"},
        {"required every": "annual; 18 CFR 12.54(b)"},
    ],
)
def test_a_rule_and_its_source(columns):
    rule = loaded(book_of(columns)).tests["lift"].required
    assert (rule.every, rule.source) == (1, "18 CFR 12.54(b)")


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({"last": "3/4/2026"}, "the day or the month may come first"),
        ({"last": "9/15/26"}, "all four figures"),
        ({"last": 46280}, "number for 2026-09-15"),
        ({"last": datetime(1905, 7, 18)}, "makes of 2026"),
        ({"last": "25/3/2026", "first": "3/25/2027"}, "Write every date in one order"),
        ({"first (years)": 2028}, "may be a year or a duration"),
        ({"months": datetime(2026, 4, 11)}, "as in Apr-Nov"),
        ({"required source": "the licence"}, "every"),
    ],
)
def test_what_is_ambiguous_is_refused(columns, said):
    (fault,) = faults_of(book_of(columns))
    assert said in fault and fault.startswith("m.xlsx:tests!")


def test_one_sheet_settles_the_order_of_day_and_month_for_another():
    book = book_of({"last": "3/4/2026"})
    book["settings"]["B3"] = "25/12/1981"
    assert loaded(book).tests["lift"].last == date(2026, 4, 3)


def test_money_settings():
    rows = [["Discount rate", 3.5, "% per year"], ["Max spending ($/y)", "45k"]]
    objective = loaded(book_of({}, [*rows, ["Max average", "Today"]])).objective
    assert (objective.discount, objective.max_spending) == (0.035, 45_000)
    assert objective.max_average == "today"


def test_the_dam_is_written_with_real_dates_and_may_have_a_column_for_each_flood():
    book = template("dam")
    assert cell(book["tests"], "lift", "last").value == datetime(2026, 9, 15)
    assert cell(book["tests"], "lift", "months").value == "Apr-Nov"
    del book["seasons"]
    sheet = book.create_sheet("Floods")
    sheet.append(["Season", "Months", "10-year flow (m³/s)", "Q100", "1,000 y", "10000 yr"])
    sheet.append(["freshet", "April to June", 330, 560, 800, 1050])
    sheet.append(["autumn", "Oct, Nov", 180, 340, 500])
    assert loaded(book) == dormant.load("example:dam")
    cell(book["settings"], "flood capacity", "setting").value += " (cfs)"
    (fault,) = faults_of(book)
    assert "Give all in one unit" in fault


def test_a_parts_list_gives_dates_of_installation():
    text = "service_life: 9 y\ncomponents: parts.csv\n"
    Path("m.yaml").write_text(f"{text}start: 2027-01-01")
    Path("parts.csv").write_text("name,rate,Year installed\na,1 /y,2009\nb,1 /y,Jul 2019")
    model = dormant.load("m.yaml")
    assert [model.aged(name).age for name in "ab"] == [18, 7.5]
    Path("m.yaml").write_text(text)
    Path("parts.csv").write_text("name,rate,installed,age\na,1 /y,2009,18 y")
    assert dormant.load("m.yaml").components["a"].age == 18
