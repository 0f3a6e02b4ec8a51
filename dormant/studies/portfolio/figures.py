"""A plan's figures without its model, as they come back from a worker and lie in the journal."""

from dataclasses import dataclass, field, fields
from typing import Any

from dormant.availability import floods
from dormant.availability.compile.compiler import Compiler
from dormant.costs.assessment import Assessment, Cost
from dormant.costs.compliance import Compliance
from dormant.model.model import Model
from dormant.model.planning.plan import Plan, stacked
from dormant.model.result import IF_SET, jsonable
from dormant.model.values.planning_kinds import NEVER

_MORE_RISK = 1.001  # a smaller rise would not show in the figures that are printed


@dataclass(frozen=True, kw_only=True)
class PlanFigures:
    """The attributes of an `Assessment`. Only a calendar plan has `proven`.

    `floods_not_passed` is the yearly chance of that, in any model that has a `flood` section.
    `failure_a_year` is the part of `cost_a_year` that is the expected cost of failure.
    """

    plan: Plan
    first: dict[str, float | None]
    average: float
    worst_year: float
    peak: float
    yearly: float | None = field(default=None, metadata=IF_SET)
    worst_yearly: float | None = field(default=None, metadata=IF_SET)
    floods_not_passed: float | None = field(default=None, metadata=IF_SET)
    cost: Cost
    cost_a_year: float
    failure_a_year: float
    spending: float
    spending_by_year: tuple[float, ...] = field(repr=False)
    compliance: tuple[Compliance, ...]
    feasible: bool
    exceeded: tuple[str, ...]
    proven: bool | None = field(default=None, metadata=IF_SET)

    @property
    def risk(self) -> float:
        """`yearly` under ``measure: flood``, and else `average`."""
        return self.average if self.yearly is None else self.yearly

    @property
    def spending_in_year(self) -> float:
        """The cost of tests in the dearest year."""
        return max(self.spending_by_year, default=0.0)

    def is_riskier(self, other: "PlanFigures") -> bool:
        """Whether its average is above the other's, or its chance of a flood not passed is."""
        floods = (self.floods_not_passed or 0.0, other.floods_not_passed or 0.0)
        return is_more_risk(self.average, other.average) or is_more_risk(*floods)


def is_more_risk(risk: float, than: float) -> bool:
    return risk > than * _MORE_RISK


class FigureWriter:
    """Turns the assessments of one model into the plain data that `read_figures` takes."""

    def __init__(self, model: Model) -> None:
        self._floods = None
        if model.flood and model.objective.measure != "flood":
            compiler = Compiler(model)
            lacking = floods.shortfalls(compiler, model.flood)[1]
            not_passed = floods.not_passed(compiler, lacking, model.service_life)
            self._floods = compiler.integrator([not_passed])

    def __call__(self, plan: Assessment) -> dict[str, Any]:
        data = {each.name: getattr(plan, each.name, None) for each in fields(PlanFigures)}
        data["failure_a_year"] = plan.cost.failure / plan.model.discounted_life
        data["floods_not_passed"] = plan.yearly
        if self._floods:
            found = self._floods.integrate(stacked(plan.model, [plan.plan]), False)
            data["floods_not_passed"] = found.averages[0, 0]
        return jsonable(data | {"chosen_first": plan.plan.first})


def read_figures(data: dict[str, Any]) -> PlanFigures:
    """Raises `KeyError` or `TypeError` if the data is damaged."""
    values = dict(data)
    intervals = {name: years or NEVER for name, years in values["plan"].items()}
    values["plan"] = Plan(intervals, values.pop("chosen_first"))
    values["cost"] = Cost(**values["cost"])
    values["compliance"] = tuple(Compliance(**rule) for rule in values["compliance"])
    values |= {key: tuple(values[key]) for key in ("exceeded", "spending_by_year")}
    return PlanFigures(**values)
