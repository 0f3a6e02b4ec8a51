"""Checks on one component: one life law, and no options that have no one meaning together."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from dormant.model import size_limits
from dormant.model.errors import Fault, InputError, KeyPath
from dormant.model.laws import hazards
from dormant.model.planning.dates import time_of
from dormant.model.records import LAWS, Component
from dormant.model.values.kinds import Unstated
from dormant.model.values.quantities import SAME_INSTANT, write_duration

_UNTESTED = ("detection", "coverage", "repair", "replace")
_REFUSED = (
    ("probability", _UNTESTED, "no test or repair changes a constant probability"),
    ("revealed", _UNTESTED, "a revealed failure is found and repaired without a test"),
    ("coverage", ("detection",), "they are two readings of what a test finds"),
    ("coverage", ("repair: as_new",), "it is not clear which layers a repair would renew"),
    ("coverage", ("replace.above",), "it is not clear which layers the threshold would count"),
    ("stages", ("coverage", "repair", "repair_time"), "restore says what a test does to stages"),
    ("condition", ("duty", "load", "k_factors"), "the rating shows their effect already"),
    ("condition", ("repair: as_new", "replace"), "the rating says nothing of a new unit"),
)


def component_faults(component: Component, life: float | None, path: KeyPath) -> Iterator[Fault]:
    laws = [law for law in LAWS if getattr(component, law) is not None]
    if len(laws) != 1:
        found = f"it has {' and '.join(laws)}" if laws else "it has no life law"
        yield Fault(f"{found}. Give exactly one of: {', '.join(LAWS)}.", path)
        return
    used = options_used(component)
    for option, others, reason in _REFUSED:
        for other in others:
            if option in used and other in used:
                message = f"{other} cannot go with {option}, because {reason}. Remove one."
                yield Fault(message, (*path, *other.split(":")[0].split(".")))
    if component.revealed and (laws != ["rate"] or not component.repair_time):
        message = "this needs a constant rate and a repair_time above 0. Give both, or remove it."
        yield Fault(message, (*path, "revealed"))
    yield from _stage_faults(component, path)
    yield from _replace_faults(component, life, (*path, "replace"))
    yield from _law_faults(component, life, (*path, laws[0]))


def with_age(component: Component, start: date | None, built: date | None) -> Component:
    """The component with its age at time 0, where a date gives that."""
    since = component.installed or (built if isinstance(component.age, Unstated) else None)
    if not since or not start:
        return component
    return replace(component, age=max(-time_of(start, since), 0.0), installed=None)


def options_used(component: Component) -> set[str]:
    """The keys that a component sets, with the three settings that refusals name."""
    used = {key for key, value in vars(component).items() if value not in (None, {}, ())}
    plan = component.replace
    settings = {
        "revealed": component.revealed,
        "repair: as_new": component.repair == "as_new",
        "replace.above": plan and plan.above is not None,
        "replace.at_test": plan and plan.at_test,
    }
    return (used - settings.keys()) | {key for key, is_set in settings.items() if is_set}


def instants_fault(interval: float, life: float | None, path: KeyPath) -> Iterator[Fault]:
    """The fault of an interval that is too short for the service life, if it is."""
    if life and (life / interval > size_limits.INSTANTS or interval < 10 * SAME_INSTANT):
        yield Fault(
            f"{write_duration(interval)} gives {life / interval:,.0f} instants in the service "
            f"life, and the limit is {size_limits.INSTANTS:,}. Give a longer interval.",
            path,
        )


def _stage_faults(component: Component, path: KeyPath) -> Iterator[Fault]:
    if not component.stages:
        for key in ("state", "skip", "restore"):
            if getattr(component, key) is not None:
                yield Fault("this applies only to stages. Remove it.", (*path, key))
        return
    last = len(component.stages) + 1
    moves = component.restore or {}
    for key, states in (("state", [component.state or 1]), ("restore", [*moves, *moves.values()])):
        if max(states, default=1) > last:
            message = f"there is no state {max(states)}. Use states 1 to {last}."
            yield Fault(message, (*path, key))


def _replace_faults(component: Component, life: float | None, path: KeyPath) -> Iterator[Fault]:
    plan = component.replace
    if not plan:
        return
    if plan.every is None and (plan.at_test or plan.above is None):
        cure = "Add every" if plan.at_test else "Add every or above"
        yield Fault(f"this does not say when to replace. {cure}.", path)
    if plan.every:
        yield from instants_fault(plan.every, life, (*path, "every"))


def _law_faults(component: Component, life: float | None, path: KeyPath) -> Iterator[Fault]:
    try:
        laws = hazards(component)
    except InputError as error:
        yield from (Fault(fault.message, path) for fault in error.faults)
        return
    if life and any(law.exceeds(1e100, component.age + life) for law in laws):
        message = "the hazard passes 1e100 within the service life. Check the scale and its unit."
        yield Fault(message, path)
