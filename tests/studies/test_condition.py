import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import gamma, gammaincc
from scipy.stats import norm

import dormant
from dormant.model.laws import hazards, weibull_of
from dormant.model.model import from_data
from dormant.model.published.ratings import BANDS, band_of
from dormant.studies.condition.dormancy import Dormancy, average_unavailability

RATINGS = """component,installed,date,index
hoist,1995-06-01,2020-06-01,62
hoist,,2010-06-01,78
hoist,,2015-06-01,72
seals,2005-06-01,2012-06-01,90
seals,2005-06-01,2018-06-01,50
"""


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "gate.csv").write_text(text, encoding="utf-8")
        return tmp_path / "gate.csv"

    return write


def rated(**keys):
    data = {"service_life": "50 y", "top": "part", "components": {"part": keys}}
    return from_data(data).components["part"]


def below_failure(mean, low, high):
    return norm.cdf(0, mean - 25, math.hypot((high - low) / 3.92, 12.5))


def test_the_reference_rating(table):
    law = weibull_of(rated(condition={"index": 62, "shape": 3}, age="20 y"))
    assert law.scale == pytest.approx(153.4216, abs=5e-5)
    (period,) = dormant.condition(table("age,index\n20,62\n")).components[0].periods
    assert period.failure_probability == pytest.approx(0.002212839, abs=5e-10)
    assert period.scale == law.scale


@given(st.integers(0, 100), st.floats(0.05, 20), st.floats(0.1, 150))
def test_the_law_gives_the_rating_s_probability_at_its_age(index, shape, age):
    (law,) = hazards(rated(condition={"index": index, "shape": shape}, age=f"{age} y"))
    band = band_of(index)
    assert band.low <= index <= band.high
    expected = below_failure((band.low + band.high) / 2, band.low, band.high)
    assert -math.expm1(-((law.pace * age) ** shape)) == pytest.approx(expected, rel=1e-9)


def test_a_rating_needs_an_age():
    with pytest.raises(dormant.InputError, match=r"components\.part\.condition: .*age"):
        rated(condition={"index": 62, "shape": 3})


def test_the_drift_runs_on_within_a_band_and_stops_at_its_foot(table):
    found = dormant.condition(table("age,index\n10,80\n15,71\n25,75\n30,60\n"), design_life=60)
    periods = found.components[0].periods
    # Six steps share 60 years, so the index takes 10 years from 77 to 70.
    means = [(77, 70, 84), (73.5, 70, 84), (70, 70, 84), (62, 55, 69)]
    assert [p.failure_probability for p in periods] == pytest.approx(
        [below_failure(*m) for m in means]
    )
    assert periods[1].end_failure_probability == pytest.approx(below_failure(70, 70, 84))
    for p in periods:
        assert -math.expm1(-((p.age / p.scale) ** 3)) == pytest.approx(p.failure_probability)


def test_a_new_unit_starts_its_drift_again(table):
    text = "date,installed,index\n2000,1990,90\n2005,,90\n2010,2008,90\n"
    periods = dormant.condition(table(text)).components[0].periods
    assert [(p.age, p.years_in_band) for p in periods] == [(10, 0), (15, 5), (2, 0)]


def test_the_thesis_s_start_up_ratings_at_age_zero(table):
    (period,) = dormant.condition(table("age,index\n0,92\n")).components[0].periods
    assert period.point == pytest.approx(below_failure(92.5 - 7.5 * 5 / (50 / 6), 85, 100))


@given(st.sampled_from(BANDS[3:]), st.floats(0.3, 4), st.floats(0.5, 20), st.sampled_from([0, 1]))
def test_the_average_matches_the_incomplete_gamma_function(band, shape, years, is_old):
    unit = Dormancy(2000.0, 2000 + years, 3.0 * is_old, band, 0.0, 50.0, shape)
    start, end = (((unit.age + t) / unit.scale) ** shape for t in (0, years))
    area = gammaincc(1 / shape, start) - gammaincc(1 / shape, end)
    working = math.exp(start) * unit.scale * gamma(1 + 1 / shape) * area / years
    assert average_unavailability([unit], unit.start, unit.end) == pytest.approx(1 - working, 1e-6)


def test_the_series_of_components_inspected_on_different_days(table):
    found = dormant.condition(table(RATINGS), shape=2.5, next_inspection="3 y")
    assert [int(p.start) for p in found.series] == [2012, 2015, 2018, 2020]
    hoist, seals = (component.periods[-1] for component in found.components)
    assert (hoist.age, seals.age, seals.end - seals.start) == pytest.approx((25, 13, 5))

    def failed(t):
        worn = ((25 + t) ** 2.5 - 25**2.5) / hoist.scale**2.5
        return 1 - math.exp(-worn - ((15 + t) ** 2.5 - 13**2.5) / seals.scale**2.5)

    last = found.series[-1]
    assert (last.point, last.average) == pytest.approx((failed(3), quad(failed, 0, 3)[0] / 3))
    sound = (1 - hoist.end_failure_probability) * (1 - seals.end_failure_probability)
    assert last.end_failure_probability == pytest.approx(1 - sound)


def test_ages_that_share_no_clock_give_no_series(cli, table, tmp_path):
    path = table("component,age,index\nrope,5,60\nmotor,30,60\n")
    found = dormant.condition(path)
    assert found.series == ()
    assert [c.periods[0].end for c in found.components] == [10, 35]
    assert "needs the dates" in cli("condition", path, "--plot", tmp_path / "c.png").stdout


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("index\n60\n", "nothing says when"),
        ("date,index\n2020,60\n", "age of .* is not known"),
        ("age,index\n5,60.5\n", "whole number"),
        ("age,index\n5,60\n5,70\n", "same time"),
        ("age,index\n1995,60\n", "calendar year"),
        ("date,installed,index\n2000,2010,60\n", "before the installation"),
        ("date,age,index\n01/02/2020,5,60\n", "ambiguous"),
        ("age,index,shape\n5,60,2\n9,50,3\n", "another value"),
    ],
)
def test_bad_ratings_are_refused(table, text, message):
    with pytest.raises(dormant.InputError, match=message):
        dormant.condition(table(text))


@pytest.mark.parametrize("rows", ["20,62", "15,65\n20,62", "0,90"])
def test_the_printed_lines_make_a_model_with_the_same_unavailability(cli, table, tmp_path, rows):
    path = table(f"age,index\n{rows}\n")
    lines = cli("condition", path).stdout.split("\n\n")[2]
    (tmp_path / "m.yaml").write_text(f"service_life: 5 y\ntop: gate\n{lines}\n")
    period = json.loads(cli("condition", path, "--json").stdout)["series"][-1]
    assessed = dormant.evaluate(dormant.load(tmp_path / "m.yaml"))
    assert (assessed.average, assessed.peak) == pytest.approx(
        (period["average"], period["point"]), 2e-5
    )


@pytest.mark.parametrize(
    ("indices", "zone", "words"),
    [
        ((100, 85, 84, 70), 1, "No action"),
        ((69, 55, 54, 40), 2, "costs"),
        ((39, 10, 0), 3, "safety"),
    ],
)
def test_each_band_has_the_action_of_its_zone_in_table_3_1(cli, table, indices, zone, words):
    for index in indices:
        path = table(f"age,index\n5,90\n10,{index}\n")
        assert dormant.condition(path).components[0].periods[-1].zone == zone
        assert words in cli("condition", path).stdout


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("installed,date,age,index\n1995-06-01,2010-06-01,30,78", "30 y, but from 1995-06-01"),
        ("date,age,index\n2010,15,78\n2015,30,60", "10 y older than"),
        ("installed,date,age,index\n1995,2010,,78\n,2015,30,60", "10 y older than"),
        ("installed,date,index\n1995,2010,78\n1985,2015,60", "10 y older than"),
    ],
)
def test_ages_and_dates_that_disagree_are_refused(table, text, message):
    with pytest.raises(dormant.InputError, match=message):
        dormant.condition(table(text))


def test_a_rounded_age_is_no_contradiction_and_todays_age_is_queried(table):
    rounded = dormant.condition(table("installed,date,age,index\n1995-06-01,2010-03-01,14,78"))
    assert rounded.components[0].periods[0].age == 14
    copied = dormant.condition(table("date,age,index\n2010,30,78\n2015,30,60"))
    assert "not its age today" in copied.warnings[0]


def test_one_order_of_day_and_month_holds_for_the_whole_file(table):
    found = dormant.condition(
        table("installed,date,index\n6/1/1995,3/4/2010,78\n6/1/1995,3/25/2015,62")
    )
    periods = found.components[0].periods
    assert [period.date for period in periods] == ["2010-03-04", "2015-03-25"]
    assert periods[0].age == pytest.approx(14.75, abs=0.01)


def test_other_headers_are_read_and_unread_numbers_stand_beside_the_result(cli, table):
    clean = dormant.condition(table("age,index\n10,78")).components
    assert dormant.condition(table("age,index (%)\n10,78")).components == clean
    path = table("age,Grade,beta\n10,78,2")
    assert dormant.condition(path, columns={"index": "Grade"}).components == clean
    assert '"beta"' in cli("condition", path, "--column", "index=Grade").stdout.split("\n\n")[1]
