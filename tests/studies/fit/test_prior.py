"""Updating a model's laws by records, against integrals worked out here."""

import functools
import itertools
import json
import math

import numpy as np
import pytest
from ruamel.yaml import YAML
from scipy.integrate import quad
from scipy.stats import binom, norm, poisson, weibull_min

import dormant
from dormant.formats.records.counts import FailureCount
from dormant.formats.records.failure_records import FailureRecords
from dormant.formats.records.lives import Life
from dormant.model.model import from_data
from dormant.studies.fit.evidence import from_counts, from_lives
from dormant.studies.fit.likelihood import Lives
from dormant.studies.fit.posterior import posteriors

WEAR = {"weibull": {"scale": "40 y", "shape": 3}, "age": "30 y"}
Z_95 = float(norm.ppf(0.95))
RATE = {"rate": "0.05 /y"}


def model_of(error_factor=3, start=None, **components):
    given = {"error_factor": error_factor, "start": start}
    return from_data(
        {
            "service_life": "10 y",
            "tests": {"lift": {"interval": "2 y"}, "run": {"interval": "1 mo"}},
            "top": next(iter(components)),
            "components": components,
            **{key: value for key, value in given.items() if value},
        }
    )


def factor_at(z, error_factor=3):
    sigma = math.log(error_factor) / Z_95
    return math.exp(sigma * z - sigma**2 / 2)


def check(found, likelihood, error_factor=3):
    """`likelihood` takes the normal score."""
    likelihood = functools.cache(likelihood)

    def integral(weight, upto=9):
        def integrand(z):
            return weight(z) * likelihood(z) * math.exp(-z * z / 2)

        return quad(integrand, -9, upto, epsabs=0, epsrel=1e-7, limit=200)[0]

    whole, sigma = integral(lambda z: 1), math.log(error_factor) / norm.ppf(0.95)
    mean = integral(lambda z: factor_at(z, error_factor)) / whole
    assert found.factor == pytest.approx(mean, rel=1e-5)
    for factor, share in zip((*found.factor_bounds, found.median), (0.05, 0.95, 0.5), strict=True):
        score = math.log(factor) / sigma + sigma / 2
        assert integral(lambda z: 1, score) / whole == pytest.approx(share, abs=1e-5)
    centre = integral(lambda z: z + 10) / whole - 10
    deviation = math.sqrt(integral(lambda z: (z - centre) ** 2) / whole)
    assert found.error_factor == pytest.approx(error_factor**deviation, rel=1e-5)
    assert found.error_factor < error_factor


def test_lives_with_late_entry_and_failures_between_tests(table):
    text = "age,failed,last_ok,entry,count\n22,yes,,10,1\n30,yes,28,0,2\n35,no,,20,6"
    (found,) = dormant.fit(table(text), prior=model_of(pump=WEAR | {"k_factors": [2]})).posterior

    def likelihood(z):
        law = {"c": 3, "scale": 40 / (2 * factor_at(z)) ** (1 / 3)}
        at = dict(
            zip((10, 20, 28, 30, 35), weibull_min.logsf((10, 20, 28, 30, 35), **law), strict=True)
        )
        logs = weibull_min.logpdf(22, **law) - at[10] + 6 * (at[35] - at[20])
        return math.exp(logs) * (math.exp(at[28]) - math.exp(at[30])) ** 2

    check(found, likelihood)
    assert found.k_factors == (2, found.factor)


@pytest.mark.parametrize(
    ("component", "text", "failures", "expected"),
    [
        (RATE, "period,failures,count\n10,4,3", 4, 1.5),
        (RATE, "year,failures\n2019,0\n2020,0", 0, 0.1),
        (RATE | {"duty": 0.5}, "period,failures\n800,30", 30, 20),
        (WEAR, "period,failures,count\n10,1,8", 1, 8 * (30**3 - 20**3) / 40**3),
        (WEAR, "period,failures,age\n10,1,20\n5,0,40", 1, (20**3 - 10**3 + 40**3 - 35**3) / 40**3),
        (WEAR, "year,failures\n2024,1\n2025,0", 1, (29**3 - 27**3) / 40**3),
    ],
)
def test_counts_follow_the_poisson_law(table, component, text, failures, expected):
    (found,) = dormant.fit(table(text), prior=model_of(start="2027", part=component)).posterior
    assert found.expected == pytest.approx(expected)
    check(found, lambda z: poisson.pmf(failures, expected * factor_at(z)))


def test_a_probability_learns_from_demands(table):
    model = model_of(pump={"probability": 0.01})
    (found,) = dormant.fit(table("tests,failures\n120,0"), prior=model).posterior
    check(found, lambda z: binom.pmf(0, 120, min(0.01 * factor_at(z), 1)))
    assert (found.k_factors, found.probability) == (None, pytest.approx(0.01 * found.factor))


@pytest.mark.parametrize("failures", [0, 2])
def test_a_partial_test_speaks_only_of_what_it_covers(table, failures):
    model = model_of(pump=RATE | {"coverage": {"lift": 0.4, "run": 0.1}})
    (found,) = dormant.fit(table(f"test,tests,failures\nLift,12,{failures}"), prior=model).posterior
    check(found, lambda z: binom.pmf(failures, 12, -math.expm1(-0.4 * 0.1 * factor_at(z))))


@pytest.mark.parametrize("failures", [0, 1, 3])
def test_tests_that_may_miss_a_failure(table, failures):
    model = model_of(pump=WEAR | {"detection": {"lift": 0.6}})
    (found,) = dormant.fit(table(f"tests,failures,count\n3,{failures},2"), prior=model).posterior
    steps = np.diff((np.array([24, 26, 28, 30]) / 40) ** 3).tolist()

    def likelihood(z):
        chances = np.zeros(4)
        for history in itertools.product(("works", "missed", "found"), repeat=3):
            chance, before = 1.0, "works"
            for step, state in zip(steps, history, strict=True):
                failed = 1 if before == "missed" else -math.expm1(-step * factor_at(z))
                chance *= {"works": 1 - failed, "missed": 0.4 * failed, "found": 0.6 * failed}[
                    state
                ]
                before = state
            chances[history.count("found")] += chance
        return np.convolve(chances, chances)[failures]

    check(found, likelihood)


def test_a_family_pools_its_records_and_teaches_members_that_have_none(table):
    kin = RATE | {"family": "motors"}
    model = model_of(a=kin, b=kin | {"error_factor": 5}, c=kin | {"error_factor": 2}, other=RATE)
    text = "component,period,failures\nA,40,3\nb,20,2\nstranger,5,1"
    result = dormant.fit(table(text), prior=model)
    assert [(p.component, p.failures) for p in result.posterior] == [
        ("a", 3),
        ("b", 2),
        ("c", None),
    ]
    assert "stranger" in result.unread[0]

    def likelihood(z):
        return poisson.pmf(3, 2 * factor_at(z)) * poisson.pmf(2, factor_at(z, 5))

    for found, error_factor in zip(result.posterior, (3, 5, 2), strict=True):
        check(found, likelihood, error_factor)


@pytest.mark.parametrize("form", ["lives", "counts"])
def test_the_range_holds_the_factor_nine_times_in_ten(form):
    rng, trials, hits, alarms = np.random.default_rng(7), 400, 0, 0
    model = model_of(pump=WEAR if form == "lives" else RATE)
    for _ in range(trials):
        factor = factor_at(rng.normal())
        if form == "lives":
            ages = 40 * ((20 / 40) ** 3 + rng.exponential(size=10) / factor) ** (1 / 3)
            own = [Life(a, a, 1, 20) if a < 35 else Life(35, math.inf, 1, 20) for a in ages]
            evidence = from_lives(model, "pump", Lives.of(own))
        else:
            evidence = from_counts(model, "pump", [FailureCount(10, rng.poisson(4 * factor), 8)])
        (found,) = posteriors(model, {"pump": evidence}, 0.9)
        hits += found.factor_bounds[0] < factor < found.factor_bounds[1]
        alarms += found.contradicts
    assert hits / trials == pytest.approx(0.9, abs=3 * math.sqrt(0.09 / trials))
    assert alarms / trials < 0.08


def test_a_flood_of_records_leaves_little_of_the_prior():
    records = FailureRecords({}, {"pump": [FailureCount(100, 10**6, 10**5)]})
    (found,) = dormant.fit(records, prior=model_of(pump=RATE)).posterior
    assert found.factor == pytest.approx(2, rel=1e-4)
    assert found.error_factor == pytest.approx(math.exp(1.645e-3), rel=1e-5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("component,period,failures\na,10,30", "too low"),
        ("component,period,failures\na,3000 y,0", "too high"),
        ("component,period,failures\na,100,0\nb,100,12", "may not be one family"),
        (
            "component,age,failed\n" + "".join(f"a,{age},yes\n" for age in range(18, 24)),
            "shape of 1",
        ),
        ("component,period,failures\na,100,4\nb,100,7", None),
    ],
)
def test_records_that_contradict_the_prior_are_pointed_out(table, text, words):
    model = model_of(a=RATE | {"family": "f"}, b=RATE | {"family": "f"})
    warnings = dormant.fit(table(text), prior=model).posterior[0].warnings
    assert words in " ".join(warnings) if words else not warnings


@pytest.mark.parametrize(
    ("component", "text", "message"),
    [
        (RATE | {"error_factor": 1}, "period,failures\n5,1", "--error-factor"),
        ({"probability": 0.1}, "age,failed\n5,yes", '"tests" and "failures"'),
        ({"probability": 0.1}, "tests,failures\n5,6", "more failures than tests"),
        ({"stages": [{"scale": "9 y", "shape": 2}]}, "age,failed\n5,yes", "has stages"),
        (
            {"weibull": {"scale": "9 y", "shape": 2, "location": "6 y"}},
            "age,failed\n5,yes",
            "cannot fail",
        ),
        (WEAR, "period,failures\n5,1\n5,0", "need their ages"),
        (WEAR, "period,failures\n50,1", "is 30 y old"),
        (RATE | {"detection": {"lift": 1, "run": 1}}, "tests,failures\n5,0", 'column "test"'),
        (
            RATE | {"detection": {"lift": 1, "run": 1}},
            "test,tests,failures\nlift,5,0\nrun,9,0",
            "twice",
        ),
        (RATE, "component,period,failures\npimp,5,1", 'Did you mean "pump"'),
    ],
)
def test_what_cannot_be_updated_is_refused(table, component, text, message):
    with pytest.raises(dormant.InputError, match=message):
        dormant.fit(table(text), prior=model_of(pump=component))


def test_the_printed_lines_paste_into_the_model(cli, table, tmp_path):
    rated = {"condition": {"index": 47, "shape": 3}, "age": "30 y"}
    parts = {"a": WEAR | {"k_factors": [2]}, "b": {"probability": 0.01}, "c": rated}
    dormant.save(model_of(None, **parts), tmp_path / "m.yaml")
    path = table("component,period,tests,failures\na,10,,1\nb,,50,1\nc,10,,0")
    command = ("fit", path, "--prior", tmp_path / "m.yaml", "--error-factor", 3)
    text = cli(*command, "--plot", tmp_path / "p.png").stdout
    lines = YAML(typ="safe").load(text[text.index("components:") :].split("\n\n")[0])["components"]
    del rated["condition"]
    pasted = model_of(None, **{name: parts[name] | lines[name] for name in parts}).components
    a, b, c = json.loads(cli(*command, "--json").stdout)["posterior"]
    assert pasted["a"].k_factors == pytest.approx((2, a["factor"]), rel=1e-3)
    assert pasted["b"].probability == pytest.approx(b["probability"], rel=1e-3)
    assert pasted["c"].error_factor == pytest.approx(c["error_factor"], rel=1e-3)
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_failures_at_the_first_test_after_entry_still_update_the_prior(table):
    text = "age,failed,entry,last_ok,count\n25,yes,12,12,3"
    (found,) = dormant.fit(table(text), prior=model_of(pump=RATE)).posterior
    check(found, lambda z: (-math.expm1(-13 * 0.05 * factor_at(z))) ** 3)
