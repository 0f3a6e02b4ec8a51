"""The decision first: the plans side by side, what decides them, and how the methods agreed."""

from collections.abc import Sequence

from dormant.costs.assessment import Assessment
from dormant.model.checks.cautions import listed
from dormant.report import words
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.report.views.assessing.assessment import comparison
from dormant.report.views.planning import trust
from dormant.studies.optimize.study import Optimum

_NEGLIGIBLE = 5e-6  # a share of the cost


def describe(result: Optimum) -> list[Block]:
    plans = {"Today": result.current}
    if result.model.searched:
        plans |= {"Calendar": result.calendar, "Best": result.best}
        if not result.best.feasible:
            plans["Closest"] = plans.pop("Best")
    blocks: list[Block] = [Heading(result.model.title), headline(result)]
    today, advised = result.current, result.advised
    floods = [plan.yearly for plan in (today, advised) if plan.yearly is not None]
    blocks += filter(None, [more_risk(today, advised, floods)])
    blocks += [comparison(result.model, plans), verdict(result)]
    if result.trust:
        blocks += trust.describe(result.trust)
    if result.runs:
        blocks += [f"{proof(result)} {agreement(result)}", runs_table(result)]
    return blocks


def headline(result: Optimum) -> str:
    """What to do, and what that changes."""
    calendar, best = result.calendar, result.best
    if not result.model.searched:
        state = f"breaks {listed(best.exceeded)}" if best.exceeded else "stands"
        return f"Today's plan {state}. It costs {_yearly(best, best.cost.total)} a year."
    if not best.feasible:
        return f"No plan was found that meets the limits. The closest has {_shortfall(best)}."
    if not calendar.feasible:
        return (
            f"No calendar plan {'meets' if calendar.proven else 'was found that meets'} the "
            f"limits, but this one does. {_advice(best, result.current)}"
        )
    advice = _advice(calendar, result.current)
    if best.plan == calendar.plan:
        return f"{advice} No cheaper plan was found, even with any interval allowed."
    saving = 1 - best.cost.total / calendar.cost.total
    return (
        f'{advice} With any interval allowed, round or not, the plan under "Best" costs '
        f"{words.percent(saving)} less than this one."
    )


def more_risk(today: Assessment, plan: Assessment, floods: Sequence[float] = ()) -> str:
    """A saving that is bought with risk must not pass unsaid. Empty where there is none.

    `floods` are the two plans' yearly probabilities of a flood not passed, if known.
    """
    pairs: dict[str, Sequence[float]] = {
        "the average unavailability": (today.average, plan.average)
    }
    if floods:
        pairs["the yearly probability of a flood not passed"] = floods
    rises = [
        f"{what} rises from {words.probability(before)} to {words.probability(after)}"
        for what, (before, after) in pairs.items()
        if after > before * 1.001
    ]
    if not rises:
        return ""
    unbounded = "" if plan.terms.limits else " If that is too much, set a limit: see --max-average."
    return f"This plan accepts more risk than today's: {', and '.join(rises)}.{unbounded}"


def verdict(result: Optimum) -> str:
    """What decides the best plan: cost, a limit or the end of a range; or what is in the way."""
    limits, best = result.terms.limits, result.best
    ends = [f"{name} is at the {end} interval allowed" for name, end in result.range_ends.items()]
    if result.decided_by == "nothing_searched":
        broken = f" It has {_shortfall(best)}. {_in_the_way(result)}" if best.exceeded else ""
        return f"No test is searched, so there is nothing to choose.{broken}".strip()
    if result.decided_by == "out_of_reach":
        cure = "Allow shorter intervals, or change the design" if ends else "Change the design"
        return f"The limits are out of reach. {_in_the_way(result)}{cure}.{_rounding(result)}"
    if result.decided_by == "limit":
        named = listed([f"{name} of {limits[name]:g}" for name in result.binding])
        subject = f"limits {named} decide" if result.binding[1:] else f"limit {named} decides"
        text = f"The {subject} the plan: cheaper plans are not safe enough."
        return text + (f" Also, {listed(ends)}." if ends else "") + _rounding(result)
    slack = " The limits do not restrict it." if limits else " No limit is set."
    if result.decided_by == "range":
        return f"The end of a range decides the plan: {listed(ends)}.{slack}"
    return f"Cost alone decides the plan.{slack}"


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


def _advice(plan: Assessment, today: Assessment) -> str:
    names = plan.model.searched
    steps = listed([f"{n} every {words.duration(plan.plan[n])}" for n in names], len(names))
    cost = _yearly(plan, plan.cost.total)
    text = f"Run {steps}. That costs {cost} a year, counting the expected cost of failure"
    if plan.plan == today.plan:
        return f"{text}, and is today's plan."
    change = plan.cost.total - today.cost.total
    share = f" ({words.percent(abs(change) / today.cost.total)})" if today.cost.total else ""
    amount = f"{_yearly(plan, abs(change))}{share} {'more' if change > 0 else 'less'} than"
    text += f": {amount if change else 'the same as'} today's plan"
    if today.exceeded:
        return f"{text}, which breaks {listed(today.exceeded)}."
    return f"{text}."


def _yearly(plan: Assessment, amount: float) -> str:
    return words.money(amount / plan.model.service_life, plan.model.currency)


def _shortfall(plan: Assessment) -> str:
    limits = {name.removeprefix("max_"): plan.terms.limits[name] for name in plan.exceeded}
    return listed(
        [
            f"{words.A_MEASURE[key]} of {words.probability(getattr(plan, key))} "
            f"against a limit of {limit:g}"
            for key, limit in limits.items()
        ]
    )


def _rounding(result: Optimum) -> str:
    """Against a limit, the digits that a table drops can matter."""
    if result.best.plan == result.calendar.plan:
        return ""
    which = "best" if result.best.feasible else "closest"
    return f" The {which} plan's figures hold for its exact intervals, which --json gives."


def _in_the_way(result: Optimum) -> str:
    return f"Most in the way: {listed(result.obstacles)}. " if result.obstacles else ""


def proof(result: Optimum) -> str:
    """Whether any calendar plan could be better."""
    best, better = ("cheapest", "cheaper") if result.calendar.feasible else ("closest", "closer")
    if result.calendar.proven:
        return f"No other plan with calendar intervals is {better}: that is proven."
    return f"The calendar plan is the {best} found, not proven: there are too many to try all."


def agreement(result: Optimum) -> str:
    """How near the methods came to the best plan."""
    reached = [_above(run.total, result.best) for run in result.runs if run.feasible]
    runs = f"{len(result.runs)} independent searches" if result.runs[1:] else "one search"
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
