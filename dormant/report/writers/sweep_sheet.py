"""All of a sweep's figures, unrounded, as one table for a spreadsheet."""

from collections.abc import Sequence
from typing import Any

from dormant.report import words
from dormant.report.blocks import Column, Table
from dormant.report.views.planning.sweep_rows import has_floods, plan_text, yearly_costs
from dormant.studies.sweep.study import Sweep, SweepRow
from dormant.version import __version__

_MOST_TEST_COLUMNS = 30


def figures_table(result: Sweep) -> Table:
    """Every figure of a row on one line, for a spreadsheet. Times are in years."""
    tests = {name: None for row in result.rows if row.outline for name in row.outline.searched}
    shown = list(tests) if len(tests) <= _MOST_TEST_COLUMNS else []
    floods = has_floods(result)
    lines = [_line(result, row, shown, floods) for row in result.rows]
    headers = [*max(lines, key=len)]
    is_number = {key: any(type(line.get(key)) is float for line in lines) for key in headers}
    columns = [Column(key, lambda x: words.figure(x, 6), is_number[key]) for key in headers]
    return Table(columns, [[line.get(key) for key in headers] for line in lines])


def _line(result: Sweep, row: SweepRow, tests: Sequence[str], floods: bool) -> dict[str, Any]:
    line: dict[str, Any] = {"model": row.model, "class": row.class_}
    for key, value in (row.varied or {}).items():
        is_plain = type(value) in (int, float) and row.settings[key][-1].isdigit()
        line[f"vary_{key}"] = value if is_plain else row.settings[key]
    line |= {"failure_cost": row.failure_cost, "max_average": row.max_average}
    line["decided_by"] = row.decided_by
    for label, figures in (("calendar", row.calendar), ("best", row.best), ("today", row.current)):
        if figures and row.outline:
            spent, total, change = yearly_costs(row, figures)
            own = {
                "plan": plan_text(row, figures),
                **{f"{name}_years": figures.plan.get(name) for name in tests},
                "meets_limits": "yes" if figures.feasible else "no",
                "tests_a_year": spent,
                "cost_a_year": total,
                **({} if label == "today" else {"change_from_today": change}),
                "average": figures.average,
                "worst_year": figures.worst_year,
                "peak": figures.peak,
                **({"floods_not_passed": figures.yearly} if floods else {}),
                **({"proven": "yes" if figures.proven else "no"} if label == "calendar" else {}),
            }
            line |= {f"{label}_{key}": value for key, value in own.items()}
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
    }
