"""The next two years' dates first; then the pattern, and three plans side by side."""

from collections import Counter
from collections.abc import Callable
from itertools import groupby, pairwise

import numpy as np

from dormant.costs.assessment import Assessment
from dormant.model.checks.cautions import listed
from dormant.model.model import Model
from dormant.model.planning.rounds import round_times
from dormant.model.values.quantities import SAME_INSTANT
from dormant.report import advice, plan_words, words
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.report.views.assessing.assessment import (
    comparison,
    discount_note,
    limits_verdict,
    rules_table,
)
from dormant.studies.schedule.orders import WorkOrder, work_orders
from dormant.studies.schedule.study import Schedule

Name = Callable[[str], str]
_AHEAD = 2  # years whose rounds are listed
_ROUTINE = 4  # a test that keeps an interval, and has more rounds than this in them, is not listed
_LITTLE = 0.02  # a saving, as a share of the total
_NOTHING = 1e-3  # a loss that is not worth a figure
_MOST_PACES, _MOST_DATES = 4, 6  # in one sentence


def describe(result: Schedule, regular: bool = False) -> list[Block]:
    """With `regular`, the dates and the pattern are those of the regular plan."""
    model, plan = result.model, result.regular if regular else result.schedule
    plans = {"Today": result.current, "Regular": result.regular}
    plans["Schedule" if result.schedule.feasible else "Closest"] = result.schedule
    blocks: list[Block | None] = [Heading(model.title)]
    if plan.feasible:
        blocks.append(next_rounds(plan))
    else:
        blocks.append(_regular_breaks(result) if regular else out_of_reach(result))
    blocks += [routine(plan), Heading(f"The pattern {_to_end(model)}")]
    blocks.append("\n".join(patterns(plan)))
    blocks += [headline(result, regular), advice.more_risk(result.current, plan)]
    blocks += [comparison(model, plans), discount_note(model), limits_verdict(plan)]
    blocks += [rules_table(plan), *(() if regular else notes(result))]
    return [block for block in blocks if block]


def headline(result: Schedule, regular: bool = False) -> str:
    """What the plan costs against today's, and whether the schedule is worth its trouble."""
    plan = result.regular if regular else result.schedule
    subject = "The regular plan" if regular else "This schedule"
    cost = advice.cost_change(result.current, plan).replace("The plan", subject, 1)
    return f"{cost} {_against_regular(result)}".strip()


def out_of_reach(result: Schedule) -> str:
    """Which limits conflict, and how near the closest schedule comes."""
    closest, limits = (
        result.schedule,
        [plan_words.limit(result.schedule, k) for k in result.conflicts],
    )
    if len(limits) == 1:
        text = (
            f"No schedule was found that keeps {limits[0]}, even with no other limit or rule. "
            "Rounds may fall only on the 1sts of a test's months, and no closer together than "
            "the lower end of its range."
        )
    else:
        text = (
            f"No schedule was found that keeps {listed(limits)} together. "
            f"{'Either' if len(limits) == 2 else 'Each'} can be kept without the "
            f"{'other' if len(limits) == 2 else 'others'}, so one must give way."
        )
    text += f" The closest, shown below, has {plan_words.shortfall(closest)}."
    if result.obstacles:
        text += f" The components that add most to that risk are {listed(result.obstacles)}."
    return text


def next_rounds(plan: Assessment, name: Name = str) -> Table | str:
    """The rounds of the first two years, but for those of the `routine` tests."""
    model, frequent = plan.model, _frequent(plan)
    soon = [order for order in _soon(plan) if order.test not in frequent]
    title = "The next two years" if model.service_life >= _AHEAD else "The rounds"
    if not soon:
        return f"No {'other ' * bool(frequent)}round is due in {title.lower()}."
    columns = [
        Column("Date" if model.start else "After"),
        Column("Test"),
        Column("Cost", lambda cost: words.money(cost, model.currency), right=True),
        Column("Rule served"),
    ]
    rows = [
        [plan_words.when(model, o.time), test_of(o, name), o.cost or None, rules_served(o, name)]
        for o in soon
    ]
    kept = 3 + any(order.rules for order in soon)
    return Table(columns[:kept], [row[:kept] for row in rows], title)


def routine(plan: Assessment, name: Name = str) -> str:
    """The tests that come too often to be listed. Empty where there is none."""
    steps = plan_words.steps(plan, _frequent(plan), name)
    text = plan_words.sentence(steps) if steps else ""
    return text and f"As a routine, {text[0].lower()}{text[1:]}"


def patterns(plan: Assessment, name: Name = str) -> list[str]:
    """A sentence for each test but the routine ones: how its rounds fall over the whole life."""
    model, frequent, found = plan.model, _frequent(plan), []
    for test in (test for test in model.tests if test not in frequent):
        (step,) = plan_words.steps(plan, [test], name)
        often, times = (
            plan_words.how_often(model, plan.plan, test),
            round_times(model, plan.plan, test),
        )
        if often.startswith(f"{len(times):,} times"):
            step = step.removesuffix(often) + _uneven(model, times.tolist())
        elif not len(times):
            step = f"do not {step.removeprefix('never ')} within the service life"
        found.append(f"{step[0].upper()}{step[1:]}.")
    return found


def notes(result: Schedule, name: Name = str) -> list[str]:
    """Where tests thin out near the end, and how sure the search is."""
    model, found = result.model, []
    if result.thinning:
        limit = "max_worst_year" if result.schedule.yearly is None else "max_worst_yearly"
        cure = "Lower" if limit in result.terms.limits else "Set"
        found.append(
            f"The rounds of {listed([name(test) for test in result.thinning])} thin out near the "
            f"end, because nothing after {_end(model)} is counted. If the equipment will serve "
            f"longer, lengthen service_life. {cure} the limit {limit} to hold down the risk of "
            "the last years."
        )
    if result.scheduled and result.schedule.feasible:
        found.append(
            "It is proven that no schedule on the allowed 1sts of months costs less."
            if result.schedule.proven
            else "This is the best schedule found. It is not proven that none costs less."
        )
    return found


def test_of(order: WorkOrder, name: Name = str) -> str:
    return f"{name(order.test)} ({order.copy})" if order.copy else name(order.test)


def rules_served(order: WorkOrder, name: Name = str) -> str:
    """As in "lift every 1 y (18 CFR 12.54(b))"."""
    rules = sorted(order.rules, key=lambda rule: rule.test != order.test)
    return "; ".join(
        f"{name(rule.test)} every {words.duration(rule.every)}"
        + f" ({rule.source})" * bool(rule.source)
        for rule in rules
    )


def _against_regular(result: Schedule) -> str:
    regular, schedule = result.regular, result.schedule
    if not result.scheduled or not (regular.feasible or schedule.feasible):
        return ""
    if not regular.feasible:
        return "No regular plan was found that meets the limits, but the schedule does."
    if not schedule.feasible:
        return "The regular plan, which is not bound to the 1sts of months, does meet the limits."
    pairs = [(regular.rounds[test], schedule.rounds[test]) for test in result.scheduled]
    if all(len(a) == len(b) and np.allclose(a, b, rtol=0) for a, b in pairs):
        return "The schedule and the best regular plan have the same dates."
    saving = regular.cost_a_year - schedule.cost_a_year
    share = saving / (regular.cost_a_year or 1)
    amount = (
        f"{words.money(abs(saving), result.model.currency)} a year ({words.percent(abs(share))})"
    )
    how = "Add --regular to get its dates."
    if -_NOTHING < share < 1e-6:
        return f"The schedule saves nothing over the best regular plan, which is simpler. {how}"
    if saving < 0:
        return (
            f"The best regular plan costs {amount} less than the schedule, because its rounds "
            f"need not keep to the 1sts of months or to the same spacing. {how}"
        )
    text = f"The schedule saves {amount} over the best regular plan"
    return (
        f"{text}, so that simpler plan is nearly as good. {how}" if share < _LITTLE else f"{text}."
    )


def _regular_breaks(result: Schedule) -> str:
    return (
        "No regular plan was found that meets the limits. "
        f"The closest, shown below, has {plan_words.shortfall(result.regular)}."
    )


def _soon(plan: Assessment) -> list[WorkOrder]:
    return work_orders(plan, until=_AHEAD - SAME_INSTANT)


def _frequent(plan: Assessment) -> list[str]:
    counts = Counter(order.test for order in _soon(plan))
    return [test for test in plan.plan if counts[test] > _ROUTINE]


def _uneven(model: Model, times: list[float]) -> str:
    """Rounds that follow no one interval, to follow "Run lift"."""
    gaps = [round(later - time, 6) for time, later in pairwise(times)]
    paces = [(gap, len(list(run))) for gap, run in groupby(gaps)]
    first, last = (plan_words.at_time(model, time) for time in (times[0], times[-1]))
    if len(paces) <= _MOST_PACES and len(paces) < len(gaps) - 1:
        parts, done = [], 0
        for gap, count in paces:
            done += count
            until = f"{'every' if count > 1 else 'after'} {words.duration(gap)}"
            parts.append(until + f" until {_year(model, times[done])}" * (count > 1))
        return f"{first}, then {', then '.join(parts)}"
    if len(times) <= _MOST_DATES:
        opening = "in" if model.start else "after"
        return f"{opening} {listed([_month(model, time) for time in times])}"
    third = max(len(gaps) // 3, 1)
    early, late = (_about(sum(some) / third) for some in (gaps[:third], gaps[-third:]))
    pace = f"about {early} apart" + f" at first, and {late} apart towards the end" * (early != late)
    return f"{len(times):,} times, first {first} and last {last}. The rounds are {pace}"


def _about(years: float) -> str:
    return words.duration(max(round(12 * years), 1) / 12 if years < 2 else round(2 * years) / 2)


def _month(model: Model, years: float) -> str:
    day = model.date_of(years)
    return (
        words.duration(years) if not day else words.month(day) if day.day == 1 else words.day(day)
    )


def _year(model: Model, years: float) -> str:
    day = model.date_of(years)
    return str(day.year) if day else f"{words.duration(years)} from the start"


def _end(model: Model) -> str:
    return plan_words.when(model, model.service_life)


def _to_end(model: Model) -> str:
    return f"{'to' if model.start else 'over'} {_end(model)}"
