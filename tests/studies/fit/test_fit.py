import json
import math

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar
from scipy.stats import CensoredData, poisson, weibull_min

import dormant
from dormant.studies.fit import estimates
from dormant.studies.fit.likelihood import Lives

RECORDS = """age,failed,last_ok,count
14,yes,12,1
20,yes,18,1
22,yes,,2
26,yes,0,1
28,yes,26,5
34,yes,32,2
17,no,,6
36,no,,9
"""

# Marriott and Andrews (2007), table 1, without its repeats: years, failures, MTBF, reliability (%).
MARRIOTT = [
    (6, 9, 0.67, 22), (6, 7, 0.86, 31), (6, 3, 2.00, 61), (6, 5, 1.20, 43), (4, 6, 0.67, 22),
    (6, 10, 0.60, 19), (6, 12, 0.50, 14), (6, 11, 0.55, 16), (6, 25, 0.24, 2), (6, 4, 1.50, 51),
    (6, 2, 3.00, 72), (6, 1, 6.00, 85), (6, 6, 1.00, 37), (6, 0, math.inf, 100),
]  # fmt: skip


def simulated(rng, units, scale=40.0, shape=3.0, tested=None):
    """Lives watched to random ages. With `tested`, a failure is seen only at the next test."""
    life = scale * rng.weibull(shape, units)
    watched = scale * rng.uniform(0.4, 1.5, units)
    low = high = life
    if tested:
        watched = np.ceil(watched / tested) * tested
        low = np.floor(life / tested) * tested
        high = low + tested
    failed = life < watched
    return Lives(
        np.where(failed, low, watched),
        np.where(failed, high, np.inf),
        np.ones(units, int),
        np.zeros(units),
    )


@pytest.mark.parametrize(("shape", "tested"), [(0.7, None), (3, None), (3, 10)])
def test_fits_recover_a_known_law(shape, tested):
    lives = simulated(np.random.default_rng(1), 4000, shape=shape, tested=tested)
    fits = estimates.maximum_likelihood(lives, 0.9), estimates.weibayes(lives, shape, 0.9)
    for law in fits if tested else (*fits, estimates.rank_regression(lives)):
        assert (law.scale, law.shape) == pytest.approx((40, shape), rel=0.07)


@pytest.mark.parametrize("tested", [None, 8])
def test_maximum_likelihood_agrees_with_lifelines(tested):
    from lifelines import WeibullFitter

    lives = simulated(np.random.default_rng(2), 600, tested=tested)
    if tested:
        theirs = WeibullFitter(alpha=0.1).fit_interval_censoring(lives.low + 1e-9, lives.high)
    else:
        theirs = WeibullFitter(alpha=0.1).fit(lives.low, lives.failed)
    ours = estimates.maximum_likelihood(lives, 0.9)
    assert (ours.scale, ours.shape) == pytest.approx((theirs.lambda_, theirs.rho_), rel=1e-4)
    # Theirs are normal-theory bounds, which ours approach in a large sample.
    bounds = theirs.summary[["coef lower 90%", "coef upper 90%"]].to_numpy()
    assert np.array([ours.scale_bounds, ours.shape_bounds]) == pytest.approx(bounds, rel=3e-3)


@pytest.mark.parametrize("tested", [None, 8])
def test_maximum_likelihood_agrees_with_scipy(tested):
    lives = simulated(np.random.default_rng(4), 60, tested=tested)
    sample = CensoredData.interval_censored(lives.low, lives.high)
    shape, _, scale = weibull_min.fit(sample, 3, floc=0, scale=40)
    ours = estimates.maximum_likelihood(lives, 0.9)
    assert (ours.scale, ours.shape) == pytest.approx((scale, shape), rel=1e-4)


@pytest.mark.parametrize("tested", [None, 8])
def test_bounds_cover_at_about_their_stated_rate(tested):
    rng, trials, hits = np.random.default_rng(3), 50, []
    for _ in range(trials):
        lives = simulated(rng, 40, tested=tested)
        mle, given = estimates.maximum_likelihood(lives, 0.8), estimates.weibayes(lives, 3, 0.8)
        pairs = ((mle.scale_bounds, 40), (mle.shape_bounds, 3), (given.scale_bounds, 40))
        hits.append([low < truth < high for (low, high), truth in pairs])
    assert np.mean(hits, axis=0) == pytest.approx([0.8] * 3, abs=3 * math.sqrt(0.16 / trials))


@given(st.integers(0, 500), st.floats(0.5, 0.999))
def test_chi_squared_bounds_leave_the_stated_poisson_tails(failures, confidence):
    low, high = estimates.counted_rate(failures, 7.0, confidence).rate_bounds
    tail = (1 - confidence) / 2
    assert poisson.cdf(failures, 7 * high) == pytest.approx(tail)
    assert poisson.sf(failures - 1, 7 * low) == pytest.approx(tail if failures else 1)


@settings(max_examples=20)
@given(
    st.integers(0, 10**6),
    st.sampled_from([3, 10, 100]),
    st.sampled_from([1e-3, 1, 1e4]),
    st.sampled_from([0.3, 1, 12]),
    st.sampled_from([0, 0.05, 0.6]),
)
def test_the_fit_reaches_the_maximum_in_any_unit(seed, units, scale, shape, tested):
    lives = simulated(np.random.default_rng(seed), units, scale, shape, tested * scale)
    mle = estimates.maximum_likelihood(lives, 0.9)
    if lives.failures and lives.low.max() > lives.high.min():
        best = minimize_scalar(lambda x: -lives.profile_of_shape(x), bounds=(-6, 9))
        expected = math.exp(best.x)
        assert (mle and mle.shape) == (
            pytest.approx(expected, 1e-4) if 0.05 < expected < 100 else None
        )
    else:
        assert mle is None


def test_median_ranks_count_the_survivors(table):
    # Of 5 units, the 2nd and 4th are withdrawn. Johnson's ranks are then 1, 2.25 and 4.125.
    found = dormant.fit(table("age,failed\n50,1\n10,1\n20,0\n30,1\n40,0\n"))
    shares = (np.array([1, 2.25, 4.125]) - 0.3) / 5.4
    slope, intercept = np.polyfit(np.log([10, 30, 50]), np.log(-np.log(1 - shares)), 1)
    assert found.regression.shape == pytest.approx(slope)
    assert found.regression.scale == pytest.approx(math.exp(-intercept / slope))


def test_weibayes_and_the_rate_have_their_closed_forms(table):
    found = dormant.fit(table("age,failed,count\n10,yes,2\n20,no,3\n"), shape=2)
    assert found.weibayes.scale == pytest.approx(math.sqrt((2 * 100 + 3 * 400) / 2))
    assert (found.constant.rate, found.constant.mtbf) == pytest.approx((2 / 80, 40))


def test_a_rate_from_failures_found_at_tests(table):
    # 3 of 10 units are found failed at their first test, so 1 - exp(-2 rate) = 0.3.
    found = dormant.fit(table("age,failed,last_ok,count\n2,yes,0,3\n2,no,,7\n"))
    assert found.constant.rate == pytest.approx(-math.log(0.7) / 2, rel=1e-6)
    assert found.mle is None


def test_zero_failures_give_the_rate_of_erdc_tr_05_3(table):
    found = dormant.fit(table("age (h),failed,count\n1000,no,4\n"), shape=3)
    assert found.constant.rate / 8760 == pytest.approx(1.386 / (2 * 4000), rel=3e-4)
    assert found.constant.rate_bounds[0] == 0
    assert found.weibayes.scale * 8760 == pytest.approx(1000 * 4 ** (1 / 3))
    assert (found.mle, found.regression) == (None, None)


def test_counts_reproduce_marriott_and_andrews(table):
    rows = "".join(f"gate,{years},{failures}\n" for years, failures, _, _ in MARRIOTT)
    (found,) = dormant.fit(
        table(f"Type of Structure,Interval (yr),Number of failures\n{rows}")
    ).components
    ours = [(round(p.mtbf, 2), round(100 * p.one_year_reliability)) for p in found.periods]
    assert ours == [row[2:] for row in MARRIOTT]
    assert found.constant.rate == pytest.approx(101 / 82)
    assert "differ by more than chance" in found.warnings[0]


def test_counts_multiply_the_period_by_the_units(table):
    assert dormant.fit(table("period,failures,count\n18 mo,3,4\n")).constant.mtbf == 2


def test_last_ok_is_in_the_unit_of_the_ages(table):
    clean = dormant.fit(table("age,failed,last_ok\n10,yes,0.75\n20,no,\n")).constant.rate
    for rows in ("last_ok\n120,yes,9", "last_ok (y)\n120,yes,0.75", "last_ok\n120,yes,0.75 y"):
        found = dormant.fit(table(f"age (months),failed,{rows}\n240,no,\n"))
        assert found.constant.rate == pytest.approx(clean)


def test_saved_forms_give_the_same_fit(table, tmp_path):
    clean = dormant.fit(table(RECORDS)).mle
    rows = [line.split(",") for line in RECORDS.splitlines()[1:]]
    months = [
        [12 * int(age), "Failed" if failed == "yes" else "S", ok and 12 * int(ok)]
        for age, failed, ok, count in rows
        for _ in range(int(count))
    ]
    book = openpyxl.Workbook()
    for row in [["Pump log"], ["Age (months)", "Failed?", "Last OK (mo)"], *months]:
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    other = dormant.fit(tmp_path / "log.xlsx").mle
    assert (other.scale, other.shape) == pytest.approx((clean.scale, clean.shape), rel=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age\n3\n", '"failed" is missing'),
        ("age,failures\n3,1\n", '"failed" is missing'),
        ("period\n3\n", '"failures" is missing'),
        ("age,failed\n3,\n4,no\n", "csv:2.*empty"),
        ("age,failed\n3,F\n", "failed or false"),
        ("age,failed\n3,2\n", "not yes or no"),
        ("age,failed\n0,yes\n", "failure at age 0"),
        ("age,failed,last_ok\n3,yes,4\n", "after the row's age"),
        ("component,age,failed\na,3,yes\n,4,no\n", "csv:3.*others are not"),
        ("age,failed,count\n3,yes,0\n", "counts must add up"),
    ],
)
def test_bad_records_are_refused(cli, table, text, message):
    with pytest.raises(dormant.InputError, match=message):
        dormant.fit(table(text))
    assert cli("fit", table(text)).exit_code == 2


@pytest.mark.parametrize(
    "rows", ["5,yes,", "5,yes,\n5,yes,", "5,yes,0", "0,no,", "5,no,", "5,yes,\n3,no,\n0,no,"]
)
def test_thin_records_are_called_thin(cli, table, tmp_path, rows):
    path = table(f"age,failed,last_ok\n{rows}\n")
    assert json.loads(cli("fit", path, "--json", "--shape", 3).stdout)["mle"] is None
    text = cli("fit", path).stdout
    assert "too few failures" in text or "no law fits" in text


def test_the_printed_lines_make_a_model(cli, table, tmp_path):
    rows = RECORDS.splitlines()
    named = [f"component,{rows[0]}", *(f"a: $b_{{,{row}" for row in rows[1:]), "null,9,no,,1"]
    text = cli("fit", table("\n".join(named)), "--plot", tmp_path / "fit.png").stdout
    lines = text.split("\n\n")[1]
    (tmp_path / "m.yaml").write_text(f'service_life: 9 y\ntop: "null"\n{lines}\n')
    components = dormant.load(tmp_path / "m.yaml").components
    mle = json.loads(cli("fit", table(RECORDS), "--json").stdout)["mle"]
    law = components["a: $b_{"].weibull
    assert (law.scale, law.shape) == pytest.approx((mle["scale"], mle["shape"]), rel=1e-5)
    assert components["null"].rate == pytest.approx(math.log(2) / 9, rel=1e-5)
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


def test_one_component_can_be_picked(table):
    path = table("component,age,failed\nMotor,10,yes\nmotor,30,no\nrope,5,no\n")
    assert dormant.fit(path).constant is None
    assert dormant.fit(path, component="MOTOR").constant.mtbf == pytest.approx(40)
    with pytest.raises(dormant.InputError, match='Did you mean "rope"'):
        dormant.fit(path, component="ropes")


def test_names_that_differ_only_in_punctuation_are_pointed_out(table, caplog):
    found = dormant.fit(table("component,age,failed\nwire rope,10,yes\nwire_rope,30,no\n"))
    assert len(found.components) == 2
    assert '"wire_rope" is kept apart from "wire rope"' in caplog.text
