"""What one plan achieves and costs."""

from dataclasses import dataclass, field

from dormant.costs.compliance import Compliance
from dormant.costs.terms import Terms
from dormant.model.model import Model
from dormant.model.planning.plan import Plan
from dormant.model.result import IF_SET, NOT_IN_JSON, Result


@dataclass(frozen=True)
class Cost:
    """Money over the whole service life, discounted to time 0 if the model has a `discount`.

    Attributes
    ----------
    tests : float
        The rounds of every test, renewals among them.
    upkeep : float
        The expected cost of repairs and of planned replacements.
    failure : float
        The expected cost of failing on demand.
    total : float
        The sum of those three.
    """

    tests: float
    upkeep: float
    failure: float
    total: float


@dataclass(frozen=True, kw_only=True)
class Assessment(Result):
    """What one plan achieves and costs. Times are in years from time 0.

    Attributes
    ----------
    plan : dict
        Each test's interval; ``math.inf`` is never. A test that has dates is left out.
    first : dict
        When each of those tests is first due; None for one that is never done.
    average, worst_year, peak : float
        The top event's unavailability: over the life, over the worst year, and at its highest.
    yearly, worst_yearly : float or None
        Under ``measure: flood``, the chance of a flood not passed in a year, and in the worst year.
    cost : Cost
    spending : float
        The cost of tests a year, not discounted.
    spending_by_year : tuple of float
        The same for each year. Where tests are paid by rate, it is spread evenly.
    compliance : tuple of Compliance
        How each `required` rule is kept.
    feasible : bool
        Whether the plan keeps every limit and rule.
    exceeded : tuple of str
        Those that it breaks, such as ``max_average`` or ``required:lift``.
    at, point : float or None
        A time that was asked for, and the unavailability just before it.

    Examples
    --------
    >>> import dormant
    >>> today = dormant.evaluate(dormant.load("example:dam"))
    >>> round(today.yearly, 5), round(today.spending), today.feasible
    (0.00351, 17600, True)
    """

    plan: Plan
    first: dict[str, float | None] = field(default_factory=dict)
    average: float
    worst_year: float
    peak: float
    yearly: float | None = field(default=None, metadata=IF_SET)
    worst_yearly: float | None = field(default=None, metadata=IF_SET)
    cost: Cost
    spending: float = 0.0
    spending_by_year: tuple[float, ...] = field(default=(), repr=False)
    compliance: tuple[Compliance, ...] = ()
    feasible: bool
    exceeded: tuple[str, ...]
    at: float | None = field(default=None, metadata=IF_SET)
    point: float | None = field(default=None, metadata=IF_SET)
    model: Model = field(metadata=NOT_IN_JSON, repr=False, compare=False)
    terms: Terms = field(metadata=NOT_IN_JSON, repr=False)

    @property
    def risk(self) -> float:
        """`yearly` under ``measure: flood``, and else `average`."""
        return self.average if self.yearly is None else self.yearly

    @property
    def spending_in_year(self) -> float:
        """The cost of tests in the dearest year."""
        return max(self.spending_by_year, default=0.0)

    @property
    def cost_a_year(self) -> float:
        """The level yearly amount that is worth as much as the total."""
        return self.cost.total / self.model.discounted_life
