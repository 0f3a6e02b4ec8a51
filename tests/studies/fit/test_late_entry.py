"""Logs that begin in mid-life."""

import math

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import chi2, weibull_min

import dormant
from dormant.studies.fit import estimates
from dormant.studies.fit.likelihood import Lives

LATE = """age,failed,entry,count
32,yes,30,2
36,yes,30,2
43,yes,40,3
48,yes,40,3
40,no,30,20
50,no,40,15
"""


def logged(rng, units, tested=None, scale=40.0, shape=3.0):
    """A 20-year log of units that were 0 to 40 years old. Those that failed before are lost."""
    life, entry = scale * rng.weibull(shape, units), rng.uniform(0, 40, units)
    life, entry = life[life > entry], entry[life > entry]
    low = high = life
    if tested:
        low = entry + np.floor((life - entry) / tested) * tested
        high = low + tested
    failed = life < entry + 20
    low, high = np.where(failed, low, entry + 20), np.where(failed, high, np.inf)
    return Lives(low, high, np.ones(len(low), int), entry)


def test_the_likelihood_is_conditional_on_the_entry(cli, table, tmp_path):
    found = dormant.fit(table(LATE), shape=2)
    assert (found.mle.scale, found.mle.shape) == pytest.approx((57.43, 2.811), rel=2e-4)
    assert found.constant.rate == pytest.approx(10 / (4 + 12 + 9 + 24 + 200 + 150))
    ages, entries, counts = [32, 36, 43, 48, 40, 50], [30, 30, 40, 40, 30, 40], [2, 2, 3, 3, 20, 15]
    worn = np.dot(counts, np.square(ages) - np.square(entries))
    assert found.weibayes.scale == pytest.approx(math.sqrt(worn / 10))
    assert found.regression is None
    text = " ".join(cli("fit", table(LATE), "--plot", tmp_path / "late.png").stdout.split())
    assert "regression is left out" in text
    assert "watched from new" not in text


@pytest.mark.parametrize("tested", [None, 5])
def test_late_entry_agrees_with_lifelines(tested):
    from lifelines import WeibullFitter

    lives, theirs = logged(np.random.default_rng(5), 1500, tested), WeibullFitter(alpha=0.1)
    if tested:
        theirs.fit_interval_censoring(lives.low + 1e-9, lives.high, entry=lives.entry)
    else:
        theirs.fit(lives.low, lives.failed, entry=lives.entry)
    ours = estimates.maximum_likelihood(lives, 0.9)
    assert (ours.scale, ours.shape) == pytest.approx((theirs.lambda_, theirs.rho_), rel=1e-4)
    # Theirs are normal-theory bounds, which ours approach in a large sample.
    bounds = theirs.summary[["coef lower 90%", "coef upper 90%"]].to_numpy()
    assert np.array([ours.scale_bounds, ours.shape_bounds]) == pytest.approx(bounds, rel=3e-3)


def test_the_scales_bounds_lie_where_the_likelihood_has_fallen_enough(table):
    (found,) = dormant.fit(table(LATE)).components
    lives = found.lives

    def best(scale):
        def loss(shape):
            law = weibull_min(shape, scale=scale)
            seen = np.where(lives.failed, law.logpdf(lives.low), law.logsf(lives.low))
            return -lives.count @ (seen - law.logsf(lives.entry))

        return -minimize_scalar(loss, bounds=(0.05, 20)).fun

    bounds = [bound for bound in found.mle.scale_bounds if 0 < bound < math.inf]
    falls = [2 * (best(found.mle.scale) - best(bound)) for bound in bounds]
    assert falls
    assert falls == pytest.approx([chi2.ppf(0.9, 1)] * len(falls), rel=1e-4)


def test_bounds_cover_at_about_their_stated_rate_under_late_entry():
    rng, trials, hits = np.random.default_rng(6), 40, []
    for _ in range(trials):
        lives = logged(rng, 60)
        mle, given = estimates.maximum_likelihood(lives, 0.8), estimates.weibayes(lives, 3, 0.8)
        pairs = ((mle.scale_bounds, 40), (mle.shape_bounds, 3), (given.scale_bounds, 40))
        hits.append([low < truth < high for (low, high), truth in pairs])
    assert np.mean(hits, axis=0) == pytest.approx([0.8] * 3, abs=3 * math.sqrt(0.16 / trials))


def test_plotted_hazards_count_those_at_risk_and_bridge_unwatched_ages(table):
    path = table("age,failed,entry,count\n12,yes,10,1\n15,no,10,3\n25,yes,20,2\n")
    lives = dormant.fit(path).components[0].lives
    ages, hazards = estimates.observed_hazards(lives, lambda age: age / 100)
    assert ages.tolist() == [12, 25, 25]
    bridged = 0.1 + 1 / 4 + 0.05
    assert hazards == pytest.approx([0.1 + 1 / 8, bridged + 1 / 4, bridged + 1 / 2 + 1 / 2])


@pytest.mark.parametrize(
    "rows", ["5,yes,5", "5,yes,5\n9,no,2", "9,yes,9\n5,no,2", "5,no,5\n5,yes,4"]
)
def test_records_with_no_time_under_watch_do_no_harm(cli, table, tmp_path, rows):
    result = cli("fit", table(f"age,failed,entry\n{rows}\n"), "--shape", 3)
    assert "too few failures" in result.stdout or "no law fits" in result.stdout
