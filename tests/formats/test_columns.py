"""A user's own headers can be named, and a column of numbers is never dropped in silence."""

import re
from datetime import date

import pytest

from dormant import InputError
from dormant.formats.tables.dates import Date, DateOr, Year
from dormant.formats.tables.reader import read_table
from dormant.model.values.kinds import Duration, Number, Text

COLUMNS = {
    "age": Duration(),
    "count": Number(),
    "chance": Number(high=1),
    "component": Text(),
    "installed": Date(),
    "seen": Date(),
    "entry": DateOr(Duration()),
    "index": Number(high=100, whole=True),
}


@pytest.fixture
def table(tmp_path):
    def read(text, chosen=None):
        (tmp_path / "t.csv").write_text(text)
        units, aliases = {"age": "y", "chance": "/y", "entry": "y"}, {"part": "component"}
        return read_table(tmp_path / "t.csv", COLUMNS, aliases=aliases, units=units, chosen=chosen)

    return read


@pytest.mark.parametrize(
    ("text", "chosen", "values"),
    [
        ("Life,N\n4,7", {"age": "life", "count": "N"}, {"age": 4, "count": 7}),
        ("Runtime (h)\n4380", {"age": "Runtime"}, {"age": 0.5}),
        ("Runtime (h)\n4380", {"age": "Runtime (h)"}, {"age": 0.5}),
        ("Months in service\n6", {"age": "Months in service"}, {"age": 0.5}),
        ("Runtime\n4380", {"age (h)": "Runtime"}, {"age": 0.5}),
        ("age,true age\n1,2", {"age": "true age"}, {"age": 2}),
        ("#,age\n3,1", {"count": "#"}, {"age": 1, "count": 3}),
        ("chance (per year)\n0.1", None, {"chance": 0.1}),
        ("index (%)\n78", None, {"index": 78}),
        ("index\n57%", None, {"index": 57}),
        ("entry (h)\n2190", None, {"entry": 0.25}),
        ("chance per year\n0.1", None, {"chance": 0.1}),
    ],
)
def test_headers_of_the_users_own(table, text, chosen, values):
    assert table(text, chosen)[0].values == values


@pytest.mark.parametrize(
    ("text", "chosen", "said"),
    [
        ("age,units\n1,2", {"count": "unts"}, 'no header "unts". Did you mean "units"?'),
        ("age,units\n1,2", {"units": "count"}, "Our name comes before the ="),
        ("age,n (thousands)\n1,2", {"count": "n"}, "not a unit that can be applied"),
        ("chance (per hour)\n0.1", None, "not a unit that can be applied"),
        ("age,compnent\n1,rope", None, 'Did you mean "component"?'),
    ],
)
def test_headers_that_are_refused(table, text, chosen, said):
    with pytest.raises(InputError, match=re.escape(said)):
        table(text, chosen)


def test_unread_numbers_are_named_for_the_result(table):
    (said,) = table("age,n,maker,note 2\n1,50,Ace,3").unread
    assert 'column "n" of t.csv were not read, and may change this result' in said


def test_a_harmless_column_blocks_nothing(table):
    assert table("age,port,County,written\n1,north,Kent,2024-03-01").unread == ()


def test_one_date_settles_the_order_of_day_and_month_for_the_file(table):
    rows = table("installed,seen\n6/1/1995,3/4/2010\n6/1/1995,3/25/2015")
    assert rows[0].values == {"installed": date(1995, 6, 1), "seen": date(2010, 3, 4)}


def test_a_column_of_durations_dates_and_years(table):
    rows = table("entry,seen\n30,\n6 mo,\n2019,\n3/4/2010,25/3/2015")
    assert [row["entry"] for row in rows] == [30, 0.5, date(2019, 1, 1), date(2010, 4, 3)]
    assert [isinstance(row["entry"], Year) for row in rows] == [False, False, True, False]


def test_a_column_under_its_own_name_wins_over_an_alias(table):
    assert table("part,component\nP-17,rope")[0].values == {"component": "rope"}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (",$ million\nage,count\n1,2", '"$ million" is not a unit that can be applied'),
        ("Ages in months\nage,count\n1,2", "names a unit, but not its columns"),
        ("age,count\n1,2\n# counts in thousands", "seems to scale"),
        ("age,count,unit\n1,2,thousands\n3,4,each", "would not be applied"),
        ("Run,Broke\n3,yes", 'none of the headers "Run" and "Broke"'),
    ],
)
def test_text_around_the_numbers_that_is_refused(table, text, said):
    with pytest.raises(InputError, match=re.escape(said)):
        table(text)


@pytest.mark.parametrize(
    "text",
    [
        "Ages in months\nage (mo),count\n6,2",
        "age,count\nmonths,-\n6,2",
        "age,count\nNorth gate,\n0.5,2\nTotal,2",
    ],
)
def test_text_around_the_numbers_that_is_understood(table, text):
    assert [row.values for row in table(text)] == [{"age": 0.5, "count": 2}]
