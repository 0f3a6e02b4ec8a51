"""What each test buys and misses; and `explain` on dated and on large models."""

import json
from dataclasses import replace

import pytest

import dormant
from dormant import Component, Event, Model, Test, Weibull
from dormant.availability import averages
from dormant.model.errors import InputError
from tests.support.openpsa_files import writable_model

TESTS = {"lift": Test(cost=6000, interval=1), "full_open": Test(cost=40000, interval=5)}
BINDING = Component(rate=0.005, coverage={"lift": 0.2, "full_open": 1})


def in_series(tests=TESTS, **components):
    events = {"top": Event(or_=list(components))}
    return Model(service_life=30, tests=tests, top="top", events=events, components=components)


def shares(model, intervals=None):
    return [x for w in dormant.explain(model, intervals).tests for x in (w.missed, w.alone)]


def test_what_a_partial_test_misses_the_full_one_alone_finds(cli, tmp_path):
    model = in_series(binding=BINDING)
    assert shares(model) == pytest.approx([0.8, 0, 0, 0.8])
    assert shares(model, {"full_open": "never"})[:2] == pytest.approx([0.8, 0.2])
    dormant.save(model, tmp_path / "m.yaml")
    assert cli("explain", tmp_path / "m.yaml").stdout.count("binding (80%)") == 2


def test_shares_are_weighted_by_expected_failures():
    """The motor is expected to fail (30 / 60)^2 times, and the binding 0.15 times."""
    motor = Component(weibull=Weibull(scale=60, shape=2), detection={"lift": 0.5, "full_open": 0.9})
    model = in_series(binding=BINDING, motor=motor, grid=Component(probability=0.1))
    each = zip([0.8, 0, 0, 0.8], [0.5, 0.5 * 0.1, 0.1, 0.9 * 0.5], strict=True)
    assert shares(model) == pytest.approx([(0.15 * a + 0.25 * b) / 0.4 for a, b in each])


def test_the_dam_is_explained_with_its_dates_and_its_past(cli):
    dam, first = dormant.load("example:dam"), {"lift": "2027-04"}
    found = dormant.explain(dam, {"lift": 1}, first=first)
    assert found.average == dormant.evaluate(dam, {"lift": 1}, first=first).average
    assert found.average != dormant.explain(dam).average
    for worth in found.tests:
        without = dormant.evaluate(dam, {"lift": 1, worth.test: "never"}, first=first)
        assert (worth.without.yearly, worth.without.total) == (without.yearly, without.cost.total)
        assert (worth.doubled is None) == (found.first[worth.test] is None)
    printed = json.loads(cli("explain", "example:dam", "--first", "lift=2027-04", "--json").stdout)
    assert printed["first"] == found.first


def test_dates_that_spell_out_an_interval_are_explained_alike(cli, tmp_path):
    model = in_series(binding=BINDING, other=replace(BINDING, rate=0.02))
    dated = replace(model, tests=TESTS | {"full_open": Test(cost=1, dates=[5, 10, 15, 20, 25])})
    even, listed = dormant.explain(model), dormant.explain(dated)
    assert [r.birnbaum for r in listed.importance] == pytest.approx(
        [r.birnbaum for r in even.importance]
    )
    assert listed.tests[1].without.average == pytest.approx(even.tests[1].without.average)
    assert (listed.tests[1].halved, listed.tests[1].doubled) == (None, None)
    dormant.save(dated, tmp_path / "m.yaml")
    assert "5 times" in cli("explain", tmp_path / "m.yaml").stdout


def staggered(copies, parts):
    laws = (Weibull(scale=80 + i, shape=3) for i in range(parts))
    model = in_series(
        {"lift": Test(interval="1 mo")},
        **{f"c{law.scale}": Component(weibull=law, detection={"lift": 0.9}) for law in laws},
    )
    vote = Event(copies=copies, of="top", atleast=2, common_cause=0.05, stagger="lift")
    return replace(model, top="all", events=model.events | {"all": vote})


def test_small_batches_give_the_same_importance(monkeypatch):
    def figures():
        rows = dormant.explain(staggered(3, 4)).importance
        return {row.component: pytest.approx((row.raw, row.rrw, row.average)) for row in rows}

    whole = figures()
    monkeypatch.setattr(averages, "_PIECES_AT_ONCE", 4000)
    assert {name: row.expected for name, row in figures().items()} == whole


def test_too_many_staggered_parts_are_refused_under_a_stated_limit():
    with pytest.raises(InputError, match=r"limit on that product is 60,000,000. Take a subsystem"):
        dormant.explain(staggered(100, 20))


@pytest.mark.parametrize("seed", range(10))
def test_each_copy_has_the_importance_that_it_has_when_written_out(seed, tmp_path):
    model = writable_model(seed)
    dormant.save(model, tmp_path / "m.xml")
    apart = {r.component: r for r in dormant.explain(dormant.load(tmp_path / "m.xml")).importance}
    rows = [r for r in dormant.explain(model).importance if r.component in apart]
    assert [r.raw for r in rows] == pytest.approx([apart[r.component].raw for r in rows], rel=1e-5)
