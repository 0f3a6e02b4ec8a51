"""Failure records as people keep them give the tidy file's result, or say why not."""

import json

import pytest

import dormant

TIDY = "age,failed,entry\n25,yes,20\n12,yes,0\n30,no,10\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,event,entry\n25,1.0,20\n12,1.0,0\n30,0.0,10", {}),
        (
            "Duration (months),Status,Age at entry\n300,failed,240\n144,failed,\n360,ok,120",
            {},
        ),
        ("start,stop,censored\n20,25,0\n0,12,0\n10,30,1", {}),
        (
            "installed,date,failed,entry\n1980,2005,yes,2000\n2003,2015,yes,2000\n1990,2020,no,2000",
            {},
        ),
        ("installed,age,failed,entry\n1980,25,yes,2000\n2003,12,yes,2000\n1990,30,no,2000", {}),
        ("installed,year,failed,entry\n1980,2005,yes,20\n2003,2015,yes,0\n1990,2020,no,10", {}),
        ("date,age,failed\n2005,25,yes\n2015,12,yes\n2020,30,no\n1999,9,yes", {"since": 2000}),
        (
            "Installed;Date failed\n25.6.1980;25.6.2005\n1.2.2003;1.2.2015\n25.6.1990;",
            {"since": "2000-06-25", "until": "2020-06-25"},
        ),
        (
            "installed,date,failed,log start\n6/1/1980,6/1/2005,y,6/1/2000\n"
            "3/25/2003,3/25/2015,y,6/1/2000\n6/1/1990,6/1/2020,n,6/1/2000",
            {},
        ),
        ("age,failed,entry,date\n25,yes,20,spring\n12,yes,0,1/2/2003\n30,no,10,", {}),
        ("age,failed,entry,port\n25,yes,20,north\n12,yes,0,north\n30,no,10,south", {}),
        (
            "Run,Broke,From\n300,yes,240\n144,yes,0\n360,no,120",
            {"columns": {"age (mo)": "Run", "failed": "Broke", "entry": "From"}},
        ),
    ],
)
def test_other_forms_give_the_same_fit(table, text, options):
    tidy = dormant.fit(table(TIDY), shape=3)
    found = dormant.fit(table(text), shape=3, **options)
    assert found.constant.rate == pytest.approx(2 / 37)
    assert found.weibayes.scale == pytest.approx(tidy.weibayes.scale)
    assert found.unread == ()


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        ("age,failed,n\n10,yes,1\n20,yes,2\n30,no,50", 3 / 1550),
        ("time,event\n12,1\n20,1\n30,0", 2 / 62),
        ("period,failures\n2019,1\n2020,0\n2021,2", 1),
        ("year,failures,units\n2019,1,4\n2020,0,4", 1 / 8),
        ("year,period,failures\n2019/20,0.5,1\n2020/21,1.5,0", 1 / 2),
        ("period,failures,status\n10,2,open\n5,1,closed", 1 / 5),
        ("period,failures,event\n10,2,1\n5,1,0", 1 / 5),
        ("age,failed,status,time\n10,yes,closed,08:30\n30,no,open,", 1 / 40),
        ("time,event\n10,1.00\n30,0.00", 1 / 40),
        ("period (h),failures\n2019,1\n2020,0", 8760 / 4039),
        ("installed,date,failed\n1995-06,2005-06,yes\nJun 1995,6/2015,no", 1 / 30),
        ("age,failed,count\n10,yes,2\n30,no,5\n20,no,4\n,,11", 2 / 250),
        ("period,failures\n2000 y,4", 1 / 500),
        ("period,failures\n2000,4\n3000,1", 1 / 1000),
        ("age,failed,last_ok\n2000,yes,2000\n3000,no,", 1 / 5000),
        ("installed,date,failed\n1995-06-01,2010-03-02,yes\n1995-06-01,2024-01-01,no", 1 / 43.337),
    ],
)
def test_rates_from_untidy_records(table, text, rate):
    assert dormant.fit(table(text)).constant.rate == pytest.approx(rate, rel=1e-4)


def test_dates_of_last_tests_become_ages(table):
    ages = dormant.fit(table("age,failed,last_ok\n10,yes,8\n20,no,")).constant
    text = "installed,date,failed,last_ok\n2000,2010,yes,2008-01-01\n2000,2020,no,"
    assert dormant.fit(table(text)).constant.rate == pytest.approx(ages.rate)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,failed,entry\n10,yes,12", "after the row's age"),
        ("age,failed,entry\n10,yes,2005", 'Add a column "installed"'),
        ("age,failed\n1995,yes\n2001,no", "looks like a date"),
        ("time,event\n2010-03-02,1", "looks like a date"),
        ("installed,date,age,failed\n1995,2010,30,yes", "30 y, but from"),
        ("installed,date,failed\n2010,1995,yes", "before the installation"),
        ("installed,date,failed\n1995,2010,yes\n1995,,no", "--until"),
        ("installed,date,failed\n1/2/1995,3/4/2010,yes", "ambiguous"),
        ("installed,failure date,failed\n1995,2010,no", "both that the unit failed"),
        ("age,failed,censored\n5,yes,1", "both that the unit failed"),
        ("installed,date,failed\n1995,2010/11,yes", "may be two years"),
        ("installed,date,age,period,failures\n1995,2010,30,5,1", "30 y, but from"),
        ("period,failures\n2019,1", "calendar year or a length"),
        ("period,failures\n2019,1\n2020,1\n5,1", "calendar year or a length"),
        ("period,failures\n2019-03-01,1", "a period is a length"),
        ("age,failed\n10,yes\n20,perhaps", "not yes or no"),
        ("age,failed,entry\nold,yes,3", "not a duration"),
        ("tests,failures\n40,0", "--prior"),
        ("Run,failed\n3,yes", "--column age=HEADER"),
    ],
)
def test_what_could_be_misread_is_refused(table, text, message):
    with pytest.raises(dormant.InputError, match=message):
        dormant.fit(table(text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("age,failed,how many\n10,yes,2\n30,no,50", '"how many"'),
        ("N,age,failed\n1,10,yes\n2,20,yes\n3,30,no", "only numbers the rows"),
        ("Entry,age,failed\n1,10,yes\n2,20,yes\n3,30,no", "only numbers the rows"),
    ],
)
def test_what_may_change_the_result_stands_beside_it(cli, table, text, words):
    assert words in " ".join(cli("fit", table(text)).stdout.split("\n\n")[2].split())
    assert words in json.loads(cli("fit", table(text), "--json").stdout)["unread"][0]


def test_years_without_a_row_are_pointed_out(table):
    found = dormant.fit(table("year,failures\n2018,1\n2021,2"))
    assert "no row for 2019 and 2020" in found.warnings[1]


def test_a_year_among_full_dates_is_its_first_day_with_a_warning(table, caplog):
    found = dormant.fit(
        table("installed,date,failed\n1995,2005-01-01,yes\n2000-01-01,2020-01-01,no")
    )
    assert found.constant.rate == pytest.approx(1 / 30)
    assert '"1995", is read as its first day' in caplog.text


def test_a_record_that_ends_in_the_future_is_pointed_out(table):
    found = dormant.fit(table("installed,date,failed\n1995-06-01,2110-03-02,yes"))
    assert "in the future" in found.warnings[0]


def test_a_gap_among_counts_or_entries_is_pointed_out(table):
    first, second = dormant.fit(table("age,failed,count,entry\n9,yes,n/a,2\n20,no,5,")).warnings
    assert "csv:2, are taken as one unit" in first
    assert "csv:3, are taken as watched from new" in second
