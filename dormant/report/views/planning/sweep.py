"""Recommendation tables: a plan for each model and class, and what each row means."""

from collections.abc import Iterator

from dormant.model.checks.cautions import listed
from dormant.report.blocks import Block, Heading
from dormant.report.views.portfolio import cells, sweep_notes
from dormant.report.views.portfolio.sweep_rows import model_of, models_of, settings_text
from dormant.report.views.portfolio.sweep_tables import classes_table, plan_tables
from dormant.studies.sweep.study import Sweep


def describe(result: Sweep) -> list[Block]:
    models, rows = models_of(result), result.rows
    title = models[0] if len(models) == 1 else f"Portfolio of {len(models):,} models"
    errors = ((", ".join([r.model, *settings_text(r)]), r.error) for r in rows if r.error)
    return [
        Heading(title),
        sweep_notes.lead(result),
        *sweep_notes.more_risk(result),
        *plan_tables(result),
        cells.money_note(any(model_of(row).objective.discount for row in rows if row.outline)),
        *cells.rules_note(((r.model, r.advised) for r in rows if r.advised), len(models) > 1),
        *sweep_notes.other_intervals(result),
        *(f"Not swept: {cells.first_fault(label, error)}" for label, error in errors),
        *_varied(result),
        *sweep_notes.unmet_limits(result),
        classes_table(result),
        *sweep_notes.terms_notes(result),
        cells.source_of_classes(result.classes_from),
        sweep_notes.record(result),
    ]


def _varied(result: Sweep) -> Iterator[Block]:
    keys = next((list(row.settings) for row in result.rows if row.settings), [])
    if result.changes:
        yield sweep_notes.changes_table(result)
    if idle := [key for key in keys if all(change.key != key for change in result.changes)]:
        yield f"No plan changes with {listed(idle)}, over the values tried."
