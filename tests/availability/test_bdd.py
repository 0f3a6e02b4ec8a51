import random
import subprocess
import sys

import pytest

import dormant
from dormant.availability.fault_tree import bdd, bdd_table
from dormant.availability.fault_tree.expansion import expand
from dormant.availability.fault_tree.graph import Graph
from dormant.availability.fault_tree.modules import body_of, find_modules, simplified
from dormant.availability.fault_tree.variable_order import ORDERINGS, RESERVE
from dormant.model import size_limits
from dormant.model.errors import InputError
from tests.support.boolean_trees import boolean_tree, holds, subsets


def whole_body(graph, root):
    parts = {number for number in graph.under(root) if not graph.nodes[number].inputs}
    return body_of(graph, root, parts)


def diagram(graph, gates, variables, keep_order=False):
    """The branches as (variable, high, low), and the root's row."""
    order, rows, root = bdd.diagram_table(graph, gates, variables if keep_order else None)
    return [(order[level], high, low) for level, high, low in rows[2:].tolist()], root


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


@pytest.mark.parametrize("ordering", [*ORDERINGS, RESERVE])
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


def test_a_deep_diagram_is_read_out_whole():
    graph = Graph()
    parts = [graph.part(i) for i in range(100_000)]
    root = graph.vote(1, [graph.vote(1, parts), graph.vote(2, parts[-2:])])
    table = bdd.diagram_table(graph, whole_body(graph, root)[0], parts)
    assert table.probability([1e-6] * len(parts)) == pytest.approx(1 - (1 - 1e-6) ** len(parts))


def test_a_tree_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(size_limits, "DIAGRAM_NODES", 50_000)
    graph, rng = Graph(), random.Random(1)
    parts = [graph.part(i) for i in range(100)]
    root = graph.vote(1, [graph.vote(3, rng.sample(parts, 3)) for _ in range(300)])
    with pytest.raises(InputError, match="over 50,000 nodes"):
        diagram(graph, *whole_body(graph, root))


@pytest.mark.parametrize("has_folder", [True, False])
def test_a_large_diagram_goes_through_a_file_or_does_without(monkeypatch, tmp_path, has_folder):
    models = [boolean_tree(seed, parts=12, gates=20) for seed in range(20)]
    expected = [dormant.evaluate(model).average for model in models]
    bdd.remembered_table.cache_clear()
    monkeypatch.setattr(bdd_table, "_LARGE", 2)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / ("" if has_folder else "missing")))
    assert [dormant.evaluate(model).average for model in models] == expected
    assert not list(tmp_path.iterdir())


def test_the_reserve_order_is_tried_where_the_others_fail(monkeypatch):
    graph, root = pairs(30)
    gates, variables = whole_body(graph, root)
    monkeypatch.setattr(size_limits, "DIAGRAM_NODES", 500_000)
    monkeypatch.setattr(bdd, "ORDERINGS", [lambda body: sorted(variables)])
    assert len(diagram(graph, gates, variables)[0]) <= 2 * 60


@pytest.mark.skipif(sys.platform != "linux", reason="the limit is that of Linux")
def test_diagrams_are_built_within_a_small_address_space():
    """By default, each of oxidd's threads reserves 1 GiB."""
    script = """
import os, resource
os.environ.pop("OXIDD_STACK_SIZE", None)
from dormant.availability.fault_tree.bdd import diagram_table
from tests.availability.test_bdd import pairs, whole_body
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**30, used + 2**30))
for count in range(10, 30):
    graph, root = pairs(count)
    assert diagram_table(graph, whole_body(graph, root)[0]).root > 1
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
