"""What drives the unavailability, and what each test buys."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from dormant.availability.leading_cut_sets import CutSet
from dormant.model.checks.cautions import listed
from dormant.report import words
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.studies.explain import LISTED, Explanation, Importance, Outcome

IMPORTANCE_KEY = (
    "Fussell-Vesely is the share of the unavailability that would go if the component never "
    "failed, and RRW the factor by which it would fall. RAW is the factor by which it would rise "
    "with the component always failed. Birnbaum is the difference between those two cases."
)
UNPROVEN = (
    "Too many cut sets are alike to rule them all out: one that is not listed may have a higher "
    "average than the last of these."
)


def describe(result: Explanation) -> list[Block]:
    rows, shown = folded(result), max(result.most, LISTED)
    rest = len(rows) - shown
    more = f" {rest:,} more are left out here: raise --most, or use --json." if rest > 0 else ""
    return [
        Heading(result.assessment.model.title),
        lead(result),
        *cut_set_blocks(result),
        importance_table(rows[:shown], "Importance"),
        IMPORTANCE_KEY + more,
        *worth_blocks(result),
    ]


def lead(result: Explanation) -> str:
    text = (
        f"The average unavailability of {result.assessment.model.top} is "
        f"{words.probability(result.average)}."
    )
    leaders = [row for row in folded(result)[:3] if row.fussell_vesely > 0]
    shares = [f"{row.component} ({words.percent(row.fussell_vesely)})" for row in leaders]
    if shares:
        subject = "shares are those" if shares[1:] else "share is that"
        text += f" The largest {subject} of {listed(shares)}."
    if result.assessment.yearly is not None:
        text += " Cut sets and importance are those of this event, not of floods not passed."
    return text


def folded(result: Explanation) -> list[Importance]:
    """The importance rows, with one row for a component's copies where they all read the same."""
    components, copies = result.assessment.model.components, defaultdict(list)
    for row in result.importance:
        if row.component not in components:
            copies[re.sub(r"(\[\d+\])+$", "", row.component)].append(row)
    renamed: dict[str, str] = {}
    for name, rows in copies.items():
        readings = {tuple(cells[1:]) for cells in importance_table(rows).texts()}
        if name in components and len(rows) > 1 and len(readings) == 1:
            renamed |= {row.component: "" for row in rows}
            renamed[rows[0].component] = f"{name}[each of {len(rows):,}]"
    labels = ((row, renamed.get(row.component, row.component)) for row in result.importance)
    return [replace(row, component=label) for row, label in labels if label]


def cut_set_blocks(result: Explanation) -> list[Block]:
    count, singles = result.cut_set_count, result.single_points
    if not count:
        return ["There is no cut set: no set of failures gives the top event."]
    alone = "No single failure is enough."
    if not result.cut_sets[0].components:
        alone = "It is empty: the top event occurs when nothing has failed."
    if singles:
        alone = f"{words.count(len(singles), 'single point')} of failure: {listed(singles)}."
    title = "Cut sets" if count == len(result.cut_sets) else "Leading cut sets"
    return [
        f"The tree has {words.count(count, 'minimal cut set')}. {alone}",
        cut_set_table(result.cut_sets, result.average, title),
        *([] if result.cut_sets_proven else [UNPROVEN]),
    ]


def cut_set_table(sets: Sequence[CutSet], whole: float, title: str = "") -> Table:
    """Cut sets overlap, so their shares of the `whole` may add up to more than all of it."""
    columns = [
        Column("Failed together"),
        Column("Average", words.probability, right=True),
        Column("Share", share, right=True),
    ]
    rows = [
        [", ".join(s.components) or "(none)", s.average, s.average / whole if whole else None]
        for s in sets
    ]
    return Table(columns, rows, title)


def importance_table(rows: Sequence[Importance], title: str = "") -> Table:
    columns = [
        Column("Component"),
        Column("Own average", words.probability, right=True),
        Column("Fussell-Vesely", share, right=True),
        Column("Birnbaum", words.probability, right=True),
        Column("RAW", _ratio, right=True),
        Column("RRW", _ratio, right=True),
    ]
    cells = [[r.component, r.average, r.fussell_vesely, r.birnbaum, r.raw, r.rrw] for r in rows]
    return Table(columns, cells, title)


def worth_blocks(result: Explanation) -> list[Block]:
    if not result.tests:
        return []
    base, currency = result.assessment, result.assessment.model.currency
    key = "average" if base.yearly is None else "yearly"
    title = "average unavailability" if base.yearly is None else "floods not passed in a year"

    def cell(outcome: Outcome | None) -> str:
        if not outcome:
            return "too many rounds"
        return words.probability(getattr(outcome, key)) + ("" if outcome.feasible else " *")

    headers = ("Without it", "At twice the interval", "As planned", "At half the interval")
    columns = [Column("Test"), Column("Every", words.duration, right=True)]
    columns += [Column(header, right=True) for header in headers]
    columns += [Column("Net saving", lambda amount: words.money(amount, currency), right=True)]
    now = Outcome(average=base.average, yearly=base.yearly, total=0, feasible=base.feasible)
    rows: list[list] = [
        [
            w.test,
            result.plan[w.test],
            *map(cell, (w.without, w.doubled, now, w.halved)),
            w.without.total - base.cost.total,
        ]
        for w in result.tests
    ]
    starred = any(text.endswith("*") for row in rows for text in row[2:6])
    sights = [
        [w.test, listed(w.only, 5) or "none", listed(w.unseen, 5) or "none"] for w in result.tests
    ]
    return [
        Table(columns, rows, f"What each test buys: {title}"),
        "The net saving is the life's total cost without the test, less that with it."
        + (" A star marks a plan that breaks a limit." if starred else ""),
        Table(
            [Column("Test"), Column("Alone finds"), Column("Cannot see")],
            sights,
            "What each test sees, the most important first",
        ),
    ]


def share(value: float) -> str:
    if not math.isfinite(value):
        return _ratio(value)
    return "<0.01%" if 0 < value < 1e-4 else words.percent(value)


def _ratio(value: float) -> str:
    return "undefined" if math.isnan(value) else words.figure(value, 4)
