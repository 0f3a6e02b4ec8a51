"""The recommendation: in words, in a few figures, and in money."""

from dataclasses import dataclass

from dormant.report import optimize, words
from dormant.report.assessment import MEASURES, comparison, limits_verdict
from dormant.report.table import Block, Column, Table
from dormant.studies.dossier import Dossier, compared
from dormant.studies.optimize import Optimum
from dormant.studies.rounds import spending


@dataclass(frozen=True)
class Card:
    """`tone` is "good", "bad" or nothing."""

    label: str
    value: str
    note: str = ""
    tone: str = ""


def headline(dossier: Dossier) -> str:
    plan, model = dossier.plan, dossier.plan.model
    if isinstance(dossier.subject, Optimum):
        return optimize.headline(dossier.subject)
    return (
        f"Under this plan, the average unavailability of {model.top} is "
        f"{words.probability(plan.average)}, and the cost is "
        f"{words.money(plan.cost.total / model.service_life, model.currency)} a year, risk "
        f"included. {limits_verdict(plan)} No other plan was sought."
    )


def less_safe(dossier: Dossier) -> str:
    """Empty where the plan is as safe as today's."""
    plan, today = dossier.plan, compared(dossier.subject).get("Today")
    if not today:
        return ""
    return optimize.more_risk(today, plan, [risk.yearly for risk in dossier.floods.values()])


def cards(dossier: Dossier) -> list[Card]:
    plan, today = dossier.plan, compared(dossier.subject).get("Today")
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


def evidence(dossier: Dossier) -> list[Block]:
    """The plans side by side, and what decides between them."""
    subject, plans = dossier.subject, compared(dossier.subject)
    if not isinstance(subject, Optimum):
        return [comparison(dossier.plan.model, plans)]
    if subject.best.plan != dossier.plan.plan:
        plans["Best off the calendar"] = subject.best
    verdict = optimize.verdict(subject).replace("--json", "the record on the last page")
    return [comparison(subject.model, plans), verdict]


def cost_split(dossier: Dossier) -> Table:
    """What each test, the upkeep and the risk cost a year, under each plan."""
    model, plans = dossier.plan.model, compared(dossier.subject)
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
