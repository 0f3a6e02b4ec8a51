"""Splitting a formula into modules: nodes whose parts occur nowhere else under the root."""

from collections import Counter
from collections.abc import Container

from dormant.availability.fault_tree.graph import Graph


def simplified(graph: Graph, root: int) -> int:
    """The same formula, rewritten so that as much as possible lies in small modules."""
    return _grouped(graph, _coalesced(graph, root))


def find_modules(graph: Graph, root: int) -> set[int]:
    """All modules, the root and the parts among them (Dutuit and Rauzy, 1996).

    A gate is a module if a depth-first walk meets its descendants only while inside it.
    """
    first, last, left = {root: 0}, {root: 0}, {}
    visit, stack = 0, [(root, iter(graph.nodes[root].inputs))]
    while stack:
        visit += 1
        node = next(stack[-1][1], None)
        if node is None:
            left[stack.pop()[0]] = visit
            continue
        last[node] = visit
        if node not in first:
            first[node] = visit
            stack.append((node, iter(graph.nodes[node].inputs)))
    modules, earliest, latest = set(), dict(first), dict(last)
    for node in sorted(first):
        inputs = graph.nodes[node].inputs
        low = min((earliest[below] for below in inputs), default=first[node])
        high = max((latest[below] for below in inputs), default=first[node])
        if low >= first[node] and high < left[node]:
            modules.add(node)
        earliest[node], latest[node] = min(low, first[node]), max(high, last[node])
    return modules


def body_of(graph: Graph, module: int, modules: Container[int]) -> tuple[list[int], list[int]]:
    """A module's own gates, inputs first; and the modules right under them, depth first."""
    gates, variables, seen = [module], [], {module}
    stack = list(reversed(graph.nodes[module].inputs))
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            if node in modules:
                variables.append(node)
            else:
                gates.append(node)
                stack.extend(reversed(graph.nodes[node].inputs))
    return sorted(gates), variables


def _coalesced(graph: Graph, root: int) -> int:
    """An `or` that only another `or` uses becomes part of it; likewise for `and`."""
    nodes, order = graph.nodes, graph.under(root)
    uses = Counter(below for number in order for below in nodes[number].inputs)
    absorbed = {
        below
        for number in order
        for below in nodes[number].inputs
        if uses[below] == 1 and _kind(graph, number) == _kind(graph, below) != ""
    }
    new: dict[int, int] = {}
    for number in order:
        if number in absorbed:
            continue
        inputs, stack = [], list(reversed(nodes[number].inputs))
        while stack:
            below = stack.pop()
            if below in absorbed:
                stack.extend(reversed(nodes[below].inputs))
            else:
                inputs.append(new[below])
        new[number] = _rebuilt(graph, number, inputs)
    return new[root]


def _grouped(graph: Graph, root: int) -> int:
    """Modules that always stand side by side, in gates of one kind, become one module."""
    nodes, order, modules = graph.nodes, graph.under(root), find_modules(graph, root)
    users: dict[int, list[int]] = {}
    for number in order:
        for below in nodes[number].inputs:
            users.setdefault(below, []).append(number)
    groups: dict[tuple[int, ...], list[int]] = {}
    for number, gates in users.items():
        if number in modules and {_kind(graph, gate) for gate in gates} in ({"or"}, {"and"}):
            groups.setdefault(tuple(gates), []).append(number)
    group_of = {member: group for group in groups.values() for member in group}
    new: dict[int, int] = {}
    for number in order:
        inputs = []
        for below in nodes[number].inputs:
            group = group_of.get(below, [below])
            if below == group[0]:
                k = len(group) if nodes[number].is_and else 1
                inputs.append(graph.vote(k, [new[member] for member in group]))
        new[number] = _rebuilt(graph, number, inputs)
    return new[root]


def _kind(graph: Graph, number: int) -> str:
    node = graph.nodes[number]
    return "or" if node.is_or else "and" if node.is_and else ""


def _rebuilt(graph: Graph, number: int, inputs: list[int]) -> int:
    if tuple(inputs) == graph.nodes[number].inputs:
        return number
    if graph.nodes[number].is_and:
        return graph.vote(len(inputs), inputs)
    return graph.with_inputs(number, inputs)
