"""What drives the unavailability, and what each test buys."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from dormant.availability.leading_cut_sets import CutSet
from dormant.model.checks.cautions import listed
from dormant.report import words
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.report.plan_words import how_often
from dormant.studies.explain import LISTED, Explanation, Importance
from dormant.studies.worth import Outcome

IMPORTANCE_KEY = (
    "Fussell-Vesely is the share of the unavailability that would go if the component never "
    "failed, and RRW the factor by which it would fall. RAW is the factor by which it would rise "
    "with the component always failed. Birnbaum is the difference between those two cases."
)
UNPROVEN = (
    "Too many cut sets are alike to rule them all out: one that is not listed may have a higher "
    "average than the last of these."
)
_OVERLAP = (
    "A share here is the set's average over the top's. Sets can be failed at the same time, so "
    "these shares may be a little above those under Importance, and add up to more than 100%."
)
_SHARES_KEY = (
    "These are shares of all the hidden failures to be expected, for one round of each test. "
    "Below, each component has its own share, and the most important come first."
)
_NOTHING = 1e-12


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
        *([_OVERLAP] if count > 1 else []),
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
        Column("Its unavailability", words.probability, right=True),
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
    base, model = result.assessment, result.assessment.model
    key = "average" if base.yearly is None else "yearly"
    title = "average unavailability" if base.yearly is None else "floods not passed in a year"

    def cell(outcome: Outcome | None, instead: str = "") -> str:
        if not outcome:
            return instead
        return words.probability(getattr(outcome, key)) + ("" if outcome.feasible else " *")

    headers = ("Without it", "At twice the interval", "As planned", "At half the interval")
    columns = [Column("Test"), Column("How often"), *(Column(text, right=True) for text in headers)]
    columns += [Column("Net saving", lambda money: words.money(money, model.currency), right=True)]
    now = Outcome(average=base.average, yearly=base.yearly, total=0, feasible=base.feasible)
    rows: list[list] = [
        [
            w.test,
            how_often(model, result.plan, w.test, brief=True),
            *map(cell, (w.without, w.doubled, now)),
            cell(w.halved, "too many rounds" if w.doubled else ""),
            w.without.total - base.cost.total,
        ]
        for w in result.tests
    ]
    starred = any(text.endswith("*") for row in rows for text in row[2:6])
    return [
        Table(columns, rows, f"What each test buys: {title}"),
        "The net saving is how much more the whole service life would cost if the test were "
        "dropped. It is negative where the test costs more than the risk that it removes."
        + (" Money is discounted to the start." if model.objective.discount else "")
        + (" A star marks a plan that breaks a limit or a rule." if starred else ""),
        *_detection_blocks(result),
    ]


def _detection_blocks(result: Explanation) -> list[Block]:
    tests = result.assessment.model.tests
    looking = [w for w in result.tests if not tests[w.test].renews or w.missed < 1]
    if not looking or not looking[0].components:
        return []

    def where(shares: Iterable[tuple[str, float]]) -> str:
        named = [f"{name} ({'all' if x == 1 else share(x)})" for name, x in shares if x > _NOTHING]
        return listed(named, 4)

    columns = [
        Column("Test"),
        Column("Share that it misses", share, right=True),
        Column("Share that only it finds", share, right=True),
    ]
    rows = [[w.test, w.missed, w.alone] for w in looking]
    blocks: list[Block] = [
        Table(columns, rows, "Hidden failures, and what finds them"),
        _SHARES_KEY,
    ]
    for w in looking:
        missed = where((row.component, row.missed) for row in w.components)
        alone = where((row.component, row.alone) for row in w.components)
        text = f"{w.test} misses failures of {missed}." if missed else f"{w.test} misses nothing."
        blocks.append(f"{text} It is the only test to find failures of {alone}." if alone else text)
    return blocks


def share(value: float) -> str:
    if not math.isfinite(value):
        return _ratio(value)
    return "<0.01%" if 0 < value < 1e-4 else words.percent(value)


def _ratio(value: float) -> str:
    return "undefined" if math.isnan(value) else words.figure(value, 4)
