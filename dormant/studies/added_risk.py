"""Does a plan buy its saving with risk?"""

from dormant.costs.assessment import Assessment
from dormant.studies.flood import flood

_NOTICEABLE = 1.001


def risks(plan: Assessment) -> dict[str, float]:
    """A plan's `average`; and its `yearly` wherever the model has floods, priced or not."""
    if not plan.model.flood:
        return {"average": plan.average}
    yearly = flood(plan.model, plan.plan).yearly if plan.yearly is None else plan.yearly
    return {"average": plan.average, "yearly": yearly}


def added_risk(today: Assessment, plan: Assessment) -> dict[str, tuple[float, float]]:
    """Each of the `risks` that is higher than today's, with today's figure and the plan's."""
    before, after = risks(today), risks(plan)
    return {key: (x, after[key]) for key, x in before.items() if after[key] > x * _NOTICEABLE}
