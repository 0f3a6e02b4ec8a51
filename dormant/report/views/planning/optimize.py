"""The decision first: the plans side by side, what decides them, and how the methods agreed."""

from dormant.costs.assessment import Assessment
from dormant.model.checks.cautions import listed
from dormant.report import advice, plan_words, words
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.report.views.assessing.assessment import comparison, discount_note, rules_table
from dormant.report.views.planning import trust
from dormant.report.views.planning.remedy import remedy_text
from dormant.studies.optimize.study import Optimum
from dormant.studies.remedy import remedy, risks_exceeded

_NEGLIGIBLE = 5e-6  # a share of the cost
_WORTH_SHOWING = 0.005  # a saving, as a share of the cost, below which a second plan only confuses
SAME_RISK = "To spend least with no more risk than today"
_SAME_SPENDING = "For the least risk with no more spending than today"
_BOTH = "To raise neither spending nor risk"


def describe(result: Optimum) -> list[Block]:
    model = result.model
    blocks: list[Block | None] = [Heading(model.title), headline(result), safer_plan(result)]
    blocks += [comparison(model, plans_of(result)), discount_note(model)]
    blocks += [rules_table(result.advised), verdict(result), *other_plans(result)]
    if result.trust:
        blocks += trust.describe(result.trust)
    if result.runs:
        blocks += [f"{proof(result)} {agreement(result)}", runs_table(result)]
    return [block for block in blocks if block]


def plans_of(result: Optimum) -> dict[str, Assessment]:
    """The plans to set side by side, by their columns' headers."""
    calendar, best, plans = result.calendar, result.best, {"Today": result.current}
    if not result.model.searched:
        return plans
    if not best.feasible:
        return plans | {"Closest (not advice)": calendar}
    if not calendar.feasible:
        return plans | {"Closest calendar plan": calendar, "Best": best}
    return plans | {"Recommended": calendar} | ({"Any interval": best} if _saving(result) else {})


def headline(result: Optimum) -> str:
    """What to do, and what that changes."""
    calendar, best, today = result.calendar, result.best, result.current
    if not result.model.searched:
        broken = listed(best.exceeded)
        cost = words.money(best.cost_a_year, result.model.currency)
        return f"Today's plan {f'breaks {broken}' if broken else 'stands'}. It costs {cost} a year."
    if not best.feasible:
        return (
            "No plan was found that meets the limits. The closest plan with calendar intervals has "
            f"{plan_words.shortfall(calendar)}."
        )
    plan = result.advised
    steps = plan_words.sentence(plan_words.steps(plan, result.model.searched))
    parts = [steps, advice.more_risk(today, plan), plan_words.rules_verdict(plan)]
    parts.append(advice.cost_change(today, plan))
    if not calendar.feasible:
        meets = "meets" if calendar.proven else "was found that meets"
        parts.insert(
            0,
            f"No calendar plan {meets} the limits. "
            "The plan below does, but only at its exact intervals, which a crew may not be able to "
            "keep: rounding them can break a limit.",
        )
    return " ".join(filter(None, parts))


def safer_plan(result: Optimum) -> str:
    """What to do instead, where the advised plan is riskier than today's. Else empty."""
    if not (result.best.feasible and result.added_risk and result.same_risk):
        return ""
    if result.same_risk.plan == result.advised.plan:  # only a risk that is not priced has risen
        return ""
    return advice.other_plan(SAME_RISK, result.current, result.same_risk)


def other_plans(result: Optimum) -> list[str]:
    """The two plans that need no cost of failure, but for one that `safer_plan` has given."""
    if not result.model.searched or not result.best.feasible:
        return []
    plans = {SAME_RISK: result.same_risk, _SAME_SPENDING: result.same_spending}
    if safer_plan(result):
        del plans[SAME_RISK]
    elif (
        result.same_risk
        and result.same_spending
        and result.same_risk.plan == result.same_spending.plan
    ):
        plans = {_BOTH: result.same_risk}
    return [_other_plan(result, opening, plan) for opening, plan in plans.items()]


def _other_plan(result: Optimum, opening: str, plan: Assessment | None) -> str:
    if not plan:
        return f"{opening}, no plan was found that keeps the limits."
    if plan.plan == result.advised.plan != result.current.plan:
        return f"{opening}, follow the recommended plan."
    return advice.other_plan(opening, result.current, plan)


def verdict(result: Optimum) -> str:
    """What decides the best plan: cost, a limit or the end of a range; or what is in the way."""
    best = result.best
    ends = [f"{name} is at the {end} interval allowed" for name, end in result.range_ends.items()]
    if result.decided_by == "nothing_searched":
        broken = f" It has {plan_words.shortfall(best)}. {_in_the_way(result)}"
        return f"No test is searched, so there is nothing to choose.{broken * bool(best.exceeded)}"
    if result.decided_by == "out_of_reach":
        found = remedy(result.calendar)
        cure = remedy_text(found, "the closest plan") if found else "Ease a limit or a range."
        others = [
            key for key in result.calendar.exceeded if key not in risks_exceeded(result.calendar)
        ]
        if found and found.components and others:
            still = listed([plan_words.limit(result.calendar, key) for key in others])
            cure += f" It would still break {still}."
        return f"The limits are out of reach. {_in_the_way(result)} {cure}".replace("  ", " ")
    if result.decided_by == "limit":
        named = listed([plan_words.limit(best, key) for key in result.binding])
        verb = "decide" if result.binding[1:] else "decides"
        text = f"T{named[1:]} {verb} the plan: every cheaper plan that was tried breaks a limit."
        text += f" Also, {listed(ends)}." if ends else ""
    else:
        has_limits = result.terms.limits or best.compliance
        text = f"The end of a range decides the plan: {listed(ends)}."
        text = "Cost alone decides the plan." if result.decided_by == "cost" else text
        text += " The limits do not restrict it." if has_limits else " No limit is set."
    return f"{text} {_other_intervals(result)}".strip()


def runs_table(result: Optimum) -> Table:
    """What each run reached by itself."""
    best, currency = result.best, result.model.currency
    columns = [
        Column("Method"),
        Column("Seed", right=True),
        Column("Total", lambda total: words.money(total, currency), right=True),
        Column("Above best", _share, right=True),
        Column("Plans tried", "{:,}".format, right=True),
    ]
    rows = [
        [
            run.method,
            run.seed,
            run.total,
            _above(run.total, best) if run.feasible and best.feasible else "over a limit",
            run.evaluations,
        ]
        for run in result.runs
    ]
    return Table(columns, rows)


def _saving(result: Optimum) -> float:
    """What the best plan saves on the calendar plan, if it is worth telling."""
    saving = 1 - result.best.cost.total / (result.calendar.cost.total or 1)
    return saving if result.best.plan != result.calendar.plan and saving > _WORTH_SHOWING else 0.0


def _other_intervals(result: Optimum) -> str:
    """Against a limit, the digits that a table drops can matter."""
    exact = "Its figures hold for its exact intervals, which --json gives."
    if not result.calendar.feasible:
        return exact
    if not (saving := _saving(result)):
        return f"Intervals other than whole months and years would save under {_WORTH_SHOWING:.1%}."
    return (
        f'The plan under "Any interval" need not keep to whole months and years. It costs '
        f"{words.percent(saving)} less, but is harder to follow. {exact}"
    )


def _in_the_way(result: Optimum) -> str:
    return f"Most in the way: {listed(result.obstacles)}." if result.obstacles else ""


def proof(result: Optimum) -> str:
    """Whether any calendar plan could be better."""
    best, better = ("cheapest", "cheaper") if result.calendar.feasible else ("closest", "closer")
    if result.calendar.proven:
        return f"No other plan with calendar intervals is {better}: that is proven."
    return f"The calendar plan is the {best} found, not proven: there are too many to try all."


def agreement(result: Optimum) -> str:
    """How near the methods came to the best plan."""
    reached = [_above(run.total, result.best) for run in result.runs if run.feasible]
    runs = f"{len(result.runs)} searches" if result.runs[1:] else "one search"
    before = "Before the final refinement"
    if not reached or not result.best.feasible:
        return f"{before}, no search met the limits."
    who = f"the {runs}" if len(reached) == len(result.runs) else f"{len(reached)} of the {runs}"
    if max(reached) < _NEGLIGIBLE:
        return f"{before}, {who} reached the best plan's cost."
    return f"{before}, {who} came within {_share(max(reached))} of the best plan's cost."


def _above(total: float, best: Assessment) -> float:
    return (total - best.cost.total) / (best.cost.total or total or 1)


def _share(share: float) -> str:
    return words.percent(share if share >= _NEGLIGIBLE else 0)
