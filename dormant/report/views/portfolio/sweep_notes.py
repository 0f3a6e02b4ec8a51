"""The sentences around a sweep's tables: the decision, what would reach a limit, and the terms."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from dormant.costs.terms import BUDGETS
from dormant.model.checks.cautions import listed
from dormant.report import words
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.report.views.planning.remedy import remedy_text
from dormant.report.views.portfolio import cells
from dormant.report.views.portfolio.sweep_rows import (
    is_one_model,
    model_of,
    models_of,
    settings_text,
)
from dormant.studies.portfolio.figures import is_more_risk
from dormant.studies.sweep.study import Sweep, SweepRow
from dormant.version import __version__

_PLAN_NAMES = {
    "advised": "the plan in the table",
    "within_budget": "the plan within budget",
    "calendar": "the closest plan",
}
_MOST_NAMED = 2
_WORTH_SAYING = 0.001  # a share of the total


def lead(result: Sweep) -> str:
    answered, is_one = [row for row in result.rows if row.best], is_one_model(result)
    unmet = [row for row in answered if row.is_unmet]
    met = [row for row in answered if not row.is_unmet]
    if not unmet:
        text = "Testing can meet every limit."
        if not any(row.terms and row.terms.limits for row in answered):
            text = "No limit is set, so each plan is the cheapest for its cost of failure."
    else:
        text = f"Testing can meet the limit for {_named(met, is_one)}. " if met else ""
        text += (
            f"No plan that a crew could follow was found that meets the limit for "
            f"{_named(unmet, is_one)}."
        )
        if any(row.advised for row in unmet):
            text += (
                " There the table gives the plan that cost alone chooses, which is over the limit."
            )
    if over := [row for row in answered if row.current and not row.current.feasible]:
        text += f" Today's plan breaks the limit for {_named(over, is_one)}."
    if failed := len(result.rows) - len(answered):
        text += f" {words.count(failed, 'row')} could not be swept."
    return text + _budget(answered)


def more_risk(result: Sweep) -> Iterator[str]:
    """A saving that is bought with risk must not pass unsaid."""
    if not (rows := [row for row in result.rows if row.riskier]):
        return
    is_one = is_one_model(result)
    plans, accept = ("plans", "accept") if rows[1:] else ("plan", "accepts")
    text = f"The {plans} for {_named(rows, is_one)} {accept} more risk than today's."
    for row in rows if is_one or len(rows) == 1 else ():
        assert row.advised and row.current
        where = f"For {row.class_}," if rows[1:] else "There"
        text += f" {where} {cells.rises(row.advised, row.current)}."
    if offered := [row.same_risk for row in rows if row.same_risk]:
        risk = "risk" if any(plan.yearly is not None for plan in offered) else "unavailability"
        text += (
            f' A line "at today\'s risk" gives the plan that spends least with no more {risk} than '
            "today's."
        )
    if lacking := [row for row in rows if _has_more_risk(row) and not row.same_risk]:
        text += f" For {_named(lacking, is_one)}, no calendar plan at today's risk was found."
    if floods := list(filter(_only_floods_rise, rows)):
        text += (
            f" For {_named(floods, is_one)}, floods not passed rise even so, since they are not "
            "priced. To price them, write measure: flood in the objective."
        )
    yield text


def _has_more_risk(row: SweepRow) -> bool:
    """In the measure that is priced."""
    return bool(row.advised and row.current and is_more_risk(row.advised.risk, row.current.risk))


def _only_floods_rise(row: SweepRow) -> bool:
    """Whether floods that are not priced rise, even with no more unavailability than today's."""
    plan = row.same_risk if _has_more_risk(row) else row.advised
    return bool(plan and row.current and plan.yearly is None and plan.is_riskier(row.current))


def _named(rows: Sequence[SweepRow], by_class: bool) -> str:
    """By class, where nothing else differs; in full, where they are few; or else by count."""
    if by_class:
        return listed([str(row.class_) for row in rows])
    if len(rows) > _MOST_NAMED:
        return words.count(len(rows), "row")
    return listed([f"{r.model} ({', '.join([str(r.class_), *settings_text(r)])})" for r in rows])


def _budget(rows: Sequence[SweepRow]) -> str:
    """With one row for each of several dams, what their tests come to."""
    plans = [
        (r.advised, r.current, r.outline) for r in rows if r.advised and r.current and r.outline
    ]
    currencies = {outline.currency for _, _, outline in plans}
    if len(plans) < 2 or len({row.model for row in rows}) < len(rows) or len(currencies) > 1:
        return ""
    planned = words.money(sum(advised.spending for advised, _, _ in plans), *currencies)
    today = words.money(sum(current.spending for _, current, _ in plans), *currencies)
    return f" The {len(plans):,} plans spend {planned} a year on tests, against {today} today."


def unmet_limits(result: Sweep) -> Iterator[Block]:
    """For each row whose limit is not met: how near testing comes, and what would reach it."""
    classes: dict[tuple[str, str], list[str]] = defaultdict(list)
    several = len(models_of(result)) > 1
    for row in result.rows:
        if row.is_unmet:
            where = ", ".join([*[row.model] * several, *settings_text(row)])
            classes[where, what_would_reach(row)].append(str(row.class_))
    if classes:
        yield Heading("What would reach the limit")
    for (where, text), names in classes.items():
        yield f"{where}, for {listed(names)}: {text}" if where else f"For {listed(names)}: {text}"


def what_would_reach(row: SweepRow) -> str:
    return " ".join(_sentences(row))


def _sentences(row: SweepRow) -> Iterator[str]:
    assert row.outline and row.terms and row.calendar
    currency, closest = row.outline.currency, row.calendar
    risks = tuple(key for key in closest.exceeded if key not in BUDGETS)
    shortfall = cells.shortfall(
        replace(closest, exceeded=risks or closest.exceeded), row.terms, currency
    )
    over = ", which is over budget" * (0 < len(risks) < len(closest.exceeded))
    if not row.outline.searched:
        yield f"no test is searched, and today's plan has {shortfall}. Give a test a search range."
    elif row.larger_budget:
        dearest = words.money(row.larger_budget.spending_in_year, currency)
        yield (
            "a larger budget would do. The cheapest plan that meets the other limits spends "
            f"{words.money(row.larger_budget.spending, currency)} a year"
            + f", and {dearest} in its dearest year" * ("max_spending_in_year" in row.terms.limits)
            + f" ({cells.plan_cell(model_of(row), row.larger_budget)})."
        )
    else:
        yield (
            f"the closest calendar plan spends {words.money(closest.spending, currency)} a year"
            f"{over}, and still has {shortfall}."
        )
    if not row.advised and row.outline.searched:
        yield "Allow the test a shorter interval, or more months, so that its rule can be kept."
    if row.verdict == "interleaving":
        yield (
            "Only interleaving meets the limit: odd intervals that make the rounds of one test "
            "fall between those of another. With round intervals it fails, so it is not advised."
        )
    yield from (remedy_text(found, _PLAN_NAMES[plan]) for plan, found in row.remedies.items())
    shortest = [name for name, end in row.range_ends.items() if end == "shortest"]
    if shortest and row.remedies:
        yield f"It may also help to allow shorter intervals for {listed(shortest)}."


def other_intervals(result: Sweep) -> Iterator[str]:
    """What plans off the calendar would save, and where one of them is advised."""
    is_one = is_one_model(result)
    if rows := [row for row in result.rows if row.verdict == "met_off_calendar"]:
        yield (
            f"For {_named(rows, is_one)}, no plan with the usual intervals meets the limit, so the "
            "plan shown has others. Keep to its exact intervals, which --json and --out give."
        )
    plans = ((row.best, row.advised) for row in result.rows if row.verdict == "met")
    savings = [1 - b.cost.total / a.cost.total for b, a in plans if b and a and a.cost.total]
    if (most := max(savings, default=0)) > _WORTH_SAYING:
        yield (
            f"Intervals that are not round would lower a total by at most {words.percent(most)}. "
            'Those plans are under "best" in --json and --out.'
        )


def changes_table(result: Sweep) -> Table:
    several = len(models_of(result)) > 1
    rows = []
    for change in result.changes:
        before, after = result.rows[change.before], result.rows[change.after]
        held = settings_text(after, but=change.key)
        step = f"{change.key} from {before.settings[change.key]} to {after.settings[change.key]}"
        step += f", with {listed(held)}" if held else ""
        rows.append([*[after.model] * several, after.class_, step, _difference(before, after)])
    headers = [*["Model"] * several, "Class", "As the value goes", "The plan goes"]
    return Table(list(map(Column, headers)), rows, "Where the plan changes")


def _difference(before: SweepRow, after: SweepRow) -> str:
    steps = []
    if before.is_unmet != after.is_unmet:
        steps.append("over the limit" if after.is_unmet else "within the limit")
    if not (before.advised and after.advised):
        return "to one that keeps the rules" if after.advised else "to none that keeps the rules"
    for name in model_of(after).searched:
        old = cells.test_cell(model_of(before), before.advised, name)
        new = cells.test_cell(model_of(after), after.advised, name)
        steps += [f"{name} from {old} to {new}"] * (old != new)
    return "; ".join(steps) or "to other times for the same number of rounds"


def terms_notes(result: Sweep) -> Iterator[str]:
    """The limits that hold beside those of the classes, and what the classes mean for floods."""
    models: dict[str, dict[str, None]] = defaultdict(dict)
    of_classes = {"max_average", *["max_yearly"] * any(c.max_yearly for c in result.classes)}
    for row in result.rows:
        for name, limit in row.terms.limits.items() if row.terms and row.outline else ():
            if name not in of_classes and row.outline:
                amount = cells.limit_text(name, limit, row.outline.currency)
                models[f"{name} of {amount}"][row.model] = None
    if models:
        several = len(models_of(result)) > 1
        each = (text + f" for {listed(list(names), 3)}" * several for text, names in models.items())
        yield f"These limits hold in every class: {'; '.join(each)}."
    if any(row.current and row.current.yearly is not None for row in result.rows):
        yield (
            "Where floods are the measure, the risk is the yearly chance of a flood not passed, "
            "and a class's cost of failure is that of one such flood. Its limit on unavailability "
            "still applies to the top event, as the chance of failing on one demand."
        )


def record(result: Sweep, rows: list[SweepRow] | None = None) -> str:
    """Version, seed and the hash of the rows' model, where they have only one."""
    hashes = {row.model_hash for row in rows or result.rows if row.model_hash}
    named = f", model hash {hashes.pop()}" if len(hashes) == 1 else ""
    return f"dormant {__version__}, seed {result.seed}{named}."
