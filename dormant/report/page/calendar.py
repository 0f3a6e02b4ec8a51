"""A plan's rounds as tables: test by test, and year by year."""

import math

import numpy as np

from dormant.costs.assessment import Assessment
from dormant.model.checks.cautions import listed
from dormant.model.plan import Floats
from dormant.model.values.quantities import SAME_INSTANT
from dormant.report import words
from dormant.report.blocks import Block, Column, Table
from dormant.studies.rounds import MOST_TURNS, rounds, spending, staggered

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_COLUMNS, _NAMED, MOST_YEARS = 6, 6, 200


def rounds_blocks(plan: Assessment) -> list[Block]:
    model, times, spent = plan.model, rounds(plan.model, plan.plan), spending(plan.model, plan.plan)

    def money(amount: float) -> str:
        return words.money(amount, model.currency)

    columns = [Column("Test"), Column("Every", words.duration, right=True)]
    columns += [Column("First after", words.duration, right=True)]
    columns += [Column("Rounds", "{:,}".format, right=True)]
    columns += [Column(header, money, right=True) for header in ("Cost a round", "Cost a year")]
    rows, priced = [], set()
    for (test, copy), when in times.items():
        costs = [model.tests[test].cost, spent[test] / model.service_life]
        first = when[0] if len(when) else "never"
        row = [f"{test} {copy}".strip(), plan.plan[test], first, len(when)]
        rows.append(row + ([None, None] if test in priced else costs))
        priced.add(test)
    blocks: list[Block] = [Table(columns, rows)]
    if turns := staggered(model):
        blocks.append(
            f"The copies take {listed(list(turns))} in turn: of n copies, copy j is tested j/n of "
            "an interval early. The cost is that of all copies."
        )
    if any((test, "") in times for test in turns):
        blocks.append(f"Where there are more than {MOST_TURNS} copies, only the first is shown.")
    return blocks


def year_tables(plan: Assessment, years: range) -> list[Table]:
    """The months of each test's rounds in these years, counted from 0; a few tests to a table."""
    times = list(rounds(plan.model, plan.plan).items())
    years = years[: max(math.ceil(plan.model.service_life - SAME_INSTANT) - years.start, 0)]
    tables = []
    for start in range(0, len(times) if years else 0, _COLUMNS):
        some = times[start : start + _COLUMNS]
        columns = [Column(f"{words.shortened(test)} {copy}".strip()) for (test, copy), _ in some]
        rows = [[year + 1, *(_months(when, year) for _, when in some)] for year in years]
        tables.append(Table([Column("Year"), *columns], rows))
    return tables


def _months(times: Floats, year: int) -> str:
    start, end = np.searchsorted(times, [year - SAME_INSTANT, year + 1 - SAME_INSTANT])
    months = ((times[start:end] - year + SAME_INSTANT) * 12).astype(int).clip(0, 11)
    if len(months) > _NAMED:
        return "monthly" if len(set(months)) == len(months) == 12 else f"{len(months):,} rounds"
    return ", ".join(_MONTHS[month] for month in months)
