"""Lognormal deviates to error factors and back; and what the writer does with dated models."""

import math
import re
import subprocess
from dataclasses import replace

import pytest

import dormant
from dormant.formats.openpsa.write import omissions, write_openpsa
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.records import Component, Event, Test, Weibull
from tests.support.openpsa_files import TIME, at, define, events, lone, needs_scram, tag, tree

RATE = tag("lognormal-deviate", 1e-5, 3, 0.95)


@pytest.mark.parametrize(
    ("expression", "factor"),
    [
        (RATE, 3),
        (tag("lognormal-deviate", -7, 0.5), math.exp(0.5 * 1.6448536)),
        (tag("lognormal-deviate", 1e-3, 3, 0.9), 3 ** (1.6448536 / 1.2815516)),
        (tag("exponential", tag("div", tag("mul", 4, RATE), 2), TIME), 3),
        (tag("exponential", RATE, 24), 3),
        (tag("sub", 1, tag("exp", tag("mul", tag("neg", RATE), TIME))), 3),
        (tag("periodic-test", RATE, 720, 0, TIME), 3),
        (tag("GLM", 0, RATE, 0.1, TIME), 3),
        (tag("ite", 1, RATE, 0.5), 3),
        (tag("GLM", 0, 1e-5, RATE, TIME), None),
        (tag("exponential", RATE, 1e6), None),
        (tag("add", RATE, 0.1), None),
        (tag("mul", RATE, RATE), None),
        (tag("div", 1e-9, RATE), None),
        (tag("Weibull", tag("mul", 1e9, RATE), 2, 0, TIME), None),
    ],
    ids=range(15),
)
def test_a_lognormal_is_an_error_factor_or_is_warned_of(load, expression, factor):
    model = load(lone(expression))
    assert model.components["a"].error_factor == (factor and pytest.approx(factor))
    assert model.components["a"].family is None
    assert (not factor) == any("taken at their mean" in note for note in model.source.notes)


def test_a_shared_parameter_is_a_family(load):
    shared = tag("parameter", name="pump")
    laws = {"a": shared, "b": tag("mul", 2, shared), "c": RATE}
    parts = [define("basic-event", n, tag("exponential", rate, TIME)) for n, rate in laws.items()]
    top = define("gate", "top", tag("or", events("abc")))
    model = load(tree(top, *parts, define("parameter", "pump", RATE)))
    assert [c.family for c in model.components.values()] == ["pump", "pump", None]


def model_of(*parts, tests=None, **keys):
    components = dict(zip("abcdef", parts, strict=False))
    return Model(
        service_life=5,
        tests=tests or {"run": Test(interval=0.5)},
        top="top",
        events={"top": Event(or_=list(components))},
        components=components,
        **keys,
    )


TESTED = Component(rate=0.01, detection={"run": 1})
DOUBTED = model_of(
    replace(TESTED, error_factor=3, family="Pumps & fans"),
    replace(TESTED, error_factor=3, family="Pumps & fans", detection={"run": 0.5}),
    Component(probability=0.02, error_factor=10),
    Component(weibull=Weibull(scale=30, shape=2.5), error_factor=2),
    Component(rate=0.1, revealed=True, repair_time=0.1, error_factor=4),
)


def doubts(model):
    return {name: (c.error_factor, c.family) for name, c in model.components.items()}


def test_error_factors_and_families_are_written_back(written):
    back = dormant.load(written(DOUBTED))
    assert doubts(back) == doubts(DOUBTED)
    assert (at(back, 41000), back.source.notes) == (pytest.approx(at(DOUBTED, 41000)), ())


def test_copies_share_a_draw_and_starting_is_not_drawn(written):
    model = model_of(replace(TESTED, start_failure=0.1), error_factor=5)
    model = replace(model, events={"top": Event(copies=2, of="a", atleast=2, common_cause=0.1)})
    found = doubts(dormant.load(written(model)))
    assert {found.pop(f"a[{j}] (start)") for j in (0, 1)} == {(None, None)}
    assert list(found.values()) == [(5, "a-factor")] * 3


def test_unlike_error_factors_in_a_family_are_warned_of(written):
    model = model_of(*(replace(TESTED, error_factor=x, family="f") for x in (2, 3)))
    assert doubts(dormant.load(written(model))) == doubts(model)
    assert "draw them independently" in omissions(model)[0]


@needs_scram
def test_scram_draws_the_same_factors(written):
    """Two of one family must both fail, so the mean is raised by exp(sigma^2)."""
    part = Component(weibull=Weibull(scale=300, shape=2), error_factor=2, family="f")
    pair = replace(model_of(part, part), events={"top": Event(and_=["a", "b"])})
    for model, rise in ((pair, math.exp((math.log(2) / 1.6448536) ** 2)), (DOUBTED, 1)):
        options = ["--uncertainty", "true", "--num-trials", "20000", "--seed", "1"]
        run = subprocess.run(["scram", *options, written(model)], capture_output=True, text=True)
        point = float(re.search(r' probability="([^"]+)"', run.stdout)[1])
        assert point == pytest.approx(at(model, 8760), rel=1e-5)
        mean = float(re.search(r'<mean value="([^"]+)"', run.stdout)[1])
        assert mean == pytest.approx(rise * point, rel=0.05)


@pytest.mark.parametrize("first", ["2027-04-15", "2027-02", None])
def test_a_start_rules_and_money_survive(written, first):
    run = Test(cost=5, interval=0.5, first=first, required="1 y")
    model = model_of(
        replace(TESTED, rate=8.76),
        tests={"run": run, "walk": Test(dates=["2028-03"], months="Mar", counts_as="run")},
        start="2027-02",
        objective={"discount": 0.03, "max_spending": "today", "max_spending_in_year": 50},
    )
    assert dormant.load(written(model)) == model


def test_never_and_installed_are_honoured(written):
    young = Component(weibull=Weibull(scale=2, shape=2, location=3), installed="2026")
    tests = {"run": Test(interval="never")}
    model = model_of(TESTED, young, tests=tests, start="2027")
    assert at(dormant.load(written(model)), 3 * 8760) == pytest.approx(1 - math.exp(-0.03 - 0.25))
    assert "No round of run" in omissions(model)[0]


@pytest.mark.parametrize(
    ("test", "keys", "name"),
    [
        (Test(interval=1, months="Apr"), {}, "tests.run.months"),
        (Test(dates=[1, 3]), {}, "tests.run.dates"),
        (Test(interval=1, renews="a"), {}, "tests.run.renews"),
        (Test(interval=1, last="2026-05"), {"start": "2027", "built": "1981"}, "built"),
    ],
)
def test_what_would_change_a_curve_is_refused_by_name(test, keys, name):
    with pytest.raises(InputError, match=f"^{name}: Open-PSA"):
        write_openpsa(model_of(TESTED, tests={"run": test}, **keys))
