"""For each class of dam, and for each dam, how often should each test be run?"""

import logging
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from dormant.costs.classes import ConsequenceClass, classes_of
from dormant.costs.function import CostFunction
from dormant.costs.terms import Terms
from dormant.formats.folders import identity
from dormant.formats.journal import Journal
from dormant.formats.load import load
from dormant.formats.records.class_table import ClassTable
from dormant.model.checks.cautions import listed
from dormant.model.errors import InputError
from dormant.model.plan import Floats
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.studies.optimize.workers import Progress
from dormant.studies.sweep.answers import Answer, Figures, Question, answer, read_answer
from dormant.studies.sweep.cases import Brief, Case, Outline, cases_of
from dormant.studies.sweep.parallel import in_parallel, process_count
from dormant.studies.sweep.portfolio import Models, Vary, listed_values, members, plain_value

_STEPS = 1000  # of progress, for each search


@dataclass(frozen=True, kw_only=True)
class SweepRow:
    """One model, in one class. Python spells the key ``class`` as ``class_``.

    The plans, and what decides, are as `optimize` gives them. A row with an `error` has none.
    `model_hash` is that of the model before any value is `varied`.
    """

    model: str
    file: str | None
    model_hash: str | None = None
    varied: dict[str, Any] | None = field(default=None, metadata=IF_SET)
    class_: str | None = None
    failure_cost: float | None = None
    max_average: float | None = None
    current: Figures | None = None
    best: Figures | None = None
    calendar: Figures | None = None
    decided_by: str | None = None
    binding: tuple[str, ...] = ()
    range_ends: dict[str, str] = field(default_factory=dict)
    obstacles: tuple[str, ...] = ()
    error: str | None = field(default=None, metadata=IF_SET)
    settings: dict[str, str] = field(metadata=NOT_IN_JSON, repr=False)
    terms: Terms | None = field(default=None, metadata=NOT_IN_JSON, repr=False)
    outline: Outline | None = field(default=None, metadata=NOT_IN_JSON, repr=False)
    front: Floats | None = field(default=None, metadata=NOT_IN_JSON, repr=False, compare=False)


@dataclass(frozen=True)
class Change:
    """Two neighbouring values of `key` between which the calendar plan changes.

    `before` and `after` are the places of their rows, counted from 0.
    """

    key: str
    before: int
    after: int


@dataclass(frozen=True, kw_only=True)
class Sweep(Result):
    """`classes_from` is the file of the classes, "given", or "assumed" for the defaults."""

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
    """The cheapest plans for each model in each consequence class.

    `models` are models, files or folders. `classes` is a file, or rows with the keys class,
    failure_cost and max_average. `vary` gives values to try for keys such as "tests.stoplog.cost".
    Finished rows are kept under the folder `resume`, and are not searched for again.

    A bad model gets a row with an `error`. Raises `InputError` only if no row has an answer.
    """
    is_file = isinstance(classes, str | os.PathLike)
    brief = Brief(
        classes=classes_of(classes),
        limits=limits,
        own_class=own_class,
        vary=listed_values(vary),
        top=top,
        service_life=service_life,
        methods=(methods,) if isinstance(methods, str) else tuple(methods or ()),
        seed=seed,
    )
    cases = cases_of(members(models, {identity(str(classes))} if is_file else ()), brief)
    journal = Journal(None if resume is None else Path(resume))
    answers = _answers(cases, journal, jobs, scheduler, progress or (lambda done, total: None))
    rows = tuple(row for case in cases for row in _rows(case, answers))
    if all(row.error for row in rows):
        raise InputError(*(str(row.error) for row in rows))
    return Sweep(
        rows=rows,
        changes=tuple(_changes(rows, list(brief.vary), own_class)),
        classes=tuple(brief.classes),
        classes_from="assumed" if classes is None else str(classes) if is_file else "given",
        limits=limits,
        seed=brief.seed,
        warnings=_warnings(cases, answers),
    )


def _answers(
    cases: Sequence[Case],
    journal: Journal,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress,
) -> dict[Question, Answer]:
    """The answers that the journal has, and then the others, each kept as soon as it is found."""
    asked = {case.question: case.packed for case in cases if case.question}
    answers = {q: kept for q in asked if (kept := read_answer(q, journal.read(q.key)))}
    pending = [(question, model) for question, model in asked.items() if question not in answers]
    if answers:
        note = "Resuming: %d of %d searches are done already."
        logging.getLogger("dormant").info(note, len(answers), len(asked))
    if pending:
        journal.open()

    def advance(done: int = 0, total: int = 1) -> None:
        progress(len(answers) * _STEPS + done * _STEPS // total, len(asked) * _STEPS)

    advance()
    found: Iterator[tuple[Question, dict[str, Any]]]
    if process_count(jobs, len(pending)) == 1 and scheduler is None:
        found = (answer(question, model, jobs, advance) for question, model in pending)
    else:
        if scheduler is None:
            CostFunction(load("example:valves"))([1])  # compile once, and not in every worker
        found = in_parallel(answer, pending, jobs, scheduler)
    for question, data in found:
        if "error" not in data:
            journal.write(question.key, data)
        fresh = read_answer(question, data)
        assert fresh
        answers[question] = fresh
        advance()
    return answers


def _rows(case: Case, answers: Mapping[Question, Answer]) -> Iterator[SweepRow]:
    shared: dict[str, Any] = {
        "model": case.title,
        "file": case.file,
        "varied": {setting.key: plain_value(setting) for setting in case.settings} or None,
        "settings": {setting.key: setting.text for setting in case.settings},
    }
    if not case.question or answers[case.question].error:
        yield SweepRow(
            **shared, error=answers[case.question].error if case.question else case.error
        )
        return
    found = answers[case.question]
    for name, terms in case.terms.items():
        yield SweepRow(
            **shared,
            **found.rows[case.question.terms.index(terms)],
            model_hash=case.model_hash,
            class_=name,
            failure_cost=terms.failure_cost,
            max_average=terms.max_average,
            terms=terms,
            outline=case.outline,
            front=found.front,
        )


def _changes(rows: Sequence[SweepRow], keys: Sequence[str], own_class: bool) -> Iterator[Change]:
    """Along each key, with all else held, where the searched intervals or the verdict differ."""

    def advice(row: SweepRow) -> object:
        assert row.calendar and row.outline
        return row.calendar.feasible, [row.calendar.plan[name] for name in row.outline.searched]

    for key in keys:
        lines = defaultdict(list)
        for at, row in enumerate(rows):
            held = tuple(text for other, text in row.settings.items() if other != key)
            if not row.error:
                lines[row.model, own_class or row.class_, held].append(at)
        for before, after in (pair for line in lines.values() for pair in pairwise(line)):
            if advice(rows[before]) != advice(rows[after]):
                yield Change(key, before, after)


def _warnings(cases: Sequence[Case], answers: Mapping[Question, Answer]) -> tuple[str, ...]:
    """Each warning once; in a portfolio, with the models that it concerns."""
    concerned: dict[str, dict[str, None]] = defaultdict(dict)
    for case in cases:
        for text in (*case.warnings, *(answers[case.question].warnings if case.question else ())):
            concerned[text][case.title] = None
    if len({case.member for case in cases}) == 1:
        return tuple(concerned)
    return tuple(f"{listed(list(titles), 3)}: {text}" for text, titles in concerned.items())
