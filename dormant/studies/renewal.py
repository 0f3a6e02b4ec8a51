"""Rehabilitation: named parts renewed once, in named years."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date

from dormant.model.checks.names import Names
from dormant.model.errors import Fault, InputError, KeyPath, quoted
from dormant.model.model import Model
from dormant.model.tree import under
from dormant.model.values.kinds import Duration, Reading
from dormant.model.values.planning_kinds import CalendarDate
from dormant.model.values.quantities import SAME_INSTANT, parse_number, write_duration

_CALENDAR = re.compile(r"(18|19|20|21)\d\d(-\d\d?){0,2}")

When = float | str | date
"""Years from time 0, or text such as ``"18 mo"``; or a date, such as ``"2031-10"`` or 2031."""
Renew = Mapping[str, When | Iterable[When]]
"""A user's wish: for each component or event, when it is made new."""
Renewals = dict[str, tuple[float, ...]]
"""For each component, the years of its one-off renewals, in order, as the evaluator takes them."""


def renewals_of(model: Model, renew: Renew | None) -> Renewals:
    """Check a user's renewals. An event stands for all the components under it."""
    reading = Reading(bare=True)
    names = Names("event or component", [*model.events, *model.components], reading.faults)
    used = set(under(model.events, model.top))
    years: dict[str, set[float]] = {}
    for given, when in (renew or {}).items():
        path = ("renew", str(given))
        listed = [when] if isinstance(when, str) or not isinstance(when, Iterable) else when
        dates = {_time(model, year, path, reading) for year in listed}
        name = names.find(str(given), path[:1])
        if name in used:
            for component in _renewable(model, name, path, reading.faults):
                years.setdefault(component, set()).update(dates)
        elif name in names.names:
            message = f'this is not under "{model.top}", so renewing it changes nothing. Remove it.'
            reading.faults.append(Fault(message, path))
    if reading.faults:
        raise InputError(*(Fault(f.message, f.path, model.source.name) for f in reading.faults))
    return {component: tuple(sorted(dates)) for component, dates in years.items() if dates}


def _time(model: Model, when: When, path: KeyPath, reading: Reading) -> float:
    """The years from time 0. A bare 2031 is a calendar year, where it can be nothing else."""
    text, life = str(when).strip().removesuffix(".0"), model.service_life
    is_years = text.isdecimal() and not model.start and float(text) < life
    if isinstance(when, date) or (_CALENDAR.fullmatch(text) and not is_years):
        day = reading.read(CalendarDate(), when if isinstance(when, date) else text, path)
        if day and not model.start:
            message = (
                "a date needs the model's start. Add one, as in start: 2027-01-01, or count the "
                "years from time 0, as in 12."
            )
            reading.faults.append(Fault(message, path))
        time = model.time_of(day) if day and model.start else 0.0
    else:
        with suppress(InputError):
            when = parse_number(when)
        time = reading.read(Duration(above=False), when, path) or 0.0
    if not -SAME_INSTANT < time <= life - SAME_INSTANT:
        message = (
            f"{model.date_of(time)} is not within the service life. Give a date from "
            f"{model.start} and before {model.date_of(life)}."
            if model.start
            else f"{write_duration(time)} is not within the service life of "
            f"{write_duration(life)}. Count the years from time 0, as in 12."
        )
        reading.faults.append(Fault(message, path))
    return time


def _renewable(model: Model, name: str, path: KeyPath, faults: list[Fault]) -> list[str]:
    parts = {n: model.components[n] for n in under(model.events, name) if n in model.components}
    renewable = [n for n, c in parts.items() if c.probability is None and not c.revealed]
    if not renewable:
        message = "renewal changes neither a constant probability nor a revealed rate. Remove it."
        faults.append(Fault(message, path))
    for rated in (n for n in renewable if parts[n].condition):
        message = (
            f"the condition rating of {quoted(rated)} says nothing of a new unit. "
            "Give it a weibull or catalog law."
        )
        faults.append(Fault(message, path))
    return renewable
