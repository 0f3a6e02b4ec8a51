"""What does this plan achieve, and what does it cost?"""

from dataclasses import replace

from dormant.availability.curves import points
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
    times = times_within(model, [] if at is None else [at], "at")
    assessment = CostFunction(model).assess(intervals)
    if at is None:
        return assessment
    point = points(model, assessment.plan, times)[0]
    return replace(assessment, at=float(times[0]), point=float(point))
