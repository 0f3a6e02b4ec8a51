"""What following a plan changes, beside today's plan: money, risk and rules, in sentences."""

from dormant.costs.assessment import Assessment
from dormant.model.checks.cautions import listed
from dormant.report import plan_words, words
from dormant.studies.added_risk import added_risk

RISKS = {
    "average": "the average unavailability",
    "yearly": "the yearly chance of a flood not passed",
}
_FRACTIONS = {2: "half", 3: "a third of", 4: "a quarter of", 5: "a fifth of", 10: "a tenth of"}
_NEAR = 0.04  # how far a ratio may be from a fraction that is said for it


def more_risk(today: Assessment, plan: Assessment) -> str:
    """A saving that is bought with risk must not pass unsaid. Empty where there is none."""
    rises = [
        f"{RISKS[key]} rises from {words.probability(before)} to {words.probability(after)}"
        for key, (before, after) in added_risk(today, plan).items()
    ]
    return f"This plan accepts more risk than today's: {', and '.join(rises)}." if rises else ""


def cost_change(today: Assessment, plan: Assessment) -> str:
    """What the plan costs a year against today's; and its risk, where that is less."""
    currency, change = plan.model.currency, plan.cost_a_year - today.cost_a_year
    text = f"The plan costs {words.money(plan.cost_a_year, currency)} a year"
    text += ", counting the expected cost of failure" if plan.terms.failure_cost else ""
    if plan.plan == today.plan:
        return f"{text}, and is today's plan."
    share = f" ({words.percent(abs(change) / today.cost_a_year)})" if today.cost.total else ""
    amount = f"{words.money(abs(change), currency)}{share} {'more' if change > 0 else 'less'} than"
    text += f": {amount if change else 'the same as'} today's plan"
    if plan.risk < 0.999 * today.risk:
        text += f", with {risk_ratio(today, plan)}"
    text += f". {spending_change(today, plan)}"
    if today.exceeded:
        text += (
            f" Today's plan breaks {listed([plan_words.limit(today, k) for k in today.exceeded])}."
        )
    return text


def spending_change(today: Assessment, plan: Assessment) -> str:
    before, after = (words.money(each.spending, plan.model.currency) for each in (today, plan))
    if before == after:
        return f"Spending on tests stays at {after} a year."
    way = "rises" if plan.spending > today.spending else "falls"
    what = "tests and renewals" if any(t.renews for t in plan.model.tests.values()) else "tests"
    return f"Spending on {what} {way} from {before} to {after} a year."


def risk_ratio(today: Assessment, plan: Assessment) -> str:
    """The plan's risk against today's: "a third of the risk", or "12% less risk"."""
    ratio = plan.risk / today.risk if today.risk else 1.0
    for parts, fraction in _FRACTIONS.items():
        if abs(ratio * parts - 1) < _NEAR:
            return f"{fraction} the risk"
    if abs(ratio - 1) < 0.001:
        return "the same risk"
    if ratio > 2:
        return f"{words.figure(ratio, 2)} times the risk"
    return f"{words.percent(abs(1 - ratio))} {'less' if ratio < 1 else 'more'} risk"


def other_plan(opening: str, today: Assessment, plan: Assessment) -> str:
    """A plan beside the advised one. `opening` says what it is for, and ends before its steps."""
    if plan.plan == today.plan:
        return f"{opening}, keep today's plan."
    model = plan.model
    changed = [
        test
        for test in model.searched
        if plan_words.how_often(model, plan.plan, test)
        != plan_words.how_often(model, today.plan, test)
    ] or list(model.searched)
    steps = plan_words.sentence(plan_words.steps(plan, changed))
    if len(changed) < len(model.searched):
        steps = f"{steps[:-1]}, and leave the rest as it is."
    before, after = (words.money(each.spending, plan.model.currency) for each in (today, plan))
    spent = f"today's {after} a year" if before == after else f"{after} a year, not {before}"
    return (
        f"{opening}, {steps[0].lower()}{steps[1:]} That spends {spent}, and has "
        f"{risk_ratio(today, plan)} ({words.probability(plan.risk)})."
    )
