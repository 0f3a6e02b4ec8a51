"""What a study of uncertainty finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from dormant.costs.assessment import Assessment
from dormant.model.model import Model
from dormant.model.planning.plan import Floats, Plan
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.studies.uncertainty.drivers import Driver
from dormant.studies.uncertainty.samples import Spread

NOT_DRAWN = ("flood laws", "tests' efficiencies", "common_cause", "start_failure")


@dataclass(frozen=True, kw_only=True)
class PlanDoubt:
    """One plan's figures over the samples.

    Attributes
    ----------
    plan, first : dict
        Each test's interval, and when its first round is due, in years.
    average, total : Spread
        The average unavailability, and the total cost over the service life.
    yearly : Spread or None
        Under ``measure: flood``, the yearly probability of a flood not passed.
    chance_feasible : float
        The share of the samples in which the plan keeps every limit.
    chances : dict
        The same for each limit and rule by itself. A limit on spending, or a `required` rule, holds
        in all samples or in none.
    chance_cheaper : float
        The share of the samples in which its total is less than that of the current plan.
    assessment : Assessment
        The plan's figures on the values as written. It is not in the JSON.
    band : ndarray or None
        Three rows, with the 5th, 50th and 95th percentiles of the risk in each whole year: `yearly`
        if the plan has it, and else the average. It is not in the JSON.

    Examples
    --------
    >>> import dormant
    >>> valves = dormant.load("example:valves")
    >>> today = dormant.uncertainty(valves, error_factor=3, optimize=False).current
    >>> today.average.p5 < today.assessment.average < today.average.p95
    True
    """

    plan: Plan
    first: Mapping[str, float | None]
    average: Spread
    total: Spread
    yearly: Spread | None = field(metadata=IF_SET)
    chance_feasible: float
    chances: dict[str, float]
    chance_cheaper: float
    assessment: Assessment = field(metadata=NOT_IN_JSON, repr=False)
    band: Floats | None = field(default=None, metadata=NOT_IN_JSON, repr=False, compare=False)

    @property
    def risk(self) -> Spread:
        """`yearly` under ``measure: flood``, and else `average`."""
        return self.yearly or self.average


@dataclass(frozen=True, kw_only=True)
class Uncertainty(Result):
    """How far the figures may be from the truth, and whether the advice survives that.

    Attributes
    ----------
    current, advised, robust : PlanDoubt or None
        Today's plan; the one that `optimize` advises; and, of the calendar plans compared that keep
        the limits with the `confidence`, the one with the least mean total. The last is None
        if there is none. Without a search, the last two are None and are left out of the JSON.
    value_of_information : float
        The least mean total of any plan compared, less the mean of each sample's least total among
        them: money over the service life.
    drivers : tuple of Driver
        Each input's share of the variance of the current plan's total, the largest first.
    drivers_of : str
        ``"total"``; or, where no draw changes the total, the risk that takes its place.
    compared : tuple of PlanDoubt
        The plans compared. The current plan is left out if it breaks the limits.
    how_chosen : str
        How those plans were chosen. It is empty if there was no search for them.
    samples, confidence : int, float
        The settings.
    not_drawn, as_written : tuple of str
        The kinds of value that are never drawn, and the components with no error factor.

    Examples
    --------
    >>> import dormant
    >>> valves = dormant.load("example:valves")
    >>> result = dormant.uncertainty(valves, error_factor=3, optimize=False)
    >>> round(result.current.average.p95, 4), result.advised
    (0.0026, None)
    """

    current: PlanDoubt
    advised: PlanDoubt | None
    robust: PlanDoubt | None
    value_of_information: float
    drivers: tuple[Driver, ...]
    drivers_of: str
    compared: tuple[PlanDoubt, ...] = field(repr=False)
    how_chosen: str
    samples: int
    confidence: float
    not_drawn: tuple[str, ...] = NOT_DRAWN
    as_written: tuple[str, ...]
    model: Model = field(metadata=NOT_IN_JSON, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as ``--json`` prints it."""
        left_out = () if self.advised else ("advised", "robust")
        return {key: value for key, value in super().to_dict().items() if key not in left_out}
