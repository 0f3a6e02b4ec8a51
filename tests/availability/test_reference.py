"""The reference assessments, on which two other implementations of the mathematics agree."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest

import dormant

with (Path(__file__).parents[1] / "data" / "values.csv").open() as file:
    ROWS = list(csv.DictReader(file))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['model']}-{row['top']}")
def test_reference_assessment(row):
    model = replace(dormant.load(f"example:{row['model']}"), top=row["top"])
    found = dormant.evaluate(model, dict(pair.split("=") for pair in row["intervals"].split()))
    for key in ("average", "worst_year", "peak"):
        assert getattr(found, key) == pytest.approx(float(row[key]), rel=1e-6, abs=0)
    for key in ("tests", "upkeep", "total"):
        assert getattr(found.cost, key) == pytest.approx(float(row[key]), rel=1e-6, abs=0)
