"""One budget among many dams: the decision, each dam's plan, and what other choices would give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from dormant.model.checks.cautions import listed
from dormant.model.model import Model
from dormant.report import words
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.report.views.portfolio import cells
from dormant.studies.budget.study import Budget, BudgetRow, first_years
from dormant.studies.portfolio.figures import PlanFigures
from dormant.version import __version__


@dataclass(frozen=True)
class _Shown:
    """What the tables need of one dam, so that its model is opened once."""

    row: BudgetRow
    chosen: PlanFigures
    current: PlanFigures
    plan: str
    start: date | None
    is_discounted: bool
    pays_for_rounds: bool


def describe(result: Budget) -> list[Block]:
    dams = [_shown(r, r.packed.open()) for r in result.rows if r.packed and r.chosen]
    errors = [(row.model, row.error) for row in result.rows if row.error]
    return [
        Heading(f"One budget for {words.count(len(dams), 'dam')}"),
        lead(result),
        *_cautions(result, dams),
        *_dam_tables(result, dams),
        cells.money_note(any(dam.is_discounted for dam in dams)),
        *cells.rules_note(((dam.row.model, dam.chosen) for dam in dams), several=True),
        *(f"Left out: {cells.first_fault(label, error)}" for label, error in errors),
        *_flagged(result, dams),
        *_comparison(result),
        _next_step(result),
        *_years(result, dams),
        _proof(result),
        *([cells.source_of_classes(result.classes_from)] if result.classes_from else []),
        record(result),
    ]


def lead(result: Budget) -> str:
    money, today = cells.money_in([result.currency]), result.today
    if not result.feasible:
        return f"{too_small(result)} The plans below need that much."
    change = result.cost - today.cost
    share = f" ({words.percent(abs(change) / today.cost)})" if today.cost else ""
    than = f"{money(abs(change))}{share} {'more' if change > 0 else 'less'} than"
    return (
        f"Of the {money(result.total)} a year, spend {money(result.spending)} on tests, against "
        f"{money(today.spending)} today. The expected cost of failure goes from "
        f"{money(today.failure)} to {money(result.failure)} a year. In all, the dams then cost "
        f"{money(result.cost)} a year: {than if change else 'the same as'} today."
    )


def too_small(result: Budget) -> str:
    least = _at_least(result.least, result.currency)
    return (
        f"A budget of {words.money(result.total, result.currency)} a year is too small. The least "
        f"that keeps the dams' limits and rules is {least} a year."
    )


def record(result: Budget) -> str:
    return f"dormant {__version__}, seed {result.seed}."


def status(row: BudgetRow) -> str:
    """Whether the chosen plan keeps the dam's limits and rules, and whether it adds risk."""
    if not row.chosen:
        return "LEFT OUT: bad model"
    broken = f"NO: breaks {listed([cells.limit_name(key) for key in row.chosen.exceeded])}"
    return (broken if row.flagged else "yes") + "; riskier than today" * row.riskier


def _shown(row: BudgetRow, model: Model) -> _Shown:
    assert row.chosen and row.current
    plan, is_discounted = cells.plan_cell(model, row.chosen), bool(model.objective.discount)
    return _Shown(
        row, row.chosen, row.current, plan, model.start, is_discounted, model.pays_for_rounds
    )


def _at_least(amount: float, currency: str) -> str:
    """Rounded up, so that the budget that is printed is enough."""
    unit = 1 if amount >= 10 else 0.01
    return words.money(-(-amount * (1 - 1e-13) // unit) * unit, currency)


def _cautions(result: Budget, dams: Sequence[_Shown]) -> Iterator[str]:
    if names := [row.model for row in result.rows if row.error]:
        yield (
            f"Left out, for a fault in the model: {listed(names, 5)}. No figure here includes "
            f"{'them' if names[1:] else 'it'}, and no money is set aside for "
            f"{'their' if names[1:] else 'its'} tests."
        )
    if names := [dam.row.model for dam in dams if dam.row.flagged]:
        yield f"No calendar plan was found that keeps the limits of {listed(names, 5)}: see below."
    if riskier := [dam for dam in dams if dam.row.riskier]:
        figures = "" if riskier[1:] else f": {cells.rises(riskier[0].chosen, riskier[0].current)}"
        yield (
            f"The plan accepts more risk than today's at "
            f"{listed([dam.row.model for dam in riskier], 5)}{figures}. To forbid that at a dam, "
            "write max_average: today in its objective, or max_yearly: today under measure: flood."
        )


def _dam_tables(result: Budget, dams: Sequence[_Shown]) -> list[Table]:
    money, by_name = cells.money_in([result.currency]), {dam.row.model: dam for dam in dams}
    floods = any(dam.chosen.floods_not_passed is not None for dam in dams)
    measures = {"average": "Unavailability"}
    if floods:
        measures["floods_not_passed"] = "Floods not passed, a year"
    columns = [
        Column("Test spending today", money, right=True),
        Column("Test spending a year", money, right=True),
        cells.change_column("spending", floods),
    ]
    for name, header in measures.items():
        columns += [
            Column(header, words.probability, right=True),
            cells.change_column(name, floods),
        ]
    columns.append(Column("Total a year", money, right=True))

    def figures(dam: _Shown) -> list[Any]:
        line: list[Any] = [dam.current.spending]
        for name in ("spending", *measures):
            value, today = getattr(dam.chosen, name), getattr(dam.current, name)
            line += [value, None if value is None else cells.change(value, today)]
        return [*line, dam.chosen.cost_a_year]

    plans, lines = [], []
    for row in result.rows:
        dam = by_name.get(row.model)
        plans.append([row.model, dam and dam.plan, status(row)])
        lines.append([row.model, *(figures(dam) if dam else [None] * len(columns)), status(row)])
    sums = [
        result.today.spending,
        result.spending,
        cells.change(result.spending, result.today.spending),
    ]
    lines.append(["(all)", *sums, *[None] * (2 * len(measures)), result.cost, None])
    first, met = Column("Dam"), Column("Limits met")
    title = "What to do" if result.feasible else "The plans that spend least, which are over budget"
    return [
        Table([first, Column("Plan"), met], plans, title),
        Table([first, *columns, met], lines, "What that comes to"),
    ]


def _flagged(result: Budget, dams: Sequence[_Shown]) -> Iterator[str]:
    for dam in dams:
        if dam.row.flagged and dam.row.terms:
            keeps = all(key in dam.row.terms.limits for key in dam.chosen.exceeded)
            shortfall = cells.shortfall(dam.chosen, dam.row.terms, result.currency)
            which = "that cost alone chooses within its rules" if keeps else "closest to its rules"
            yield (
                f"{dam.row.model} cannot keep its limits, so it takes the plan {which}, whatever "
                f"the budget. That has {shortfall}. "
                "Run dormant optimize on it to see what would reach the limit."
            )


def _comparison(result: Budget) -> Iterator[Block]:
    money, alike = cells.money_in([result.currency]), result.alike
    over = sum(not row.current.feasible for row in result.rows if row.current)
    flagged = sum(row.flagged for row in result.rows)
    ways: list[tuple[str, Any, int]] = [("Today's plans", result.today, over)]
    if result.feasible:
        ways.append(("The plans above", result, flagged))
    if alike and result.feasible:
        ways.append((alike_label(alike.share), alike, flagged))
    ways += [
        ("The least budget that keeps the limits", result.curve[0], flagged),
        ("The budget beyond which money buys nothing", result.curve[-1], flagged),
    ]
    headers = ("Test spending a year", "Expected cost of failure a year", "Total a year")
    columns = [Column(""), *(Column(header, money, right=True) for header in headers)]
    rows = [[label, way.spending, way.failure, way.cost, count] for label, way, count in ways]
    yield Table([*columns, Column("Dams over a limit", right=True)], rows, "Other ways to spend")
    if not alike or not result.feasible:
        return
    text = f"Suppose that every dam had {words.percent(alike.share)} of what it spends today. "
    if alike.short:
        text += (
            f"{listed(alike.short, 5)} could not keep {'their' if alike.short[1:] else 'its'} "
            "limits or rules on that, and would need more. With that added, "
        )
    else:
        text += "With each one's best plan for that, "
    if alike.spending > result.total * (1 + 1e-9):
        yield f"{text}the dams would spend {money(alike.spending - result.total)} a year too much."
    elif alike.cost > result.cost * (1 + 1e-9):
        yield f"{text}the dams would cost {money(alike.cost - result.cost)} a year more in all."
    else:
        yield f"{text}the dams would cost the same in all."


def alike_label(share: float) -> str:
    return f"Every dam {'cut' if share < 1 else 'raised'} alike"


def _next_step(result: Budget) -> str:
    money, step = cells.money_in([result.currency]), result.next
    if not step:
        return "More money would buy nothing: every dam has its cheapest plan."
    row = next(row for row in result.rows if row.model == step.model)
    assert row.packed
    return (
        f"More money would do most at {step.model}, for another plan "
        f"({cells.plan_cell(row.packed.open(), step.plan)}). That takes {money(step.extra)} a year "
        f"more, and so a budget of {_at_least(step.total, result.currency)}. It pays that back, "
        f"and saves {money(step.saving)} a year besides: a return of "
        f"{words.percent(step.saving / step.extra)}."
    )


def _years(result: Budget, dams: Sequence[_Shown]) -> Iterator[Block]:
    money, starts = cells.money_in([result.currency]), {dam.start for dam in dams} - {None}
    start = starts.pop() if len(starts) == 1 else None
    planned, today = result.spending_by_year, first_years([dam.current for dam in dams])

    def name(year: int) -> str:
        if not start:
            return f"year {year + 1}"
        is_whole = (start.month, start.day) == (1, 1)
        return f"{start.year + year}" + f" to {start.year + year + 1}" * (not is_whole)

    over = [x - result.total if x > result.total * (1 + 1e-9) else None for x in planned]
    headers = ("These plans", "Above the budget by", "Today's plans")
    columns = [Column("Year"), *(Column(header, money, right=True) for header in headers)]
    rows = [
        [name(year), *amounts]
        for year, amounts in enumerate(zip(planned, over, today, strict=True))
    ]
    yield Table(columns, rows, "Test spending in each of the next ten years")
    text = "The budget is an average over the years. "
    text += (
        f"It is passed in {sum(map(bool, over))} of these ten, by up to "
        f"{money(max(planned) - result.total)}, so money has to be carried between years."
        if any(over)
        else "None of these ten passes it."
    )
    if evenly := [dam.row.model for dam in dams if not dam.pays_for_rounds]:
        text += (
            f" The spending of {listed(evenly, 3)} is spread evenly here. Give a model a start to "
            "see its rounds in the years in which they fall."
        )
    yield text


def _proof(result: Budget) -> str:
    if result.proven:
        return "No other choice of calendar plans costs less."
    if not result.choice_proven:
        return "This is the cheapest choice that was found. It is not proven the cheapest."
    names = [row.model for row in result.rows if row.chosen and not row.proven]
    return (
        "No other choice among the plans that were found costs less. There were too many calendar "
        f"plans to try them all at {listed(names, 5)}."
    )
