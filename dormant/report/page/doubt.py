"""How sure the figures are: a few sentences for the first page, and a section of its own."""

from functools import partial
from typing import Any

from dormant.report.advice import RISKS
from dormant.report.blocks import Column, Table
from dormant.report.page.pictures import Pictures
from dormant.report.plots.uncertainty import plot_drivers, plot_risk_band
from dormant.report.views.assessing import uncertainty
from dormant.report.views.assessing.assessment import MEASURES
from dormant.report.views.assessing.doubt_words import (
    between,
    chance_text,
    in_samples,
    risk_figure,
    rounded,
)
from dormant.report.views.assessing.drivers import DRIVERS_SHOWN
from dormant.report.views.planning.trust import coverage_verdict
from dormant.studies.report.contents import ReportContents
from dormant.studies.uncertainty.results import PlanDoubt, Uncertainty
from dormant.studies.uncertainty.study import CONFIDENCE

_MATTERS = 1.25  # the factor by which the cautious reading must raise the risk to be on page one
_NO_RANGE = (
    "The model gives no error factors, so these figures have no range. Failure rates are seldom "
    "known to better than a factor of three, and the risk may be as far from its figure."
)


def in_brief(contents: ReportContents) -> str:
    """The range of the risk; and the cautious reading of the tests, where that matters."""
    plan, cautious, doubt = contents.plan, contents.trust.as_coverage, contents.plan_doubt
    parts = _ranges(contents.doubt.current, doubt) if contents.doubt and doubt else [_NO_RANGE]
    if cautious and (cautious.risk > _MATTERS * plan.risk or cautious.feasible < plan.feasible):
        parts.append(coverage_verdict(contents.trust))
    return " ".join(parts)


def section(contents: ReportContents, pictures: Pictures) -> dict[str, Any]:
    found, coverage = contents.doubt, coverage_verdict(contents.trust)
    if not found:
        cure = "To get a range, write error_factor: 3 at the top of the model or on each component."
        return {"lead": [f"{_NO_RANGE} {cure}"], "coverage": coverage, "band": ""}
    height = 0.8 + 0.23 * len(found.drivers[:DRIVERS_SHOWN])
    has_drivers = len(found.drivers) > 1 and found.drivers[0].share
    return {
        "lead": [uncertainty.risk_range(found), *uncertainty.limits_held(found)],
        "band": pictures.both(partial(plot_risk_band, found), 2.8, "The range of each year's risk"),
        "table": [_spreads(contents, found)],
        "learn": [uncertainty.what_to_learn(found)],
        "drivers": has_drivers and pictures.both(partial(plot_drivers, found), height, "Drivers"),
        "method": [uncertainty.method_note(found)],
        "coverage": coverage,
    }


def _ranges(today: PlanDoubt, plan: PlanDoubt) -> list[str]:
    risk = RISKS["yearly" if plan.yearly else "average"]
    lead = f"Given the doubt on the failure rates, {risk} lies {between(plan.risk)} (90% range)."
    parts = [lead, f"Under today's plan it lies {between(today.risk)}."][: 1 + (plan is not today)]
    parts.append("Doubt on the other inputs would widen the range.")
    if plan.assessment.feasible and plan.chance_feasible < CONFIDENCE:
        parts.append(
            "This plan meets its limits with the rates as written, but the chance that it truly "
            f"does is only {chance_text(plan.chance_feasible)}. The command dormant uncertainty "
            f"seeks a plan that meets them with {CONFIDENCE:.0%} confidence."
        )
    if plan.assessment.cost.total < today.assessment.cost.total:
        parts.append(f"This plan costs less in all than today's {in_samples(plan.chance_cheaper)}.")
    return parts


def _spreads(contents: ReportContents, found: Uncertainty) -> Table:
    plans = dict(zip(contents.plans, (found.current, found.advised), strict=False))
    money, rows = partial(rounded, found), []
    for key in ("yearly", "average", "total"):
        title, show = (MEASURES[key], risk_figure) if key in MEASURES else ("Total cost", money)
        for place, (header, plan) in enumerate(plans.items()):
            if plan and (spread := getattr(plan, key)):
                written = getattr(plan.assessment if key in MEASURES else plan.assessment.cost, key)
                figures = (written, spread.mean, spread.p5, spread.p50, spread.p95)
                rows.append(["" if place else title, header, *map(show, figures)])
    headers = ("As written", "Mean", "5th percentile", "Median", "95th percentile")
    return Table([Column(""), Column("Plan"), *(Column(h, right=True) for h in headers)], rows)
