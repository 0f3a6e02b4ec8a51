"""``dormant schedule``: what it prints, and the files that it writes."""

import csv
import json
import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import dormant
from dormant.model.planning.plan import full_plan
from dormant.report.views.planning.schedule import notes, patterns
from dormant.studies.schedule.study import schedule
from tests.support.schedules import one_part

pytestmark = pytest.mark.usefixtures("in_empty_folder")
ODD = '=HYPERLINK("x"); é, \\n'
MODEL = f"""\
name: Sluice
start: 2027-01-01
built: 1990
service_life: 8 y
objective: {{failure_cost: 300000, discount: 3%, max_average: today}}
tests:
  lift:
    description: {json.dumps(ODD + chr(10) + "END:VEVENT")}
    cost: 2000
    interval: 1 y
    last: 2026-05-10
    months: [May]
    required: {{every: 2 y, source: {json.dumps(ODD)}}}
    search: [1 y, 2 y]
  "@look": {{cost: 10, interval: 3 mo, last: 2026-12-01}}
top: hoist
components:
  hoist: {{weibull: {{scale: 60 y, shape: 3}}, detection: {{lift: 1, "@look": 0.05}}}}
"""


@pytest.fixture
def sluice():
    Path("sluice.yaml").write_text(MODEL, encoding="utf-8")
    return "sluice.yaml"


def entries(path):
    """A calendar's entries, read by the letter of RFC 5545 and with no library."""
    data = Path(path).read_bytes()
    assert data.endswith(b"\r\n") and max(map(len, data.split(b"\r\n"))) <= 75
    lines = re.sub(rb"\r\n[ \t]", b"", data).decode().split("\r\n")[:-1]
    assert (lines[0], lines[-1]) == ("BEGIN:VCALENDAR", "END:VCALENDAR") and "VERSION:2.0" in lines
    found = []
    for line in lines:
        key, value = line.split(":", 1)
        if line == "BEGIN:VEVENT":
            found.append({})
        elif found:
            found[-1][key] = re.sub(r"\\(.)", lambda m: "\n" if m[1] == "n" else m[1], value)
    return {entry["UID"]: entry for entry in found}


@pytest.mark.parametrize("which", ["schedule", "regular"])
def test_the_files_agree_with_the_json(cli, sluice, which):
    outs = [word for kind in ("yaml", "csv", "xlsx", "ics") for word in ("--out", f"plan.{kind}")]
    result = cli("schedule", sluice, "--json", *outs, *["--regular"] * (which == "regular"))
    assert result.exit_code == 0
    plan = json.loads(result.stdout)[which]
    count = sum(map(len, plan["rounds"].values()))
    saved = json.loads(cli("evaluate", "plan.yaml", "--json").stdout)
    assert saved["cost"] == pytest.approx(plan["cost"]) and saved["feasible"]
    assert "today" not in str(dormant.load("plan.yaml").objective)

    rows = list(csv.DictReader(Path("plan.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert len(rows) == count and rows[0]["date"] == "2027-03-01" and rows[0]["test"] == "'@look"
    for year, spent in enumerate(plan["spending_by_year"], 1):
        own = [row for row in rows if row["year"] == str(year)]
        assert sum(float(row["cost"]) for row in own) == float(own[0]["spending_in_year"]) == spent

    book = openpyxl.load_workbook("plan.xlsx")
    assert book["Rounds"].max_row == count + 1 and book["Rounds"]["A2"].value == datetime(
        2027, 3, 1
    )
    assert [cell.value for cell in book["Spending by year"]["D"][1:]] == plan["spending_by_year"]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert all(cell.data_type != "f" for cell in cells)
    assert any(str(cell.value).startswith(ODD) for cell in cells)

    calendar = list(entries("plan.ics").values())
    assert [e["DTSTART;VALUE=DATE"] for e in calendar] == [r["date"].replace("-", "") for r in rows]
    lift = next(entry for entry in calendar if entry["SUMMARY"] == "lift: Sluice")
    assert lift["DESCRIPTION"].startswith(f"{ODD}\nEND:VEVENT\nCost: $2,000.")


def test_entries_keep_their_identity_when_dates_or_the_start_move(cli, sluice):
    cli("schedule", sluice, "--out", "old.ics", "--out", "plan.yaml")
    cli("schedule", sluice, "--out", "moved.ics", "--failure-cost", 0, "--max-average", 1)
    later = cli(
        "schedule", "plan.yaml", "--start", "2028-01-01", "--max-average", 0.05, "--out", "new.ics"
    )
    assert later.exit_code == 0 and "taken as done: lift on 2027-05-01" in later.stderr
    old, moved, new = (
        {uid: entry["DTSTART;VALUE=DATE"] for uid, entry in entries(f"{name}.ics").items()}
        for name in ("old", "moved", "new")
    )
    assert new.keys() < old.keys()
    assert {
        uid: day for uid, day in old.items() if day > "2028" and day[4:6] != "05"
    }.items() < new.items()
    assert moved.keys() < old.keys() and not moved.items() < old.items()


def test_the_answer_leads_with_the_next_dates(cli, sluice):
    text = cli("schedule", sluice).stdout
    parts = ("The next two years", "1 May 2027", "Run lift each May", "Today", "It is proven")
    places = [text.index(part) for part in parts]
    assert places == sorted(places)
    assert "This schedule costs $2,446 a year" in text
    assert "saves nothing over the best regular plan, which is simpler. Add --regular" in text


def test_a_conflict_is_named_and_exits_3(cli):
    dormant.save(one_part(5, test={"required": "1 y"}, max_spending=500), "part.yaml")
    result = cli("schedule", "part.yaml")
    assert result.exit_code == 3
    assert (
        "max_spending of $500 and the rule to run run at least every 1 y together" in result.stdout
    )


@pytest.mark.parametrize(
    ("name", "cure"), [("a.txt", "End the name"), ("a.ics", "Add start"), ("part.yaml", "another")]
)
def test_a_file_that_cannot_be_written_is_refused_at_once(cli, name, cure):
    dormant.save(one_part(), "part.yaml")
    result = cli("schedule", "part.yaml", "--out", "a.csv", "--out", name)
    assert result.exit_code == 2 and cure in result.stderr and not Path("a.csv").exists()


def test_a_model_that_pays_by_rate_is_saved_as_paying_for_rounds(cli):
    dormant.save(one_part(30, count_tests="rate"), "part.yaml")
    found = json.loads(cli("schedule", "part.yaml", "--json", "--out", "plan.yaml").stdout)
    assert found["current"]["cost"]["tests"] == 29_000
    total = dormant.evaluate(dormant.load("plan.yaml")).cost.total
    assert total == pytest.approx(found["schedule"]["cost"]["total"])


def test_renewals_that_stop_early_or_tests_that_thin_out_are_pointed_out():
    part = {"weibull": None, "rate": 0.02, "detection": {"run": 0.15}}
    found = schedule(one_part(8, part=part, test={"cost": 3000, "months": [1, 7]}), jobs=1)
    assert found.thinning == ("run",) and "Set the limit max_worst_year" in notes(found)[0]
    assert schedule(one_part(30)).thinning == ()


@pytest.mark.parametrize(
    ("months", "words"),
    [
        (range(3, 360, 12), "each April"),
        ([], "Do not run run within the service life"),
        ([9, 80, 100], "in October 2027, September 2033 and May 2035"),
        (
            [9, 69, 129, 177, 225, 261, 297, 333],
            "in October 2027, then every 5 y until 2037, then every 4 y until 2045, then every 3 y",
        ),
        ([20, 45, 69, 92, 110, 125, 137, 146, 153, 160], "2 y apart at first, and 8 mo apart"),
    ],
)
def test_the_pattern_in_words(months, words):
    model = replace(one_part(30), start="2027-01-01")
    plan = dormant.evaluate(model, full_plan(model).with_dates({"run": [m / 12 for m in months]}))
    assert words in patterns(plan)[0]
