"""The beta-factor model: which copies share a component's common part, and how large it is."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from dormant.model.records import Component, Event


class CommonCause(NamedTuple):
    """The copies event whose copies fail together, and the share of the hazard that does so."""

    event: str
    share: float


def can_be_common(component: Component) -> bool:
    """Whether the component has one cumulative hazard, of which a share can be taken."""
    return component.law not in ("probability", "stages")


def common_cause(
    events: Mapping[str, Event], component: Component, enclosing: Iterable[str]
) -> CommonCause | None:
    """A component's common cause; None if its copies fail independently.

    `enclosing` names the copies events that multiply it, from the outermost. The component's own
    value replaces that of the event that has one. Where none has, it applies to the innermost.
    """

    def claim(name: str) -> float:
        given = events[name].common_cause
        return -1 if given is None else given

    event = max(reversed(list(enclosing)), key=claim, default=None)
    if event is None or not can_be_common(component):
        return None
    share = events[event].common_cause if component.common_cause is None else component.common_cause
    return CommonCause(event, share) if share else None
