"""What a sweep's tables, notes and plots all read from its rows."""

from dormant.report import words
from dormant.studies.sweep.answers import Figures
from dormant.studies.sweep.study import Sweep, SweepRow


def models_of(result: Sweep) -> list[str]:
    return list(dict.fromkeys(row.model for row in result.rows))


def drawable(result: Sweep) -> dict[str, list[SweepRow]]:
    """The answered rows of each model that has a searched test."""
    by_model: dict[str, list[SweepRow]] = {}
    for row in result.rows:
        if row.outline and row.outline.searched:
            by_model.setdefault(row.model, []).append(row)
    return by_model


def has_floods(result: Sweep) -> bool:
    return any(row.best and row.best.yearly is not None for row in result.rows)


def settings_text(row: SweepRow, but: str = "") -> list[str]:
    """The row's varied values, as ``key = value``."""
    return [f"{key} = {text}" for key, text in row.settings.items() if key != but]


def plan_text(row: SweepRow, figures: Figures) -> str:
    assert row.outline
    steps = (f"{name} {words.duration(figures.plan[name])}" for name in row.outline.searched)
    return ", ".join(steps) or "as today"


def yearly_costs(row: SweepRow, figures: Figures) -> tuple[float, float, float | None]:
    """A year's tests; a year's total; and the share by which that differs from today's plan."""
    assert row.outline and row.current
    cost, today, life = figures.cost, row.current.cost.total, row.outline.service_life
    return cost.tests / life, cost.total / life, cost.total / today - 1 if today else None
