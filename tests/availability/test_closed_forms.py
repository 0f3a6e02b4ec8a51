import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import dormant
from dormant import Component, Event, Model, Test
from dormant.availability import closed_forms as forms
from dormant.model.tree import under


def test_the_measures_match_a_simulation_of_tests_and_repairs():
    rng, rate, interval, start_up, size = np.random.default_rng(0), 0.4, 1.5, 0.8, 400_000
    hidden = rng.exponential(1 / rate, size)
    failed_start = interval * rng.geometric(1 - start_up, size)
    failure = np.minimum(hidden, failed_start)
    repair = np.minimum(interval * np.ceil(hidden / interval), failed_start)
    given = rate, interval, start_up
    assert forms.mean_time_to_failure(*given) == pytest.approx(failure.mean(), rel=5e-3)
    assert forms.mean_time_between_repairs(*given) == pytest.approx(repair.mean(), rel=5e-3)
    ready = start_up * failure.sum() / repair.sum()
    assert forms.start_up_on_demand(*given) == pytest.approx(ready, rel=5e-3)


def test_the_limits_of_no_failures_and_of_sure_starts():
    assert forms.mean_time_to_failure("1e-12 /y", "1 h") == pytest.approx(1e12)
    assert forms.mean_time_to_failure(0, 2) == math.inf
    assert forms.mean_time_between_repairs(0, 2, 0.96) == pytest.approx(50)
    assert forms.start_up_on_demand(0, 2, 0.96) == 0.96
    with pytest.raises(dormant.InputError, match=r"start_up: .*out of range"):
        forms.start_up_on_demand(0.1, 1, 96)


@given(st.floats(0.5, 500), st.floats(0.01, 10), st.floats(0.3, 8))
def test_ebeling_s_availability_matches_its_integral(scale, interval, shape):
    def survives(t):
        return math.exp(-((t / scale) ** shape))

    cycle = interval + 1 / 365 + 0.25 * (1 - survives(interval))
    ours = forms.dormant_availability(scale, interval, shape, "1 d", "3 mo")
    assert ours == pytest.approx(quad(survives, 0, interval)[0] / cycle, rel=1e-6)


@pytest.mark.parametrize("interval", [1 / 12, 1, 5])
def test_the_evaluator_agrees_on_the_tainter_gate(interval):
    model, plan = dormant.load("example:tainter"), {"operation_test": interval}

    def rate(event):
        names = [name for name in under(model.events, event) if name in model.components]
        return sum(model.components[name].rate for name in names)

    mechanical = dormant.evaluate(replace(model, top="mechanical"), plan).average
    ours = forms.dormant_availability(1 / rate("mechanical"), interval)
    assert 1 - ours == pytest.approx(mechanical, rel=1e-6)
    # Two sources in parallel survive as a + b - ab: three series, each with its closed form.
    total, one, two = rate("gate_fails"), rate("commercial_power"), rate("emergency_power")
    a, b, ab = (forms.start_up_on_demand(total - out, interval, 0.96) for out in (one, two, 0))
    brake = replace(model.components["brake"], start_failure=0.04)
    sticky = replace(model, components={**model.components, "brake": brake})
    assert 1 - (a + b - ab) == pytest.approx(dormant.evaluate(sticky, plan).average, rel=1e-6)


def test_the_motor_of_chapter_g_4():
    formula = forms.dormant_weibull("93 y", 3.88, age="50 y", interval="1 mo")
    assert round(100 * formula, 3) == 0.058
    motor = Component(weibull=dormant.Weibull(scale=93, shape=3.88), detection={"run": 1})
    tests = {"run": Test(interval="1 mo")}
    model = Model(service_life=60, tests=tests, top="motor", components={"motor": motor})
    assert dormant.evaluate(model, at=50).point == pytest.approx(formula, rel=1e-6)


@pytest.mark.parametrize(
    ("gate", "inputs", "published"),
    [("or_", (0.007, 0.02, 0.001), 0.02783), ("and_", (0.02, 0.01), 0.0002)],
)
def test_the_gates_of_chapter_g_4(gate, inputs, published):
    parts = {f"input{n}": Component(probability=q) for n, q in enumerate(inputs)}
    events = {"top": Event(**{gate: tuple(parts)})}
    model = Model(service_life=1, top="top", events=events, components=parts)
    assert round(dormant.evaluate(model).average, 5) == published
