"""The longest interval that meets the limits."""

from dataclasses import replace

from dormant.model.checks.cautions import listed
from dormant.model.planning.rounds import round_times
from dormant.report import plan_words, words
from dormant.report.blocks import Block, Heading
from dormant.report.views.assessing.assessment import comparison
from dormant.studies.longest import Longest


def describe(result: Longest) -> list[Block]:
    model, plans = result.assessment.model, {"Today": result.current}
    if result.outcome != "unlimited":
        plans["Longest" if result.outcome == "limited" else "Closest"] = result.assessment
    table = comparison(model, plans)
    if result.outcome == "limited" and result.interval:
        # The table rounds to the nearest, and a longest interval must be rounded down.
        exact, safe = words.duration(result.interval), words.at_most(result.interval)
        rows = [
            [*row[:-1], row[-1].replace(exact, safe)] if row[0] == result.test else row
            for row in table.rows
        ]
        table = replace(table, rows=rows)
    return [Heading(model.title), _answer(result), table]


def _answer(result: Longest) -> str:
    test, floor = result.test, words.duration(result.tried_from)
    plan = result.assessment
    limits = "all the limits and rules" if plan.compliance else "all the limits"
    if len(result.limits) == 1:
        limits = plan_words.limit(plan, *result.limits)
    if result.interval is None or result.shortest is None:
        return (
            f"No interval of {test} from {floor} up meets {limits}, with the other tests as they "
            f"are. The closest plan has {plan_words.shortfall(plan)}."
            + (f" Most in the way: {listed(result.obstacles)}." if result.obstacles else "")
        )
    if result.outcome == "unlimited":
        text = f"However long the interval of {test}, the plan meets {limits}."
        if len(round_times(plan.model, plan.plan, test)):
            text += " Its first round still takes place."
    else:
        text = f"Run {test} at least every {words.at_most(result.interval)} to meet {limits}."
        if len(result.limits) > 1:
            broken = listed([plan_words.limit(plan, key) for key in result.binding])
            text += f" Just beyond that, it breaks {broken}."
        if months := plan.model.tests[test].months:
            text += (
                f" Rounds are kept within {plan_words.month_list(months)}, so they fall "
                f"{plan_words.how_often(plan.model, plan.plan, test)}."
            )
    if result.shortest > result.tried_from:
        return f"{text} Do not go below {words.at_least(result.shortest)}: that breaks a limit too."
    shorter = f" Every shorter interval does too, down to {floor}."
    return text + (shorter if result.outcome == "limited" else "")
