"""All that a report says of one model: the plan, and the evidence for it."""

from dataclasses import dataclass

from dormant.costs.assessment import Assessment
from dormant.model.checks.cautions import cautions
from dormant.studies.explain import Explanation, explain
from dormant.studies.flood import FloodRisk, flood
from dormant.studies.optimize.study import Optimum
from dormant.studies.optimize.trust import Trust, trust


@dataclass(frozen=True)
class ReportContents:
    """`plan` is what the report is about. `floods` has an entry for each plan that is compared."""

    subject: Assessment | Optimum
    plan: Assessment
    explanation: Explanation
    trust: Trust
    floods: dict[str, FloodRisk]
    warnings: tuple[str, ...]


def report_contents(subject: Assessment | Optimum) -> ReportContents:
    plan, optimum = recommended(subject), subject if isinstance(subject, Optimum) else None
    model, plans = plan.model, compared(subject)
    return ReportContents(
        subject=subject,
        plan=plan,
        explanation=explain(model, plan.plan),
        trust=(optimum and optimum.trust) or trust(plan, ranges=False),
        floods={label: flood(model, p.plan) for label, p in plans.items() if model.flood},
        warnings=(*cautions(model), *(optimum.warnings if optimum else ())),
    )


def recommended(result: Assessment | Optimum) -> Assessment:
    return result if isinstance(result, Assessment) else result.advised


def compared(result: Assessment | Optimum) -> dict[str, Assessment]:
    """The plans to show side by side, by label, with the recommended one last."""
    plan = recommended(result)
    if isinstance(result, Assessment) or not result.runs:
        return {"This plan": plan}
    return {"Today": result.current, "Recommended" if plan.feasible else "Closest": plan}
