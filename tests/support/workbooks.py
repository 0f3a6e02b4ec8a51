"""A small model as sheets, and helpers for the tests of model files."""

from pathlib import Path

import jsonschema
import openpyxl
import pytest

import dormant
from dormant import Component, Event, InputError, Model, Test
from dormant.model.model import json_schema

FORMAT_1 = Path(__file__).parents[1] / "data" / "format1"
VALIDATOR = jsonschema.Draft7Validator(json_schema())
TESTS = [["Test", "Interval (months)"], ["lift", 6]]
PARTS = [["Component", "Failure rate (/y)", "Lift"], ["motor", 0.1, "80%"], ["brake", 0.2, 1]]
LIFE = [["Service life", "20 y"]]
SERIES = Model(
    service_life=20,
    tests={"lift": Test(interval=0.5)},
    top="any_failure",
    events={"any_failure": Event(or_=["motor", "brake"])},
    components={
        "motor": Component(rate=0.1, detection={"lift": 0.8}),
        "brake": Component(rate=0.2, detection={"lift": 1}),
    },
)


def cell(sheet, name, header):
    """The cell in the row of this name, under the header that begins so."""
    column = next(c.column for c in sheet[1] if c.value.startswith(header))
    return sheet.cell(next(c.row for c in sheet["A"] if c.value == name), column)


def template(example):
    dormant.save(dormant.load(f"example:{example}"), "m.xlsx")
    return openpyxl.load_workbook("m.xlsx")


def loaded(book):
    book.save("m.xlsx")
    return dormant.load("m.xlsx")


def faults_of(book):
    with pytest.raises(InputError) as caught:
        loaded(book)
    return str(caught.value).splitlines()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book
