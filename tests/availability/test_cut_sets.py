import itertools
import math
import random
from dataclasses import replace

import pytest

import dormant
from dormant.availability.fault_tree.cut_sets import cut_sets
from dormant.availability.fault_tree.expansion import expand
from dormant.model.model import Model
from dormant.model.records import Component, Event
from tests.support.boolean_trees import ALL_GATES, COHERENT, boolean_tree, holds, subsets


def brute_force(model, top):
    found = []
    for failed in subsets(model.components):
        if not any(smaller <= failed for smaller in found) and holds(model, top, failed):
            found.append(failed)
    return set(found)


def small(**events):
    components = {name: Component(rate=0.1) for name in "abc"}
    return Model(service_life=1, top="top", events=events, components=components)


def listed(model):
    return {frozenset(names) for names in cut_sets(expand(model)).leading({})}


@pytest.mark.parametrize("kinds", [COHERENT, ALL_GATES], ids=["coherent", "not and xor"])
def test_random_trees_match_brute_force(kinds):
    for seed in range(120):
        model, rng = boolean_tree(seed, kinds, parts=8, gates=8), random.Random(seed)
        tree = expand(model)
        weights = {name: rng.choice([0, 1, *[rng.random()] * 8]) for name in model.components}
        for top in (model.top, rng.choice(list(tree.node_of))):
            found, expected = cut_sets(tree, tree.node_of[top]), brute_force(model, top)
            leading = list(found.leading(weights))
            products = [math.prod(weights[name] for name in names) for names in leading]
            assert set(map(frozenset, leading)) == expected, seed
            assert found.count == len(leading) == len(expected)
            assert sorted(found.singles) == sorted(min(s) for s in expected if len(s) == 1)
            assert found.orders == {
                name: min(len(s) for s in expected if name in s) for name in set().union(*expected)
            }
            assert products == pytest.approx(sorted(products, reverse=True), rel=1e-12)


def test_negated_parts_are_left_out():
    model = small(top=Event(and_=["a", "up"]), up=Event(not_="b"))
    assert listed(model) == {frozenset("a")}
    assert listed(replace(model, top="up")) == {frozenset()}


def test_an_impossible_event_has_no_cut_set():
    model = small(top=Event(and_=["a", "up"]), up=Event(not_="a"))
    found = cut_sets(expand(model))
    assert (found.count, found.singles, list(found.leading({"a": 1}))) == (0, [], [])


def test_each_copy_and_the_common_part_stand_alone():
    assert listed(dormant.load("example:valves")) == {
        frozenset({"valve[common]"}),
        frozenset({"valve[0]", "valve[1]"}),
    }


@pytest.mark.parametrize(("gates", "failed"), [(4, 4), (4, 1), (40, 40), (40, 20), (40, 3)])
def test_the_spillway_counts_are_those_of_its_gates_combined(gates, failed):
    model = dormant.load("example:spillway")
    event = replace(model.events["load_rejection"], copies=gates, atleast=failed)
    model = replace(model, events={**model.events, "load_rejection": event})
    power, own = 2 + 3 * 3, 6 + 7 + 2 * (4 + 3) + 1 + 1 + 7
    assert cut_sets(expand(model)).count == power + math.comb(gates, failed) * own**failed


def test_forty_gates_with_a_common_cause_lead_with_their_single_points():
    model = dormant.load("example:spillway")
    event = replace(model.events["with_common_cause"], copies=40, atleast=40)
    tree = expand(replace(model, events={**model.events, "all": event}), "all")
    found = cut_sets(tree)
    leading = found.leading({part.name: 0.01 for part in tree.parts})
    assert found.count > 36**40
    assert len(found.singles) == 2 + 29
    assert "motor[common]" in found.singles
    assert sorted(itertools.islice(leading, 31)) == sorted((name,) for name in found.singles)
    assert len(next(leading)) == 2


def test_copies_with_a_common_cause_match_the_same_tree_written_out():
    inner = {"pair": Event(and_=["a", "b"]), "train": Event(or_=["pair", "c"])}
    copied = small(top=Event(copies=3, of="train", atleast=2, common_cause=0.1), **inner)
    events = {"top": Event(atleast=2, of=[f"train{j}" for j in range(3)])}
    for j in range(3):
        events |= {f"{c}{j}": Event(or_=[f"{c}[{j}]", f"{c}[common]"]) for c in "abc"}
        events[f"pair{j}"] = Event(and_=[f"a{j}", f"b{j}"])
        events[f"train{j}"] = Event(or_=[f"pair{j}", f"c{j}"])
    parts = {f"{c}[{j}]": Component(rate=1) for c in "abc" for j in (0, 1, 2, "common")}
    plain = Model(service_life=1, top="top", events=events, components=parts)
    assert listed(copied) == brute_force(plain, "top")
