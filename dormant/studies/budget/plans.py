"""One dam's efficient plans, as plain data for the journal, and read back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dormant.costs.terms import LIMITS
from dormant.model.planning.plan import Floats
from dormant.studies.budget.knapsack import Menu
from dormant.studies.optimize.archive import unbeaten
from dormant.studies.portfolio.figures import FigureWriter, PlanFigures, read_figures
from dormant.studies.portfolio.searches import Assignment, Question, calendar_search


@dataclass(frozen=True)
class DamPlans:
    """`menu` and `failure` have a value a year for each of the `plans`.

    `proven` says that no efficient plan can be missing.
    """

    current: PlanFigures
    plans: Sequence[dict[str, Any]]
    menu: Menu
    failure: Floats
    proven: bool

    def figures(self, at: int) -> PlanFigures:
        return read_figures(self.plans[at])


def search_plans(task: Assignment) -> dict[str, Any]:
    """A dam that cannot keep its limits has one plan: the cheapest that keeps its rules."""
    model, (terms,) = task.packed.open(), task.question.terms
    search, figures = calendar_search(model, task.question.seed), FigureWriter(model)
    plans, proven = search.efficient(terms)
    if not plans:
        by_cost = search.cheapest(replace(terms, **dict.fromkeys(LIMITS)))  # type: ignore[arg-type]
        plans, proven = [by_cost.plan], proven and by_cost.proven
    assessed = [search.cost.assess(plan, terms) for plan in plans]
    kept = unbeaten(*np.array([(plan.spending, plan.cost_a_year) for plan in assessed]).T)
    return {
        "current": figures(search.cost.assess(terms=terms)),
        "plans": [figures(assessed[at]) for at in kept],
        "proven": bool(proven),
    }


def read_plans(question: Question, data: Any) -> DamPlans:
    current, plans = read_figures(data["current"]), data["plans"]
    if any(plan.keys() != data["current"].keys() for plan in plans):
        raise KeyError("a plan is damaged")
    table = [(p["spending"], p["cost_a_year"], p["failure_a_year"]) for p in plans]
    spending, cost, failure = np.array(table, dtype=float).T
    return DamPlans(current, plans, Menu(spending, cost), failure, bool(data["proven"]))
