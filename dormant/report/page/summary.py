"""The first page: the decision, a few figures, and each rule and limit."""

from dataclasses import dataclass
from datetime import date

from dormant.costs.assessment import Assessment
from dormant.costs.terms import BUDGETS
from dormant.model.planning.rounds import round_times
from dormant.report import advice, plan_words, words
from dormant.report.blocks import Column, Table
from dormant.report.page.calendar import year_name
from dormant.report.page.labels import LIMITED, limited_figure
from dormant.report.views.assessing.assessment import MEASURES, limits_verdict
from dormant.report.views.assessing.doubt_words import chance_text
from dormant.report.views.planning import optimize, schedule
from dormant.studies.optimize.study import Optimum
from dormant.studies.report.contents import ReportContents
from dormant.studies.schedule.study import Schedule

_NOT_ADVICE = "This report describes the closest plan, and does not recommend it."
_UNEVEN = 1.5  # the dearest year's spending over the mean, beyond which that year is named


@dataclass(frozen=True)
class Card:
    """`tone` is "good", "bad" or nothing."""

    label: str
    value: str
    note: str = ""
    tone: str = ""


def headline(contents: ReportContents) -> str:
    """The decision and what it changes; and that it adds risk, if it does."""
    return " ".join(filter(None, [*decision(contents), less_safe(contents)]))


def decision(contents: ReportContents) -> tuple[str, str]:
    """What to do, or that no plan will do; and then what follows from that."""
    subject, plan, today = contents.subject, contents.plan, contents.today
    if isinstance(subject, Optimum):
        text = optimize.headline(subject)
        if not plan.feasible and subject.runs:
            return text, f"{optimize.verdict(subject)} {_NOT_ADVICE}"
        steps = plan_words.sentence(plan_words.steps(plan, plan.model.searched))
        before, found, after = text.partition(steps) if subject.runs else (text, "", "")
        after = after.replace(advice.more_risk(subject.current, plan), "")  # `less_safe` has it
        return before + found, after.strip()
    if isinstance(subject, Schedule):
        return _scheduled(subject, plan)
    lead = "This report assesses " + ("the plan below." if today else "today's plan.")
    cost = f"It costs {words.money(plan.cost_a_year, plan.model.currency)} a year in all."
    change = advice.cost_change(today, plan) if today else cost
    return f"{lead} {limits_verdict(plan)}".strip(), f"{change} No other plan was sought."


def less_safe(contents: ReportContents) -> str:
    """Empty where the plan is as safe as today's."""
    plan, today, safer = contents.plan, contents.today, contents.same_risk
    text = advice.more_risk(today, plan) if today else ""
    if not (today and text and plan.feasible) or isinstance(contents.subject, Assessment):
        return text
    if safer:
        is_other = safer.plan != plan.plan  # if not, only a risk that is not priced has risen
        return f"{text} {advice.other_plan(optimize.SAME_RISK, today, safer)}" if is_other else text
    if today.feasible:
        return f"{text} {advice.other_plan('To take no more risk than today', today, today)}"
    return f"{text} No regular plan was found that keeps the limits with no more risk than today."


def cards(contents: ReportContents) -> list[Card]:
    plan, today = contents.plan, contents.today

    def card(label: str, key: str) -> Card:
        def shown(each: Assessment) -> str:
            value = getattr(each, key)
            is_risk = key in MEASURES
            return words.probability(value) if is_risk else words.money(value, each.model.currency)

        return Card(label, shown(plan), f"today {shown(today)}" if today else "")

    risk = "average" if plan.yearly is None else "yearly"
    return [
        card(MEASURES[risk], risk),
        card("Test spending a year", "spending"),
        card("Cost a year" + ", risk included" * bool(plan.terms.failure_cost), "cost_a_year"),
        _limits_card(plan, today),
    ]


def late_issue(plan: Assessment, issued: date) -> str:
    """Empty unless a round that the plan counts on fell due before the report was issued."""
    model = plan.model
    firsts = (round_times(model, plan.plan, test)[:1] for test in model.tests)
    days = [day for times in firsts for time in times if (day := model.date_of(time))]
    if not days or min(days) >= issued:
        return ""
    return (
        f"The first round fell due on {words.day(min(days))}, before this report was issued. The "
        "figures hold only if every round so far was done as planned."
    )


def basis(contents: ReportContents) -> str:
    """What the figures leave out and rest on, and any year of heavy spending."""
    plan, model, parts = contents.plan, contents.plan.model, []
    if plan.yearly is not None:
        *_, floods = contents.floods.values()
        beyond = words.probability(sum(each.beyond_capacity for each in floods.seasons.values()))
        parts.append(f"Floods too large for all the gates ({beyond} a year) are not counted.")
    if plan.spending_in_year > _UNEVEN * plan.spending:
        year = year_name(model, plan.spending_by_year.index(plan.spending_in_year))
        parts.append(
            f"Test spending is a mean. It is highest in {'' if model.start else 'year '}{year}, "
            f"at {words.money(plan.spending_in_year, model.currency)}."
        )
    if plan.terms.failure_cost:
        what = "failure on demand" if plan.yearly is None else "flood not passed"
        price = words.money(plan.terms.failure_cost, model.currency)
        parts.append(f"One {what} is taken to cost {price}.")
    if discount := model.objective.discount:
        parts.append(f"Costs are discounted at {words.figure(100 * discount, 4)}% a year.")
    return " ".join(parts)


def plan_table(contents: ReportContents) -> Table | None:
    """Every test, whether it changes or not."""
    plan, model = contents.plan, contents.plan.model
    columns = [Column("Test"), *map(Column, contents.plans)]
    columns += [Column("Next due" if model.start else "First after")]
    columns += [Column("Cost a round", lambda x: words.money(x, model.currency), right=True)]
    rows = []
    for test in sorted(model.tests, key=lambda test: test not in model.searched):
        times = round_times(model, plan.plan, test)
        often = [plan_words.how_often(model, p.plan, test, True) for p in contents.plans.values()]
        due = plan_words.when(model, times[0]) if len(times) else ""
        rows.append([test, *often, due, model.tests[test].cost])
    return Table(columns, rows) if rows else None


def limits_table(contents: ReportContents) -> Table | None:
    """Each limit with the plans' figures; and if rates are in doubt, the chance that it holds."""
    plan, doubt = contents.plan, contents.plan_doubt
    has_chances = any(key not in BUDGETS for key in plan.terms.limits)
    chances = doubt.chances if doubt and has_chances else {}
    headers = ["Allowed", *contents.plans, *["Chance that it holds"] * bool(chances)]
    rows = []
    for key, limit in plan.terms.limits.items():
        figures = [getattr(each, key.removeprefix("max_")) for each in contents.plans.values()]
        row = [LIMITED[key], *(limited_figure(plan, key, x) for x in (limit, *figures))]
        if key in plan.exceeded and row[-1] == row[1]:  # the breach is lost in rounding
            row[-1] = f"just over {row[1]}"
        row += [chance_text(chances[key])] if chances else []
        rows.append([*row, "no" if key in plan.exceeded else "yes"])
    columns = [Column("Limit on"), *(Column(text, right=True) for text in headers), Column("Met")]
    return Table(columns, rows) if rows else None


def _scheduled(result: Schedule, plan: Assessment) -> tuple[str, str]:
    is_regular = plan is result.regular
    change = schedule.headline(result, is_regular)
    if not plan.feasible:
        regular = "No regular plan was found that meets the limits."
        regular += f" The closest has {plan_words.shortfall(plan)}."
        return regular if is_regular else schedule.out_of_reach(result), f"{change} {_NOT_ADVICE}"
    steps = " ".join([*schedule.patterns(plan), schedule.routine(plan)]).strip()
    return steps or "The model has no tests.", f"{plan_words.rules_verdict(plan)} {change}".strip()


def _limits_card(plan: Assessment, today: Assessment | None) -> Card:
    label = "Rules and limits" if plan.compliance else "Limits"
    if not plan.terms.limits and not plan.compliance:
        return Card(label, "None set")

    def verdict(each: Assessment) -> str:
        has_breach = not all(rule.met for rule in each.compliance)
        return "Not met" if not each.feasible else "Not all met" if has_breach else "Met"

    note = f"today {verdict(today).lower()}" if today else ""
    return Card(label, verdict(plan), note, "good" if verdict(plan) == "Met" else "bad")
