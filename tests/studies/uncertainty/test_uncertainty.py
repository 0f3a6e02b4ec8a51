"""The study against quadrature and closed forms, and what `dormant uncertainty` says."""

import json
import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

import dormant
from dormant import Component, Event, InputError, Model, Objective, Test
from dormant.report.plots.figures import render
from dormant.report.plots.uncertainty import uncertainty_figure
from dormant.report.views.dispatch import view
from dormant.report.writers.markup import to_markdown
from dormant.studies.optimize.allowed import CALENDAR
from dormant.studies.uncertainty.samples import Spread, draw
from dormant.studies.uncertainty.study import doubt_of
from experiments.scram_sampling import scram_sampled
from tests.support.openpsa_files import needs_scram

SIGMA = math.log(3) / 1.6448536
SCORES = np.linspace(-8, 8, 1601)
WEIGHTS = norm.pdf(SCORES) / norm.pdf(SCORES).sum()
LIFE, RATE, PRICE, FAILURE = 24, 0.01, 1000, 4e6


def factor(score, sigma=SIGMA):
    return np.exp(sigma * score - sigma**2 / 2)


def average(rate, interval):
    """Of a constant rate under a perfect test, over whole intervals and what is left."""

    def downtime(years):
        return years + np.expm1(-rate * years) / rate

    return (LIFE // interval * downtime(interval) + downtime(LIFE % interval)) / LIFE


def total(rate, interval):
    return PRICE * LIFE / interval + FAILURE * average(rate, interval)


def pump(parts=None, failure_cost=FAILURE, test=None, **limits):
    parts = parts or {"a": {"rate": RATE}}
    return Model(
        service_life=LIFE,
        error_factor=3,
        objective=Objective(failure_cost=failure_cost, **limits),
        tests={"run": Test(cost=PRICE, interval=2, **test or {"search": (1 / 12, 12)})},
        top="any",
        events={"any": Event(or_=[*parts])},
        components={name: Component(**part, detection={"run": 1}) for name, part in parts.items()},
    )


def text(result):
    return to_markdown(view(result))


@pytest.fixture(scope="module")
def limited():
    return dormant.uncertainty(pump(max_average=0.006), samples=2048)


def test_means_and_percentiles_agree_with_quadrature(limited):
    for plan in (limited.current, limited.advised, limited.robust):
        for found, figure in ((plan.average, average), (plan.total, total)):
            mean = WEIGHTS @ figure(RATE * factor(SCORES), plan.plan["run"])
            assert abs(found.mean - mean) < 4 * found.error < 0.02 * mean
            exact = figure(RATE * factor(norm.ppf([0.05, 0.5, 0.95])), plan.plan["run"])
            assert [found.p5, found.p50, found.p95] == pytest.approx(exact, rel=0.015)


def test_the_stated_error_is_the_real_one():
    model = pump({name: {"rate": RATE} for name in "abc"})
    found = [Spread.of(draw(model, 1024, s).factors(slice(None)).sum(axis=1)) for s in range(60)]
    misses = np.array([(spread.mean - 3) / spread.error for spread in found])
    assert 0.7 < misses.std() < 1.6
    assert np.mean([spread.error for spread in found]) < 0.5 * math.sqrt(3 * 0.56 / 1024)


def chance_below(figure, limit):
    return norm.cdf(brentq(lambda score: figure(RATE * factor(score)) - limit, -9, 9))


def test_chances_agree_with_closed_forms(limited):
    for plan in limited.compared:
        chance = chance_below(lambda rate, p=plan: average(rate, p.plan["run"]), 0.006)
        assert (
            plan.chance_feasible == plan.chances["max_average"] == pytest.approx(chance, abs=0.005)
        )
    interval = limited.advised.plan["run"]
    dearer = chance_below(lambda rate: total(rate, 2) - total(rate, interval), 0)
    assert limited.advised.chance_cheaper == pytest.approx(1 - dearer, abs=0.005)


def test_the_robust_plan_is_the_best_of_the_whole_calendar(limited):
    high = RATE * factor(norm.ppf(0.9))
    safe = [years for years in CALENDAR if average(high, years) <= 0.006]
    best = min(safe, key=lambda years: WEIGHTS @ total(RATE * factor(SCORES), years))
    assert limited.robust.plan["run"] == pytest.approx(best)
    assert limited.robust.plan != limited.advised.plan
    assert "if the limits must hold with 90% confidence" in text(limited)


def test_the_value_of_information_and_of_each_input_agree_with_quadrature():
    choices, rates = (0.5, 1, 2, 4), {"a": 0.007, "b": 0.003}
    model = pump({name: {"rate": x} for name, x in rates.items()}, test={"choices": choices})
    result = dormant.uncertainty(model)
    assert sorted(plan.plan["run"] for plan in result.compared) == [*choices]
    rate = np.add.outer(rates["a"] * factor(SCORES), rates["b"] * factor(SCORES))
    totals = np.array([total(rate, years) for years in choices])
    blind = (totals @ WEIGHTS @ WEIGHTS).min()
    known = totals.min(axis=0) @ WEIGHTS @ WEIGHTS
    assert result.value_of_information == pytest.approx(blind - known, rel=0.05)
    mean = totals[2] @ WEIGHTS @ WEIGHTS
    variance = (totals[2] - mean) ** 2 @ WEIGHTS @ WEIGHTS
    for driver, means in zip(result.drivers, (totals @ WEIGHTS, WEIGHTS @ totals), strict=True):
        assert driver.share == pytest.approx((means[2] - mean) ** 2 @ WEIGHTS / variance, abs=0.015)
        worth = blind - means.min(axis=0) @ WEIGHTS
        assert driver.worth == pytest.approx(worth, abs=0.05 * result.value_of_information)


def test_shares_are_first_order_where_inputs_act_together():
    parts = {name: Component(probability=1e-3, error_factor=2) for name in "ab"}
    model = Model(
        service_life=1, top="both", events={"both": Event(and_=[*parts])}, components=parts
    )
    result = dormant.uncertainty(model, optimize=False)
    spread = math.expm1((math.log(2) / 1.6448536) ** 2)
    assert [x.share for x in result.drivers] == pytest.approx([1 / (2 + spread)] * 2, abs=0.02)
    assert result.drivers_of == "average"
    assert "inputs acting together" in text(result)


def test_the_band_holds_each_years_percentiles(limited):
    rate = RATE * factor(norm.ppf([0.05, 0.5, 0.95]))
    first, second = (1 - np.exp(-rate * k) * -np.expm1(-rate) / rate for k in (0, 1))
    assert limited.current.band == pytest.approx(np.tile(np.c_[first, second], 12), rel=0.02)
    assert render(uncertainty_figure(limited)).startswith(b"\x89PNG")


@needs_scram
def test_the_mean_and_the_percentiles_agree_with_scram(tmp_path):
    parts = {
        name: Component(probability=0.002 * (i + 1), error_factor=2 + i % 3, family=family)
        for i, (name, family) in enumerate(zip("abcde", "ffghi", strict=True))
    }
    events = {"vote": Event(atleast=2, of=[*"abcd"]), "any": Event(or_=["vote", "e"])}
    model = Model(service_life=1, top="any", events=events, components=parts)
    dormant.save(model, tmp_path / "tree.xml")
    theirs = scram_sampled([tmp_path / "tree.xml"], 100_000)
    ours = dormant.uncertainty(model, optimize=False).current.average
    assert abs(ours.mean - theirs.mean) < 4 * math.hypot(ours.error, theirs.error)
    assert [ours.p5, ours.p50, ours.p95] == pytest.approx(
        [theirs.p5, theirs.p50, theirs.p95], rel=0.03
    )


def test_the_answer_depends_on_the_seed_and_not_on_the_jobs():
    model = pump({"a": {"rate": RATE}, "b": {"rate": RATE}}, max_average=0.01)
    one, two, other = (
        dormant.uncertainty(model, samples=300, seed=seed, jobs=jobs).to_dict()
        for seed, jobs in ((1, 1), (1, 2), (2, 1))
    )
    assert one == two != other


def test_limits_that_no_plan_keeps_with_confidence_leave_no_robust_plan():
    result = dormant.uncertainty(pump(max_average=0.0005), samples=256)
    assert result.advised.assessment.feasible
    assert result.to_dict()["robust"] is None
    assert "None of the calendar plans compared keeps the limits" in text(result)


def test_a_broken_rule_is_broken_in_every_sample():
    model = pump(test={"search": (1 / 12, 12), "required": 1})
    result = dormant.uncertainty(model, samples=64)
    assert (result.current.chance_feasible, result.advised.chance_feasible) == (0, 1)
    assert result.current not in result.compared
    assert "breaks the rule to run run at least every 1 y whatever the rates" in text(result)


def test_a_limit_of_today_stays_at_the_values_as_written():
    result = dormant.uncertainty(pump(max_average="today"), optimize=False, samples=1024)
    assert result.current.chance_feasible == pytest.approx(norm.cdf(SIGMA / 2), abs=0.01)


def test_a_plan_that_is_not_on_the_calendar_is_never_the_robust_one():
    result = dormant.uncertainty(pump(), {"run": 1.0954}, samples=256)
    assert result.current.total.mean < result.robust.total.mean
    assert result.robust.plan == {"run": 1}


def test_given_plans_are_studied_with_no_search():
    model = pump()
    result = doubt_of(dormant.evaluate(model), dormant.evaluate(model, {"run": 1}), samples=64)
    assert (len(result.compared), result.robust) == (2, None)
    assert "robust" not in text(result)


@pytest.mark.parametrize(("failure_cost", "searched"), list(product([0, FAILURE], [False, True])))
def test_every_sort_of_model_is_put_into_words(failure_cost, searched):
    model = pump(failure_cost=failure_cost, test=None if searched else {"first": 1})
    words = text(dormant.uncertainty(model, samples=64))
    assert "there is a 90% chance that it lies between" in words
    assert "start_failure are not drawn" in words.replace("\\", "")


def test_wide_error_factors_bring_a_caution():
    for error_factor in (10, 30):
        result = dormant.uncertainty(pump(), error_factor=error_factor, samples=64, optimize=False)
        assert ("rare high values" in text(result)) == (error_factor > 10)


def test_the_command_gives_the_current_plan_alone_without_a_search(cli, tmp_path):
    changes = (
        "--interval",
        "full_open=4y",
        "--first",
        "lift=2027-04",
        "--plot",
        tmp_path / "a.png",
    )
    args = ("uncertainty", "example:dam", "--no-optimize", "--samples", "256", *changes)
    found = json.loads(cli(*args, "--json").stdout)
    assert not {"advised", "robust"} & found.keys()
    current = found["current"]
    assert (current["plan"]["full_open"], current["first"]["lift"]) == (4, 0.25)
    assert [*current["yearly"]] == ["mean", "p5", "p50", "p95", "error"]
    assert 0.9 < sum(driver["share"] for driver in found["drivers"]) < 1.1
    assert (tmp_path / "a.png").exists()


def test_with_no_error_factor_it_says_how_to_give_one(cli):
    result = cli("uncertainty", "example:gate")
    assert result.exit_code == 2
    assert "--error-factor 3" in result.stderr


def test_the_option_leaves_components_their_own_error_factors():
    model = replace(pump({"a": {"rate": RATE, "error_factor": 3}}), error_factor=None)
    own, other = (
        dormant.uncertainty(model, error_factor=x, samples=64, optimize=False) for x in (None, 9)
    )
    assert own.current == other.current


@pytest.mark.parametrize(
    "bad",
    [
        {"samples": 3},
        {"samples": 99.5},
        {"confidence": 90},
        {"confidence": 0},
        {"seed": -1},
        {"error_factor": 0.5},
        {"jobs": 0},
    ],
)
def test_bad_settings_are_refused_by_name(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        dormant.uncertainty(pump(), **bad)
