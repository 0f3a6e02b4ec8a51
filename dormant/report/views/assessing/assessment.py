"""Plans, alone or side by side."""

from collections.abc import Mapping

from dormant.costs.assessment import Assessment
from dormant.model.model import Model
from dormant.report import words
from dormant.report.blocks import Block, Column, Heading, Table

MEASURES = {
    "average": "Average unavailability",
    "worst_year": "Worst year",
    "peak": "Peak",
    "yearly": "Floods not passed, a year",
}


def describe(result: Assessment) -> list[Block]:
    model = result.model
    lead = (
        f"Over {words.duration(model.service_life)}, the average unavailability of {model.top} is "
        f"{words.probability(result.average)}, and the plan costs "
        f"{words.money(result.cost.total / model.service_life, model.currency)} a year. "
        f"{limits_verdict(result)}"
    )
    blocks: list[Block] = [Heading(model.title), lead.strip(), comparison(model, {"Plan": result})]
    if result.at is not None and result.point is not None:
        blocks.append(
            f"Just before {words.duration(result.at)}, the unavailability is {result.point:.6g}."
        )
    return blocks


def limits_verdict(result: Assessment) -> str:
    """A sentence for each limit: met or broken."""
    return " ".join(
        f"It {'breaks' if name in result.exceeded else 'meets'} the limit {name} of {limit:g}."
        for name, limit in result.terms.limits.items()
    )


def comparison(model: Model, plans: Mapping[str, Assessment]) -> Table:
    """A column for each plan: its intervals, what it achieves, and what it costs."""
    each, life = list(plans.values()), model.service_life

    def money(label: str, part: str, years: float = 1) -> list[str]:
        amounts = (getattr(plan.cost, part) / years for plan in each)
        return [label, *(words.money(amount, model.currency) for amount in amounts)]

    tests = sorted(model.tests, key=lambda name: name not in model.searched)
    rows = [[f"{name} every", *(words.duration(p.plan[name]) for p in each)] for name in tests]
    rows += [[""] * (len(each) + 1)] if rows else []
    for key, label in MEASURES.items():
        if getattr(each[0], key) is not None:
            rows.append([label, *(words.probability(getattr(plan, key)) for plan in each)])
    if each[0].terms.limits:
        rows.append(["Limits met", *("yes" if plan.feasible else "no" for plan in each)])
    rows += [[""] * (len(each) + 1), money("Tests", "tests")]
    rows += [money("Upkeep", "upkeep")] if any(plan.cost.upkeep for plan in each) else []
    rows += [money("Expected cost of failure", "failure")]
    rows += [
        money(f"Total over {words.duration(life)}", "total"),
        money("Total a year", "total", life),
    ]
    return Table([Column(""), *(Column(label, right=True) for label in plans)], rows)
