"""Ranges, chances and rounded sums, as a study of uncertainty words them."""

import math

from dormant.model.planning.plan import full_plan
from dormant.report import words
from dormant.report.views.assessing.assessment import MEASURES
from dormant.studies.uncertainty.results import PlanDoubt, Uncertainty
from dormant.studies.uncertainty.samples import Spread


def is_todays(result: Uncertainty) -> bool:
    return result.current.plan == full_plan(result.model)


def current_name(result: Uncertainty) -> str:
    return "today's plan" if is_todays(result) else "the plan given"


def risk_figure(value: float) -> str:
    return f"{value:.2e}" if 0 < value < 1e-4 else f"{value:.3g}"


def between(spread: Spread) -> str:
    return f"between {risk_figure(spread.p5)} and {risk_figure(spread.p95)}"


def chance_text(share: float) -> str:
    """Rounded down near the top, so that no chance looks like a confidence that it lacks."""
    if share in (0, 1):
        return f"{share:.0%}"
    return "under 0.1%" if share < 1e-3 else f"{math.floor(1000 * share + 1e-9) / 10:g}%"


def in_samples(share: float) -> str:
    certain = {0.0: "in none of the samples", 1.0: "in every sample"}
    return certain.get(share, f"with a chance of {chance_text(share)}")


def a_year(result: Uncertainty, amount: float) -> str:
    return f"{rounded(result, amount / result.model.discounted_life)} a year"


def rounded(result: Uncertainty, amount: float, digits: int = 3) -> str:
    return words.money(float(f"{amount:.{digits}g}"), result.model.currency)


def limits_on_risk(plan: PlanDoubt) -> list[str]:
    return [key for key in plan.assessment.terms.limits if key.removeprefix("max_") in MEASURES]
