"""Warnings: what a model may say, but what often misleads."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from dormant.model.checks.round_cautions import round_cautions
from dormant.model.common_cause import can_be_common
from dormant.model.model import Model
from dormant.model.records import Component
from dormant.model.tree import copied_by, under
from dormant.model.values.quantities import SAME_INSTANT, is_calendar_year


def cautions(model: Model) -> list[str]:
    """The reader's notes, and each warning about what lies under the top, once."""
    tops = [model.top]
    if model.flood and model.objective.measure == "flood":
        tops.append(model.flood.gates)
    names = under(model.events, *tops)
    found = [*model.source.notes, *_left_out(model, tops), *_repeated_inputs(model, names)]
    found += _unheld_rounds(model)
    found += round_cautions(model)
    for name in names:
        if name in model.events and (model.events[name].copies or 0) > 1:
            found += _copies_cautions(model, name, is_flood=name in tops[1:])
    components = {name: model.components[name] for name in names if name in model.components}
    unseen = [name for name, c in components.items() if _is_hidden(c) and not c.tests]
    if unseen:
        found.append(
            f"No test can find a failure of {listed(unseen)}. Add a detection or a coverage, "
            "unless that is so."
        )
    found += _idle_common_causes(model, names)
    found += _faint_tests(components.values())
    if old := [name for name, c in components.items() if is_calendar_year(c.age)]:
        found.append(
            f"The age of {listed(old)} looks like a calendar year, but is read as a number of "
            'years. Give the age itself, as in 40 y; or give the year as "installed".'
        )
    if (discount := model.objective.discount) and not 0.002 < discount < 0.3:
        found.append(
            f"The discount is read as {100 * discount:.4g}% a year, which is unusual. "
            "For three and a half percent, write 3.5%."
        )
    idle = [name for name, c in components.items() if _has_idle_options(c)]
    if idle:
        found.append(
            f"A constant probability is used as it stands: the factors, age and repair settings "
            f"of {listed(idle)} change nothing."
        )
    return found


def listed(names: Sequence[str], most: int = 8) -> str:
    """Names in a sentence; a long list ends with the number left out."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def _left_out(model: Model, tops: list[str]) -> Iterator[str]:
    """Components that may have been forgotten, unless the user asked for a part of the tree."""
    if model.source.locate(("top",)).endswith("--top"):
        return
    tops = [*tops, *([model.flood.gates] if model.flood else [])]
    used = {*tops, *(name for event in model.events.values() for name in event.inputs)}
    if unused := [name for name in model.components if name not in used]:
        these, them = ("these count", "them") if len(unused) > 1 else ("it counts", "it")
        yield (
            f"No event has {listed(unused)} as an input, so {these} for nothing. "
            f"Add {them} to an event, unless that is meant."
        )
    counted = {*under(model.events, *tops), *unused}
    if apart := [name for name in model.components if name not in counted]:
        roots = [name for name in model.events if name not in used]
        yield (
            f'The top event "{model.top}" does not include {listed(roots)}, so nothing is counted '
            f"for {listed(apart)}. Add what is missing to an event, unless that is meant."
        )


def _repeated_inputs(model: Model, names: Iterable[str]) -> Iterator[str]:
    repeats = [
        f'{again} in "{name}"'
        for name in names
        if name in model.events
        for again, times in Counter(model.events[name].inputs).items()
        if times > 1
    ]
    if repeats:
        yield (
            f"An event names the same input more than once: {listed(repeats)}. Each mention is "
            "the same unit. If another part was meant, name it; for several alike, use copies."
        )


def _unheld_rounds(model: Model) -> Iterator[str]:
    """Tests that are paid by rate for the years before a late first round."""
    for name, test in () if model.pays_for_rounds else model.tests.items():
        if not (test.cost and test.interval) or math.isinf(test.interval):
            continue
        first = test.interval if test.first is None else model.time_of(test.first)
        paid = model.service_life / test.interval
        held = max(math.ceil((model.service_life - first - SAME_INSTANT) / test.interval), 0)
        if not held or first > 2 * test.interval + SAME_INSTANT:
            yield (
                f'The cost of "{name}" counts {round(paid, 2):,g} rounds, but the service life '
                f"holds {f'only {held:,}' if held else 'none'}: the first is due after "
                f"{first:.3g} y. To pay only for the rounds that are held, add "
                "count_tests: performed to the objective."
            )


def _idle_common_causes(model: Model, names: list[str]) -> Iterator[str]:
    given = [n for n in names if n in model.components and model.components[n].common_cause]
    events = (model.events[name] for name in names if given and name in model.events)
    copied = {n for e in events if (e.copies or 0) > 1 for n in copied_by(model.events, e)}
    if idle := [name for name in given if name not in copied]:
        yield (
            f"The common_cause of {listed(idle)} changes nothing, because there is only one such "
            "unit under the top. It applies to a component that is copied, and not shared."
        )


def _faint_tests(components: Iterable[Component]) -> Iterator[str]:
    """Shares typed under a header in percent come out a hundred times too small."""
    best: dict[str, float] = {}
    for component in components:
        for test, share in component.tests.items():
            best[test] = max(share, best.get(test, 0))
    if faint := [test for test, share in best.items() if share <= 0.01]:
        yield (
            f"No component's detection or coverage for {listed(faint)} is above 1%. "
            "In a column of percentages, write 80 for 80%, not 0.8."
        )


def _is_hidden(component: Component) -> bool:
    return component.probability is None and not component.revealed


def _has_idle_options(c: Component) -> bool:
    factors = c.duty not in (None, 1) or c.load not in (None, 1) or c.k_factors
    return c.probability is not None and bool(factors or c.age or c.repair_time or c.repair_cost)


def _copies_cautions(model: Model, name: str, is_flood: bool) -> Iterator[str]:
    event = model.events[name]
    copied = {
        n: model.components[n] for n in copied_by(model.events, event) if n in model.components
    }
    unstated = [n for n, c in copied.items() if c.common_cause is None and can_be_common(c)]
    has_own = any(c.common_cause is not None for c in copied.values())
    is_redundant = is_flood or (event.atleast or 0) > 1
    if event.common_cause is None and is_redundant and (unstated or not has_own):
        which = f" for {listed(unstated)}" if has_own else ""
        yield (
            f'The redundant copies of "{name}" have no common_cause{which}, so they fail '
            "independently. That is hopeful: give one, or 0 if you mean it."
        )
    left_out = [n for n, c in copied.items() if not can_be_common(c) and c.common_cause is None]
    if event.common_cause and left_out:
        yield (
            f'The common_cause of "{name}" leaves out {listed(left_out)}: components with a '
            "probability or stages stay independent."
        )
    outages = [test for c in copied.values() for test, time in c.outage.items() if time > 0]
    together = [test for test in dict.fromkeys(outages) if test not in event.stagger]
    if together:
        yield (
            f'The outage for {listed(together)} takes all copies of "{name}" out together. '
            "If they are tested in turn, list the test under stagger."
        )
