import random

import pytest

from dormant.availability.fault_tree.bdd import diagram
from dormant.availability.fault_tree.expansion import expand
from dormant.availability.fault_tree.graph import Graph
from dormant.availability.fault_tree.modules import body_of, find_modules, simplified
from dormant.availability.fault_tree.variable_order import ORDERINGS
from dormant.model import size_limits
from dormant.model.errors import InputError
from tests.support.boolean_trees import boolean_tree, holds, subsets


def whole_body(graph, root):
    parts = {number for number in graph.under(root) if not graph.nodes[number].inputs}
    return body_of(graph, root, parts)


def pairs(count):
    """Any pair fails, and so does some left half: exponential with all left halves first."""
    graph = Graph()
    left, right = ([graph.part(2 * i + side) for i in range(count)] for side in (0, 1))
    some_pair = graph.vote(1, [graph.vote(2, pair) for pair in zip(left, right, strict=True)])
    return graph, graph.vote(2, [graph.vote(1, left), some_pair])


def test_the_diagram_of_a_simplified_tree_has_its_truth_table():
    for seed in range(60):
        model = boolean_tree(seed, parts=7)
        tree = expand(model)
        root = simplified(tree.graph, tree.root)
        if not tree.graph.nodes[root].inputs:
            continue
        branches, top = diagram(tree.graph, *whole_body(tree.graph, root))
        for failed in subsets(model.components):
            values = [False, True]
            for variable, high, low in branches:
                is_failed = tree.parts[tree.graph.nodes[variable].part].name in failed
                values.append(values[high if is_failed else low])
            assert values[top] == holds(model, model.top, failed), seed


def test_modules_are_exactly_the_nodes_that_share_nothing():
    for seed in range(60):
        tree = expand(boolean_tree(seed))
        graph, root = tree.graph, tree.root
        expected = {
            node
            for node in graph.under(root)
            if set(graph.under(root, stop={node})) & set(graph.under(node)) == {node}
        }
        assert find_modules(graph, root) == expected, seed


@pytest.mark.parametrize("ordering", ORDERINGS)
def test_each_order_has_every_variable_once(ordering):
    for seed in range(30):
        tree = expand(boolean_tree(seed, parts=20, gates=25))
        if tree.graph.nodes[tree.root].inputs:
            gates, variables = whole_body(tree.graph, tree.root)
            body = {gate: tree.graph.nodes[gate].inputs for gate in gates}
            assert sorted(ordering(body)) == sorted(variables)


@pytest.mark.parametrize("keep_order", [False, True])
def test_a_bad_order_of_inputs_does_not_blow_the_diagram_up(keep_order):
    graph, root = pairs(40)
    branches, _ = diagram(graph, *whole_body(graph, root), keep_order)
    assert len(branches) <= 2 * 80


def test_a_diagram_too_deep_for_an_ordinary_stack():
    graph = Graph()
    parts = [graph.part(i) for i in range(100_000)]
    root = graph.vote(2, [graph.vote(1, parts), graph.vote(1, parts[-2:])])
    branches, _ = diagram(graph, *whole_body(graph, root), keep_order=True)
    assert {variable for variable, _, _ in branches} == set(parts[-2:])


def test_a_tree_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(size_limits, "DIAGRAM_NODES", 50_000)
    graph, rng = Graph(), random.Random(1)
    parts = [graph.part(i) for i in range(100)]
    root = graph.vote(1, [graph.vote(3, rng.sample(parts, 3)) for _ in range(300)])
    with pytest.raises(InputError, match="over 50,000 nodes"):
        diagram(graph, *whole_body(graph, root))
