"""What a sweep's tables, notes and plots all read from its rows."""

from dormant.model.model import Model
from dormant.studies.sweep.study import Sweep, SweepRow


def models_of(result: Sweep) -> list[str]:
    return list(dict.fromkeys(row.model for row in result.rows))


def model_of(row: SweepRow) -> Model:
    assert row.outline
    return row.outline.packed.open()


def is_one_model(result: Sweep) -> bool:
    """Whether the rows differ only in their class."""
    return len({(row.model, *row.settings.values()) for row in result.rows}) == 1


def drawable(result: Sweep) -> dict[str, list[SweepRow]]:
    """The answered rows of each model that has a searched test."""
    by_model: dict[str, list[SweepRow]] = {}
    for row in result.rows:
        if row.outline and row.outline.searched:
            by_model.setdefault(row.model, []).append(row)
    return by_model


def has_floods(result: Sweep) -> bool:
    return any(row.current and row.current.floods_not_passed is not None for row in result.rows)


def settings_text(row: SweepRow, but: str = "") -> list[str]:
    """The row's varied values, as ``key = value``."""
    return [f"{key} = {text}" for key, text in row.settings.items() if key != but]


def limit_met(row: SweepRow) -> str:
    """Whether the advised plan meets the row's limits, in a cell."""
    if not row.advised:
        return "NO: no plan keeps the rules"
    reasons = {"out_of_reach": "NO: out of reach", "interleaving": "NO: needs interleaving"}
    return "NO: not on this budget" if row.larger_budget else reasons.get(str(row.verdict), "yes")
