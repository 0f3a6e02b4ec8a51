"""Planning again later: the same equipment and the same end, seen from a later start."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from dormant.model.checks.cautions import listed
from dormant.model.errors import Fault, InputError
from dormant.model.model import Model
from dormant.model.planning.plan import full_plan
from dormant.model.planning.rounds import round_times
from dormant.model.records import Component, Test
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Unstated, UnstatedNumber
from dormant.model.values.planning_kinds import NEVER, CalendarDate
from dormant.model.values.quantities import SAME_INSTANT, write_duration


def moved_on(model: Model, start: date | str | None) -> tuple[Model, list[str]]:
    """The model as of a later `start`, if one is given; and what was assumed, in sentences.

    In either case, a scheduled renewal that lies in the past gives its components their age.
    """
    notes: list[str] = []
    renewing = [name for name, test in model.tests.items() if test.reschedule]
    if start is not None and (day := _checked_start(model, start)) != model.start:
        renewing += [name for name in model.tests if _done_before(model, name, day)]
        model, notes = _from(model, day), [*_assumed(model, day), *_means(model)]
    elif renewing:
        notes += _missed_rounds(model)
    components = dict(model.components)
    for name, test in model.tests.items():
        past = [when for when in (*(test.dates or ()), test.last) if _is_past(model, when)]
        if name in renewing and test.renews and past:
            done = max(model.time_of(when) for when in past)  # type: ignore[arg-type]
            if older := [n for n in test.renews if model.aged(n).age > SAME_INSTANT - done]:
                day = _day(model, done)
                components |= {part: _new_on(components[part], day) for part in older}
                model = replace(model, components=dict(components))
                notes.append(
                    f'"{name}" lies in the past, so the age of {listed(older)} is counted '
                    f"from {day}. If it was not done then, correct or remove that date."
                )
    return model, notes


def pinned(model: Model) -> Model:
    """The same model, with dates for the ages and last rounds that would shift with its start."""
    if not model.start:
        return model
    components, tests = dict(model.components), dict(model.tests)
    for name, part in components.items():
        day = _day(model, -part.age)
        is_exact = abs(model.time_of(day) + part.age) < SAME_INSTANT / 100
        if _has_age(part) and is_exact and day >= (model.built or day):
            components[name] = _installed(part, day)
    for name, test in tests.items():
        if model.built and test.dates is not None and not test.last and _has_interval(test):
            tests[name] = replace(test, last=model.start)
    return replace(model, components=components, tests=tests)


def _checked_start(model: Model, start: date | str) -> date:
    day: date = checked(CalendarDate(), start, "start")
    if not model.start:
        message = "the model has no start to move. Add one to it, as in start: 2027-01-01."
    elif day < model.start:
        message = f"{day} is before the model's start, {model.start}. Give a later date."
    elif model.time_of(day) > model.service_life - SAME_INSTANT:
        end = model.date_of(model.service_life)
        message = f"the service life ends on {end}. Give an earlier date, or lengthen that life."
    else:
        return day
    raise InputError(Fault(message, place="start"))


def _from(model: Model, start: date) -> Model:
    components = {
        name: _installed(part, _day(model, -part.age))
        if _has_age(part) or not (model.built or part.installed or part.probability is not None)
        else part
        for name, part in model.components.items()
    }
    oldest = min(filter(None, [model.start, *(part.installed for part in components.values())]))
    return replace(
        model,
        start=start,
        built=model.built or oldest,
        service_life=model.service_life - model.time_of(start),
        components=components,
        tests={name: _test_from(model, name, start) for name in model.tests},
    )


def _test_from(model: Model, name: str, start: date) -> Test:
    test = model.tests[name]
    last = test.last or (model.start if _has_interval(test) else "never")
    if test.dates is not None:
        dates = tuple(_day(model, model.time_of(when)) for when in test.dates)
        return replace(test, dates=dates, last=last if _has_interval(test) else test.last)
    if done := _done_before(model, name, start):
        # One interval must stand for all the past, and the longer is the cautious one.
        is_longer = (test.past_interval or 0) > (test.interval or 0)
        before = test.past_interval if is_longer else None
        return replace(test, last=done[-1], first=None, past_interval=before)
    first = None if test.first is None else max(_day(model, model.time_of(test.first)), start)
    return replace(test, last=last, first=first)


def _assumed(model: Model, start: date) -> Iterator[str]:
    done = {name: days for name in model.tests if (days := _done_before(model, name, start))}
    if done:
        rounds = [
            f"{name} on {days[0]}" if len(days) == 1 else f"{name} {len(days)} times to {days[-1]}"
            for name, days in done.items()
        ]
        yield (
            f"These rounds are taken as done: {listed(rounds, len(rounds))}. If that is not so, "
            'correct the test\'s "dates", or its "last" in the new file, and plan again.'
        )
    parts, shift = model.components, model.time_of(start)
    if not model.built and any(model.aged(name).age for name in parts):
        yield (
            "The model had no past, and took everything as working at its start. It now has one, "
            "in which failures may have gone unseen since each component was installed."
        )
    if rated := [name for name, part in parts.items() if part.condition or part.stages]:
        yield (
            f"The condition or state of {listed(rated)} is taken to hold on {start} as it is "
            "written. Bring it up to date from the latest inspection."
        )
    every = {name: part.replace.every or NEVER for name, part in parts.items() if part.replace}
    if due := [name for name in every if model.aged(name).age + shift > every[name]]:
        yield (
            f"The planned replacement of {listed(due)} fell due before {start}, and is taken as "
            'not yet made. If it was made, give that date as "installed".'
        )


def _means(model: Model) -> Iterator[str]:
    means = ("max_average", "max_yearly", "max_spending")
    if limits := [key for key in means if isinstance(getattr(model.objective, key), float)]:
        yield (
            f"A limit on a mean ({listed(limits)}) now applies to the years that are left. It may "
            "be harder or easier to meet than it was over the whole life."
        )


def _missed_rounds(model: Model) -> Iterator[str]:
    """The sign of a start that was moved by hand, and of tests that were then forgotten."""
    for name, test in model.tests.items():
        if test.dates is None and isinstance(test.last, date) and test.first is None:
            interval = test.interval or NEVER
            if model.time_of(test.last) + interval < -SAME_INSTANT:
                yield (
                    f'"{name}" is due every {write_duration(interval)}, but was last done on '
                    f'{test.last}. If it has been done since, correct its "last".'
                )


def _done_before(model: Model, test: str, start: date) -> list[date]:
    times = round_times(model, full_plan(model), test)
    return [_day(model, time) for time in times[times < model.time_of(start) - SAME_INSTANT]]


def _is_past(model: Model, when: date | float | str | None) -> bool:
    return isinstance(when, date | float) and model.time_of(when) < -SAME_INSTANT


def _has_interval(test: Test) -> bool:
    return (test.past_interval or test.interval or NEVER) < NEVER


def _has_age(part: Component) -> bool:
    return not isinstance(part.age, Unstated) and not part.installed


def _installed(part: Component, day: date) -> Component:
    return replace(part, age=UnstatedNumber(0.0), installed=day)


def _new_on(part: Component, day: date) -> Component:
    return replace(_installed(part, day), state=None)


def _day(model: Model, years: float) -> date:
    day = model.date_of(years)
    assert day
    return day
