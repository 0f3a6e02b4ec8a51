"""Checks on the fault tree: the form of each event, cycles, and what copies may hold."""

import math
from collections.abc import Iterator, Mapping, Sequence

from dormant.model import size_limits
from dormant.model.checks.components import options_used
from dormant.model.errors import Fault, KeyPath
from dormant.model.laws import hazards
from dormant.model.records import Component, Event
from dormant.model.tree import Scopes, copied_by, under

Events = Mapping[str, Event]


def event_faults(event: Event, path: KeyPath) -> Iterator[Fault]:
    gates = {
        "or": event.or_,
        "and": event.and_,
        "not": event.not_,
        "xor": event.xor,
        "atleast": event.atleast or event.of or event.copies,
    }
    given = [key for key, value in gates.items() if value]
    if len(given) != 1:
        found = f"it has {' and '.join(given)}" if given else "it has no gate"
        yield Fault(f"{found}. Give exactly one of: {', '.join(gates)}.", path)
    elif given == ["atleast"]:
        yield from _vote_faults(event, path)
    if (event.of or event.xor) and len(set(event.inputs)) < len(event.inputs):
        yield Fault("an input is listed twice. List it once, or use copies.", path)
    for key in ("shared", "stagger", "common_cause"):
        if getattr(event, key) not in (None, ()) and not event.copies:
            yield Fault("this applies only to copies. Add copies, or remove it.", (*path, key))


def _vote_faults(event: Event, path: KeyPath) -> Iterator[Fault]:
    if not event.atleast or not event.of:
        missing = "of" if event.atleast else "atleast"
        yield Fault(f'"{missing}" is missing. A vote needs both atleast and of.', path)
    elif event.copies and len(event.of) > 1:
        yield Fault("copies are made of one name. Put these under an event.", (*path, "of"))
    elif event.atleast > (count := event.copies or len(event.of)):
        message = f"{event.atleast} of {count} can never fail. Write at most {count}."
        yield Fault(message, (*path, "atleast"))


def cycle_faults(events: Events) -> Iterator[Fault]:
    done: set[str] = set()
    for root in events:
        trail = {root: iter(events[root].inputs)} if root not in done else {}
        while trail:
            name = next(trail[next(reversed(trail))], None)
            if name is None:
                done.add(trail.popitem()[0])
            elif name in trail:
                loop = [*list(trail)[list(trail).index(name) :], name]
                shown = loop if len(loop) <= 30 else [*loop[:15], "...", *loop[-15:]]
                message = f"the tree has a cycle: {' -> '.join(shown)}. Remove one of these inputs."
                yield Fault(message, ("events", name))
                done.update(trail)
                break
            elif name in events and name not in done:
                trail[name] = iter(events[name].inputs)


def copies_faults(
    events: Events, components: Mapping[str, Component], tops: Sequence[str]
) -> Iterator[Fault]:
    """The faults of copies, in a tree that is otherwise sound."""
    copies = {name: event for name, event in events.items() if event.copies}
    for name, event in copies.items():
        if event.shared or _couples(event):
            yield from _option_faults(events, components, name)
    for top in dict.fromkeys(tops if copies else ()):
        yield from _scope_faults(events, top)


def _couples(event: Event) -> bool:
    return bool(event.stagger or event.common_cause)


def _option_faults(
    events: Events, components: Mapping[str, Component], name: str
) -> Iterator[Fault]:
    event, path = events[name], ("events", name)
    below, copied = under(events, *event.inputs), copied_by(events, event)
    for shared in event.shared:
        if shared not in below:
            message = f'"{shared}" is not under "{event.inputs[0]}". Remove it from the list.'
            yield Fault(message, (*path, "shared"))
    for inner in below if event.stagger else copied if event.common_cause else ():
        if inner in events and _couples(events[inner]):
            message = (
                f'this and "{inner}" under it both have stagger or common_cause, which has no one '
                "meaning at two levels of nested copies. Keep them at one level."
            )
            yield Fault(message, path)
            break
    for part in copied if event.common_cause else ():
        component = components.get(part)
        if component and component.law not in ("probability", "stages"):
            refused = {"replace.above", "replace.at_test"}
            refused |= {"repair: as_new"} if hazards(component)[0].ages else set()
            for option in sorted(refused & options_used(component)):
                message = (
                    f'common_cause cannot go with {option} in "{part}", because the common part '
                    "would have no one age. Remove one, or list the component as shared."
                )
                yield Fault(message, (*path, "common_cause"))


def _scope_faults(events: Events, top: str) -> Iterator[Fault]:
    """Under one top, each name must be multiplied by the same copies however it is reached."""
    scopes, size = Scopes(events), 0
    scope_of: dict[str, tuple[str, ...]] = {}
    stack: list[tuple[str, tuple[str, ...]]] = [(top, ())]
    while stack:
        name, scope = stack.pop()
        scope = scope[: scopes.depth(name, scope)]
        if name in scope_of:
            if scope_of[name] != scope:
                owner = next(
                    (e for e in reversed(scope) if e not in scope_of[name]),
                    next((e for e in scope_of[name] if e not in scope), top),
                )
                message = (
                    f'"{name}" is copied here, and under "{top}" it is also used outside these '
                    "copies or by other copies. List it as shared, or give each use its own name."
                )
                yield Fault(message, ("events", owner))
            continue
        scope_of[name] = scope
        size += math.prod(events[outer].copies or 1 for outer in scope)
        if size > size_limits.PARTS or len(scope) > 50:
            message = (
                f"the copies pass the limit of {size_limits.PARTS:,} parts or 50 levels. Use fewer."
            )
            yield Fault(message, ("events", scope[0] if scope else top))
            return
        if name in events:
            inner = (*scope, name) if events[name].copies else scope
            stack.extend((below, inner) for below in events[name].inputs)
