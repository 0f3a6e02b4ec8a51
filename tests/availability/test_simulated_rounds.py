"""The simulator's own rule for rounds and the past, against dates worked out on paper."""

import math
from datetime import date
from fractions import Fraction

import numpy as np
import pytest

from dormant import Component, Model, Test
from dormant.availability.simulation.histories import Histories
from dormant.availability.simulation.layout import SimulatedUnit
from dormant.availability.simulation.round_dates import RoundDates
from dormant.model.planning.plan import full_plan


def round_dates(
    life=3, start="2027-01-01", built=None, ahead=(), interval_now=None, part=None, **test
):
    model = Model(
        service_life=life,
        start=start,
        built=built,
        tests={"lift": Test(**test)},
        top="c",
        components={"c": Component(**part or {"rate": 0.1}, detection={"lift": 0.5})},
    )
    plan = full_plan(model, {"lift": interval_now} if interval_now else {})
    return RoundDates(model, plan, turns=frozenset(("lift", Fraction(x)) for x in ahead))


@pytest.mark.parametrize(
    ("given", "months"),
    [
        ({"interval": 1}, [12, 24]),
        ({"interval": 1, "first": 0}, [0, 12, 24]),
        ({"interval": 1, "first": 0, "start": None}, [12, 24]),
        ({"interval": "never", "first": 1}, []),
        ({"interval": 1, "built": 2000, "last": "2026-09"}, [8, 20, 32]),
        ({"interval": 1, "built": 2000, "last": "2020"}, [0, 12, 24]),
        ({"interval": 1, "built": 2000, "last": "never"}, [0, 12, 24]),
        ({"interval": 1, "months": "Apr-Oct"}, [9, 21, 33]),
        ({"interval": 3, "months": "Apr-Oct"}, [33]),
        ({"interval": 0.25, "months": "Apr-Aug", "life": 2}, [3, 6, 7, 15, 18, 19]),
        ({"interval": 1, "months": "Apr", "first": 0, "start": "2027-06"}, [10, 22, 34]),
        ({"interval": 1, "ahead": [0.5]}, [6, 18, 30]),
        ({"interval": 1, "ahead": [0, 0.5], "months": "Apr"}, [3, 15, 27]),
        ({"interval": 1, "ahead": [0.5], "first": 0.25}, [9, 21, 33]),
        ({"interval": 1, "ahead": [0.5], "built": 2000, "last": "2026-04"}, [0, 12, 24]),
        ({"dates": ["2026-04", "2027", "2028-07", "2030"], "built": 2000}, [0, 18]),
        ({"dates": ["2026-04", "2028-07"], "built": 2000, "interval_now": 1}, [3, 15, 27]),
    ],
)
def test_rounds_fall_in_these_months_from_time_0(given, months):
    assert 12 * round_dates(**given).dates("lift") == pytest.approx(months)


@pytest.mark.parametrize(
    ("given", "months"),
    [
        ({"interval": 1}, [-24, -12, 0]),
        ({"interval": 1, "last": "never"}, []),
        ({"interval": 1, "past_interval": 2}, [-24, 0]),
        ({"interval": "never", "last": "2025-07"}, [-18]),
        ({"interval": 1, "last": "2026-07", "months": "Apr", "interval_now": 5}, [-30, -18, -6]),
        ({"interval": 2, "last": "2026-07", "dates": ["2026", "2026-07", "2027"]}, [-30, -12, -6]),
    ],
)
def test_past_rounds_fell_in_these_months(given, months):
    past = round_dates(built=date(2024, 1, 1), **given).past_rounds({"lift": 0.5}, 3)
    assert 12 * past.times == pytest.approx(months)
    assert (past.miss == 0.5).all()


def test_the_past_leaves_failures_hidden_as_often_as_the_closed_form_says():
    given = round_dates(built=2024, interval="never", last="2026", part={"rate": 0.3})
    (layer,) = Histories(SimulatedUnit("c", frozenset()), given).layers
    expected = 1 - (1 - 0.5 * -math.expm1(-0.6)) * math.exp(-0.3)
    assert layer.hidden_chance() == pytest.approx(expected)
    assert layer.hidden(np.random.default_rng(0), 100_000).mean() == pytest.approx(expected, 0.015)
