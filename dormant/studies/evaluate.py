"""What does this plan achieve, and what does it cost?"""

from dormant.costs.assessment import Assessment
from dormant.costs.function import CostFunction
from dormant.model.model import Model
from dormant.model.plan import Intervals, times_within


def evaluate(
    model: Model, intervals: Intervals | None = None, at: float | str | None = None
) -> Assessment:
    """Assess the file's plan, with `intervals` in place of its own. A bare number means years.

    With `at`, the result's `point` is the unavailability just before that time.
    """
    time = None if at is None else float(times_within(model, [at], "at")[0])
    return CostFunction(model).assess(intervals, at=time)
