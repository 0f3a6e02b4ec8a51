"""Checks on the fault tree: the form of each event, cycles, and what copies may hold."""

import math
from collections.abc import Iterator, Mapping, Sequence

from dormant.model import size_limits
from dormant.model.checks.components import options_used
from dormant.model.common_cause import can_be_common, common_cause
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
    for name, component in components.items():
        if component.common_cause and not can_be_common(component):
            message = (
                f"a component with {component.law} has no one hazard to share, so its copies stay "
                "independent. Remove this, or add a shared component for the common failure."
            )
            yield Fault(message, ("components", name, "common_cause"))
    copies = {name: event for name, event in events.items() if event.copies}
    causes: dict[str, dict[str, None]] = {name: {} for name in copies}  # the components of each
    for top in dict.fromkeys(tops if copies else ()):
        scope_of: dict[str, tuple[str, ...]] = {}
        yield from _scope_faults(events, top, scope_of)
        for name, scope in scope_of.items():
            if name in components and (cause := common_cause(events, components[name], scope)):
                causes[cause.event][name] = None
    for name, event in copies.items():
        for part in copied_by(events, event) if event.common_cause else ():
            if part in components and common_cause(events, components[part], [name]):
                causes[name][part] = None
    coupling = {n for n, e in copies.items() if e.stagger or e.common_cause or causes[n]}
    for name, event in copies.items():
        if event.shared or name in coupling:
            yield from _option_faults(events, name, coupling)
        for part in causes[name]:
            yield from _common_part_faults(part, components[part], name)


def _option_faults(events: Events, name: str, coupling: set[str]) -> Iterator[Fault]:
    """`coupling` has the copies events with a stagger, or with a common cause of any origin."""
    event, path = events[name], ("events", name)
    below = under(events, *event.inputs)
    for shared in event.shared:
        if shared not in below:
            message = f'"{shared}" is not under "{event.inputs[0]}". Remove it from the list.'
            yield Fault(message, (*path, "shared"))
    for inner in below if event.stagger else copied_by(events, event) if name in coupling else ():
        if inner in coupling:
            message = (
                f'this and "{inner}" under it both have stagger or common_cause (their own, or a '
                "component's), which has no one meaning at two levels of nested copies. Keep them "
                "at one level."
            )
            yield Fault(message, path)
            break


def _common_part_faults(name: str, component: Component, event: str) -> Iterator[Fault]:
    refused = {"replace.above", "replace.at_test"}
    refused |= {"repair: as_new"} if hazards(component)[0].ages else set()
    owner = ("components", name) if component.common_cause else ("events", event)
    for option in sorted(refused & options_used(component)):
        message = (
            f'common_cause cannot go with {option} in "{name}", because the common part would have '
            "no one age. Remove one, give the component common_cause: 0, or list it as shared."
        )
        yield Fault(message, (*owner, "common_cause"))


def _scope_faults(
    events: Events, top: str, scope_of: dict[str, tuple[str, ...]]
) -> Iterator[Fault]:
    """Under one top, each name must be multiplied by the same copies however it is reached.

    Fills `scope_of` with those copies events for each name, from the outermost.
    """
    scopes, size = Scopes(events), 0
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
