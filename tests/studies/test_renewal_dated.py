"""hazard, rank and risk on models with dates, a past, planned renewals and a discount."""

import csv
import json
import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy.integrate import quad

import dormant
from dormant.model.model import from_data

DAMAGE = 0.1 * 200_000


def brake(discount=0, **tests):
    """Installed 20 years before the start, with H(age) = (age / 40) ^ 3."""
    found = {"detection": {"lift": 1}} if "lift" in tests else {}
    return from_data(
        {
            "start": "2027-01-01",
            "built": 2007,
            "service_life": "10 y",
            "objective": {"discount": discount},
            "tests": tests,
            "top": "brake",
            "components": {"brake": {"weibull": {"scale": "40 y", "shape": 3}, **found}},
        }
    )


def worn(age):
    return (age / 40) ** 3


@pytest.fixture
def pools(tmp_path):
    (tmp_path / "pools.csv").write_text("pool,probability,damage\nhigh,0.1,200000")
    return tmp_path / "pools.csv"


def test_hazard_starts_from_what_the_last_test_left_hidden():
    found = dormant.hazard(brake(lift={"interval": "5 y", "last": "2024-01-01"}))
    assert found.probability == pytest.approx(-np.expm1(worn(17) - worn(20 + found.years)))
    assert found.dates[0] == "2028-01-01"


@pytest.mark.parametrize("when", [4, "48 mo", 2031, "2031", "2031-01", date(2031, 1, 1)])
def test_a_renewal_may_be_given_by_its_date(when):
    found = dormant.hazard(brake(), {"brake": when})
    assert found.renewals == {"brake": (4,)}
    assert found.renewed.probability[-1] == pytest.approx(-math.expm1(-worn(24) - worn(6)))


@pytest.mark.parametrize("when", [2026, 2037, "2040-05", 10])
def test_a_date_outside_the_service_life_is_refused(when):
    with pytest.raises(dormant.InputError, match="from 2027-01-01 and before 2037-01-01"):
        dormant.hazard(brake(), {"brake": when})


def test_a_date_needs_a_start():
    with pytest.raises(dormant.InputError, match="needs the model's start"):
        dormant.hazard(replace(brake(), start=None, built=None), {"brake": 2031})


def test_a_test_that_renews_acts_as_a_renewal_in_its_allowed_month(pools):
    model = brake(new={"interval": "never", "months": ["Oct"], "renews": ["brake"]})
    planned = {"intervals": {"new": "20 y"}, "first": {"new": "2031-12"}}
    by_hand = dormant.hazard(model, {"brake": "2031-10"})
    assert dormant.hazard(model, **planned).probability == pytest.approx(
        by_hand.renewed.probability
    )
    before, after = dormant.risk(pools, model, renew={"brake": "2031-10"}).alternatives
    assert dormant.risk(pools, model, **planned).risk * 10 == pytest.approx(after.total_risk)
    assert after.total_risk < before.total_risk


def test_risk_and_cost_are_discounted(pools, tmp_path):
    def total(failed):
        return DAMAGE * quad(lambda t: failed(t) * 1.05**-t, 0, 10, points=[4])[0]

    kept = total(lambda t: -math.expm1(-worn(20 + t)))
    renewed = total(lambda t: -math.expm1(-worn(20 + t if t < 4 else t - 4)))
    works = tmp_path / "works.csv"
    works.write_text(
        "alternative,part,Start,cost\nlate,brake,2031,1000\nboth,brake,2031-01-01,5\nboth,brake,8,7"
    )
    found = dormant.risk(
        pools,
        brake("5%"),
        renew={"brake": 2031},
        cost=1000,
        alternatives=works,
        columns={"year": "Start"},
    )
    nothing, one, same, both = found.alternatives
    assert (nothing.total_risk, one.total_risk) == pytest.approx((kept, renewed), rel=1e-8)
    assert found.risk == pytest.approx(kept / quad(lambda t: 1.05**-t, 0, 10)[0], rel=1e-8)
    assert (one.cost, one.undiscounted_cost) == pytest.approx((1000 / 1.05**4, 1000))
    assert one.net_benefit == same.net_benefit == pytest.approx(kept - renewed - 1000 / 1.05**4)
    assert both.cost == pytest.approx(5 / 1.05**4 + 7 / 1.05**8)
    plain = dormant.risk(pools, brake()).alternatives[0]
    assert nothing.yearly_risk == pytest.approx(plain.yearly_risk)
    assert nothing.total_risk_averse == pytest.approx(plain.total_risk_averse)


def test_risk_on_the_dam_is_its_cost_of_failure(pools):
    dam = dormant.load("example:dam")
    objective = dormant.Objective(failure_cost=DAMAGE, discount=0.035)
    plan = {"intervals": {"new_ropes": "12 y", "full_open": "never"}, "first": {"lift": "2027-04"}}
    assessed = dormant.evaluate(replace(dam, objective=objective), **plan)
    total = dormant.risk(pools, dam, **plan).alternatives[0].total_risk
    assert total == pytest.approx(assessed.cost.failure * 30, rel=1e-6)


def test_rank_takes_ages_from_dates_and_shares_from_the_plan():
    assert dormant.rank(brake()).index == pytest.approx(worn(30) - worn(20))
    dam, intervals = dormant.load("example:dam"), {"new_power": "10 y"}
    shares = {c.part: c.fussell_vesely for c in dormant.rank(dam, None, intervals).components}
    sound = dormant.Component(probability=0)
    without = replace(dam, components={**dam.components, "motor_control": sound})
    after, before = (dormant.evaluate(model, intervals).average for model in (without, dam))
    assert shares["motor_control"] == pytest.approx(1 - after / before, rel=1e-5)


def test_the_commands_show_dates_and_name_the_keys_that_they_do_not_use(cli, pools, tmp_path):
    plan = ("--interval", "new_ropes=20y", "--first", "new_ropes=2030-09")
    curve, plot = tmp_path / "years.csv", ("--plot", tmp_path / "plot.png")
    for command, words in (
        (("hazard", "example:dam", "--runs", 500, *plot), "by the end of 2056"),
        (("rank", "example:dam"), "30 y from 1 Jan 2027"),
        (("risk", pools, "--model", "example:dam", "--curve", curve, *plot), "discounted at 3.5%"),
    ):
        text = " ".join(cli(*command, *plan).stdout.split())
        for expected in (
            words,
            "new_ropes (every 20",
            "max_spending and required",
            "flood seasons",
        ):
            assert expected in text
    assert (
        list(csv.DictReader(curve.read_text("utf-8-sig").splitlines()))[3]["from"] == "2030-01-01"
    )
    assert json.loads(cli("rank", "example:dam", "--json").stdout)["plan"]["new_ropes"] is None
