"""Orders for the variables of a decision diagram. Each is far the best on some trees."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np

from dormant.availability.fault_tree.expansion import Tree

Body = Mapping[int, Sequence[int]]
"""The inputs of each gate, by rising number, so inputs first. Any other node is a variable."""
Ordering = Callable[[Body], list[int]]

_MOST_BITS = 10**9  # in the sets of variables under all gates
_MOST_RIVALS = 100  # the inputs of one gate that are compared afresh at each step
_PULLS = 30


def fewest_new_first(body: Body) -> list[int]:
    """Depth first, always into the input that brings the fewest variables not yet placed.

    Among equals, the one with most variables placed comes first, then the one that most gates use.
    """
    uses = Counter(node for inputs in body.values() for node in inputs)
    variables = _depth_first(body, lambda gate: sorted(body[gate], key=body.__contains__))
    if len(variables) * (len(body) + len(variables)) > _MOST_BITS:
        return variables
    under = {variable: 1 << i for i, variable in enumerate(variables)}
    for gate, inputs in body.items():
        under[gate] = 0
        for node in inputs:
            under[gate] |= under[node]
    unplaced = (1 << len(variables)) - 1

    def new(node: int) -> int:
        return (under[node] & unplaced).bit_count()

    def rank(node: int) -> tuple[int, int, int]:
        return new(node), -under[node].bit_count(), -uses[node]

    def in_turn(gate: int) -> Iterator[int]:
        nonlocal unplaced
        rest = sorted(body[gate], key=rank)
        while rest:
            node = min(rest[:_MOST_RIVALS], key=rank) if new(rest[0]) > 1 else rest[0]
            rest.remove(node)
            if new(node):
                yield node
                unplaced &= ~under[node]

    return _depth_first(body, in_turn)


def most_used_first(body: Body) -> list[int]:
    """Depth first, gates before variables, and first of each the one that most gates use."""
    uses = Counter(node for inputs in body.values() for node in inputs)
    return _depth_first(
        body, lambda gate: sorted(body[gate], key=lambda node: (node not in body, -uses[node]))
    )


def pulled_together(body: Body) -> list[int]:
    """Each node is drawn, again and again, to the centre of the gates that it takes part in.

    This is FORCE (Aloul, Markov and Sakallah, 2003), with small gates pulling harder.
    """
    variables = most_used_first(body)
    index = {node: i for i, node in enumerate((*variables, *body))}
    places = list(map(float, range(len(variables))))
    for inputs in body.values():
        places.append(sum(places[index[node]] for node in inputs) / len(inputs))
    nodes = np.array([index[node] for gate, inputs in body.items() for node in (gate, *inputs)])
    sizes = np.array([len(inputs) + 1 for inputs in body.values()])
    gates, place = np.repeat(np.arange(len(body)), sizes), np.array(places)
    pulls = 1.0 / sizes[gates] ** 2
    for _ in range(_PULLS):
        centres = np.bincount(gates, place[nodes]) / sizes
        drawn = np.bincount(nodes, pulls * centres[gates]) / np.bincount(nodes, pulls)
        place = np.argsort(np.argsort(drawn, stable=True))
    return [variables[i] for i in np.argsort(place[: len(variables)])]


def deepest_first(body: Body) -> list[int]:
    """Depth first, into the input with the longest way down, then the one that most gates use."""
    uses, heights = Counter(node for inputs in body.values() for node in inputs), Counter[int]()
    for gate, inputs in body.items():
        heights[gate] = 1 + max(heights[node] for node in inputs)
    return _depth_first(
        body, lambda gate: sorted(body[gate], key=lambda node: (-heights[node], -uses[node]))
    )


ORDERINGS: tuple[Ordering, ...] = (fewest_new_first, most_used_first, pulled_together)
RESERVE: Ordering = deepest_first
"""It is seldom the best on an easy tree, so it is tried only on a hard one."""


def copies_side_by_side(tree: Tree, variables: list[int]) -> list[int] | None:
    """An order with the copies of each component together; None where nothing is copied."""
    first = {variable: tree.first_part(variable) for variable in variables}
    if not any(part.depth for part in first.values()):
        return None
    components = dict.fromkeys(part.component for part in first.values())
    rank = {component: i for i, component in enumerate(components)}
    return sorted(variables, key=lambda v: (rank[first[v].component], first[v].depth))


def _depth_first(body: Body, in_turn: Callable[[int], Iterable[int]]) -> list[int]:
    variables, seen, stack = [], set(), [iter([max(body)])]
    while stack:
        node = next(stack[-1], None)
        if node is None:
            stack.pop()
        elif node not in seen:
            seen.add(node)
            if node in body:
                stack.append(iter(in_turn(node)))
            else:
                variables.append(node)
    return variables
