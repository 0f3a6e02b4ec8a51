"""Recommendation tables: a row for each model and class, and what each row means."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

from dormant.model.checks.cautions import listed
from dormant.report import words
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.report.views.planning.sweep_notes import (
    changes_table,
    decided,
    lead,
    out_of_reach,
    own_limits,
    record,
    rounding,
    source_of_classes,
)
from dormant.report.views.planning.sweep_rows import (
    has_floods,
    models_of,
    plan_text,
    settings_text,
    yearly_costs,
)
from dormant.studies.sweep.answers import Figures
from dormant.studies.sweep.study import Sweep, SweepRow

_MOST_TEST_COLUMNS = 6


def describe(result: Sweep) -> list[Block]:
    models = models_of(result)
    title = models[0] if len(models) == 1 else f"Portfolio of {len(models):,} models"
    blocks: list[Block] = [Heading(title), lead(result), _plans(result, "calendar")]
    if any(row.best and row.calendar and row.best.plan != row.calendar.plan for row in result.rows):
        blocks += [_plans(result, "best"), *rounding(result)]
    blocks += _varied(result)
    blocks += out_of_reach(result)
    blocks += (_not_swept(row, row.error) for row in result.rows if row.error)
    return [
        *blocks,
        _classes(result),
        *own_limits(result),
        source_of_classes(result),
        record(result),
    ]


def _plans(result: Sweep, which: str) -> Table:
    """The calendar plans or the best. Where the models share their tests, each has a column."""
    answered = [row for row in result.rows if row.outline]
    searched = {row.outline.searched for row in answered if row.outline}
    currencies = {row.outline.currency for row in answered if row.outline}
    tests = searched.pop() if len(searched) == 1 else None
    tests = None if tests and len(tests) > _MOST_TEST_COLUMNS else tests
    several = len(models_of(result)) > 1
    keys = list(answered[0].settings)
    floods = has_floods(result)
    money = _money(currencies)
    columns = [
        *[Column("Model")] * several,
        Column("Class"),
        *map(Column, keys),
        *([Column("Plan")] if tests is None else [Column(t, right=True) for t in tests]),
        *[Column("Currency")] * (len(currencies) > 1),
        Column("Tests a year", money, right=True),
        Column("Cost a year", money, right=True),
        Column("Against today", _change, right=True),
        Column("Unavailability", words.probability, right=True),
        *[Column("Floods not passed", words.probability, right=True)] * floods,
        Column("Decided by"),
    ]

    def cells(row: SweepRow, figures: Figures | None) -> list[Any]:
        head = [*[row.model] * several, row.class_, *(row.settings.get(key) for key in keys)]
        if not figures or not row.outline:
            return [*head, *[None] * (len(columns) - len(head) - 1), "error: see below"]
        return [
            *head,
            *([plan_text(row, figures)] if tests is None else []),
            *(words.duration(figures.plan[t]) for t in tests or ()),  # "2 mo" in a workbook too
            *[row.outline.currency] * (len(currencies) > 1),
            *yearly_costs(row, figures),
            figures.average,
            *[figures.yearly] * floods,
            decided(row, figures),
        ]

    rows = [cells(row, getattr(row, which)) for row in _by_class(result.rows)]
    if which == "calendar" and not several and not keys:
        today = cells(answered[0], answered[0].current)
        blank = ("Cost a year", "Against today", "Decided by")  # these depend on the class
        for at in range(len(columns) - 4 - floods, len(columns)):
            today[at] = None if columns[at].header in blank else today[at]
        rows.insert(0, ["(today)", *today[1:]])
    title = "Calendar plans" if which == "calendar" else "Best plans, with any intervals allowed"
    return Table(columns, rows, title)


def _by_class(rows: Sequence[SweepRow]) -> Iterator[SweepRow]:
    """Within a model, the varied values of one class come together."""
    for _, group in groupby(rows, lambda row: row.model):
        own = list(group)
        order = list(dict.fromkeys(row.class_ for row in own))
        yield from sorted(own, key=lambda row: (row.class_ is None, order.index(row.class_)))


def _money(currencies: set[str]) -> Callable[[float], str]:
    currency = next(iter(currencies)) if len(currencies) == 1 else ""
    return lambda amount: words.money(amount, currency)


def _change(share: float) -> str:
    return words.percent(share if abs(share) > 5e-5 else 0, signed=True)


def _varied(result: Sweep) -> Iterator[Block]:
    keys = next((list(row.settings) for row in result.rows if row.settings), [])
    if result.changes:
        yield changes_table(result)
    if idle := [key for key in keys if all(change.key != key for change in result.changes)]:
        yield f"No calendar plan changes with {listed(idle)}, over the values tried."


def _classes(result: Sweep) -> Table:
    """The figures in force, which a varied value may have replaced."""
    money = _money({row.outline.currency for row in result.rows if row.outline})
    columns = [
        Column("Class"),
        Column("Cost of failure", money, right=True),
        Column("Limit on unavailability", "{:g}".format, right=True),
    ]
    names = [each.name for each in result.classes]
    used = {
        (row.class_, row.failure_cost, row.max_average or "none"): None
        for row in result.rows
        if row.class_
    }
    return Table(columns, sorted(used, key=lambda cells: names.index(cells[0])), "Classes")


def _not_swept(row: SweepRow, error: str) -> str:
    """The first fault, with the row's name unless the fault opens with it."""
    first, *others = error.strip().split("\n")
    label = ", ".join([row.model, *settings_text(row)])
    where = "" if first.startswith(f"{label}:") else f"{label}. "
    more = f" ({words.count(len(others), 'more fault')}.)" if others else ""
    return f"Not swept: {where}{first}{more}"
