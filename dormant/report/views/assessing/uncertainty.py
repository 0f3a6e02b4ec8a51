"""How sure the figures and the advice are: the answers in words, then the evidence."""

import math
from collections.abc import Callable

from dormant.model.checks.cautions import listed
from dormant.model.error_factors import Z_95, sigma_of
from dormant.report import plan_words, words
from dormant.report.advice import RISKS, more_risk
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.report.views.assessing.assessment import MEASURES, rounds_rows
from dormant.report.views.assessing.doubt_words import (
    a_year,
    between,
    chance_text,
    current_name,
    in_samples,
    is_todays,
    limits_on_risk,
    risk_figure,
    rounded,
)
from dormant.report.views.assessing.drivers import drivers_table, what_to_learn
from dormant.studies.evaluate import evaluate
from dormant.studies.uncertainty.results import PlanDoubt, Uncertainty

_WIDE = 10  # an error factor beyond which the standard error is itself unsure
_ROUGH = 0.02  # a standard error, as a share of the mean, that calls for more samples


def describe(result: Uncertainty) -> list[Block]:
    blocks: list[Block | None] = [Heading(f"{result.model.title}: how sure the figures are")]
    blocks += [risk_range(result), _advice(result), *limits_held(result), _robust(result)]
    blocks += [plans_table(result), what_to_learn(result), drivers_table(result)]
    blocks += [result.how_chosen, method_note(result)]
    return [block for block in blocks if block]


def named_plans(result: Uncertainty) -> dict[str, PlanDoubt]:
    """The distinct plans, each under its column's heading."""
    plans = {"Today" if is_todays(result) else "Given": result.current}
    for label, plan in (("Advised", result.advised), ("Robust", result.robust)):
        if plan and not any(plan is other for other in plans.values()):
            plans[label] = plan
    return plans


def risk_range(result: Uncertainty) -> str:
    """How far the risk may be from the figure that the other commands give."""
    current, advised = result.current, result.advised
    text = (
        f"With the failure rates as written, {RISKS['yearly' if current.yearly else 'average']} is "
        f"{risk_figure(current.assessment.risk)} under {current_name(result)}. Given the doubt on "
        f"those rates, there is a 90% chance that it lies {between(current.risk)}."
    )
    if advised and advised is not current:
        text += (
            f" Under the advised plan it is {risk_figure(advised.assessment.risk)} as written, "
            f"and {between(advised.risk)} with the same chance."
        )
    return text


def _steps(result: Uncertainty, plan: PlanDoubt) -> str:
    return plan_words.sentence(plan_words.steps(plan.assessment, result.model.searched))


def _advice(result: Uncertainty) -> str:
    current, advised = result.current, result.advised
    if not advised:
        return ""
    if not result.model.searched:
        return "No test has a search range or choices, so the advised plan is today's."
    if advised is current:
        return f"The advised plan is {current_name(result)}."
    saving = current.total.mean - advised.total.mean
    lead = "The advised plan is the cheapest that was found for the rates as written."
    if not advised.assessment.feasible:
        lead = "No plan was found that keeps the limits, so the advised plan is only the closest."
    text = (
        f"{lead} {_steps(result, advised)} It costs less in all than {current_name(result)} "
        f"{in_samples(advised.chance_cheaper)}, and on average "
        f"{a_year(result, abs(saving))} {'less' if saving >= 0 else 'more'}."
    )
    today = current.assessment if is_todays(result) else evaluate(result.model)
    return f"{text} {more_risk(today, advised.assessment)}".strip()


def limits_held(result: Uncertainty) -> list[str]:
    """A paragraph for each plan, on each limit that the draws decide, and any that it breaks."""
    plans = {current_name(result): result.current}
    if result.advised and result.advised is not result.current:
        plans["the advised plan"] = result.advised
    found = []
    for name, plan in plans.items():
        on_risk = limits_on_risk(plan)
        broken = [key for key, chance in plan.chances.items() if not chance and key not in on_risk]
        parts = [
            f"keeps {plan_words.limit(plan.assessment, key)} {in_samples(plan.chances[key])}"
            for key in on_risk
        ]
        parts += [
            f"breaks {plan_words.limit(plan.assessment, k)} whatever the rates" for k in broken
        ]
        found += [f"{name.capitalize()} {listed(parts, len(parts))}."] if parts else []
    return [" ".join(found)]


def _robust(result: Uncertainty) -> str:
    advised, robust = result.advised, result.robust
    if not advised or not result.how_chosen:
        return ""
    confidence = f"{100 * result.confidence:g}% confidence"
    if not robust:
        best = max(plan.chance_feasible for plan in result.compared)
        return (
            f"None of the calendar plans compared keeps the limits with {confidence}. The best "
            f"chance of any plan compared is {chance_text(best)}. Allow more testing, change the "
            "design, or narrow the doubt on the inputs below."
        )
    if not limits_on_risk(robust):
        lead = "No limit is set on the risk, so the robust plan is the cheapest on average."
    else:
        lead = f"The robust plan is the one to choose if the limits must hold with {confidence}."
    if robust is advised or robust is result.current:
        return f"{lead} It is {'the advised plan' if robust is advised else current_name(result)}."
    extra = robust.total.mean - advised.total.mean
    chance = in_samples(robust.chance_feasible)
    holds = f"keeps the limits {chance}, and " if limits_on_risk(robust) else ""
    return (
        f"{lead} {_steps(result, robust)} It {holds}costs on average "
        f"{a_year(result, abs(extra))} {'more' if extra >= 0 else 'less'} than the advised plan."
    )


def plans_table(result: Uncertainty) -> Table:
    model, plans = result.model, named_plans(result)
    each, blank = list(plans.values()), [""] * (len(plans) + 1)

    def spread_rows(label: str, key: str, written: list[float], show: Callable) -> list[list[str]]:
        spreads = [getattr(plan, key) for plan in each]
        if all(spread.p5 == spread.p95 and not spread.error for spread in spreads):
            return [blank, [label, *map(show, written)]]
        return [
            blank,
            [f"{label}, as written", *map(show, written)],
            ["… mean", *(show(spread.mean) for spread in spreads)],
            ["… 5th percentile", *(show(spread.p5) for spread in spreads)],
            ["… median", *(show(spread.p50) for spread in spreads)],
            ["… 95th percentile", *(show(spread.p95) for spread in spreads)],
        ]

    assessments = [plan.assessment for plan in each]
    tests = model.searched if len(each) > 1 and is_todays(result) else model.tests
    rows = [row for test in tests for row in rounds_rows(model, assessments, test, test)]
    for key in ("yearly", "average") if result.current.yearly else ("average",):
        written = [getattr(plan, key) for plan in assessments]
        rows += spread_rows(MEASURES[key], key, written, risk_figure)
    if any(plan.total.mean for plan in each):
        totals, life = [plan.cost.total for plan in assessments], words.duration(model.service_life)
        rows += spread_rows(f"Total over {life}", "total", totals, lambda x: rounded(result, x, 4))
    chances = []
    if result.current.chances:
        chances.append(
            ["Chance of keeping all limits", *(chance_text(p.chance_feasible) for p in each)]
        )
    if len(each) > 1:
        label = f"Chance of costing less than {'today' if is_todays(result) else 'given'}"
        chances.append([label, "", *(chance_text(plan.chance_cheaper) for plan in each[1:])])
    rows += [blank, *chances] if chances else []
    columns = [Column(""), *(Column(label, right=True) for label in plans)]
    return Table(columns, rows[1:] if rows[0] is blank else rows)


def method_note(result: Uncertainty) -> str:
    spreads = [x for plan in named_plans(result).values() for x in (plan.risk, plan.total)]
    error = max((spread.error / spread.mean for spread in spreads if spread.mean), default=0)
    text = (
        f"The figures come from {words.count(result.samples, 'sample')}, the same for every plan. "
        f"The standard error of each mean is at most {words.percent(max(error, 1e-4))} of it. "
    )
    if error > _ROUGH:
        text += "That is rough, and the shares are rougher still: ask for more samples. "
    model = result.model
    sigma = max(sigma_of(model, name) for driver in result.drivers for name in driver.components)
    if sigma * Z_95 > math.log(_WIDE) + 1e-9:
        text += (
            f"With error factors above {_WIDE}, rare high values carry much of each mean, so the "
            "means and shares may be further off than that error suggests. "
        )
    text += (
        f"Only failure rates and probabilities are drawn. The {listed(result.not_drawn, 9)} are "
        "not drawn, so the true ranges are wider."
    )
    if result.as_written:
        text += f" No error factor is given for {listed(result.as_written)}."
    return text
