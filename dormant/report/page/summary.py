"""The recommendation: in words, in a few figures, and in money."""

from dataclasses import dataclass

from dormant.report import advice, words
from dormant.report.blocks import Block, Column, Table
from dormant.report.views.assessing.assessment import MEASURES, comparison, limits_verdict
from dormant.report.views.planning import optimize
from dormant.studies.optimize.study import Optimum
from dormant.studies.report.contents import ReportContents, compared
from dormant.studies.rounds import spending


@dataclass(frozen=True)
class Card:
    """`tone` is "good", "bad" or nothing."""

    label: str
    value: str
    note: str = ""
    tone: str = ""


def headline(contents: ReportContents) -> str:
    plan, model = contents.plan, contents.plan.model
    if isinstance(contents.subject, Optimum):
        return optimize.headline(contents.subject)
    return (
        f"Under this plan, the average unavailability of {model.top} is "
        f"{words.probability(plan.average)}, and the cost is "
        f"{words.money(plan.cost.total / model.service_life, model.currency)} a year, risk "
        f"included. {limits_verdict(plan)} No other plan was sought."
    )


def less_safe(contents: ReportContents) -> str:
    """Empty where the plan is as safe as today's."""
    plan, today = contents.plan, compared(contents.subject).get("Today")
    if not today:
        return ""
    return advice.more_risk(today, plan)


def cards(contents: ReportContents) -> list[Card]:
    plan, today = contents.plan, compared(contents.subject).get("Today")
    model, keys = plan.model, ("average", "worst_year" if plan.yearly is None else "yearly")

    def yearly(total: float) -> str:
        return words.money(total / model.service_life, model.currency)

    found = [
        Card(
            "Cost a year, risk included",
            yearly(plan.cost.total),
            f"today {yearly(today.cost.total)}" if today else "",
        ),
        *(
            Card(
                MEASURES[name],
                words.probability(getattr(plan, name)),
                f"today {words.probability(getattr(today, name))}" if today else "",
            )
            for name in keys
        ),
    ]
    if not plan.terms.limits:
        return [*found, Card("Limits", "None set")]
    limits = ", ".join(f"{name} {limit:g}" for name, limit in plan.terms.limits.items())
    verdict, tone = ("Met", "good") if plan.feasible else ("Not met", "bad")
    return [*found, Card("Limits", verdict, limits, tone)]


def evidence(contents: ReportContents) -> list[Block]:
    """The plans side by side, and what decides between them."""
    subject, plans = contents.subject, compared(contents.subject)
    if not isinstance(subject, Optimum):
        return [comparison(contents.plan.model, plans)]
    if subject.best.plan != contents.plan.plan:
        plans["Best, any interval"] = subject.best
    verdict = optimize.verdict(subject).replace("--json", "the record on the last page")
    return [comparison(subject.model, plans), verdict]


def cost_split(contents: ReportContents) -> Table:
    """What each test, the upkeep and the risk cost a year, under each plan."""
    model, plans = contents.plan.model, compared(contents.subject)
    spent, costs = (
        [spending(model, p.plan) for p in plans.values()],
        [p.cost for p in plans.values()],
    )
    rows = [(test, [each[test] for each in spent]) for test in model.tests]
    rows += [("Upkeep", [c.upkeep for c in costs])] if any(c.upkeep for c in costs) else []
    rows += [("Expected cost of failure", [c.failure for c in costs])]
    rows += [("Total", [c.total for c in costs])]

    def yearly(amount: float) -> str:
        return words.money(amount / model.service_life, model.currency)

    columns = [Column("Cost a year"), *(Column(label, yearly, right=True) for label in plans)]
    return Table(columns, [[label, *amounts] for label, amounts in rows])
