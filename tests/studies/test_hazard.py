"""The probability of a first failure, against closed forms and plain simulation."""

import json
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import linregress

import dormant
from dormant import Component, Event, InputError, Model, Test, Weibull
from dormant.availability.simulation.runs import Simulator
from dormant.model.records import Condition, Replace, Stage
from dormant.report.views.dispatch import view
from dormant.report.writers.markup import to_markdown
from tests.support.random_models import random_model

FOUND = {"lift": 1}


def system(gate, life=30, **components):
    return Model(
        service_life=life,
        tests={"lift": Test(interval=2)},
        top="top",
        events={"top": Event(**{gate: list(components)})},
        components=components,
    )


def weibull(scale, shape, **options):
    return Component(weibull=Weibull(scale=scale, shape=shape), **options)


def text(result):
    return to_markdown(view(result))


@pytest.mark.parametrize("shape", [0.5, 1, 3, 8])
@pytest.mark.parametrize("detection", [{}, FOUND])
def test_a_series_of_one_shape_gives_its_closed_form_law(shape, detection):
    scales = {"a": 9, "b": 55, "c": 120}
    parts = {name: weibull(scale, shape, detection=detection) for name, scale in scales.items()}
    result = dormant.hazard(system("or_", **parts))
    scale = sum(s**-shape for s in scales.values()) ** (-1 / shape)
    assert result.method == "exact"
    assert (result.scale, result.shape, result.r_squared) == pytest.approx((scale, shape, 1))
    years = np.arange(1, 31)
    assert result.probability == pytest.approx(
        -np.expm1(-((years / scale) ** shape)), rel=1e-9, abs=0
    )
    assert result.hazard == pytest.approx(
        shape / scale * (years / scale) ** (shape - 1), rel=1e-9, abs=0
    )
    assert result.rate == pytest.approx(np.diff((np.arange(31) / scale) ** shape), rel=1e-9, abs=0)


def test_the_bulletins_duty_and_load_shorten_the_life():
    result = dormant.hazard(system("or_", shaft=weibull(50, 4, duty=0.15, load=1.1)))
    assert result.scale == pytest.approx(50 / 0.165)


def test_unrepaired_redundancy_is_exact_and_fitted_by_the_bulletins_line():
    result = dormant.hazard(system("and_", a=weibull(20, 2), b=Component(rate=0.05)))
    years = result.years
    failed = np.expm1(-((years / 20) ** 2)) * np.expm1(-0.05 * years)
    line = linregress(np.log(years), np.log(np.log(1 / (1 - failed))))
    assert result.method == "exact"
    assert result.probability == pytest.approx(failed)
    expected = (line.slope, math.exp(-line.intercept / line.slope), line.rvalue**2)
    assert (result.shape, result.scale, result.r_squared) == pytest.approx(expected)


def test_repaired_redundancy_is_simulated_and_says_why():
    pump = Component(rate=0.2, detection=FOUND)
    result = dormant.hazard(system("and_", a=pump, b=pump))
    rounds, since = np.divmod(result.years, 2)
    expected = 1 - (1 - math.expm1(-0.4) ** 2) ** rounds * (1 - np.expm1(-0.2 * since) ** 2)
    assert result.method == "simulated"
    assert np.all(abs(result.probability - expected) < result.high - result.low)
    assert np.all(result.high - result.low < 0.01)
    assert "simulated, in 100,000 runs, because a and b may be repaired" in text(result)


def test_renewal_in_series_restarts_the_hazard_and_keeps_past_failures():
    model = system("or_", motor=weibull(25, 3, age=10, detection=FOUND), brake=Component(rate=0.01))
    renewed = dormant.hazard(model, {"motor": [12, "246 mo"]}).renewed
    t = np.arange(1, 31)
    ages = [10 + np.minimum(t, 12), np.clip(t - 12, 0, 8.5), np.maximum(t - 20.5, 0)]
    gathered = sum((age / 25) ** 3 for age in ages) - 0.4**3 + 0.01 * t
    assert renewed.method == "exact"
    assert renewed.probability == pytest.approx(-np.expm1(-gathered))


def test_renewal_at_time_0_is_a_new_unit_even_where_it_is_redundant():
    old, new = (system("and_", a=weibull(25, 3, age=age), b=weibull(9, 1)) for age in (20, 0))
    renewed = dormant.hazard(old, {"top": 0}).renewed
    assert renewed.method == "exact"
    assert renewed.probability == pytest.approx(dormant.hazard(new).probability)


def test_renewing_a_redundant_part_changes_nothing_before_its_year():
    result = dormant.hazard(system("and_", a=weibull(20, 2), b=weibull(20, 2)), {"a": 15})
    assert (result.method, result.renewed.method) == ("exact", "simulated")
    assert result.renewed.probability[:15].tolist() == result.probability[:15].tolist()
    assert np.all(np.diff(result.renewed.probability) >= 0)
    early, late = -np.expm1(-(np.array([15 / 20, 30 / 20]) ** 2))
    expected = early**2 + (late - early**2) * early
    assert result.renewed.probability[-1] == pytest.approx(expected, abs=0.006)
    assert "exact. Renewed, they are simulated" in text(result)


def test_stages_in_series_are_exact_until_tests_overhaul_them():
    worn = Component(stages=[Stage(scale=10, shape=1)] * 2, skip=0, detection=FOUND)
    replaced = dormant.hazard(system("or_", leaf=replace(worn, replace=Replace(every=10))))
    assert replaced.method == "exact"
    assert replaced.probability[[9, 29]] == pytest.approx([1 - 2 / math.e, 1 - (2 / math.e) ** 3])
    assert dormant.hazard(system("or_", leaf=replace(worn, restore={2: 1}))).method == "simulated"


@pytest.mark.parametrize("seed", range(36))
def test_random_models_agree_with_simulating_everything(seed):
    model, rng, runs = random_model(seed), random.Random(seed), 5000
    parts = [
        name for name, c in model.components.items() if c.probability is None and not c.revealed
    ]
    result = dormant.hazard(model, {n: rng.choice([0, 2, 2.37]) for n in parts[::2]}, runs=runs)
    curve = result.renewed or result
    whole = Simulator(model, result.plan, model.top, result.renewals, failures_only=True)
    batches = whole.batches(runs, np.random.default_rng(seed + 1))
    first = np.concatenate([batch.axis.first_down(batch.top, 1e-9) for batch in batches])
    failed = (first[:, None] <= result.years + 1e-9).mean(axis=0)
    assert np.all(
        abs(curve.probability - failed) < 6 * np.sqrt(failed * (1 - failed) / runs) + 2e-3
    )
    assert np.all((curve.low <= curve.probability) & (curve.probability <= curve.high))
    assert "first failure" in text(result)


def test_a_rare_failure_gets_an_interval_and_no_law():
    pump = Component(rate=1e-5, detection=FOUND)
    result = dormant.hazard(system("and_", a=pump, b=pump), runs=1000)
    assert (result.scale, result.shape, result.r_squared) == (None, None, None)
    assert result.high[-1] == pytest.approx(1 - 0.025**0.001)
    assert "too rare for 1,000 runs up to year 30" in text(result)


@pytest.mark.parametrize("chance", [0, 0.01, 1])
def test_a_constant_probability_has_no_law(chance):
    result = dormant.hazard(system("or_", a=Component(probability=chance, outage={"lift": 0.1})))
    assert result.probability == pytest.approx([chance] * 30)
    assert result.scale is None
    assert "Outages for tests are planned" in text(result)
    json.dumps(result.to_dict(), allow_nan=False)


def test_a_poor_fit_is_pointed_out():
    assert "poorly" not in text(dormant.hazard(system("or_", a=weibull(40, 3))))
    assert "poorly" in text(dormant.hazard(system("or_", a=weibull(20, 8), b=weibull(99, 1))))


def test_every_bad_renewal_is_named_at_once():
    rated = Component(condition=Condition(index=62, shape=3), age=20)
    model = system("or_", motor=weibull(25, 3), crew=Component(probability=0.1), rated=rated)
    model = replace(model, components={**model.components, "spare": weibull(9, 2)})
    renew = {"motr": 3, "motor": [2031, "soon", -1], "crew": 3, "rated": 3, "spare": 3}
    with pytest.raises(InputError) as error:
        dormant.hazard(model, renew)
    assert len(error.value.faults) == 7
    for words in ('mean "motor"', "from time 0", "constant", "rating", "not under"):
        assert words in str(error.value)


def test_the_command(cli, tmp_path):
    args = ["hazard", "example:hoist", "--runs", 2000, "--service-life", "20.5y"]
    top = dormant.load("example:hoist").top
    args += ["--renew", f"{top}=12", "--renew", f"{top}=18 mo"]
    found = json.loads(cli(*args, "--json", "--plot", tmp_path / "hazard.png").stdout)
    assert found["years"][-2:] == [20, 20.5]
    assert set(map(tuple, found["renewals"].values())) == {(1.5, 12)}
    assert found["renewed"]["probability"][-1] < found["probability"][-1]
    assert min(found["scale"], found["shape"], found["r_squared"]) > 0
    assert (tmp_path / "hazard.png").read_bytes().startswith(b"\x89PNG")
    assert "at 1.5 y and 12 y" in cli(*args).stdout
    assert cli(*args, "--renew", "motor").exit_code == 2


def test_a_simulated_figure_is_stated_with_its_interval():
    pump = Component(rate=0.1, detection=FOUND)
    for gate, is_simulated in (("and_", True), ("or_", False)):
        text = to_markdown(view(dormant.hazard(system(gate, a=pump, b=pump), runs=500)))
        assert ("by year 30 (95% interval" in text) == is_simulated
