"""The reference assessments of dated models, on which another implementation agrees."""

import csv
import json
from pathlib import Path

import pytest

import dormant

FOLDER = Path(__file__).parents[1] / "data" / "dated"
ROWS = list(csv.DictReader((FOLDER / "values.csv").read_text().splitlines()))


def assessed(row):
    name = row["model"]
    model = dormant.load(name if name.startswith("example:") else FOLDER / name)
    intervals, first = (dict(x.split("=") for x in row[k].split()) for k in ("intervals", "first"))
    return dormant.evaluate(model, intervals, first=first)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['model']} {row['intervals']}")
def test_reference_values(row):
    found = assessed(row)
    figures = vars(found) | vars(found.cost)
    for key in row.keys() - {"model", "intervals", "first", "rules_broken"}:
        expected = pytest.approx(float(row[key]), rel=1e-6) if row[key] else None
        assert figures[key] == expected, key
    assert found.exceeded == tuple(f"required:{test}" for test in row["rules_broken"].split())
    assert sum(found.spending_by_year) == pytest.approx(found.spending * found.model.service_life)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['model']} {row['intervals']}")
def test_an_assessments_json_gives_that_assessment_again(row):
    found = assessed(row)
    data = json.loads(json.dumps(found.to_dict()))
    assert dormant.evaluate(found.model, data["plan"], first=data["first"]).to_dict() == data
    assert dormant.evaluate(found.model, found.plan) == found
