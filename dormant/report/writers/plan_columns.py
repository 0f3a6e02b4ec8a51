"""One plan's figures as columns of a spreadsheet. Times are in years, and money is a year's."""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from dormant.model.model import Model
from dormant.model.planning.rounds import round_times
from dormant.report.views.portfolio import cells
from dormant.studies.portfolio.figures import PlanFigures

_MOST_TEST_COLUMNS = 30


def test_names(searched: Iterable[Iterable[str]]) -> list[str]:
    """The tests that get columns of their own, from each model's searched tests."""
    names = list({name: None for own in searched for name in own})
    return names if len(names) <= _MOST_TEST_COLUMNS else []


def plan_columns(
    model: Model, plan: PlanFigures, tests: Sequence[str], floods: bool, dates: bool
) -> dict[str, Any]:
    """`floods` adds the floods not passed, and `dates` each test's next round."""
    years = {name: plan.plan.get(name) for name in tests}
    return {
        "plan": cells.plan_cell(model, plan),
        **{f"{name}_years": "never" if x == math.inf else x for name, x in years.items()},
        **{f"{name}_next": _next_round(model, plan, name) for name in tests if dates},
        "meets_limits": yes_no(plan.feasible),
        "exceeded": "; ".join(plan.exceeded),
        "spending": plan.spending,
        "tests_a_year": plan.cost.tests / model.discounted_life,
        "failure_a_year": plan.failure_a_year,
        "cost_a_year": plan.cost_a_year,
        "average": plan.average,
        "worst_year": plan.worst_year,
        "peak": plan.peak,
        **({"floods_not_passed": plan.floods_not_passed} if floods else {}),
    }


def change_columns(plan: PlanFigures, today: PlanFigures) -> dict[str, Any]:
    """Each as a share of today's figure; blank where that is 0."""
    names = {"spending_change": "spending", "risk_change": "risk"}
    pairs = {key: (getattr(plan, name), getattr(today, name)) for key, name in names.items()}
    pairs["change_from_today"] = plan.cost.total, today.cost.total
    return {key: new / old - 1 if old else None for key, (new, old) in pairs.items()}


def labelled(label: str, columns: dict[str, Any]) -> dict[str, Any]:
    return {f"{label}_{key}": value for key, value in columns.items()}


def yes_no(flag: object) -> str:
    return "yes" if flag else "no"


def _next_round(model: Model, plan: PlanFigures, test: str) -> date | str | None:
    if not model.start or test not in model.tests:
        return None
    times = round_times(model, plan.plan, test)
    return model.date_of(times[0]) if len(times) else "never"
