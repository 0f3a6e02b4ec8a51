"""A plan as tables: its rounds test by test and year by year, and each year's spending and risk."""

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import zip_longest

from dormant.costs.assessment import Assessment
from dormant.model.checks.cautions import listed
from dormant.model.model import Model
from dormant.model.planning.dates import MONTHS, time_of_year
from dormant.model.planning.plan import Floats
from dormant.model.planning.rounds import staggered
from dormant.model.values.quantities import SAME_INSTANT
from dormant.report import plan_words, words
from dormant.report.blocks import Block, Column, Table
from dormant.studies.report.contents import risk_by_year
from dormant.studies.rounds import MOST_TURNS, rounds

_COLUMNS, _NAMED, MOST_YEARS = 6, 6, 200


def year_name(model: Model, number: int) -> str:
    """A year counted from 0. One that does not begin on 1 January runs into the next: 2027/28."""
    if not model.start:
        return str(number + 1)
    year = model.start.year + number
    return f"{year}/{(year + 1) % 100:02}" if time_of_year(model.start) else str(year)


def rounds_blocks(plan: Assessment) -> list[Block]:
    """For each test, how many rounds it has, the first and the last, and what is to be done."""
    model, times = plan.model, rounds(plan.model, plan.plan)
    ends = ("First", "Last") if model.start else ("First after", "Last after")
    columns = [Column("Test"), Column("Rounds", "{:,}".format, right=True)]
    columns += [Column(end, lambda time: plan_words.when(model, time), right=True) for end in ends]
    rows: list[list[object]] = [
        [f"{test} {copy}".strip(), len(when), *(when[[0, -1]] if len(when) else (None, None))]
        for (test, copy), when in times.items()
    ]
    if any(test.description for test in model.tests.values()):
        columns.append(Column("What is done"))
        notes = {name: test.description for name, test in model.tests.items()}
        for row, (test, _) in zip(rows, times, strict=True):
            row.append(notes.pop(test, ""))
    blocks: list[Block] = [Table(columns, rows)]
    if turns := staggered(model):
        blocks.append(
            f"The copies take {listed(list(turns))} in turn: of n copies, copy j is tested j/n of "
            "an interval early. The cost of a round is that of all copies."
        )
    if any((test, "") in times for test in turns):
        blocks.append(f"Where there are more than {MOST_TURNS} copies, only the first is shown.")
    return blocks


def year_tables(plan: Assessment) -> list[Table]:
    """The rounds in each calendar year, with a few tests to a table. One never held is left out."""
    model, tables = plan.model, []
    held = [(key, _by_year(model, x)) for key, x in rounds(model, plan.plan).items() if len(x)]
    first = model.start.year if model.start else 1
    count = math.ceil(time_of_year(model.start) + model.service_life - SAME_INSTANT)
    for start in range(0, len(held), _COLUMNS):
        some = held[start : start + _COLUMNS]
        headers = [f"{words.shortened(plan_words.label(t))} {c}".strip() for (t, c), _ in some]
        rows = [
            [year, *(_in_brief(days[year]) for _, days in some)]
            for year in range(first, first + min(count, MOST_YEARS))
        ]
        tables.append(Table(list(map(Column, ["Year", *headers])), rows))
    return tables


def spending_and_risk(plans: Mapping[str, Assessment]) -> Table:
    """A row for each year from the start. A part of a year at the end has no risk of its own."""
    model = next(iter(plans.values())).model

    def headed(figure: str) -> list[str]:
        return [f"{figure}: {label.lower()}" if len(plans) > 1 else figure for label in plans]

    def money(amount: float) -> str:
        return words.money(amount, model.currency)

    columns = [Column("Year"), *(Column(text, money, right=True) for text in headed("Spending"))]
    columns += [Column(text, words.probability, right=True) for text in headed("Risk")]
    figures = [plan.spending_by_year for plan in plans.values()]
    figures += [tuple(risk_by_year(plan)) for plan in plans.values()]
    rows = [
        [year_name(model, year) + " (part)" * (year + 1 > model.service_life + SAME_INSTANT), *row]
        for year, row in zip(range(MOST_YEARS), zip_longest(*figures), strict=False)
    ]
    means = [getattr(plan, key) for key in ("spending", "risk") for plan in plans.values()]
    return Table(columns, [*rows, ["Mean of the whole life", *means]])


def _by_year(model: Model, times: Floats) -> dict[int, list[tuple[int, int]]]:
    """Each year's rounds as month and day. In a model with no start, the day is 0."""
    found = defaultdict(list)
    for time in times[times < MOST_YEARS].tolist():
        if day := model.date_of(time):
            found[day.year].append((day.month, day.day))
        else:
            year, month = divmod(int(12 * (time + SAME_INSTANT)), 12)
            found[year + 1].append((month + 1, 0))
    return found


def _in_brief(days: list[tuple[int, int]]) -> str:
    if len(days) > _NAMED:
        is_monthly = len({month for month, _ in days}) == len(days)
        if is_monthly and len(days) < 12:
            return f"monthly, {plan_words.month_list(month for month, _ in days)}"
        return "monthly" if is_monthly else f"{len(days):,} rounds"
    return ", ".join(f"{day or ''} {MONTHS[month - 1][:3]}".strip() for month, day in days)
