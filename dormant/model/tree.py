"""Walks over the fault tree's names. None recurses, so that depth is no limit."""

from collections.abc import Iterable, Mapping

from dormant.model.records import Event


def under(events: Mapping[str, Event], *roots: str, skip: Iterable[str] = ()) -> list[str]:
    """The roots and all names under them, each once, depth first; `skip` is not entered."""
    seen, found, stack = set(skip), [], list(reversed(roots))
    while stack:
        name = stack.pop()
        if name not in seen:
            seen.add(name)
            found.append(name)
            if name in events:
                stack.extend(reversed(events[name].inputs))
    return found


def shared_by(events: Mapping[str, Event], event: Event) -> list[str]:
    """All that exists once for the copies of an event."""
    return under(events, *event.shared)


def copied_by(events: Mapping[str, Event], event: Event) -> list[str]:
    """All of which each copy of an event has its own."""
    return under(events, *event.inputs, skip=shared_by(events, event))


class Scopes:
    """Tells which enclosing copies events still multiply a name."""

    def __init__(self, events: Mapping[str, Event]) -> None:
        self._events = events
        self._shared: dict[str, set[str]] = {}

    def depth(self, name: str, enclosing: Iterable[str]) -> int:
        """How many of the enclosing events, from the outermost, come before one that shares it."""
        depth = 0
        for outer in enclosing:
            if outer not in self._shared:
                self._shared[outer] = set(shared_by(self._events, self._events[outer]))
            if name in self._shared[outer]:
                break
            depth += 1
        return depth
