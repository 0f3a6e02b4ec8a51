"""What does this plan achieve, and what does it cost?"""

from datetime import date

from dormant.costs.assessment import Assessment
from dormant.costs.function import CostFunction
from dormant.model.model import Model
from dormant.model.planning.plan import Firsts, Intervals, times_within


def evaluate(
    model: Model,
    intervals: Intervals | None = None,
    at: float | str | date | None = None,
    first: Firsts | None = None,
) -> Assessment:
    """The unavailability and the cost of the file's plan, or of a change to it.

    Parameters
    ----------
    model : Model
    intervals : dict, optional
        For any tests, an interval in place of the file's: years, ``"6 mo"`` or ``"never"``.
    at : optional
        A duration or a date. The result's `point` is the unavailability just before it.
    first : dict, optional
        For any tests, when the first round is due: years, ``"6 mo"`` or ``"2027-04"``.

    Returns
    -------
    Assessment

    Notes
    -----
    The total is equation 5-5 of Kalantarnia's thesis, with upkeep and discounting added. The
    unavailability holds to one part in a million.

    Examples
    --------
    >>> import dormant
    >>> dam = dormant.load("example:dam")
    >>> round(dormant.evaluate(dam, first={"lift": "2027-04"}).cost.total)
    1154240
    """
    cost = CostFunction(model)
    time = None if at is None else float(times_within(cost.model, [at], "at")[0])
    return cost.assess(intervals, at=time, first=first)
