"""The fault tree with every copy written out, down to the units that have a history."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from dormant.model.model import Model
from dormant.model.records import Event
from dormant.model.tree import Scopes, under

COMMON = -1
_ANY = Event(atleast=1)

Place = tuple[tuple[str, int], ...]
"""The copies events that multiply a name, outermost first, each with the number of the copy."""
Turns = frozenset[tuple[str, Fraction]]
"""Staggered tests, each with a share of its interval by which rounds are brought forward."""


@dataclass(frozen=True)
class SimulatedUnit:
    """One copy of a component, or the part of it that is `common_to` so many copies."""

    component: str
    turns: Turns
    share: float = 1.0
    common_to: int = 0


@dataclass(frozen=True)
class Gate:
    """`inputs` are positions in the layout."""

    event: Event
    inputs: tuple[int, ...]

    @property
    def needed(self) -> int:
        """How many inputs fail an or, an and, or a vote."""
        return len(self.inputs) if self.event.and_ else self.event.atleast or 1


def lay_out(model: Model, top: str) -> list[SimulatedUnit | Gate]:
    """Units and gates, each after its inputs, with the top last."""
    scopes, staggering = Scopes(model.events), _staggering(model, top)
    layout: list[SimulatedUnit | Gate] = []
    position: dict[tuple[str, Place], int] = {}

    def inputs_of(name: str, place: Place) -> list[tuple[str, Place]]:
        event = model.events[name]
        places = [(*place, (name, j)) for j in range(event.copies or 0)] or [place]
        return [
            (below, at[: scopes.depth(below, (outer for outer, _ in at))])
            for below in event.inputs
            for at in places
        ]

    def add(node: SimulatedUnit | Gate) -> int:
        layout.append(node)
        return len(layout) - 1

    def add_component(name: str, place: Place) -> int:
        def unit(at: Place, share: float = 1.0, common_to: int = 0) -> SimulatedUnit:
            return SimulatedUnit(name, _turns(model.events, staggering[name], at), share, common_to)

        tied, beta = _common_share(model, name, place)
        if not beta:
            return add(unit(place))
        common = tuple((outer, COMMON if outer == tied else j) for outer, j in place)
        if (name, common) not in position:
            position[name, common] = add(unit(common, beta, model.events[tied].copies or 1))
        return add(Gate(_ANY, (add(unit(place, 1 - beta)), position[name, common])))

    stack: list[tuple[str, Place]] = [(top, ())]
    while stack:
        key = name, place = stack.pop()
        if key in position:
            continue
        if name in model.components:
            position[key] = add_component(name, place)
            continue
        inputs = inputs_of(name, place)
        if missing := [below for below in inputs if below not in position]:
            stack += [key, *reversed(missing)]
        else:
            position[key] = add(Gate(model.events[name], tuple(map(position.__getitem__, inputs))))
    return layout


def _common_share(model: Model, name: str, place: Place) -> tuple[str, float]:
    """The event whose copies have some of a component's hazard in common, and how much.

    The component's own share replaces that of the event that has one, or else of the innermost.
    """
    component = model.components[name]
    if not place or component.law in ("probability", "stages"):
        return "", 0.0
    shares = {outer: model.events[outer].common_cause for outer, _ in reversed(place)}
    tied = max(shares, key=lambda outer: (bool(shares[outer]), shares[outer] is not None))
    own = component.common_cause
    return tied, (shares[tied] or 0.0) if own is None else own


def _staggering(model: Model, top: str) -> dict[str, list[str]]:
    """For each name, the events above it that stagger tests."""
    above = defaultdict(list)
    for name in under(model.events, top):
        if name in model.events and model.events[name].stagger:
            for below in under(model.events, name):
                above[below].append(name)
    return above


def _turns(events: Mapping[str, Event], staggering: list[str], place: Place) -> Turns:
    """A copy is tested in its own turn; what is shared or common, in the turn of every copy."""
    turns: set[tuple[str, Fraction]] = set()
    for name in staggering:
        copies, own = events[name].copies or 1, dict(place).get(name, COMMON)
        for j in range(copies) if own == COMMON else [own]:
            turns.update((test, Fraction(j, copies)) for test in events[name].stagger)
    return frozenset(turns)
