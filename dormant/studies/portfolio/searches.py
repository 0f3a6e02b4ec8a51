"""A search for each of many models: read from the journal, or else run and kept there."""

import hashlib
import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from dormant.costs.function import CostFunction
from dormant.costs.terms import Terms
from dormant.formats.journal import Journal
from dormant.formats.portfolio import PackedModel
from dormant.model.checks.cautions import listed
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.studies.optimize.calendar_search import CalendarSearch
from dormant.studies.optimize.workers import Progress
from dormant.studies.portfolio.parallel import in_parallel, process_count
from dormant.version import __version__

_STEPS = 1000  # of progress, for each search
_STILL_RIGHT = ("0.1.0",)  # releases whose stored searches may be used again
_DAMAGED = (AttributeError, LookupError, TypeError, ValueError)

Reply = TypeVar("Reply")


@dataclass(frozen=True)
class Question:
    """All on which a search's answer depends. Stored answers are named by this class's text."""

    model_hash: str
    terms: tuple[Terms, ...]
    methods: tuple[str, ...]
    seed: int

    def key(self, version: str) -> str:
        return hashlib.sha256(repr((version, self)).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Assignment:
    """What a worker is sent. `kept` is what the journal has, if that is not a whole answer."""

    question: Question
    packed: PackedModel
    kept: Any = None
    jobs: int | None = 1
    progress: Progress | None = None


def run_searches(
    search: Callable[[Assignment], Any],
    read: Callable[[Question, Any], Reply],
    asked: Mapping[Question, PackedModel],
    journal: Journal,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress | None,
) -> dict[Question, Reply | str]:
    """Each question's answer, or the text of its error.

    `search` gives plain data, which `read` turns into an answer. `read` raises if it cannot.
    """
    answers: dict[Question, Reply | str] = {}
    pending, stored = [], 0
    for question, packed in asked.items():
        keys = map(question.key, dict.fromkeys((__version__, *_STILL_RIGHT)))
        kept = next(filter(None, map(journal.read, keys)), None)
        stored += kept is not None
        try:
            answers[question] = read(question, kept)
        except _DAMAGED:
            pending.append((question, packed, kept))
    if stored:
        note = "Resuming: %d of %d searches are done already."
        logging.getLogger("dormant").info(note, stored, len(asked))
    if pending:
        journal.open()

    def advance(done: int = 0, total: int = 1) -> None:
        if progress:
            progress(len(answers) * _STEPS + done * _STEPS // total, len(asked) * _STEPS)

    advance()
    found: Iterator[tuple[Question, Any]]
    if process_count(jobs, len(pending)) == 1 and scheduler is None:
        found = (_attempt(search, Assignment(*each, jobs, advance)) for each in pending)
    else:
        if pending and scheduler is None:
            _attempt(_compile, Assignment(*pending[0]))
        pieces = [(search, Assignment(*each)) for each in pending]
        found = in_parallel(_attempt, pieces, jobs, scheduler)
    for question, data in found:
        if not isinstance(data, str):
            journal.write(question.key(__version__), data)
        answers[question] = data if isinstance(data, str) else read(question, data)
        advance()
    return answers


def calendar_search(model: Model, seed: int) -> CalendarSearch:
    """For questions that bring their own terms: the model's class may be from the user's table."""
    if model.objective.class_:
        model = replace(model, objective=replace(model.objective, class_=None))
    return CalendarSearch(model, seed)


def merged_warnings(warnings: Iterable[tuple[str, str]], several: bool) -> tuple[str, ...]:
    """From pairs of a model's title and a warning: each warning once, with whom it concerns."""
    concerned: dict[str, dict[str, None]] = defaultdict(dict)
    for title, text in warnings:
        concerned[text][title] = None
    if not several:
        return tuple(concerned)
    return tuple(f"{listed(list(titles), 3)}: {text}" for text, titles in concerned.items())


def _compile(task: Assignment) -> None:
    """Once here, and not in every worker. A portfolio's models mostly need the same code."""
    CostFunction(task.packed.open(), task.question.terms[0]).assess()


def _attempt(search: Callable[[Assignment], Any], task: Assignment) -> tuple[Question, Any]:
    """What goes wrong with one model is its answer, and stops no other."""
    try:
        return task.question, search(task)
    except InputError as error:
        return task.question, str(error)
    except (ArithmeticError, LookupError, MemoryError, RecursionError, ValueError) as error:
        return task.question, f"the search failed ({error!r}). Simplify the model."
