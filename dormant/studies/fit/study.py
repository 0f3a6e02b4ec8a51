"""What failure law do an owner's records show?"""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dormant.formats.files import file_error
from dormant.formats.records.failure_records import FailureCount, Life, read_failure_records
from dormant.model.checks.names import Names
from dormant.model.errors import Fault, InputError
from dormant.model.records import SHAPE
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Number
from dormant.studies.fit import estimates
from dormant.studies.fit.estimates import ConstantRate, MaximumLikelihood, Regression, Weibayes
from dormant.studies.fit.likelihood import Lives

ENOUGH_FAILURES = 10
"""Below this, two parameters are too many to ask of the records."""
_CONFIDENCE = Number(low=0.5, high=0.9999)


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
    """A fit is None where the records cannot give it. `suggested` names the one to use."""

    component: str
    units: int
    failures: int
    mle: MaximumLikelihood | None = None
    regression: Regression | None = None
    weibayes: Weibayes | None = None
    constant: ConstantRate | None = None
    suggested: str | None = None
    warnings: tuple[str, ...] = ()
    periods: tuple[PeriodRate, ...] | None = field(default=None, metadata=IF_SET)
    lives: Lives | None = field(default=None, metadata=NOT_IN_JSON, repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class Fit(Result):
    """Where there is one component, its four fits also stand at the top."""

    confidence: float
    mle: MaximumLikelihood | None = None
    regression: Regression | None = None
    weibayes: Weibayes | None = None
    constant: ConstantRate | None = None
    components: tuple[ComponentFit, ...]
    warnings: tuple[str, ...] = ()


def fit(
    records: str | os.PathLike[str],
    *,
    shape: float | None = None,
    confidence: float = 0.9,
    component: str | None = None,
) -> Fit:
    """Fit failure laws to a CSV file or workbook of lives, or of counts of failures.

    `shape` adds a Weibayes fit. Bounds are two-sided, at `confidence`. `component` picks one.
    """
    shape = None if shape is None else checked(SHAPE, shape, "shape")
    confidence = checked(_CONFIDENCE, confidence, "confidence")
    read = read_failure_records(records)
    if read.counts and shape is not None:
        message = "counts hold no ages, so they give no Weibull law. Leave out the shape."
        raise file_error(records, message)
    names = [*read.lives, *read.counts]
    if component is not None:
        faults: list[Fault] = []
        names = [Names("component", names, faults).find(component, ())]
        if faults:
            raise InputError(replace(faults[0], place=str(records)))
    fits = tuple(
        _from_counts(name, read.counts[name], confidence)
        if read.counts
        else _from_lives(name, read.lives[name], shape, confidence)
        for name in names
    )
    result = Fit(confidence=confidence, components=fits, warnings=read.notes)
    if len(fits) > 1:
        return result
    methods = ("mle", "regression", "weibayes", "constant")
    return replace(result, **{method: getattr(fits[0], method) for method in methods})


def _from_counts(name: str, counts: Sequence[FailureCount], confidence: float) -> ComponentFit:
    failures = sum(tally.failures for tally in counts)
    exposures = [tally.period * tally.count for tally in counts]
    periods = []
    for tally, exposure in zip(counts, exposures, strict=True):
        own = estimates.counted_rate(tally.failures, exposure, confidence)
        periods.append(
            PeriodRate(
                tally.period, tally.count, tally.failures, own.mtbf, own.one_year_reliability
            )
        )
    warnings = [*_few_for_a_rate(failures)]
    if estimates.rates_differ([tally.failures for tally in counts], exposures, confidence):
        warnings.append(
            "Its rows differ by more than chance explains, so one rate does not describe them "
            "all, and the bounds are too narrow. Give the rows names of their own."
        )
    return ComponentFit(
        component=name,
        units=sum(tally.count for tally in counts),
        failures=failures,
        constant=estimates.counted_rate(failures, sum(exposures), confidence),
        suggested="constant",
        warnings=tuple(warnings),
        periods=tuple(periods),
    )


def _from_lives(
    name: str, records: Sequence[Life], shape: float | None, confidence: float
) -> ComponentFit:
    counts: Counter[tuple[float, float]] = Counter()
    for life in records:
        counts[life.low, life.high] += life.count
    low, high = np.array(list(counts)).T
    lives = Lives(low, high, np.array(list(counts.values())))
    found = ComponentFit(component=name, units=int(lives.count.sum()), failures=lives.failures)
    if not lives.low.any():
        return replace(found, warnings=("No unit was seen to work past age 0, so no law fits.",))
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
    if found.weibayes and not failures:
        yield "The Weibayes scale is a lower bound at 63% confidence: as if one unit failed now."
    if found.weibayes and found.mle:
        low, high = found.mle.shape_bounds
        if not low <= found.weibayes.shape <= high:
            yield "The shape that you gave lies outside the bounds that the records set on it."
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
