"""One search of a sweep, as it travels to a worker and back, and as the journal keeps it.

Nothing that comes back refers to its model, so a portfolio never holds all its models at once.
"""

import hashlib
import pickle
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from dormant.costs.assessment import Assessment, Cost
from dormant.costs.terms import Terms
from dormant.model.checks.cautions import listed
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.plan import Floats, Plan
from dormant.model.result import IF_SET, jsonable
from dormant.studies.optimize.study import Optimum, optimize_each
from dormant.studies.optimize.workers import Progress
from dormant.version import __version__

_FRONT_POINTS = 100


@dataclass(frozen=True, kw_only=True)
class Figures:
    """An assessment without its model. Only a calendar plan has `proven`."""

    plan: Plan
    average: float
    worst_year: float
    peak: float
    yearly: float | None = field(default=None, metadata=IF_SET)
    cost: Cost
    feasible: bool
    exceeded: tuple[str, ...]
    proven: bool | None = field(default=None, metadata=IF_SET)


@dataclass(frozen=True)
class Question:
    """`terms` are distinct and sorted, so that the order of the classes changes no answer."""

    model_hash: str
    terms: tuple[Terms, ...]
    methods: tuple[str, ...]
    seed: int

    @property
    def key(self) -> str:
        """A name for all on which the answer depends."""
        return hashlib.sha256(repr((__version__, self)).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Answer:
    """For each of the terms, the fields of its row. `front` has rows of (spending, average)."""

    rows: Sequence[dict[str, Any]] = ()
    front: Floats | None = None
    warnings: tuple[str, ...] = ()
    error: str | None = None


def packed(model: Model) -> bytes:
    """Small, and sent with each task: Dask would keep a larger object on one mortal worker."""
    return zlib.compress(pickle.dumps(model))


def answer(
    question: Question, model: bytes, jobs: int | None = 1, progress: Progress | None = None
) -> tuple[Question, dict[str, Any]]:
    """The question with its answer as plain data. What goes wrong is an answer too."""
    try:
        opened = pickle.loads(zlib.decompress(model))
        optima = optimize_each(
            opened, question.terms, question.methods, question.seed, jobs, progress
        )
    except InputError as error:
        return question, {"error": str(error)}
    except (ArithmeticError, LookupError, MemoryError, RecursionError, ValueError) as error:
        return question, {"error": f"the search failed ({error!r}). Simplify the model."}
    warnings = _warnings(optima)
    data = {"rows": list(map(_row, optima)), "front": _front(optima[0]), "warnings": warnings}
    return question, jsonable(data)


def read_answer(question: Question, data: Any) -> Answer | None:
    """The answer that plain data holds; None if it is missing or damaged."""
    try:
        if "error" in data:
            return Answer(error=data["error"])
        rows = [_read_row(row) for row, _ in zip(data["rows"], question.terms, strict=True)]
        return Answer(rows, np.array(data["front"], dtype=float), tuple(data["warnings"]))
    except (KeyError, TypeError, ValueError):
        return None


def _row(optimum: Optimum) -> dict[str, Any]:
    return {
        "current": _figures(optimum.current),
        "best": _figures(optimum.best),
        "calendar": _figures(optimum.calendar) | {"proven": optimum.calendar.proven},
        "decided_by": optimum.decided_by,
        "binding": optimum.binding,
        "range_ends": optimum.range_ends,
        "obstacles": optimum.obstacles,
    }


def _warnings(optima: Sequence[Optimum]) -> list[str]:
    """One warning serves for all the classes that reach the end of a range."""
    found = [text for optimum in optima if not optimum.range_ends for text in optimum.warnings]
    if ends := {name: None for o in optima if o.best.feasible for name in o.range_ends}:
        found.append(
            f"An optimum is at the end of the range for {listed(list(ends))}. A wider range may "
            "cost less, if you can allow it."
        )
    return found


def _figures(plan: Assessment) -> dict[str, Any]:
    return {f.name: getattr(plan, f.name) for f in fields(Figures) if f.name != "proven"}


def _read_row(row: dict[str, Any]) -> dict[str, Any]:
    def figures(data: dict[str, Any]) -> Figures:
        typed: dict[str, Any] = {"cost": Cost(**data["cost"]), "exceeded": tuple(data["exceeded"])}
        return Figures(**data | typed)

    return {
        **{key: figures(row[key]) for key in ("current", "best", "calendar")},
        **{key: tuple(row[key]) for key in ("binding", "obstacles")},
        "decided_by": row["decided_by"],
        "range_ends": dict(row["range_ends"]),
    }


def _front(optimum: Optimum) -> Floats:
    """Enough of the front to draw it: the safest plan within each of some budgets."""
    spending, average = optimum.front.spending, optimum.front.average
    rows = np.arange(len(spending))
    if len(rows) > _FRONT_POINTS:
        budgets = np.geomspace(spending[1], spending[-1], _FRONT_POINTS - 1)
        rows = np.unique([0, *(np.searchsorted(spending, budgets, side="right") - 1)])
    return np.column_stack([spending[rows], average[rows]])
