"""The longest interval that meets the limits."""

from dataclasses import replace

from dormant.model.checks.cautions import listed
from dormant.report import words
from dormant.report.blocks import Block, Heading
from dormant.report.views.assessing.assessment import comparison
from dormant.studies.longest import Longest


def describe(result: Longest) -> list[Block]:
    model, plans = result.assessment.model, {"Today": result.current}
    if result.outcome != "unlimited":
        plans["Longest" if result.outcome == "limited" else "Closest"] = result.assessment
    table = comparison(model, plans)
    if result.outcome == "limited" and result.interval:
        row = [f"{result.test} every", words.duration(result.current.plan[result.test])]
        rows = [[*row, words.at_most(result.interval)] if r[0] == row[0] else r for r in table.rows]
        table = replace(table, rows=rows)
    return [Heading(model.title), _answer(result), table]


def _answer(result: Longest) -> str:
    test, floor = result.test, words.duration(result.tried_from)
    limits = listed([f"{name} of {limit:g}" for name, limit in result.limits.items()])
    if result.interval is None or result.shortest is None:
        return (
            f"No interval of {test} from {floor} up meets {limits}, with the other tests as they "
            "are." + (f" Most in the way: {listed(result.obstacles)}." if result.obstacles else "")
        )
    if result.outcome == "unlimited":
        text = f"However long the interval of {test}, the plan meets {limits}."
        if result.assessment.model.tests[test].first:
            text += " Its first round still takes place."
    else:
        text = f"Run {test} at least every {words.at_most(result.interval)} to meet {limits}."
        if len(result.limits) > 1:
            text += f" Just beyond that, it breaks {listed(result.binding)}."
    if result.shortest > result.tried_from:
        return f"{text} Do not go below {words.at_least(result.shortest)}: that breaks a limit too."
    shorter = f" Every shorter interval does too, down to {floor}."
    return text + (shorter if result.outcome == "limited" else "")
