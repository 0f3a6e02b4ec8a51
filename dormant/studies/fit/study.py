"""What failure law do an owner's records show?"""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from dormant.formats.load import load
from dormant.formats.records.counts import FailureCount
from dormant.formats.records.failure_records import FailureRecords, read_failure_records
from dormant.model.checks.names import Names
from dormant.model.errors import Fault, InputError
from dormant.model.model import Model
from dormant.model.records import ERROR_FACTOR, SHAPE
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Number
from dormant.model.values.planning_kinds import CalendarDate
from dormant.studies.fit import estimates
from dormant.studies.fit.estimates import ConstantRate, MaximumLikelihood, Regression, Weibayes
from dormant.studies.fit.likelihood import Lives
from dormant.studies.fit.posterior import Posterior, posteriors
from dormant.studies.fit.prior import evidence_in, under_model_names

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


@dataclass(frozen=True, kw_only=True)
class Fit(Result):
    """The failure laws that an owner's records show.

    Attributes
    ----------
    confidence : float
        That of all the two-sided bounds.
    components : tuple of ComponentFit
        Each component's four fits, and the one that is `suggested`.
    mle, regression, weibayes, constant
        Where there is one component, its fits: by maximum likelihood, median-rank regression,
        Weibayes and a constant rate. Scales are in years, and rates per year. Each is None where
        the records cannot give it.
    posterior : tuple of Posterior, or None
        With a prior, each updated component's factor and new error factor.
    warnings : tuple of str
        How the records were read, where that was not plain.
    unread : tuple of str
        Sentences on numbers in the file that were not used, and may change the result.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("ropes.csv").write_text("period,failures\\n25,0")
    >>> (ropes,) = dormant.fit("ropes.csv", prior="example:dam").posterior
    >>> round(ropes.factor, 2), round(ropes.error_factor, 2)
    (0.89, 2.85)
    """

    confidence: float
    mle: MaximumLikelihood | None = None
    regression: Regression | None = None
    weibayes: Weibayes | None = None
    constant: ConstantRate | None = None
    components: tuple[ComponentFit, ...]
    posterior: tuple[Posterior, ...] | None = field(default=None, metadata=IF_SET)
    warnings: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()


def fit(
    records: str | os.PathLike[str] | FailureRecords,
    *,
    shape: float | None = None,
    confidence: float = 0.9,
    component: str | None = None,
    prior: Model | str | os.PathLike[str] | None = None,
    error_factor: float | None = None,
    since: date | str | int | None = None,
    until: date | str | int | None = None,
    columns: Mapping[str, str] | None = None,
) -> Fit:
    """Fit failure laws to your own records, or update a model's laws by them.

    Parameters
    ----------
    records : path or FailureRecords
        A CSV file or workbook, or what `read_failure_records` made of one. Lives have the columns
        ``failed`` and ``age`` (or ``installed`` and ``date``), and ``entry`` where the log began
        in mid-life. Counts have ``failures``, and ``period``, ``year`` or ``tests``.
    shape : float, optional
        Adds a Weibayes fit with this shape.
    confidence : float, default 0.9
        That of the two-sided bounds.
    component : str, optional
        Fit this one only. With a prior, it also names records that name none.
    prior : Model or path, optional
        The model whose laws and error factors the records update.
    error_factor : float, optional
        For each of the prior's components that gives none.
    since, until : date or str, optional
        The dates on which a log of lives begins and ends, such as ``"2005-01-01"``.
    columns : mapping, optional
        Your header for any column that goes by another name, as in ``{"age (h)": "Runtime"}``.

    Returns
    -------
    Fit
        The laws, with scales in years and rates per year; and with a prior, the `posterior`.

    References
    ----------
    USACE Engineering and Construction Bulletin 2025-5, for the Weibull fits; Marriott and Andrews,
    Reliability of river control structures (2007), for rates from counts.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("pump.csv").write_text("age,failed,entry\\n35,yes,30\\n45,no,30")
    >>> found = fit("pump.csv")
    >>> round(found.constant.rate, 6)  # one failure in 5 + 15 years of watching
    0.05
    """
    shape = None if shape is None else checked(SHAPE, shape, "shape")
    confidence = checked(_CONFIDENCE, confidence, "confidence")
    first = None if since is None else checked(CalendarDate(), since, "since")
    last = None if until is None else checked(CalendarDate(), until, "until")
    if not isinstance(records, FailureRecords):
        records = read_failure_records(records, columns, first, last)
    elif first or last or columns:
        raise InputError("since, until and columns say how to read a file. Give its path.")
    if prior is None:
        if error_factor is not None:
            raise InputError("an error factor belongs to a prior. Give a model (--prior).")
        _check_fit_alone(records, shape)
        return _fitted(records, _picked(records, component), shape, confidence)
    if shape is not None:
        raise InputError("the prior gives each component's shape. Leave out the shape.")
    model = prior.checked() if isinstance(prior, Model) else load(prior)
    if error_factor is not None:
        model = replace(model, error_factor=checked(ERROR_FACTOR, error_factor, "error_factor"))
    records = under_model_names(records, model, component)
    names = _picked(records, component if records.is_named else None)
    updated = tuple(posteriors(model, evidence_in(records, names, model), confidence))
    return replace(_fitted(records, names, None, confidence), posterior=updated)


def _check_fit_alone(records: FailureRecords, shape: float | None) -> None:
    if records.counts and shape is not None:
        message = "counts hold no ages, so they give no Weibull law. Leave out the shape."
        raise InputError(Fault(message, place=records.source))
    for row in (row for rows in records.counts.values() for row in rows if not row.period):
        message = (
            'tests alone do not say how long the units were watched. Give that as "period", '
            "or update a model by them with --prior."
        )
        raise InputError(Fault(message, place=row.place))


def _picked(records: FailureRecords, component: str | None) -> list[str]:
    names, faults = [*records.lives, *records.counts], list[Fault]()
    if component is not None:
        names = [Names("component", names, faults).find(component, ())]
    if faults:
        raise InputError(replace(faults[0], place=records.source))
    return names


def _fitted(
    records: FailureRecords, names: Sequence[str], shape: float | None, confidence: float
) -> Fit:
    fits = tuple(
        _from_counts(name, records.counts[name], confidence)
        if records.counts
        else _from_lives(name, Lives.of(records.lives[name]), shape, confidence)
        for name in names
    )
    result = Fit(
        confidence=confidence, components=fits, warnings=records.notes, unread=records.unread
    )
    if len(fits) > 1:
        return result
    methods = ("mle", "regression", "weibayes", "constant")
    return replace(result, **{method: getattr(fits[0], method) for method in methods})


def _from_counts(name: str, counts: Sequence[FailureCount], confidence: float) -> ComponentFit:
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


def _from_lives(name: str, lives: Lives, shape: float | None, confidence: float) -> ComponentFit:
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
