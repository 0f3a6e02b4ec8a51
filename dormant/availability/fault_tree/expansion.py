"""A model's fault tree with every copy written out, as a graph over independent parts."""

from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

from dormant.availability.fault_tree.graph import Graph
from dormant.model.common_cause import common_cause
from dormant.model.model import Model
from dormant.model.records import Event
from dormant.model.tree import Scopes

_COMMON = -1
Scope = tuple[tuple[str, int], ...]
"""The copies events around an instance, outermost first, each with its copy's number."""
_Instance = tuple[str, Scope]


class Turn(NamedTuple):
    """Which rounds of a staggered test a part takes: those of one copy, or with -1 of all."""

    copy: int
    copies: int


@dataclass(frozen=True)
class Part:
    """One copy of a component, or what its copies have in common."""

    name: str
    component: str
    share: float = 1.0  # of the component's hazard
    common_to: int = 0  # for a common part, the number of copies
    depth: int = 0  # how many copies events multiply it
    turns: dict[str, frozenset[Turn]] = field(default_factory=dict)


@dataclass(frozen=True)
class Tree:
    """`node_of` has each name under the top; for a copied name, that of its first copy."""

    graph: Graph
    root: int
    parts: tuple[Part, ...]
    node_of: dict[str, int]
    inputs: tuple[int, ...]  # the top's own, before any are folded away

    def first_part(self, node: int) -> Part:
        """A part under a node, which stands for all of a module where copies are told apart."""
        while inputs := self.graph.nodes[node].inputs:
            node = inputs[0]
        return self.parts[self.graph.nodes[node].part]


def expand(model: Model, top: str | None = None) -> Tree:
    """The tree under an event or a component; the model's own top by default."""
    expansion = _Expansion(model, top or model.top)
    for instance in expansion.order:
        expansion.build(instance)
    node_of = {name: expansion.nodes[name, scope] for name, scope in reversed(expansion.order)}
    inputs = tuple(expansion.nodes[below] for below in expansion.inputs[expansion.order[-1]])
    return Tree(expansion.graph, node_of[top or model.top], tuple(expansion.parts), node_of, inputs)


class _Expansion:
    def __init__(self, model: Model, top: str) -> None:
        self.model, self.graph, self.scopes = model, Graph(), Scopes(model.events)
        self.inputs: dict[_Instance, list[_Instance]] = {}
        self.sharers: dict[_Instance, set[str]] = {}  # the staggered copies that share each
        self.order = self._walk((top, ()))
        for instance in reversed(self.order):
            for below in self.inputs[instance] if instance in self.sharers else ():
                self.sharers.setdefault(below, set()).update(self.sharers[instance])
        self.nodes: dict[_Instance, int] = {}
        self.parts: list[Part] = []
        self.commons: dict[_Instance, int] = {}

    def _walk(self, top: _Instance) -> list[_Instance]:
        """Every instance under the top, inputs first."""
        order, stack = [], [(top, iter(self._enter(top)))]
        while stack:
            below = next(stack[-1][1], None)
            if below is None:
                order.append(stack.pop()[0])
            elif below not in self.inputs:
                stack.append((below, iter(self._enter(below))))
        return order

    def _enter(self, instance: _Instance) -> list[_Instance]:
        name, scope = instance
        inputs = []
        if event := self.model.events.get(name):
            inner = [(*scope, (name, j)) for j in range(event.copies)] if event.copies else [scope]
            inputs = [self._instance(below, around) for around in inner for below in event.inputs]
        self.inputs[instance] = inputs
        return inputs

    def _instance(self, name: str, scope: Scope) -> _Instance:
        depth = self.scopes.depth(name, (outer for outer, _ in scope)) if scope else 0
        for outer, _ in scope[depth:]:
            if self.model.events[outer].stagger:
                self.sharers.setdefault((name, scope[:depth]), set()).add(outer)
        return name, scope[:depth]

    def build(self, instance: _Instance) -> None:
        event = self.model.events.get(instance[0])
        inputs = [self.nodes[below] for below in self.inputs[instance]]
        self.nodes[instance] = self._gate(event, inputs) if event else self._component(instance)

    def _gate(self, event: Event, inputs: list[int]) -> int:
        if event.not_:
            return self.graph.negation(inputs[0])
        if event.xor:
            return reduce(self._either, inputs)
        return self.graph.vote(event.atleast or (len(inputs) if event.and_ else 1), inputs)

    def _either(self, a: int, b: int) -> int:
        vote, negation = self.graph.vote, self.graph.negation
        return vote(1, [vote(2, [a, negation(b)]), vote(2, [negation(a), b])])

    def _component(self, instance: _Instance) -> int:
        name, scope = instance
        events, sharers = self.model.events, self.sharers.get(instance, set())
        cause = common_cause(events, self.model.components[name], (outer for outer, _ in scope))
        if not cause:
            return self._part(name, scope, sharers)
        (coupled, share), copies = cause, events[cause.event].copies or 1
        own = self._part(name, scope, sharers, 1 - share)
        common = tuple((outer, _COMMON if outer == coupled else j) for outer, j in scope)
        if (name, common) not in self.commons:
            self.commons[name, common] = self._part(name, common, sharers, share, copies)
        return self.graph.vote(1, [own, self.commons[name, common]])

    def _part(
        self, name: str, scope: Scope, sharers: set[str], share: float = 1.0, common_to: int = 0
    ) -> int:
        turns: dict[str, frozenset[Turn]] = {}
        for outer, j in (*scope, *((sharer, _COMMON) for sharer in sharers)):
            event = self.model.events[outer]
            for test in event.stagger:
                turns[test] = turns.get(test, frozenset()) | {Turn(j, event.copies or 1)}
        label = name + "".join("[common]" if j == _COMMON else f"[{j}]" for _, j in scope)
        depth = sum(j != _COMMON for _, j in scope)
        self.parts.append(Part(label, name, share, common_to, depth, turns))
        return self.graph.part(len(self.parts) - 1)
