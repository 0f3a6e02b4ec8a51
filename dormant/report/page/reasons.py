"""Why the plan was chosen: the plans side by side, and where their money goes."""

from dormant.report import words
from dormant.report.blocks import Block, Column, Table
from dormant.report.views.assessing.assessment import comparison, discount_note
from dormant.report.views.planning import optimize, schedule
from dormant.studies.optimize.study import Optimum
from dormant.studies.report.contents import ReportContents
from dormant.studies.rounds import spending
from dormant.studies.schedule.study import Schedule


def evidence(contents: ReportContents) -> list[Block]:
    """The plans side by side, with the report's own second; and what decides between them."""
    subject, plan, plans = contents.subject, contents.plan, dict(contents.plans)
    notes: list[str] = []
    if isinstance(subject, Optimum):
        others = optimize.plans_of(subject).items() if subject.runs else ()
        plans |= {label: p for label, p in others if p is not plan and p is not subject.current}
        if plan.feasible or not subject.runs:  # else the first page has the verdict
            notes = [optimize.verdict(subject), *optimize.other_plans(subject)]
    elif isinstance(subject, Schedule):
        is_regular = plan is subject.regular
        plans |= {"Schedule": subject.schedule} if is_regular else {"Regular": subject.regular}
        notes = [] if is_regular else schedule.notes(subject)
    return [comparison(plan.model, plans), *filter(None, [discount_note(plan.model), *notes])]


def cost_split(contents: ReportContents) -> Table:
    """What each test, the upkeep and the risk cost a year, under each plan."""
    model, plans = contents.plan.model, contents.plans
    spent = [spending(model, plan.plan) for plan in plans.values()]
    costs = [plan.cost for plan in plans.values()]
    rows = [(test, [each[test] for each in spent]) for test in model.tests]
    rows += [("Upkeep", [c.upkeep for c in costs])] if any(c.upkeep for c in costs) else []
    rows += [("Expected cost of failure", [c.failure for c in costs])]
    rows += [("Total", [c.total for c in costs])]

    def yearly(amount: float) -> str:
        return words.money(amount / model.discounted_life, model.currency)

    columns = [Column("Cost a year"), *(Column(label, yearly, right=True) for label in plans)]
    return Table(columns, [[label, *amounts] for label, amounts in rows])
