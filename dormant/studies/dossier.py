"""All that a report says of one model: the plan, and the evidence for it."""

from dataclasses import dataclass

from dormant.costs.assessment import Assessment
from dormant.model.cautions import cautions
from dormant.studies.explain import Explanation, explain
from dormant.studies.flood import FloodRisk, flood
from dormant.studies.optimize import Optimum
from dormant.studies.trust import Trust, trust


@dataclass(frozen=True)
class Dossier:
    """`plan` is what the report is about. `floods` has an entry for each plan that is compared."""

    subject: Assessment | Optimum
    plan: Assessment
    explanation: Explanation
    trust: Trust
    floods: dict[str, FloodRisk]
    warnings: tuple[str, ...]


def dossier(subject: Assessment | Optimum) -> Dossier:
    plan, is_searched = recommended(subject), isinstance(subject, Optimum)
    model, plans = plan.model, compared(subject)
    return Dossier(
        subject=subject,
        plan=plan,
        explanation=explain(model, plan.plan),
        trust=trust(plan, ranges=is_searched),
        floods={label: flood(model, p.plan) for label, p in plans.items() if model.flood},
        warnings=(*cautions(model), *(subject.warnings if isinstance(subject, Optimum) else ())),
    )


def recommended(result: Assessment | Optimum) -> Assessment:
    """Of an optimum, the calendar plan; or the best plan, where that one breaks a limit."""
    if isinstance(result, Assessment):
        return result
    return result.calendar if result.calendar.feasible else result.best


def compared(result: Assessment | Optimum) -> dict[str, Assessment]:
    """The plans to show side by side, by label, with the recommended one last."""
    plan = recommended(result)
    if isinstance(result, Assessment) or not result.runs:
        return {"This plan": plan}
    return {"Today": result.current, "Recommended" if plan.feasible else "Closest": plan}
