"""The guide's tables, typed into a blank workbook, are the bundled dam."""

import re
from pathlib import Path

import openpyxl

import dormant

GUIDE = Path(__file__).parents[1] / "docs" / "guide" / "real-dam.md"


def test_the_guides_tables_give_the_dams_figures(tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    sheets = re.findall(r"sheet `(\w+)`\..*?\n\n(\|.*?)\n\n", GUIDE.read_text("utf-8"), re.DOTALL)
    for name, table in sheets:
        sheet, (header, _, *rows) = book.create_sheet(name), table.splitlines()
        for row in (header, *rows):
            sheet.append([cell.strip() or None for cell in row.split("|")[1:-1]])
    book.save(tmp_path / "dam.xlsx")
    typed, bundled = dormant.load(tmp_path / "dam.xlsx"), dormant.load("example:dam")
    assert dormant.evaluate(typed).to_dict() == dormant.evaluate(bundled).to_dict()
    assert [test.bounds for test in typed.tests.values()] == [
        test.bounds for test in bundled.tests.values()
    ]
