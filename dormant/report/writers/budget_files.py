"""The files that a budget leaves in a folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from dormant.formats.files import write_file
from dormant.formats.journal import Journal
from dormant.report.blocks import Block, Column, Table
from dormant.report.views.planning.budget import describe, record, status
from dormant.report.views.portfolio.cells import money_in
from dormant.report.writers.folder import models_table, page_of, table_of, write_tables
from dormant.report.writers.plan_columns import change_columns, labelled, plan_columns, yes_no
from dormant.studies.budget.study import YEARS_SHOWN, Budget, BudgetRow
from dormant.version import __version__

PLOT = "budget-risk.png"


def write_folder(result: Budget, out: Path, head: Mapping[str, Any]) -> None:
    """Write the tables and the plot. `head` opens the JSON object."""
    from dormant.report.plots.budget import plot_budget
    from dormant.report.plots.figures import TODAY, render

    blocks = [*describe(result), *(f"Warning: {text}" for text in result.warnings)]
    figures, models = _figures_table(result), models_table(result.rows)
    sheets: dict[str, Sequence[Block]] = {
        "Budget": blocks,
        "All figures": [figures],
        "Other budgets": [_curve_table(result)],
        "Record": [models, record(result)],
    }
    page, data = page_of([*blocks, models], [PLOT]), {**head, **result.to_dict()}
    write_tables(Journal(out, "budget"), sheets, figures, page, data)
    figure = plot_budget(result).figure
    figure.supxlabel(record(result), x=0.01, ha="left", size="x-small", color=TODAY)
    write_file(out / PLOT, render(figure))


def _figures_table(result: Budget) -> Table:
    floods = any(row.chosen and row.chosen.floods_not_passed is not None for row in result.rows)
    return table_of([_line(result, row, floods) for row in result.rows])


def _line(result: Budget, row: BudgetRow, floods: bool) -> dict[str, Any]:
    line: dict[str, Any] = {"model": row.model, "limits_met": status(row)}
    if row.chosen and row.current and row.packed:
        model, years = row.packed.open(), [*row.chosen.spending_by_year, *[0.0] * YEARS_SHOWN]
        own = plan_columns(model, row.chosen, (), floods, False)
        line |= labelled("chosen", own | change_columns(row.chosen, row.current))
        line |= labelled("today", plan_columns(model, row.current, (), floods, False))
        line |= {f"spending_year_{at + 1}": years[at] for at in range(YEARS_SHOWN)}
    return line | {
        "total": result.total,
        "total_is_enough": yes_no(result.feasible),
        "currency": result.currency,
        "error": row.error,
        "file": row.file,
        "model_hash": row.model_hash,
        "version": __version__,
        "seed": str(result.seed),
    }


def _curve_table(result: Budget) -> Table:
    headers = ("Test spending a year", "Expected cost of failure a year", "Total a year")
    columns = [Column(header, money_in([result.currency]), right=True) for header in headers]
    rows = [(point.spending, point.failure, point.cost) for point in result.curve]
    return Table(columns, rows, "The best choice of plans at other budgets")
