"""What the renewal studies say of a model's planning keys: those they follow, and those not."""

from collections.abc import Iterator

from dormant.model.checks.cautions import listed
from dormant.model.model import Model
from dormant.model.planning.plan import Plan
from dormant.model.planning.rounds import round_times
from dormant.model.tree import under
from dormant.report.plan_words import how_often

_LIMITS = ("max_spending", "max_spending_in_year", "max_worst_yearly")


def planned_renewals(model: Model, plan: Plan) -> list[str]:
    """Each test that renews something under the top, with when it does."""
    used = set(under(model.events, model.top))
    return [
        f"{name} ({how_often(model, plan, name)})"
        for name, test in model.tests.items()
        if used & set(test.renews) and len(round_times(model, plan, name))
    ]


def keys_not_used(model: Model, is_priced: bool = False) -> Iterator[str]:
    """A sentence that names the model's keys which have no bearing on the study, if it has any."""
    keys = ["discount"] if model.objective.discount and not is_priced else []
    keys += [key for key in _LIMITS if getattr(model.objective, key) is not None]
    keys += ["required"] if any(test.required for test in model.tests.values()) else []
    if keys:
        yield (
            f"This study does not use the model's {listed(keys)}. To see what a test plan costs, "
            "and whether it keeps its limits and rules, use dormant evaluate."
        )
    if model.objective.measure == "flood":
        yield (
            f"The figures are for the event {model.top}, all year round. The model's flood "
            "seasons and flows are not used: for those, see dormant flood."
        )
