"""A sweep's tables of advice: a line for each model and class, and the plans offered beside it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from dormant.report import words
from dormant.report.blocks import Column, Table
from dormant.report.views.portfolio import cells
from dormant.report.views.portfolio.sweep_rows import (
    has_floods,
    is_one_model,
    limit_met,
    model_of,
    models_of,
)
from dormant.studies.portfolio.figures import PlanFigures, is_more_risk
from dormant.studies.sweep.study import Sweep, SweepRow

_MOST_TEST_COLUMNS = 6
_TODAY = "(today)"
_DECIDERS = {"range": "end of range", "nothing_searched": "nothing searched"}


@dataclass(frozen=True)
class _Line:
    """One of a row's plans, under this label. Today's plan belongs to no class."""

    row: SweepRow
    label: str | None
    plan: PlanFigures | None
    met: str | None = None
    decided_by: str | None = None


_Field = tuple[Column, Callable[[_Line, PlanFigures], Any]]


def plan_tables(result: Sweep) -> list[Table]:
    """One table; or, where dates or floods would make it too wide, the plans and then figures."""
    answered = [row for row in result.rows if row.outline]
    by_model = [list(own) for _, own in groupby(result.rows, lambda row: row.model)]
    lines = [line for own in by_model for row in _by_class(own) for line in _lines(row, own)]
    if is_one_model(result):
        lines.insert(0, _Line(answered[0], _TODAY, answered[0].current))
    several, keys = len(models_of(result)) > 1, list(answered[0].settings)
    heads = [*[Column("Model")] * several, Column("Class"), *map(Column, keys)]
    judged = any(r.error or r.is_unmet or (r.terms and r.terms.limits) for r in result.rows)

    def table(title: str, fields: Sequence[_Field], reasons: bool) -> Table:
        rows = [
            [
                *[line.row.model] * several,
                line.label,
                *map(line.row.settings.get, keys),
                *(line.plan and cell(line, line.plan) for _, cell in fields),
                *[line.met] * judged,
                *[line.decided_by] * reasons,
            ]
            for line in lines
        ]
        verdicts = [*[Column("Limit met")] * judged, *[Column("Decided by")] * reasons]
        return Table([*heads, *(column for column, _ in fields), *verdicts], rows, title)

    tests, figures = _test_fields(answered), _figure_fields(result, answered)
    if has_floods(result) or any(row.outline and row.outline.is_dated for row in answered):
        return [table("What to do", tests, False), table("What that comes to", figures, True)]
    return [table("How often to test", [*tests, *figures], True)]


def _lines(row: SweepRow, others: Sequence[SweepRow]) -> Iterator[_Line]:
    if row.error:
        yield _Line(row, None, None, "error: see below")
        return
    reason = _decided_by(row, others) if row.advised else None
    yield _Line(row, row.class_, row.advised, limit_met(row), reason)
    if row.within_budget:
        yield _Line(
            row, f"{row.class_}, within budget", row.within_budget, limit_met(row), "the budget"
        )
    if row.same_risk:
        met = "yes" if row.same_risk.feasible else limit_met(row)
        yield _Line(row, f"{row.class_}, at today's risk", row.same_risk, met, "today's risk")


def _decided_by(row: SweepRow, others: Sequence[SweepRow]) -> str:
    assert row.advised and row.outline
    if row.is_unmet and row.outline.searched:
        is_over = any(key.startswith("max_spending") for key in row.advised.exceeded)
        text = "cost alone" + "; over budget" * is_over + _safer_class(row, others)
    elif row.binding:
        names = ("the limit" if k == "max_average" else cells.limit_name(k) for k in row.binding)
        text = ", ".join(names)
    else:
        text = _DECIDERS.get(str(row.decided_by), "cost")
    return text + "; riskier than today" * row.riskier


def _safer_class(row: SweepRow, others: Sequence[SweepRow]) -> str:
    """A class with a milder limit, which can be met, may be told to test more than this one."""
    assert row.advised
    milder = [
        (other.advised.average, str(other.class_))
        for other in others
        if other.advised and not other.is_unmet and other.settings == row.settings
        if is_more_risk(row.advised.average, other.advised.average)
    ]
    return f"; less safe than the plan for {min(milder)[1]}" if milder else ""


def _test_fields(rows: Sequence[SweepRow]) -> list[_Field]:
    """Where the models share their tests, each has a column."""
    models = (model_of(next(own)) for _, own in groupby(rows, lambda row: row.outline))
    kinds = {tuple((t, cells.test_header(model, t)) for t in model.searched) for model in models}
    if len(kinds) > 1 or len(tests := kinds.pop()) > _MOST_TEST_COLUMNS:
        return [(Column("Plan"), lambda line, plan: cells.plan_cell(model_of(line.row), plan))]

    def field(test: str, header: str) -> _Field:
        return Column(header), lambda line, plan: cells.test_cell(model_of(line.row), plan, test)

    return [field(*each) for each in tests]


def _figure_fields(result: Sweep, rows: Sequence[SweepRow]) -> list[_Field]:
    currencies = {row.outline.currency for row in rows if row.outline}
    money = cells.money_in(currencies)

    def against_today(name: str) -> _Field:
        def cell(line: _Line, plan: PlanFigures) -> Any:
            value, today = getattr(plan, name), getattr(line.row.current, name)
            return None if line.label == _TODAY or value is None else cells.change(value, today)

        return cells.change_column(name, has_floods(result)), cell

    def figure(header: str, name: str, show: Callable[[float], str]) -> _Field:
        return Column(header, show, right=True), lambda line, plan: getattr(plan, name)

    currency: _Field = Column("Currency"), lambda line, plan: model_of(line.row).currency
    floods = [
        figure("Floods not passed, a year", "floods_not_passed", words.probability),
        against_today("floods_not_passed"),
    ]
    total: _Field = (
        Column("Total a year", money, right=True),
        lambda line, plan: None if line.label == _TODAY else plan.cost_a_year,
    )
    return [
        *[currency] * (len(currencies) > 1),
        figure("Test spending a year", "spending", money),
        against_today("spending"),
        figure("Unavailability", "average", words.probability),
        against_today("average"),
        *floods * has_floods(result),
        total,
    ]


def _by_class(rows: Sequence[SweepRow]) -> list[SweepRow]:
    """One model's rows, with the varied values of each class together."""
    order = list(dict.fromkeys(row.class_ for row in rows))
    return sorted(rows, key=lambda row: (row.class_ is None, order.index(row.class_)))


def classes_table(result: Sweep) -> Table:
    """The figures in force, which a varied value may have replaced."""
    money = cells.money_in(row.outline.currency for row in result.rows if row.outline)
    floods = any(each.max_yearly for each in result.classes)
    columns = [
        Column("Class"),
        Column("Cost of failure", money, right=True),
        Column("Limit on unavailability", "{:g}".format, right=True),
        *[Column("Limit on floods not passed", "{:g}".format, right=True)] * floods,
    ]
    names = [each.name for each in result.classes]
    used = {
        (
            r.class_,
            r.failure_cost,
            r.max_average or "none",
            *[r.terms.max_yearly or "none"] * floods,
        ): None
        for r in result.rows
        if r.terms
    }
    return Table(columns, sorted(used, key=lambda line: names.index(str(line[0]))), "Classes")
