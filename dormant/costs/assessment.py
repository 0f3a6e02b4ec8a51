"""What one plan achieves and costs."""

from dataclasses import dataclass, field

from dormant.costs.terms import Terms
from dormant.model.model import Model
from dormant.model.plan import Plan
from dormant.model.result import IF_SET, NOT_IN_JSON, Result


@dataclass(frozen=True)
class Cost:
    """Money over the whole service life, not discounted."""

    tests: float
    upkeep: float
    failure: float
    total: float


@dataclass(frozen=True, kw_only=True)
class Assessment(Result):
    """`plan` is in years. `exceeded` names the limits broken. `point` is just before `at`."""

    plan: Plan
    average: float
    worst_year: float
    peak: float
    yearly: float | None = field(default=None, metadata=IF_SET)
    cost: Cost
    feasible: bool
    exceeded: tuple[str, ...]
    at: float | None = field(default=None, metadata=IF_SET)
    point: float | None = field(default=None, metadata=IF_SET)
    model: Model = field(metadata=NOT_IN_JSON, repr=False, compare=False)
    terms: Terms = field(metadata=NOT_IN_JSON, repr=False)
