"""Public fault trees with published results. They are under other licences, so kept outside."""

import csv
from pathlib import Path

import pytest

import dormant
from dormant.availability.fault_tree.cut_sets import cut_sets
from dormant.availability.fault_tree.expansion import expand
from tests.support.openpsa_files import at

FOLDER = Path(__file__).parents[4] / "shared" / "openpsa"
TABLE = FOLDER / "expected.csv"
ROWS = list(csv.DictReader(TABLE.read_text("utf-8").splitlines())) if TABLE.exists() else []


@pytest.mark.parametrize("row", ROWS, ids=[row["files"] for row in ROWS])
def test_the_published_probability_and_cut_set_count(row):
    model = dormant.load(*(FOLDER / name for name in row["files"].split(";")))
    assert model.top == row["top_gate"]
    # To the digits printed; where the table's notes say that those are off, to its own tolerance.
    printed = row["expected_probability"].lower().partition("e")[0]
    digits = len(printed.replace(".", "").lstrip("0"))
    point, expected = at(model, row["mission_hours"] or 8760), float(row["expected_probability"])
    if "off in the last digits" in row["notes"]:
        assert point == pytest.approx(expected, abs=float(row["published_abs_tolerance"]))
    else:
        assert float(f"{point:.{digits}g}") == expected
    if "DO NOT TEST the cut set count" not in row["notes"]:
        assert cut_sets(expand(model)).count == int(row["expected_cut_sets"])
