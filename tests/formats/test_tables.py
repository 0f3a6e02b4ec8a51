"""Tables as people save them give the clean table's values, or a message that names the cause."""

import re
import zipfile
from contextlib import suppress
from datetime import date, datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dormant import InputError
from dormant.formats.tables.cells import join_names, split_names
from dormant.formats.tables.dates import Date
from dormant.formats.tables.reader import read_table
from dormant.model import size_limits
from dormant.model.values.kinds import Duration, Flag, ListOf, Number, Rate, Text
from dormant.report import words
from dormant.report.blocks import Column, Heading, Table
from dormant.report.writers.workbook import to_workbook

COLUMNS = {
    "name": Text(name=True),
    "age": Duration(),
    "share": Number(high=1),
    "cost": Number(),
    "failed": Flag(),
    "rate": Rate(),
    "seen": Date(),
    "factors": ListOf(Number()),
}
CLEAN = "name,age,share,cost,failed\nvérin,2,0.8,2000,yes\nrope,1.5,0.25,40,no\n"
EXPECTED = [
    {"name": "vérin", "age": 2, "share": 0.8, "cost": 2000, "failed": True},
    {"name": "rope", "age": 1.5, "share": 0.25, "cost": 40, "failed": False},
]


def values_of(path):
    return [row.values for row in read_table(path, COLUMNS, units={"age": "y"})]


@pytest.fixture
def table(tmp_path, monkeypatch):
    """Read text or bytes as t.csv; or rows, after `edit` has had their sheet, as t.xlsx."""
    monkeypatch.chdir(tmp_path)

    def read(content, edit=None):
        if isinstance(content, str | bytes):
            (tmp_path / "t.csv").write_bytes(content.encode() if type(content) is str else content)
            return values_of("t.csv")
        book = openpyxl.Workbook()
        for row in content:
            book.active.append(row)
        if edit:
            edit(book.active)
        book.save("t.xlsx")
        return values_of("t.xlsx")

    return read


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252")),
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n,,,,\n", ",,\n")),
        *(CLEAN.replace(",", mark) for mark in ("\t", "|", " , ", ";")),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Parts; by name, and by age\n\n" + CLEAN + "# the end\n",
        CLEAN + "Total,3.5,1.05,2040,\n",
        CLEAN.replace("é", "e\u0301"),
        ' NAME ,Age (Months),Share [%],Cost ($),Failed?\nvérin,2 Years,80,"$2,000",TRUE\n'
        "rope,18,25%,40.00,0\n",
        'Who,failed,cost,share,age_years,name,Notes\nme,1,2 000,80%,2,vérin,"a, ""b""\nc"\n'
        'you,N,40,"0,25",18 mo,rope,\n',
    ],
)
def test_ways_to_save_one_table(table, content):
    assert table(content) == EXPECTED


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("rate (per hour)\n2e-6\n0.5 /y", [2e-6 * 8760, 0.5]),
        ("rate [1/d]\n2", [730]),
        ("cost;name\n2,125;a\n0,5;b\n1.234,5;c", [2.125, 0.5, 1234.5]),
        ('cost\n"1,500"\n"5,000,000"', [1500, 5e6]),
        ("cost;name\n $-   ;a\n-   €;b", [0, 0]),
        ("age,unit\n5,D\n6,E", [5, 6]),
        ("cost,name\nn/a,a\n-,b", [None, None]),
        ('factors\n"2, 4, 1.3"\n2 x 4\n3', [(2, 4, 1.3), (2, 4), (3,)]),
        ("seen\n01/02/2024\n13/02/2024", [date(2024, 2, 1), date(2024, 2, 13)]),
        ("seen\n01/02/2024\n2/13/2024", [date(2024, 1, 2), date(2024, 2, 13)]),
        ('seen\n01.02.2024\n1 Feb 2024\n"Feb 1, 2024"\n2024-02-01T08:00', [date(2024, 2, 1)] * 4),
    ],
)
def test_cells(table, content, values):
    column = re.match("[a-z]+", content)[0]
    assert [row.get(column) for row in table(content)] == values


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ('cost,share\n"1,500",0.5', 't.csv:2: cost: "1,500" is ambiguous'),
        ("cost;name\n1.500;a", '"1.500" is ambiguous'),
        ("age\n6 m", "months or minutes"),
        ("age (m)\n6", "months or minutes"),
        ("share\n01-May", "is a date"),
        ("age\n2024-05-01", "is a date"),
        ("name,shore\na,0.5", 't.csv:1: there is no column "shore". Did you mean "share"?'),
        ("name,cots\na,5", 'Did you mean "cost"?'),
        ("name,cost in thousands\na,5", 'Did you mean "cost"?'),
        ("cost ($k)\n5", "not a unit that can be applied"),
        ("rate (per million hours)\n5", "not a unit for this column"),
        ("rate\n5", "has no unit"),
        ("age,Unit\n5,months\n9,h", 'the units in the column "Unit" would not be applied'),
        ("cost,cost units\n5,k$", "would not be applied"),
        ("cost,Cost ($)\n1,2", "gives this column again"),
        ("cost,age\n2,500,3", "t.csv:2: the row has more cells"),
        ("cost,age,note\n2,500,3,\n7,1,", "t.csv:2: the row has more cells"),
        ("cost,note\n2,000", "t.csv:2: the row has more cells"),
        ('name,note\na,"6 inch\nb,\nc,', "t.csv:2: a quote opens here"),
        ('factors\n"2,4"', "one number or two"),
        ("seen\n01/02/2024", "the day or the month"),
        ("seen\n2024-02-30", "is not a date"),
        ("failed\nperhaps", "not yes or no"),
        ("name\n#REF!", "shows the error #REF!"),
        ("name,age\n", "no rows"),
        ([["age"], ["=1+1"]], "t.xlsx:Sheet!A2: age: this formula has no saved value"),
        (
            [["name", "share"], ["a", datetime(2024, 5, 1)]],
            'Sheet!B2: share: "2024-05-01" is a date',
        ),
        ([["cost"], ["#DIV/0!"]], "shows the error"),
        ([["cost"], [True]], "not a number"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(table, content, said):
    with pytest.raises(InputError, match=re.escape(said)):
        table(content)


def test_every_bad_cell_is_listed(tmp_path):
    (tmp_path / "t.csv").write_text('name,share\n"a\nb",2\n,0.5\nc,x\n')
    with pytest.raises(InputError) as caught:
        read_table(tmp_path / "t.csv", COLUMNS, ["name"])
    places = [(fault.place[-2:], *fault.path) for fault in caught.value.faults]
    assert places == [(":2", "share"), (":4", "name"), (":5", "share")]


def test_a_column_that_is_passed_over_is_named_unless_it_is_a_note(table, caplog):
    table("name,Maker,Notes\na,b,c")
    assert 'not read: "Maker".' in caplog.text


def test_a_name_that_only_begins_with_total_is_an_entry(table):
    assert len(table("name,share\na,0.5\nb,0.5\nTotal loss of power,1")) == 3


def test_a_workbook_is_read_as_its_author_sees_it(table):
    def dress(sheet):
        sheet["B2"].number_format = '0 "months"'
        sheet["C2"].number_format = "0%"
        sheet.merge_cells("D2:D3")

    head = ["name", "age (years)", "share (%)", "cost", "note"]
    assert table([head, [7, 6, 0.8, 50, "=1/0"], ["b", 6, 80]], dress) == [
        {"name": "7", "age": 0.5, "share": 0.8, "cost": 50},
        {"name": "b", "age": 6, "share": 0.8, "cost": 50},
    ]


def test_a_scale_that_only_the_format_shows_is_refused(table):
    def cost(style):
        return table([["cost"], [5]], lambda sheet: setattr(sheet["A2"], "number_format", style))

    for style in ('"$"0.0"M"', '#,##0" k€"', r"0\k", '0 "min"'):
        with pytest.raises(InputError, match=r"A2: cost: the cell's format shows"):
            cost(style)
    for style in ('"$"0.0,,"M"', '#,##0,"k"', '#,##0.00 "kr"', '"K"0', '0 "each"'):
        assert cost(style) == [{"cost": 5}]


def test_two_sheets_that_both_fit_are_not_chosen_between(table):
    with pytest.raises(InputError, match="each hold such a table"):
        table([["age"], [1]], lambda sheet: sheet.parent.copy_worksheet(sheet))


def rewrite(old, new):
    with zipfile.ZipFile("t.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile("t.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, re.sub(old, new, data))


def test_a_wrongly_stated_sheet_size_loses_no_rows(table):
    table([["cost"], [1], [2]])
    rewrite(rb'ref="A1:A3"', b'ref="A1:A2"')
    assert values_of("t.xlsx") == [{"cost": 1}, {"cost": 2}]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (b"<v>1</v>", b"<f>2+3</f><v>0</v>", "no saved value"),
        (b"<worksheet", b'<!DOCTYPE x [<!ENTITY a "b">]><worksheet', "XML entities"),
        (b"<sheetData>", b"<sheetData>" + b" " * 10**6, "unpacks past the limit"),
        (
            b"</sheetData>",
            b'</sheetData><mergeCells><mergeCell ref="A2:XFD99999"/></mergeCells>',
            "limit of",
        ),
        (b"</sheetData>", b"", "damaged"),
    ],
    ids=["placeholder", "entity", "unpacked", "merged", "damaged"],
)
def test_workbooks_that_are_refused(table, monkeypatch, old, new, said):
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", 10**6)
    table([["cost"], [1]])
    rewrite(old, new)
    with pytest.raises(InputError, match=said):
        values_of("t.xlsx")


@given(st.lists(st.text('ab ,;"', min_size=1).map(str.strip).filter(bool), min_size=1))
def test_any_names_share_a_cell(names):
    assert split_names(join_names(names)) == names


@settings(max_examples=150)
@given(st.text('019,.;"\n\t%$e-/ ymx#(', max_size=30), st.permutations(list(COLUMNS)))
def test_no_text_gives_anything_but_rows_or_an_input_error(tmp_path_factory, text, headers):
    path = tmp_path_factory.getbasetemp() / "fuzz.csv"
    path.write_text(f"{','.join(headers)}\n{text}")
    with suppress(InputError):
        assert all(None not in row.values() for row in values_of(path))


def test_blocks_as_a_workbook_keep_numbers_and_never_make_formulas(tmp_path):
    columns = [
        Column("=name"),
        Column("cost", lambda x: words.money(x, "$")),
        Column("average", words.probability),
        Column("change", words.percent),
        Column("interval", words.duration),
    ]
    names = ["=1+1", "+x", "-x", "@x", "#N/A"]
    rows = [[name, 1234.5, 1 / 3e5, 0.125, 0.5] for name in names]
    blocks = [Heading("=title"), Table(columns, rows)]
    (tmp_path / "r.xlsx").write_bytes(to_workbook({"a/b": blocks, "A:B": ["text"]}))
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert book.sheetnames == ["a b", "A B (2)"]
    assert {cell.data_type for cell in book["a b"]["A"] if cell.value} == {"s"}
    assert [list(row) for row in book["a b"].iter_rows(min_row=4, values_only=True)] == rows
    formats = [cell.number_format for cell in book["a b"][4][1:]]
    assert formats == ['"$"#,##0', "0.000E+00", "0%", '0.0## "y"']
