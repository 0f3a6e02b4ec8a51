"""Plans, alone or side by side, and the rules that they keep."""

from collections.abc import Callable, Mapping

from dormant.costs.assessment import Assessment
from dormant.costs.compliance import Rule
from dormant.model.model import Model
from dormant.model.planning.rounds import round_times
from dormant.report import plan_words, words
from dormant.report.blocks import Block, Column, Heading, Table

MEASURES = {
    "average": "Average unavailability",
    "worst_year": "Worst year",
    "peak": "Peak",
    "yearly": "Floods not passed, a year",
    "worst_yearly": "Floods not passed, worst year",
}


def describe(result: Assessment) -> list[Block]:
    model = result.model
    floods = ""
    if result.yearly is not None:
        floods = f"The yearly chance of a flood not passed is {words.odds(result.yearly)}. "
    lead = (
        f"Over {words.duration(model.service_life)}, the average unavailability of {model.top} is "
        f"{words.probability(result.average)}, and the plan costs "
        f"{words.money(result.cost_a_year, model.currency)} a year. "
        f"{floods}{limits_verdict(result)}"
    )
    blocks: list[Block] = [Heading(model.title), lead.strip(), comparison(model, {"Plan": result})]
    blocks += filter(None, [discount_note(model), rules_table(result)])
    if result.at is not None and result.point is not None:
        time = plan_words.when(model, result.at)
        blocks.append(f"Just before {time}, the unavailability is {result.point:.6g}.")
    return blocks


def limits_verdict(result: Assessment) -> str:
    """A sentence for each limit, met or broken, and one for the rules."""
    verdicts = [
        f"It {'breaks' if key in result.exceeded else 'meets'} {plan_words.limit(result, key)}."
        for key in result.terms.limits
    ]
    return " ".join([*verdicts, plan_words.rules_verdict(result)]).strip()


def discount_note(model: Model) -> str:
    """Empty where money is not discounted."""
    if not model.objective.discount:
        return ""
    start = f"at {words.day(model.start)}" if model.start else "at the start"
    return (
        f"Costs over the life are present values {start}, discounted at "
        f"{words.figure(100 * model.objective.discount, 4)}% a year, and the total a year is the "
        "level amount that is worth as much. Test spending is not discounted."
    )


def comparison(
    model: Model, plans: Mapping[str, Assessment], name: Callable[[str], str] = str
) -> Table:
    """A column for each plan: its rounds, what it achieves, and what it costs.

    `name` words a test's name.
    """
    each, life = list(plans.values()), words.duration(model.service_life)

    def row(label: str, cell: Callable[[Assessment], str]) -> list[str]:
        return [label, *map(cell, each)]

    def money(label: str, amount: Callable[[Assessment], float]) -> list[str]:
        return row(label, lambda plan: words.money(amount(plan), model.currency))

    tests = sorted(model.tests, key=lambda test: test not in model.searched)
    rows = [line for test in tests for line in rounds_rows(model, each, test, name(test))]
    blank = [""] * (len(each) + 1)
    rows += [blank] if rows else []
    for key, label in MEASURES.items():
        if getattr(each[0], key) is not None:
            rows.append([label, *(words.probability(getattr(plan, key)) for plan in each)])
    if each[0].terms.limits or each[0].compliance:
        rows.append(row("Limits and rules met" if each[0].compliance else "Limits met", _is_met))
    rows += [blank, money("Test spending a year", lambda plan: plan.spending)]
    if model.start or each[0].terms.max_spending_in_year is not None:
        rows.append(money("Test spending in the dearest year", lambda plan: plan.spending_in_year))
    rows.append(money(f"Tests over {life}", lambda plan: plan.cost.tests))
    if any(plan.cost.upkeep for plan in each):
        rows.append(money(f"Upkeep over {life}", lambda plan: plan.cost.upkeep))
    rows += [
        money(f"Expected cost of failure over {life}", lambda plan: plan.cost.failure),
        money(f"Total over {life}", lambda plan: plan.cost.total),
        money("Total a year", lambda plan: plan.cost_a_year),
    ]
    return Table([Column(""), *(Column(label, right=True) for label in plans)], rows)


def rules_table(plan: Assessment, name: Callable[[str], str] = str) -> Table | None:
    """Each `required` rule with its source, the rounds around the start, and whether it is met."""
    model, rows = plan.model, []
    for found in plan.compliance:
        rule = Rule(model, found.test)
        coming = [time for test in rule.tests for time in round_times(model, plan.plan, test)[:1]]
        unknown = "never" if model.built else ""
        rows.append(
            [
                name(found.test),
                f"every {words.duration(found.every)}",
                found.source,
                unknown if rule.last_done is None else plan_words.when(model, rule.last_done),
                plan_words.when(model, min(coming)) if coming else "never",
                words.duration(found.longest_gap),
                "yes" if found.met else "no",
            ]
        )
    headers = ("Test", "Rule", "Source", "Last done", "Next due", "Longest gap", "Met")
    return Table(list(map(Column, headers)), rows) if rows else None


def _is_met(plan: Assessment) -> str:
    has_breach = not all(rule.met for rule in plan.compliance)
    return "no" if not plan.feasible else "as far as possible" if has_breach else "yes"


def rounds_rows(model: Model, plans: list[Assessment], test: str, label: str) -> list[list[str]]:
    """How often; and when next, wherever that does not follow from it."""
    often = [plan_words.how_often(model, plan.plan, test, brief=True) for plan in plans]
    firsts = [round_times(model, plan.plan, test)[:1] for plan in plans]
    is_evident = not model.start and all(
        not len(first) or (text != "once" and first[0] == plan.plan.get(test))
        for plan, text, first in zip(plans, often, firsts, strict=True)
    )
    if is_evident or not any(map(len, firsts)):
        return [[label, *often]]
    nexts = [plan_words.when(model, first[0]) if len(first) else "" for first in firsts]
    return [[label, *often], ["… next on" if model.start else "… first after", *nexts]]
