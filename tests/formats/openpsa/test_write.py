from dataclasses import replace

import pytest

import dormant
from dormant.formats.openpsa.write import omissions, write_openpsa
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.records import Component, Event, Objective, Replace, Test, Weibull
from tests.support.boolean_trees import boolean_tree
from tests.support.openpsa_files import WEIBULL, at, needs_scram, scram, writable_model

TESTS = {
    "run": Test(cost=10, interval="3 mo", search=("1 mo", "1 y")),
    "strip": Test(cost=500, interval="1 y", first="6 mo"),
    "dive": Test(interval="7 mo"),
}
WRITABLE = [
    Component(probability=0.1, start_failure=0.05),
    Component(rate=0),
    Component(rate=0.1, duty=0.5, k_factors=[3], age=4),
    Component(rate=0.3, detection={"strip": 1}, repair="as_new", start_failure=0.01),
    Component(rate=0.3, detection={"strip": 0.6}),
    Component(rate=0.3, detection={"strip": 0.6, "run": 1}),
    Component(rate=0.3, coverage={"run": 0.6, "strip": 0.9}),
    Component(rate=0.3, revealed=True, repair_time=0.5, start_failure=0.02),
    Component(weibull=WEIBULL, load=1.2, k_factors=[2], age=0.25),
    Component(weibull=Weibull(scale=5, shape=1), detection={"run": 1}),
]
HOURS = (1000, 9000, 20000, 43000)


def around(component):
    return Model(service_life=5, tests=TESTS, top="unit", components={"unit": component})


def assert_same_curve(model, other):
    for hours in HOURS:
        assert at(other, hours) == pytest.approx(at(model, hours), rel=1e-6)


@pytest.mark.parametrize("component", WRITABLE)
def test_components_read_back_with_the_same_curve(written, component):
    assert_same_curve(around(component), dormant.load(written(around(component))))


def test_random_trees_with_copies_read_back_with_the_same_results(written):
    for seed in range(60):
        model = writable_model(seed)
        before, after = (
            dormant.evaluate(m, at="41000 h") for m in (model, dormant.load(written(model)))
        )
        figures = [(x.point, x.average, x.peak) for x in (before, after)]
        assert figures[1] == pytest.approx(figures[0], rel=1e-6), seed


@needs_scram
def test_scram_accepts_our_files_and_agrees(written):
    models = [*map(around, WRITABLE), *map(writable_model, range(25)), *map(boolean_tree, range(8))]
    for model in models:
        hours = 8000 if model.service_life == 1 else 41000
        assert scram(written(model), hours) == pytest.approx(at(model, hours), rel=1e-5), model


def test_names_costs_ranges_and_limits_survive(written):
    names = ["Pompe n° 1", "Pompe n 1", "Pompe-n-1", "2 <b>&", "泵"]
    part = Component(rate=8.76, detection={"run": 1}, repair_cost=40, description="<a> & b")
    model = Model(
        name="Évacuateur",
        currency="€",
        service_life=5,
        objective=Objective(failure_cost=1e6, max_average=0.01),
        tests=TESTS,
        top="the top",
        events={"the top": Event(atleast=2, of=names), "spare": Event(or_=names[:2])},
        components=dict.fromkeys(names, part),
    )
    assert dormant.load(written(model)) == model
    assert omissions(model) == []


def test_copies_keep_their_test_and_what_is_left_out_is_told(written):
    model = dormant.load("example:valves")
    back = dormant.load(written(model))
    assert back.tests == model.tests
    assert dormant.evaluate(back, {"proof": "3 mo"}).average == pytest.approx(
        dormant.evaluate(model, {"proof": "3 mo"}).average
    )
    assert omissions(model) == ["Only the tree under together is written, without staggered."]
    assert "rounds of proof" in omissions(replace(model, top="staggered"))[1]


def test_an_edited_interval_wins_over_the_attributes(written):
    path = written(around(Component(rate=1, detection={"run": 1})))
    path.write_text(path.read_text().replace('"2190"', '"4380"'))
    assert dormant.load(path).tests["run"] == replace(
        TESTS["run"], interval=0.5, search=(1 / 12, 1)
    )


@pytest.mark.parametrize(
    ("component", "cause"),
    [
        (Component(weibull=WEIBULL, detection={"run": 1}), "Weibull life with tests"),
        (Component(weibull=WEIBULL, age=3), "Weibull life with an age"),
        (Component(stages=[{"scale": 5, "shape": 2}]), "stages"),
        (Component(rate=1, replace=Replace(every=2)), "replace"),
        (Component(probability=0.1, outage={"run": "1 d"}), "outage"),
        (Component(rate=1, detection={"run": 1}, repair_time="1 d"), "repair_time"),
        (Component(rate=1, detection={"run": 1, "dive": 1}), "run and dive"),
        (Component(rate=1, detection={"run": 0.5, "strip": 1}), "run and strip"),
    ],
)
def test_what_the_format_cannot_say_is_refused_by_name(component, cause):
    with pytest.raises(InputError, match=f"components.unit: .*{cause}"):
        write_openpsa(around(component))


def test_a_refusal_writes_nothing(cli, tmp_path):
    result = cli("convert", "example:gate", tmp_path / "gate.xml")
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "components.motor: " in result.stderr
