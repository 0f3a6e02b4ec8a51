"""Checks on tests and dates: when rounds may fall, what they renew, and the equipment's past."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from dormant.model import size_limits
from dormant.model.checks.components import instants_fault, options_used
from dormant.model.errors import Fault, KeyPath
from dormant.model.planning.dates import MONTHS, date_of, time_of, time_of_year
from dormant.model.records import Component, Event, Test
from dormant.model.values.planning_kinds import NEVER, bare_year
from dormant.model.values.quantities import SAME_INSTANT

NEEDS_START = "a date needs the date of time 0. Add start to the model, as in start: 2027-01-01."
_NEEDS_BUILT = "this lies in the equipment's past. Add built to the model, as in built: 1981."
_NOT_RENEWABLE = {
    "probability": "no renewal changes a constant probability",
    "revealed": "a revealed failure is repaired without a round",
    "condition": "its rating says nothing of a new unit",
}


def faults_of_test(test: Test, life: float | None, path: KeyPath) -> Iterator[Fault]:
    """The faults of a test by itself."""
    if test.search and test.choices:
        yield Fault("search and choices cannot go together. Keep one.", path)
    for key in ("search", "reschedule"):
        low, high = getattr(test, key) or (0, 0)
        if low > high:
            yield Fault("the range runs backwards. Put the shorter interval first.", (*path, key))
        elif low == NEVER:
            yield Fault("a range cannot begin at never. Begin at a duration.", (*path, key))
    if test.interval is not None:
        yield from instants_fault(test.interval, life, (*path, "interval"))
    elif test.dates is None:
        yield Fault(
            '"interval" is missing. Add it: today\'s time between rounds, such as 2 y.', path
        )
    if test.bounds:
        key = "search" if test.search else "choices"
        yield from instants_fault(test.bounds[0], life, (*path, key))
    for key in ("first", "search", "choices") if test.dates is not None else ():
        if getattr(test, key) is not None:
            message = f"{key} cannot go with dates, which list every round. Remove one."
            yield Fault(message, (*path, key))
    if test.reschedule and test.dates is None:
        yield Fault("this is for a test with dates. Write search here.", (*path, "reschedule"))
    if path[-1] in test.counts_as:
        yield Fault("a test cannot count as itself. Remove its name.", (*path, "counts_as"))


def renewal_faults(
    tests: Mapping[str, Test], events: Mapping[str, Event], components: Mapping[str, Component]
) -> Iterator[Fault]:
    """What cannot be renewed, and the tests that copies cannot take in turn."""
    for name, test in tests.items():
        for renewed in filter(components.__contains__, test.renews):
            for option in sorted(_NOT_RENEWABLE.keys() & options_used(components[renewed])):
                message = f'"{renewed}" cannot be renewed: {_NOT_RENEWABLE[option]}. Remove it.'
                yield Fault(message, ("tests", name, "renews"))
    for name, event in events.items():
        for staggered in filter(tests.__contains__, event.stagger):
            test = tests[staggered]
            if test.dates is not None or test.renews:
                reason = "renews every copy at once" if test.renews else "has fixed dates"
                message = f'"{staggered}" {reason}, so it cannot be staggered. Remove it.'
                yield Fault(message, ("events", name, "stagger"))


def date_faults(
    values: Mapping[str, Any], tests: Mapping[str, Test], components: Mapping[str, Component]
) -> Iterator[Fault]:
    """Dates that lack a start, lie on the wrong side of it, or contradict one another."""
    start, built = values.get("start"), values.get("built")
    past: dict[KeyPath, Any] = {("built",): built}
    past |= {("components", name, "installed"): c.installed for name, c in components.items()}
    past |= {("tests", name, "last"): test.last for name, test in tests.items()}
    for path, day in past.items():
        if isinstance(day, date) and "start" not in values:
            yield Fault(NEEDS_START, path)
        elif isinstance(day, date) and start and day > start:
            yield Fault(f"{day} is after the start, {start}. Give a date up to then.", path)
    if start and start.year + (values.get("service_life") or 0) >= date.max.year:
        yield Fault("the service life would end after the year 9998. Shorten it.", ("start",))
    if start or "start" not in values:  # else the start has a fault of its own
        for name, test in tests.items():
            yield from first_faults(test.first, start, ("tests", name, "first"))
            yield from _listed_faults(test, start, built, ("tests", name, "dates"))
    for name, test in tests.items():
        yield from _past_faults(test, tests, values, ("tests", name))
        if built and start and (interval := test.past_interval or test.interval):
            rounds = -time_of(start, built) / interval
            if rounds > size_limits.INSTANTS:
                message = (
                    f"this gives {rounds:,.0f} rounds since {built}, and the limit is "
                    f"{size_limits.INSTANTS:,}. Give a longer interval."
                )
                yield Fault(message, ("tests", name, "interval"))


def first_faults(first: date | float | None, start: date | None, path: KeyPath) -> Iterator[Fault]:
    """The fault of a time from 0 on, such as that of a first round, if it has one."""
    if isinstance(first, date):
        if not start:
            yield Fault(NEEDS_START, path)
        elif first < start:
            yield Fault(f"{first} is before the start, {start}. Give a date from then on.", path)
    elif first and start and first % 1 == 0 and abs(first - start.year) < 200:
        yield Fault(bare_year(int(first)), path)


def _listed_faults(
    test: Test, start: date | None, built: date | None, path: KeyPath
) -> Iterator[Fault]:
    if not start and any(isinstance(when, date) for when in test.dates or ()):
        yield Fault(NEEDS_START, path)
        return
    before = -NEVER
    for time, index in sorted((time_of(start, when), i) for i, when in enumerate(test.dates or ())):
        day = date_of(start or date(2001, 1, 1), time)
        here, shown = (*path, index), day if start else f"{time:g} y"
        month = int(12 * (time_of_year(start) + time + SAME_INSTANT) % 12) + 1
        if time < before + SAME_INSTANT:
            yield Fault(f"{shown} is given twice. Keep one.", here)
        elif time > -SAME_INSTANT:
            if test.months and month not in test.months:
                message = (
                    f"{shown} is in {MONTHS[month - 1]}, which months does not allow. Move it."
                )
                yield Fault(message, here)
        elif not built:
            yield Fault(_NEEDS_BUILT, here)
        elif day < built:
            yield Fault(f"{shown} is before the equipment was built, {built}. Correct one.", here)
        before = time


def _past_faults(
    test: Test, tests: Mapping[str, Test], values: Mapping[str, Any], path: KeyPath
) -> Iterator[Fault]:
    built = values.get("built")
    for key in ("last", "past_interval"):
        if getattr(test, key) and "built" not in values:
            yield Fault(_NEEDS_BUILT, (*path, key))
    if built and isinstance(test.last, date) and test.last < built:
        message = f"{test.last} is before the equipment was built, {built}. Correct one."
        yield Fault(message, (*path, "last"))
    serves_rule = test.required or any(tests[n].required for n in test.counts_as if n in tests)
    if built and serves_rule and not test.last and test.dates is None:
        message = (
            "a required interval counts from the last round. "
            "Say when that was, as in last: 2026-09-15, or write last: never."
        )
        yield Fault(message, path)
