"""One model's search for all its classes, as plain data for the journal, and read back."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dormant.costs.assessment import Assessment, Cost
from dormant.model.checks.cautions import listed
from dormant.model.planning.plan import Floats
from dormant.model.result import jsonable
from dormant.studies.optimize.calendar_search import with_proof
from dormant.studies.optimize.study import Optimum, optimize_each
from dormant.studies.portfolio.figures import FigureWriter, read_figures
from dormant.studies.portfolio.searches import Assignment, Question
from dormant.studies.remedy import Remedy
from dormant.studies.sweep.advice import Adviser

_FRONT_POINTS = 100
_OPTIMA = ("current", "calendar", "best")
_PLANS = (*_OPTIMA, "advised", "same_risk", "within_budget", "larger_budget")
_REASONS = ("decided_by", "binding", "range_ends", "obstacles")


@dataclass(frozen=True)
class Answer:
    """For each of the terms, the fields of its row.

    `front` has rows of the spending over the whole life, not discounted, and the average.
    """

    rows: Sequence[dict[str, Any]]
    front: Floats
    warnings: tuple[str, ...]


def answer(task: Assignment) -> dict[str, Any]:
    """Search for the optimum of each class, unless it is stored, and add the advice."""
    model, question = task.packed.open(), task.question
    adviser, found = Adviser(model, question.seed), None
    with suppress(AttributeError, LookupError, TypeError, ValueError):
        found = _restored(task.kept, question, adviser)
    if not found:
        settings = (question.methods, question.seed, task.jobs, task.progress)
        optima = optimize_each(model, question.terms, *settings)
        rows = [{key: getattr(each, key) for key in (*_OPTIMA, *_REASONS)} for each in optima]
        found = {"rows": rows, "front": _front(optima[0]), "warnings": _warnings(optima)}
    figures = FigureWriter(model)
    for row in found["rows"]:
        row |= vars(adviser.advise(*(row[key] for key in _OPTIMA)))
        row |= {key: row[key] and figures(row[key]) for key in _PLANS}
    return jsonable(found)


def read_answer(question: Question, data: Any) -> Answer:
    rows = [_read_row(row) for row, _ in zip(data["rows"], question.terms, strict=True)]
    return Answer(rows, np.array(data["front"], dtype=float), tuple(data["warnings"]))


def _read_row(row: dict[str, Any]) -> dict[str, Any]:
    remedies = {k: x | {"components": tuple(x["components"])} for k, x in row["remedies"].items()}
    return {
        **{key: row[key] and read_figures(row[key]) for key in _PLANS},
        **{key: tuple(row[key]) for key in ("binding", "obstacles")},
        **{key: row[key] for key in ("decided_by", "verdict")},
        "range_ends": dict(row["range_ends"]),
        "remedies": {plan: Remedy(**each) for plan, each in remedies.items()},
    }


def _restored(kept: Any, question: Question, adviser: Adviser) -> dict[str, Any] | None:
    """What release 0.1.0 stored. Its figures stand, and those that it lacked are added."""
    if any("verdict" in row for row in kept["rows"]):
        return None
    rows = []
    for row, terms in zip(kept["rows"], question.terms, strict=True):
        plans: dict[str, Assessment] = {}
        for key in _OPTIMA:
            old = row[key]
            plans[key] = replace(
                adviser.search.cost.assess(old["plan"], terms),
                **{name: old[name] for name in ("average", "worst_year", "peak", "yearly")},
                cost=Cost(**old["cost"]),
                feasible=old["feasible"],
                exceeded=tuple(old["exceeded"]),
            )
        plans["calendar"] = with_proof(plans["calendar"], row["calendar"]["proven"])
        rows.append(plans | {key: row[key] for key in _REASONS})
    return {"rows": rows, "front": kept["front"], "warnings": kept["warnings"]}


def _warnings(optima: Sequence[Optimum]) -> list[str]:
    """One warning serves for all the classes that reach the end of a range."""
    found = [text for optimum in optima if not optimum.range_ends for text in optimum.warnings]
    if ends := {name: None for o in optima if o.best.feasible for name in o.range_ends}:
        found.append(
            f"An optimum is at the end of the range for {listed(list(ends))}. A wider range may "
            "cost less, if you can allow it."
        )
    return found


def _front(optimum: Optimum) -> Floats:
    """Enough of the front to draw it: the safest plan within each of some budgets."""
    spending, average = optimum.front.spending, optimum.front.average
    rows = np.arange(len(spending))
    if len(rows) > _FRONT_POINTS:
        budgets = np.geomspace(spending[1], spending[-1], _FRONT_POINTS - 1)
        rows = np.unique([0, *(np.searchsorted(spending, budgets, side="right") - 1)])
    return np.column_stack([spending[rows], average[rows]])
