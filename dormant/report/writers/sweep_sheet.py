"""All of a sweep's figures, unrounded, as one table for a spreadsheet."""

from collections.abc import Sequence
from typing import Any

from dormant.report import words
from dormant.report.blocks import Table
from dormant.report.views.portfolio import cells
from dormant.report.views.portfolio.sweep_notes import what_would_reach
from dormant.report.views.portfolio.sweep_rows import has_floods, model_of
from dormant.report.writers.folder import table_of
from dormant.report.writers.plan_columns import (
    change_columns,
    labelled,
    plan_columns,
    test_names,
    yes_no,
)
from dormant.studies.portfolio.figures import PlanFigures
from dormant.studies.sweep.study import Sweep, SweepRow
from dormant.version import __version__

_OFFERED = ("same_risk", "within_budget", "larger_budget")
_FIRST_MONEY = ("meets_limits", "tests_a_year", "cost_a_year", "change_from_today")
_FIRST_RISKS = ("average", "worst_year", "peak", "floods_not_passed", "proven")


def figures_table(result: Sweep) -> Table:
    """Every figure of a row on one line.

    The columns of release 0.1.0 keep their places, so the advice and the other new ones follow.
    """
    outlines = [row.outline for row in result.rows if row.outline]
    tests = test_names(outline.searched for outline in outlines)
    extras = has_floods(result), any(outline.is_dated for outline in outlines)
    return table_of([_line(result, row, tests, extras) for row in result.rows])


def _line(
    result: Sweep, row: SweepRow, tests: Sequence[str], extras: tuple[bool, bool]
) -> dict[str, Any]:
    line: dict[str, Any] = {"model": row.model, "class": row.class_}
    for key, value in (row.varied or {}).items():
        is_plain = type(value) in (int, float) and row.settings[key][-1].isdigit()
        line[f"vary_{key}"] = value if is_plain else row.settings[key]
    line |= {"failure_cost": row.failure_cost, "max_average": row.max_average}
    line["decided_by"] = row.decided_by
    later = _advice(row, tests, extras)
    first = ("plan", *(f"{name}_years" for name in tests), *_FIRST_MONEY, *_FIRST_RISKS)
    for label, plan in (("calendar", row.calendar), ("best", row.best), ("today", row.current)):
        if plan and row.current:
            own = plan_columns(model_of(row), plan, tests, *extras)
            if not model_of(row).start:
                own["plan"] = _intervals(row, plan)
            own |= {} if label == "today" else change_columns(plan, row.current)
            own |= {"proven": yes_no(plan.proven)} if label == "calendar" else {}
            line |= labelled(label, {key: own.pop(key) for key in first if key in own})
            later |= labelled(label, own)
    return line | {
        "currency": row.outline and row.outline.currency,
        "range_ends": "; ".join(f"{name}: {end}" for name, end in row.range_ends.items()),
        "obstacles": "; ".join(row.obstacles),
        "error": row.error,
        "file": row.file,
        "class_figures": result.classes_from,
        "model_hash": row.model_hash,
        "version": __version__,
        "seed": str(result.seed),
        **later,
    }


def _intervals(row: SweepRow, plan: PlanFigures) -> str:
    """In the form of release 0.1.0, which a program may read."""
    steps = (f"{name} {words.duration(plan.plan[name])}" for name in model_of(row).searched)
    return ", ".join(steps) or "as today"


def _advice(row: SweepRow, tests: Sequence[str], extras: tuple[bool, bool]) -> dict[str, Any]:
    if not row.current:
        return {}
    model, plan = model_of(row), row.advised or row.current
    own = plan_columns(model, plan, tests, *extras) | change_columns(plan, row.current)
    line = {"verdict": row.verdict, "riskier_than_today": yes_no(row.riskier)}
    line |= labelled("advised", own if row.advised else dict.fromkeys(own))
    line["what_would_reach_the_limit"] = what_would_reach(row) if row.is_unmet else None
    for name in _OFFERED:
        offered = getattr(row, name)
        line[f"{name}_plan"] = offered and cells.plan_cell(model, offered)
        line[f"{name}_spending"] = offered and offered.spending
        line[f"{name}_risk"] = offered and offered.risk
    return line
