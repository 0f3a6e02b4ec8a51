"""One component's fits, the one to use, and what to beware of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from dormant.formats.records.counts import FailureCount
from dormant.model.records import SHAPE
from dormant.model.result import IF_SET, NOT_IN_JSON
from dormant.studies.fit import estimates
from dormant.studies.fit.estimates import ConstantRate, MaximumLikelihood, Regression, Weibayes
from dormant.studies.fit.likelihood import Lives

ENOUGH_FAILURES = 10
"""Below this, two parameters are too many to ask of the records."""


@dataclass(frozen=True)
class PeriodRate:
    """One row of counts, on its own."""

    period: float
    count: int
    failures: int
    mtbf: float
    one_year_reliability: float


@dataclass(frozen=True, kw_only=True)
class ComponentFit:
    """A fit is None where the records cannot give it. `suggested` names the one to use.

    `late_entries` counts the units that were first watched in mid-life.
    """

    component: str
    units: int
    failures: int
    late_entries: int = 0
    mle: MaximumLikelihood | None = None
    regression: Regression | None = None
    weibayes: Weibayes | None = None
    constant: ConstantRate | None = None
    suggested: str | None = None
    warnings: tuple[str, ...] = ()
    periods: tuple[PeriodRate, ...] | None = field(default=None, metadata=IF_SET)
    lives: Lives | None = field(default=None, metadata=NOT_IN_JSON, repr=False, compare=False)


def fit_counts(name: str, counts: Sequence[FailureCount], confidence: float) -> ComponentFit:
    failures, units = sum(row.failures for row in counts), sum(row.count for row in counts)
    years = [row.period for row in counts if row.period]
    if len(years) < len(counts):
        return ComponentFit(component=name, units=units, failures=failures)
    exposures = [period * row.count for period, row in zip(years, counts, strict=True)]
    periods = []
    for tally, period, exposure in zip(counts, years, exposures, strict=True):
        own = estimates.counted_rate(tally.failures, exposure, confidence)
        periods.append(
            PeriodRate(period, tally.count, tally.failures, own.mtbf, own.one_year_reliability)
        )
    warnings = [*_few_for_a_rate(failures)]
    for column in ("age", "tests"):
        if any(getattr(row, column) is not None for row in counts):
            warnings.append(f'Without --prior, counts make no use of the column "{column}".')
    if estimates.rates_differ([tally.failures for tally in counts], exposures, confidence):
        warnings.append(
            "Its rows differ by more than chance explains, so one rate does not describe them "
            "all, and the bounds are too narrow. Give the rows names of their own."
        )
    return ComponentFit(
        component=name,
        units=units,
        failures=failures,
        constant=estimates.counted_rate(failures, sum(exposures), confidence),
        suggested="constant",
        warnings=tuple(warnings),
        periods=tuple(periods),
    )


def fit_lives(name: str, lives: Lives, shape: float | None, confidence: float) -> ComponentFit:
    found = ComponentFit(
        component=name,
        units=int(lives.count.sum()),
        failures=lives.failures,
        late_entries=lives.late_entries,
    )
    if not lives.were_watched:
        return replace(found, warnings=("No unit was seen to work for any time, so no law fits.",))
    found = replace(
        found,
        mle=estimates.maximum_likelihood(lives, confidence),
        regression=estimates.rank_regression(lives),
        weibayes=estimates.weibayes(lives, shape, confidence) if shape else None,
        constant=estimates.constant_rate(lives, confidence),
        lives=lives,
    )
    found = replace(found, suggested=_suggested(found))
    return replace(found, warnings=tuple(_warnings(found, lives)))


def _suggested(found: ComponentFit) -> str:
    if found.weibayes:
        return "weibayes"
    if not found.mle or found.failures < 3:
        return "constant"
    low, high = found.mle.shape_bounds
    return "mle" if found.failures >= ENOUGH_FAILURES or not low <= 1 <= high else "constant"


def _warnings(found: ComponentFit, lives: Lives) -> Iterator[str]:
    failures = found.failures
    cure = "" if found.weibayes else " If the part wears out, assume a shape of 3 to 4 (--shape)."
    if not failures:
        yield from _few_for_a_rate(failures)
        yield f"There are too few failures to fit a shape: none.{cure}"
    elif failures < ENOUGH_FAILURES:
        yield (
            f"There are too few failures to trust a fitted shape: {failures}, where "
            f"{ENOUGH_FAILURES} or more are wanted.{cure}"
        )
    elif not found.mle:
        yield f"The ages of the failures fix no shape from {SHAPE.low:g} to {SHAPE.high:g}.{cure}"
    elif lives.late_entries and found.mle.shape_bounds[0] < 1 < found.mle.shape_bounds[1]:
        yield f"The records do not show whether failures become likelier with age.{cure}"
    if found.weibayes and not failures:
        yield "The Weibayes scale is a lower bound at 63% confidence: as if one unit failed now."
    if found.weibayes and found.mle:
        low, high = found.mle.shape_bounds
        if not low <= found.weibayes.shape <= high:
            yield "The shape that you gave lies outside the bounds that the records set on it."
    if lives.late_entries and failures > 1:
        yield (
            "Median-rank regression is left out. It ranks each failure among all the units that "
            "were ever installed, and those that failed before the log began are unknown."
        )
    if found.mle and lives.entry.min() > 0:
        yield (
            f"No unit was watched before the age of {lives.entry.min():.3g} y. For younger units "
            "the law is an extrapolation."
        )
    if found.regression and lives.between.any():
        yield (
            "The regression and the plot put each failure midway between last_ok and age. "
            "The other fits use the whole span, and are the better guide."
        )


def _few_for_a_rate(failures: int) -> Iterator[str]:
    if not failures:
        yield "Nothing has failed, so the rate is an upper bound, at 50% confidence."
    elif failures < ENOUGH_FAILURES:
        yield f"There are too few failures to trust the rate closely: {failures}. See its bounds."
