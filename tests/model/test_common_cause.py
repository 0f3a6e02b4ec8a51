"""A component's own common_cause, in place of that of its copies."""

import math
from dataclasses import replace

import pytest

import dormant
from dormant.availability.fault_tree.expansion import expand
from dormant.model.checks.cautions import cautions
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.records import Component, Event, Test, Weibull


def test_the_1oo2_of_iec_61508_with_its_own_beta_for_detected_failures():
    hidden = Component(rate="5e-9 /h", detection={"proof": 1}, repair_time="8 h")
    detected = Component(rate="4.95e-7 /h", revealed=True, repair_time="8 h", common_cause=0.01)
    model = Model(
        service_life=10,
        tests={"proof": Test(interval="6 mo")},
        top="vote",
        events={
            "channel": Event(or_=["hidden", "detected"]),
            "vote": Event(copies=2, of="channel", atleast=2, common_cause=0.02),
        },
        components={"hidden": hidden, "detected": detected},
    )
    assert dormant.evaluate(model).average == pytest.approx(2.596e-7, rel=2e-4)


def nested(outer=None, inner=None, stagger=(), **keys):
    law = {} if keys.keys() & {"weibull", "probability"} else {"rate": 0.1}
    return Model(
        service_life=5,
        tests={"run": Test(interval=1)},
        top="outer",
        events={
            "outer": Event(copies=2, of="inner", atleast=2, common_cause=outer, stagger=stagger),
            "inner": Event(copies=3, of="a", atleast=3, common_cause=inner),
        },
        components={"a": Component(**law, **keys)},
    )


@pytest.mark.parametrize(
    ("outer", "inner", "same_as"),
    [
        (None, None, (None, 0.3)),
        (0.1, None, (0.3, None)),
        (0, None, (0.3, None)),
        (0.1, 0, (0.3, None)),
        (0, 0.1, (None, 0.3)),
        (0, 0, (None, 0.3)),
    ],
)
def test_it_goes_to_the_copies_that_have_one_or_else_to_the_innermost(outer, inner, same_as):
    assert expand(nested(outer, inner, common_cause=0.3)).parts == expand(nested(*same_as)).parts


def test_it_shares_out_the_hazard_and_is_written_to_open_psa(tmp_path):
    model = nested(common_cause=0.3)
    own, common = 1 - math.exp(-0.35), 1 - math.exp(-0.15)
    dormant.save(model, tmp_path / "out.xml")
    for same in (model, dormant.load(tmp_path / "out.xml")):
        point = dormant.evaluate(same, at=5).point
        assert point == pytest.approx((common + (1 - common) * own**3) ** 2)


AS_NEW = {"weibull": Weibull(scale=9, shape=2), "repair": "as_new", "detection": {"run": 1}}


def test_zero_keeps_a_component_independent_and_lifts_the_refusals():
    assert expand(nested(0.1, common_cause=0, **AS_NEW)).parts == expand(nested(**AS_NEW)).parts


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (AS_NEW, "components.a.common_cause: .*as_new"),
        ({"probability": 0.1}, "components.a.common_cause: .*no one hazard"),
        ({"stagger": "run"}, "two levels of nested copies"),
    ],
)
def test_the_refusals_hold(keys, message):
    with pytest.raises(InputError, match=message):
        nested(common_cause=0.3, **keys)


def test_a_component_alone_keeps_it_with_a_warning():
    model = replace(nested(common_cause=0.3), top="a")
    assert dormant.evaluate(model, at=5).point == pytest.approx(1 - math.exp(-0.5))
    assert any("common_cause of a changes nothing" in text for text in cautions(model))
    assert not any("common_cause" in text for text in cautions(nested(0, common_cause=0.3)))
