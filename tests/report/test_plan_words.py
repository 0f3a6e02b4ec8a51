"""A plan's rounds in words, against the rounds that really take place."""

import pytest

import dormant
from dormant import Component, Model, Test
from dormant.model.planning.plan import full_plan
from dormant.report import plan_words


def model_of(start="2027-01-01", life=20, **test):
    part = Component(rate=0.01, detection={"t": 1})
    tests = {"t": Test(**test)}
    return Model(service_life=life, start=start, tests=tests, top="c", components={"c": part})


@pytest.mark.parametrize(
    ("test", "expected"),
    [
        ({"interval": "never"}, "never"),
        ({"interval": 25}, "never"),
        ({"interval": 15, "first": "2035-10"}, "once, in October 2035"),
        ({"interval": 1, "first": "2027-04"}, "each April"),
        ({"interval": 1, "first": "2030-04"}, "each April, from 2030"),
        ({"interval": 1, "first": "2027-04-15"}, "each April (day 15)"),
        ({"interval": 4, "first": "2027-10"}, "every fourth October, from 2027"),
        ({"interval": "6 mo", "first": "2027-04"}, "each April and October"),
        ({"interval": "1 mo", "first": "2027-01"}, "each month"),
        ({"interval": "18 mo", "first": "2027-04"}, "every 1.5 y, first in April 2027"),
        ({"interval": "3 mo", "months": "Apr-Nov"}, "each April, July, October and November"),
        ({"dates": ["2028-04", "2029-04", "2030-04"]}, "3 times, first in April 2028"),
        ({"start": None, "interval": 2}, "every 2 y"),
        ({"start": None, "interval": 2, "first": 0.5}, "every 2 y, first after 6 mo"),
        ({"start": None, "interval": 15}, "once, after 15 y"),
    ],
)
def test_how_often(test, expected):
    model = model_of(**test)
    assert plan_words.how_often(model, full_plan(model), "t") == expected


def test_the_dams_plan_reads_as_an_order():
    first = {"lift": "2027-04", "full_open": "2027-10", "new_ropes": "2028-10"}
    plan = dormant.evaluate(
        dormant.load("example:dam"), {"full_open": 4, "new_ropes": 30}, first=first
    )
    assert plan_words.sentence(plan_words.steps(plan, plan.model.searched)) == (
        "Run lift each April; run full_open every fourth October, from 2027; never renew the "
        "generator and the transfer switch; renew the ropes in October 2028."
    )
