"""All that a report says of one model: the plan, and the evidence for it."""

from dataclasses import dataclass

from dormant.availability.evaluator import Evaluator
from dormant.costs.assessment import Assessment
from dormant.costs.function import CostFunction
from dormant.model.checks.cautions import cautions
from dormant.model.error_factors import sigma_of
from dormant.model.planning.plan import Floats
from dormant.studies.added_risk import added_risk
from dormant.studies.explain import Explanation, explain
from dormant.studies.flood import FloodRisk, flood
from dormant.studies.optimize.study import Optimum, optimize
from dormant.studies.optimize.trust import Trust, trust
from dormant.studies.schedule.study import Schedule
from dormant.studies.uncertainty.results import PlanDoubt, Uncertainty
from dormant.studies.uncertainty.samples import components_in_use
from dormant.studies.uncertainty.study import SAMPLES, doubt_of

Subject = Assessment | Optimum | Schedule
TODAY = "Today"
_LARGE = (100, 1000)  # components: beyond each count, a quarter as many samples are drawn


@dataclass(frozen=True)
class ReportContents:
    """`plans` has the plan that the report is about, after today's if that is another.

    `floods` has an entry for each of them. `same_risk` is the plan to offer where the one advised
    is riskier than today's. `doubt` is None where no component has an error factor.
    """

    subject: Subject
    plans: dict[str, Assessment]
    same_risk: Assessment | None
    explanation: Explanation
    trust: Trust
    doubt: Uncertainty | None
    floods: dict[str, FloodRisk]
    warnings: tuple[str, ...]

    @property
    def plan(self) -> Assessment:
        return recommended(self)

    @property
    def today(self) -> Assessment | None:
        return self.plans.get(TODAY)

    @property
    def plan_doubt(self) -> PlanDoubt | None:
        return (self.doubt.advised or self.doubt.current) if self.doubt else None


def report_contents(
    subject: Subject, seed: int = 0, jobs: int | None = None, regular: bool = False
) -> ReportContents:
    """With `regular`, a schedule's report is about its regular plan."""
    plans = compared(subject, regular)
    if isinstance(subject, Assessment):
        today = CostFunction(subject.model, subject.terms).assess()
        plans = plans if today.plan == subject.plan else {TODAY: today} | plans
    *_, plan = plans.values()
    model, known = plan.model, subject.trust if isinstance(subject, Optimum) else None
    return ReportContents(
        subject=subject,
        plans=plans,
        same_risk=_same_risk(subject, plan, seed, jobs),
        explanation=explain(model, plan.plan),
        trust=known or trust(plan, ranges=False),
        doubt=_doubt([*plans.values()], seed, jobs),
        floods={label: flood(model, p.plan) for label, p in plans.items() if model.flood},
        warnings=(*cautions(model), *getattr(subject, "warnings", ())),
    )


def compared(result: Subject | ReportContents, regular: bool = False) -> dict[str, Assessment]:
    """The plans to show side by side, by label, with the recommended one last."""
    if isinstance(result, ReportContents):
        return dict(result.plans)
    if isinstance(result, Assessment):
        return {"This plan": result}
    plan: Assessment
    if isinstance(result, Schedule):
        label, plan = ("Regular", result.regular) if regular else ("Schedule", result.schedule)
    elif not result.runs:
        return {"This plan": result.current}
    else:
        label, plan = "Recommended", result.advised if result.best.feasible else result.calendar
    return {TODAY: result.current, label if plan.feasible else "Closest": plan}


def recommended(result: Subject | ReportContents) -> Assessment:
    return list(compared(result).values())[-1]


def risk_by_year(plan: Assessment) -> Floats:
    """`Assessment.risk` for each whole year from time 0."""
    years = Evaluator(plan.model).by_year(plan.plan)
    return years.average if plan.yearly is None or years.yearly is None else years.yearly


def _doubt(plans: list[Assessment], seed: int, jobs: int | None) -> Uncertainty | None:
    model = plans[0].model
    used = components_in_use(model)
    if not any(sigma_of(model, name) for name in used):
        return None
    samples = SAMPLES // 4 ** sum(len(used) > size for size in _LARGE)
    return doubt_of(*plans, samples=samples, seed=seed, jobs=jobs)


def _same_risk(
    subject: Subject, plan: Assessment, seed: int, jobs: int | None
) -> Assessment | None:
    if isinstance(subject, Assessment) or not added_risk(subject.current, plan):
        return None
    if isinstance(subject, Optimum):
        return subject.same_risk
    return optimize(plan.model, seed=seed, jobs=jobs).same_risk if plan.model.searched else None
