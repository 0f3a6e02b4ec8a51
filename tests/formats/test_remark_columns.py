"""A user's remarks may stand under a header that we also know. They then change nothing."""

from pathlib import Path

import pytest

import dormant
from dormant.formats.records.failure_records import read_failure_records
from dormant.formats.records.rating_records import read_ratings
from dormant.formats.records.risk_tables import read_alternatives, read_pools
from dormant.model.checks.cautions import cautions
from tests.support.workbooks import LIFE, PARTS, SERIES, TESTS, faults_of, loaded, workbook

pytestmark = pytest.mark.usefixtures("in_empty_folder")
SHEETS = {"settings": LIFE, "tests": TESTS, "components": PARTS}


def table(text, header=None, cells=()):
    """A file with this text, and one more column if there is a `header`."""
    lines = text.splitlines()
    if header:
        lines = [f"{line},{cell}" for line, cell in zip(lines, [header, *cells], strict=True)]
    Path("t.csv").write_text("\n".join(lines))
    return "t.csv"


def with_column(sheet, header, cells, **sheets):
    rows = [[*row, cell] for row, cell in zip(SHEETS[sheet], [header, *cells], strict=True)]
    return workbook(**SHEETS | {sheet: rows} | sheets)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("entry", ["by hand", "scanned"]),
        ("start", ["manual", "auto"]),
        ("start", ["1995-06-01", "1998-02-01"]),
        ("units", ["north pair", "south pair"]),
        ("n", ["see log", ""]),
        ("since", ["the flood", "overhaul"]),
        ("installed", ["yes", "spare"]),
    ],
)
def test_remarks_beside_failure_records(header, cells, caplog):
    text = "age,failed\n10,yes\n30,no"
    tidy = read_failure_records(table(text)).lives
    assert read_failure_records(table(text, header, cells)).lives == tidy
    assert f'the column "{header}" is not read' in caplog.text


@pytest.mark.parametrize("header", ["n", "entry"])
def test_one_bad_cell_among_numbers_is_still_a_fault(header):
    with pytest.raises(dormant.InputError, match=r"t\.csv:3"):
        read_failure_records(table("age,failed\n10,yes\n30,no", header, ["2", "few"]))


def test_a_column_that_the_user_names_is_never_passed_over():
    file = table("age,failed\n10,yes\n30,no", "units", ["two", "few"])
    with pytest.raises(dormant.InputError, match="not a number"):
        read_failure_records(file, {"count": "units"})


def test_remarks_beside_ratings_and_risk_tables():
    ratings = "age,index\n10,80\n20,70"
    tidy = read_ratings(table(ratings)).components
    assert read_ratings(table(ratings, "commissioned", ["yes", "yes"])).components == tidy
    pools = "pool,probability,damages\nhigh,0.1,500"
    tidy = read_pools(table(pools), has_model=True)
    assert read_pools(table(pools, "consequence", ["town floods"]), has_model=True) == tidy
    works = "alternative,part,year\nearly,rope,5"
    assert read_alternatives(table(works, "when", ["soon"])) == read_alternatives(table(works))


@pytest.mark.parametrize(
    ("sheet", "header", "cells"),
    [
        ("tests", "Last done", ["2024-05-01"]),
        ("tests", "Next due", ["2027-05-01"]),
        ("tests", "Required", ["yes"]),
        ("tests", "Required by", ["the regulator"]),
        ("tests", "Months", [6]),
        ("components", "Installed", [1981, 1995]),
        ("components", "Common cause", ["flood", "ice"]),
    ],
)
def test_remarks_in_a_model_with_no_start(sheet, header, cells):
    model = loaded(with_column(sheet, header, cells))
    assert model == SERIES
    (warning,) = cautions(model)
    assert f'the column "{header}" is not read' in warning


def test_a_model_with_a_start_insists_on_its_dates():
    settings = [*LIFE, ["start", "2027-01-01"], ["built", 1981]]
    (fault,) = faults_of(with_column("components", "Installed", ["yes", None], settings=settings))
    assert "is not a date" in fault
