"""For each class of dam, and for each dam, how often should each test be run?"""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from dormant.costs.classes import ConsequenceClass, classes_of
from dormant.costs.terms import Terms
from dormant.formats.journal import Journal
from dormant.formats.portfolio import Models, read_portfolio
from dormant.formats.records.class_table import ClassTable
from dormant.model.errors import InputError
from dormant.model.planning.plan import Floats
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.studies.optimize.workers import Progress
from dormant.studies.portfolio.figures import PlanFigures
from dormant.studies.portfolio.searches import Question, merged_warnings, run_searches
from dormant.studies.remedy import Remedy
from dormant.studies.sweep.answers import Answer, answer, read_answer
from dormant.studies.sweep.cases import Brief, Case, Outline, cases_of
from dormant.studies.sweep.variants import Vary, listed_values, plain_value


@dataclass(frozen=True, kw_only=True)
class SweepRow:
    """One model, in one class. Python spells the key ``class`` as ``class_``.

    Each plan has the attributes of an `Assessment`, and is judged by the class's terms.

    Attributes
    ----------
    model, file, model_hash : str
        The model's name, where it was read, and its hash before any value is `varied`.
    failure_cost, max_average : float
        The figures in force.
    verdict : str
        "met"; "met_off_calendar", by a plan that has other intervals than the calendar's;
        "interleaving", if the limits are met only while odd intervals keep tests apart; or
        "out_of_reach".
    advised : PlanFigures or None
        The plan to adopt. Under the last two verdicts it is the calendar plan that cost alone
        chooses within the `required` rules, and None if no plan keeps those.
    riskier : bool
        Whether the advised plan has more risk than today's.
    same_risk : PlanFigures or None
        Then, the calendar plan that spends least with no more risk than today's.
    within_budget : PlanFigures or None
        If the advised plan spends more than the model allows, the cheapest that does not.
    larger_budget : PlanFigures or None
        If only the model's budget keeps a limit out of reach, the cheapest plan that meets it.
    remedies : dict
        For an unmet limit, the `Remedy` that would bring a plan within it, under that plan's
        name here: "advised", "within_budget" or "calendar". The fewest components come first.
    current, best, calendar, decided_by, binding, range_ends, obstacles
        As `optimize` gives them: where a limit is unmet, `best` and `calendar` are no advice.
    error : str or None
        Why the row has no plans.
    """

    model: str
    file: str | None
    model_hash: str | None = None
    varied: dict[str, Any] | None = field(default=None, metadata=IF_SET)
    class_: str | None = None
    failure_cost: float | None = None
    max_average: float | None = None
    verdict: str | None = None
    advised: PlanFigures | None = None
    riskier: bool = False
    same_risk: PlanFigures | None = None
    within_budget: PlanFigures | None = None
    larger_budget: PlanFigures | None = None
    remedies: dict[str, Remedy] = field(default_factory=dict)
    current: PlanFigures | None = None
    best: PlanFigures | None = None
    calendar: PlanFigures | None = None
    decided_by: str | None = None
    binding: tuple[str, ...] = ()
    range_ends: dict[str, str] = field(default_factory=dict)
    obstacles: tuple[str, ...] = ()
    error: str | None = field(default=None, metadata=IF_SET)
    settings: dict[str, str] = field(metadata=NOT_IN_JSON, repr=False)
    terms: Terms | None = field(default=None, metadata=NOT_IN_JSON, repr=False)
    outline: Outline | None = field(default=None, metadata=NOT_IN_JSON, repr=False)
    front: Floats | None = field(default=None, metadata=NOT_IN_JSON, repr=False, compare=False)

    @property
    def is_unmet(self) -> bool:
        """Whether no plan that a crew could follow meets the limits."""
        return self.verdict in ("interleaving", "out_of_reach")


@dataclass(frozen=True)
class Change:
    """Two neighbouring values of `key` between which the advice changes.

    `before` and `after` are the places of their rows, counted from 0.
    """

    key: str
    before: int
    after: int


@dataclass(frozen=True, kw_only=True)
class Sweep(Result):
    """A plan for each model in each consequence class.

    Attributes
    ----------
    rows : tuple of SweepRow
        One for each model, varied value and class. A row's `advised` is the plan to adopt, and
        its `verdict` says whether that meets the limits. Times are in years.
    changes : tuple of Change
        The neighbouring varied values between which the advice changes.
    classes : tuple of ConsequenceClass
    classes_from : str
        The file of the classes; "given"; or "assumed", for the defaults.
    limits : bool
        Whether limits were in force.
    seed : int
    warnings : tuple of str

    Examples
    --------
    >>> row = dormant.sweep("example:valves", jobs=1).rows[2]
    >>> row.class_, row.verdict, row.advised.plan
    ('high', 'met', {'proof': 0.5})
    """

    rows: tuple[SweepRow, ...]
    changes: tuple[Change, ...]
    classes: tuple[ConsequenceClass, ...]
    classes_from: str
    limits: bool
    seed: int
    warnings: tuple[str, ...]


def sweep(
    models: Models,
    classes: ClassTable | None = None,
    *,
    limits: bool = True,
    own_class: bool = False,
    vary: Vary | None = None,
    top: str | None = None,
    service_life: float | str | None = None,
    methods: Iterable[str] | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    resume: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Find the plan for each model in each consequence class, as in Kalantarnia's figure 5-15.

    Parameters
    ----------
    models : Model, path or list of them
        Models, their files, or folders of files.
    classes : path, list or dict, optional
        A file, or rows with the keys class, failure_cost, max_average and max_yearly. By default,
        the Canadian Dam Association's five classes, with assumed figures.
    limits : bool
        False drops every limit, budgets too. The `required` rules stay.
    own_class : bool
        Run each model only in the class that its objective names.
    vary : dict, optional
        Values to try for keys such as "tests.stoplog.cost", in every combination.
    top, service_life : optional
        In place of each model's own.
    methods, seed : optional
        As for `optimize`.
    jobs : int, optional
        How many cores to use; all by default. The rows do not depend on it.
    scheduler : str, optional
        The address of a Dask cluster that is to do the searches.
    resume : path, optional
        A folder in which finished rows are kept, so that they are not searched for again.
    progress : callable, optional
        It is called with (done, total).

    Returns
    -------
    Sweep
        A bad model gets a row with an `error`.

    Raises
    ------
    InputError
        For a bad argument, or if no row has an answer.

    Examples
    --------
    >>> classes = {"low": {"failure_cost": 1e5}, "high": {"failure_cost": 1e8}}
    >>> result = sweep("example:valves", classes)
    >>> [row.advised.plan["proof"] for row in result.rows]
    [2.0, 0.5]
    """
    brief = Brief(
        classes=classes_of(classes),
        limits=limits,
        own_class=own_class,
        vary=listed_values(vary),
        methods=(methods,) if isinstance(methods, str) else tuple(methods or ()),
        seed=seed,
    )
    members = read_portfolio(models, top, service_life, skipped=classes)
    cases = [case for member in members for case in cases_of(member, brief)]
    asked = {c.question: c.outline.packed for c in cases if c.question and c.outline}
    journal = Journal(None if resume is None else Path(resume), "sweep")
    answers = run_searches(answer, read_answer, asked, journal, jobs, scheduler, progress)
    rows = tuple(row for case in cases for row in _rows(case, answers))
    if all(row.error for row in rows):
        raise InputError(*(str(row.error) for row in rows))
    is_file = isinstance(classes, str | os.PathLike)
    return Sweep(
        rows=rows,
        changes=tuple(_changes(rows, list(brief.vary), own_class)),
        classes=tuple(brief.classes),
        classes_from="assumed" if classes is None else str(classes) if is_file else "given",
        limits=limits,
        seed=brief.seed,
        warnings=merged_warnings(_warnings(cases, answers), several=len(members) > 1),
    )


def _rows(case: Case, answers: Mapping[Question, Answer | str]) -> Iterator[SweepRow]:
    member, found = case.member, answers[case.question] if case.question else case.error
    shared: dict[str, Any] = {
        "model": member.title,
        "file": member.file,
        "varied": {setting.key: plain_value(setting) for setting in case.settings} or None,
        "settings": {setting.key: setting.text for setting in case.settings},
    }
    if not isinstance(found, Answer):
        yield SweepRow(**shared, error=found)
        return
    assert case.question and member.packed
    for name, terms in case.terms.items():
        own = found.rows[case.question.terms.index(terms)]
        yield SweepRow(
            **shared,
            **own,
            riskier=bool(own["advised"] and own["advised"].is_riskier(own["current"])),
            model_hash=member.packed.model_hash,
            class_=name,
            failure_cost=terms.failure_cost,
            max_average=terms.max_average,
            terms=terms,
            outline=case.outline,
            front=found.front,
        )


def _changes(rows: Sequence[SweepRow], keys: Sequence[str], own_class: bool) -> Iterator[Change]:
    """Along each key, with all else held, where the searched tests or the verdict differ."""

    def advice(row: SweepRow) -> object:
        if not (row.advised and row.outline):
            return None
        plan, first = row.advised.plan, row.advised.first if row.outline.is_dated else {}
        return row.is_unmet, [(name, plan[name], first.get(name)) for name in row.outline.searched]

    for key in keys:
        lines = defaultdict(list)
        for at, row in enumerate(rows):
            held = tuple(text for other, text in row.settings.items() if other != key)
            if not row.error:
                lines[row.model, own_class or row.class_, held].append(at)
        for before, after in (pair for line in lines.values() for pair in pairwise(line)):
            if advice(rows[before]) != advice(rows[after]):
                yield Change(key, before, after)


def _warnings(
    cases: Sequence[Case], answers: Mapping[Question, Answer | str]
) -> Iterator[tuple[str, str]]:
    for case in cases:
        found = answers[case.question] if case.question else None
        for text in (*case.warnings, *(found.warnings if isinstance(found, Answer) else ())):
            yield case.member.title, text
