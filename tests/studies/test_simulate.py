"""The simulator against closed forms and the evaluator, and what `dormant simulate` says."""

import ast
import json
import math
import random
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dormant
from dormant import Component, Event, InputError, Model, Test, Weibull
from dormant.availability import simulation
from dormant.availability.curves import curves
from dormant.availability.simulation.downtimes import TimeAxis, combine
from dormant.availability.simulation.runs import Simulator
from dormant.availability.simulation.tally import Tally
from dormant.model.planning.plan import full_plan
from dormant.model.records import Replace, Stage
from dormant.report.views.dispatch import view
from dormant.report.writers.markup import to_markdown
from dormant.studies.renewal import renewals_of
from tests.support.random_models import random_model
from tests.support.simulations import disagreements

KINDS = dormant.load("example:kinds")


def alone(life=10, interval=2, **component):
    tests = {"lift": Test(interval=interval)}
    return Model(service_life=life, tests=tests, top="c", components={"c": Component(**component)})


def test_it_imports_no_numerical_code_of_the_evaluator():
    records = ("model", "records", "tree", "planning.dates", "errors", "values.quantities")
    for path in Path(simulation.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("dormant"):
                names = {f"{node.module}.{alias.name}" for alias in node.names}
                assert (
                    node.module.startswith(simulation.__name__)
                    or node.module in [f"dormant.model.{name}" for name in records]
                    or names
                    <= {
                        "dormant.model.laws.weibull_of",
                        "dormant.model.size_limits",
                        "dormant.model.planning.plan.Plan",
                    }
                ), (path.name, names)


periods = st.lists(st.tuples(st.integers(0, 2), st.integers(0, 8), st.integers(0, 5)), max_size=8)


@given(st.lists(periods, min_size=1, max_size=4), st.integers(1, 4))
def test_votes_on_downtimes_match_a_count_in_each_year(inputs, needed):
    axis, down, downtimes = TimeAxis(3, 8.0), np.zeros((len(inputs), 3, 8), bool), []
    for years, rows in zip(down, inputs, strict=True):
        run, start, length = np.array(rows, np.int64).reshape(-1, 3).T
        downtimes.append(axis.downtimes(run, start, start + length))
        for r, a, n in rows:
            years[r, a : a + n] = True
    vote, expected = combine(downtimes, lambda count: count >= needed), down.sum(axis=0) >= needed
    assert axis.time_down(vote).tolist() == expected.sum(axis=1).tolist()
    assert axis.time_down(axis.complement(vote)).tolist() == (~expected).sum(axis=1).tolist()
    first = [row.argmax() if row.any() else math.inf for row in expected]
    assert axis.first_down(vote, 0).tolist() == first


def test_a_rate_under_a_perfect_test_gives_its_closed_form():
    found = dormant.simulate(alone(rate=0.2, detection={"lift": 1}, repair_cost=10))
    failed = -math.expm1(-0.4)
    for key, expected in {
        "average": 1 - failed / 0.4,
        "peak": failed,
        "upkeep": 40 * failed,
    }.items():
        estimate = getattr(found, key)
        assert abs(estimate.estimate - expected) < 4 * estimate.standard_error < 0.02 * expected


@pytest.mark.parametrize("top", [*KINDS.components, "any"])
def test_every_kind_of_component_agrees(top):
    result = dormant.simulate(replace(KINDS, top=top), runs=30_000)
    assert not disagreements(result)
    assert not result.average.too_rare


@pytest.mark.parametrize(
    ("example", "top"),
    [
        ("valves", "together"),
        ("valves", "staggered"),
        ("spillway", "with_common_cause"),
        ("spillway", "staggered"),
        ("spillway", "gantry_two_needed"),
    ],
)
def test_copies_and_floods_agree(example, top):
    result = dormant.simulate(replace(dormant.load(f"example:{example}"), top=top), runs=5000)
    assert not disagreements(result)
    assert not result.average.too_rare
    assert (result.yearly is not None) == (example == "spillway")


@pytest.mark.parametrize("seed", range(80))
def test_random_combinations_of_options_agree(seed):
    assert not disagreements(dormant.simulate(random_model(seed), runs=6000, seed=seed))


@pytest.mark.parametrize(
    "options",
    [
        {"stages": [Stage(scale=3, shape=1)] * 2, "restore": {1: 1, 2: 3}, "repair_cost": 1},
        {"stages": [Stage(scale=3, shape=1)] * 2, "restore": {}, "repair_cost": 1},
        {"weibull": Weibull(scale=3, shape=2, location=2.6), "replace": Replace(above=0, cost=1)},
        {"weibull": Weibull(scale=3, shape=0.05), "repair": "as_new", "repair_time": 2.6},
        {"weibull": Weibull(scale=3, shape=100), "repair_cost": 1e99},
        {"rate": 0.1, "age": 4, "replace": Replace(every=4, cost=1)},
        {"rate": 0.1, "age": 9, "replace": Replace(every=3.9, at_test=True, cost=1)},
    ],
)
def test_corner_cases_agree(options):
    model = alone(20, 1.3, detection={"lift": 0.9}, **options)
    assert not disagreements(dormant.simulate(model, runs=5000))


@pytest.mark.parametrize("seed", range(30))
def test_one_off_renewals_agree(seed):
    model, rng = random_model(seed), random.Random(seed)
    parts = [
        name for name, c in model.components.items() if c.probability is None and not c.revealed
    ]
    renew = {name: rng.sample([0, 1, 2, 2.37, 3], 2) for name in parts[::2]}
    plan, renewals, tally = full_plan(model), renewals_of(model, renew), Tally()
    simulator = Simulator(model, plan, model.top, renewals)
    for batch in simulator.batches(10_000, np.random.default_rng(seed)):
        tally.add(batch.axis.time_down(batch.top) / model.service_life)
    exact = curves(model, plan, renewals=renewals)[model.top].average
    assert tally.mean == pytest.approx(exact, abs=4.5 * tally.standard_error + 1e-5)


@pytest.mark.parametrize("chance", [0.3, 0.01, 0.0005])
def test_intervals_hold_the_mean_about_as_often_as_they_say(chance):
    rng, held = np.random.default_rng(0), 0
    for _ in range(400):
        tally = Tally()
        for _ in range(2):
            tally.add((rng.random(2000) < chance) * rng.random(2000))
        low, high = tally.interval(1)
        held += low <= chance / 2 <= high
    assert held >= 0.92 * 400
    assert chance < 0.1 or held <= 0.98 * 400


@pytest.mark.parametrize("figure", ["average", "upkeep"])
def test_a_wrong_exact_figure_is_called_out(monkeypatch, figure):
    model = alone(rate=0.2, detection={"lift": 1}, replace=Replace(every=3, cost=100))
    right = dormant.evaluate(model)
    wrong = {
        "average": replace(right, average=1.03 * right.average),
        "upkeep": replace(right, cost=replace(right.cost, upkeep=400)),
    }
    monkeypatch.setattr("dormant.studies.simulate.evaluate", lambda *_, **__: wrong[figure])
    result = dormant.simulate(model)
    assert list(disagreements(result)) == [figure]
    assert not result.agrees
    assert f"DISAGREES with the exact {figure}" in to_markdown(view(result))


@pytest.mark.parametrize("outage", [{}, {"lift": 0.001}])
def test_a_rare_event_is_said_to_be_too_rare(outage):
    result = dormant.simulate(alone(rate=1e-7, detection={"lift": 1}, outage=outage), runs=1000)
    assert result.average.too_rare
    assert result.average.low <= result.average.exact <= result.average.high
    assert "too rare for 1,000 runs" in to_markdown(view(result))


def test_what_is_the_same_in_every_run_is_not_called_rare():
    result = dormant.simulate(alone(probability=0, outage={"lift": 0.25}), runs=10)
    assert result.average.estimate == pytest.approx(0.1)
    assert (result.average.too_rare, result.agrees) == (False, True)


def test_rounding_is_not_taken_for_a_spread():
    tally = Tally()
    tally.add(1 - 1e-16 * np.random.default_rng(0).integers(0, 4, 1000))
    assert tally.interval(1)[0] < 0.999


def test_memory_does_not_grow_with_runs_or_with_busy_histories():
    busy = {
        "out": Component(rate=0.1, outage={"lift": 0.001}),
        "new": Component(rate=0.1, replace=Replace(every=0.01)),
    }
    model = replace(
        alone(50, 0.01, rate=1), components=busy, top="any", events={"any": Event(or_=[*busy])}
    )
    tracemalloc.start()
    batches = Simulator(model, full_plan(model), "any").batches(500, np.random.default_rng(0))
    runs = sum(batch.axis.runs for batch in batches)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert runs == 500
    assert peak < 100e6


def test_a_history_too_long_to_hold_is_refused():
    with pytest.raises(InputError, match=r"components\.c: .*too often to simulate"):
        dormant.simulate(alone(rate=1e6, revealed=True, repair_time=1e-7))


def test_the_command_is_seeded(cli):
    args = ("simulate", "example:valves", "--runs", "2e4", "--interval", "proof=2y", "--json")
    first, again, other = (json.loads(cli(*args, "--seed", s).stdout) for s in (5, 5, 6))
    assert first == again
    assert first["average"]["estimate"] != other["average"]["estimate"]
    assert (first["seed"], first["runs"], first["plan"]) == (5, 20_000, {"proof": 2})
    assert "agrees with the exact average" in cli(*args[:-1]).stdout


@pytest.mark.parametrize("runs", ["0", "1.5", "many", "1e12"])
def test_bad_runs_are_refused(cli, runs):
    result = cli("simulate", "example:valves", "--runs", runs)
    assert result.exit_code == 2
    assert "runs" in result.stderr


def test_one_run_is_enough_to_finish():
    assert dormant.simulate(KINDS, runs=1).average.too_rare
