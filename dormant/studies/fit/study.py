"""What failure law do an owner's records show?"""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from dormant.formats.load import load
from dormant.formats.records.failure_records import FailureRecords, read_failure_records
from dormant.model.checks.names import Names
from dormant.model.errors import Fault, InputError
from dormant.model.model import Model
from dormant.model.records import ERROR_FACTOR, SHAPE
from dormant.model.result import IF_SET, Result
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Number
from dormant.model.values.planning_kinds import CalendarDate
from dormant.studies.fit.components import ComponentFit, fit_counts, fit_lives
from dormant.studies.fit.estimates import ConstantRate, MaximumLikelihood, Regression, Weibayes
from dormant.studies.fit.likelihood import Lives
from dormant.studies.fit.posterior import Posterior, posteriors
from dormant.studies.fit.prior import evidence_in, under_model_names

_CONFIDENCE = Number(low=0.5, high=0.9999)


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
        fit_counts(name, records.counts[name], confidence)
        if records.counts
        else fit_lives(name, Lives.of(records.lives[name]), shape, confidence)
        for name in names
    )
    result = Fit(
        confidence=confidence, components=fits, warnings=records.notes, unread=records.unread
    )
    if len(fits) > 1:
        return result
    methods = ("mle", "regression", "weibayes", "constant")
    return replace(result, **{method: getattr(fits[0], method) for method in methods})
