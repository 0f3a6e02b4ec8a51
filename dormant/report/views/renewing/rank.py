"""The view of a ranking."""

from dormant.model.checks.cautions import listed
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.report.views.renewing.scope import keys_not_used, planned_renewals
from dormant.report.words import count, day, duration, percent, probability
from dormant.studies.rank import Item, Ranking

_CRITICAL = {True: "yes", False: "no", None: "screen"}
_SCREENING = (
    Column("Class"),
    Column("Critical"),
    Column("Weight", probability, right=True),
    Column("Probability", probability, right=True),
    Column("Weighted", probability, right=True),
    Column("Index", probability, right=True),
)


def describe(result: Ranking) -> list[Block]:
    since = f" from {day(result.model.start)}" if result.model.start else ""
    blocks: list[Block] = [
        Heading(f"{result.model.title}: criticality for {result.model.top}"),
        _leaders(result),
        *result.unread,
        _critical_items(result),
        f"Over {duration(result.mission)}{since} with no tests, the top's criticality index is "
        f"{probability(result.index)} and its weighted probability is "
        f"{probability(result.probability)}. Both serve only for ranking, and can exceed 1.",
        *_cautions(result),
        *keys_not_used(result.model),
        Table(
            [Column("Component"), *_SCREENING, Column("Exact share", percent, right=True)],
            [[*_cells(item), item.fussell_vesely] for item in result.components],
            "Components, by weighted probability",
        ),
    ]
    if result.modes:
        numbers = [Column(header, probability, right=True) for header in ("Alpha", "Beta", "Index")]
        rows = [[m.component, m.mode, m.alpha, m.beta, m.index] for m in result.modes]
        columns = [Column("Component"), Column("Mode"), *numbers]
        blocks.append(Table(columns, rows, "Failure modes, by criticality index"))
    if result.events:
        rows = [_cells(item) for item in result.events]
        blocks.append(Table([Column("Event"), *_SCREENING], rows, "Events, from their inputs"))
    return blocks


def _cells(item: Item) -> list:
    judged = [item.class_, _CRITICAL[item.critical], item.weight] if item.class_ else [None] * 3
    return [item.name, *judged, item.probability, item.weighted, item.index]


def _leaders(result: Ranking) -> str:
    def first(key: str) -> str:
        ranked = sorted(result.components, key=lambda item: -getattr(item, key))
        return listed([item.name for item in ranked[:3] if getattr(item, key) > 0]) or "none"

    return (
        f"First by mission criticality: {first('weighted')}. First by criticality index: "
        f"{first('index')}. First by exact share of the unavailability under the test plan "
        f"(Fussell-Vesely): {first('fussell_vesely')}."
    )


def _critical_items(result: Ranking) -> str:
    names = result.critical_items
    text = f"The critical items list has {count(len(names), 'item')}"
    text += f": {listed(names, 5)}." if names else "."
    waiting = [item.name for item in (*result.components, *result.events) if item.critical is None]
    if waiting:
        text += (
            f" A redundancy screen decides for {listed(waiting, 5)}: give pass or fail in the "
            "screen column of --modes."
        )
    return text


def _cautions(result: Ranking) -> list[str]:
    found = []
    left_out = ["failures that past tests may have missed"] if result.model.built else []
    left_out += [f"the renewal {x}" for x in planned_renewals(result.model, result.plan)]
    if left_out:
        found.append(
            "The two screening methods start each part working, at its present age. Only the "
            f"exact shares allow for {', and for '.join(left_out)}."
        )
    if result.repeated:
        found.append(
            f"The screening methods take every use or copy of {listed(result.repeated)} as "
            "independent, which they are not. The classes and exact shares allow for this."
        )
    differing = [
        f"{item.name} ({item.derived_class})"
        for item in result.components
        if item.class_ != item.derived_class
    ]
    if differing:
        found.append(f"The table's class is used, but the cut sets give {listed(differing)}.")
    timed = [
        f"{name} ({duration(said.time)})"
        for name, said in result.judgements.items()
        if said.time and abs(said.time / result.mission - 1) > 1e-9
    ]
    if timed:
        found.append(f"The table's own time is used for {listed(timed)}.")
    if any(item.part != item.name for item in result.components):
        found.append(
            "A copied component has the figures of one copy, and the class and exact share of "
            "whichever copy or common part is worst."
        )
    return found
