import json
import math
from dataclasses import replace

import numpy as np
import pytest

import dormant
from dormant import Component, Event, Model, Objective, Test
from dormant.availability.fault_tree.cut_sets import cut_sets
from dormant.availability.fault_tree.expansion import expand
from dormant.availability.leading_cut_sets import CutSetRanking
from dormant.model.planning.plan import full_plan
from dormant.studies.optimize.obstacles import obstacles
from tests.support.boolean_trees import ALL_GATES, COHERENT, boolean_tree, holds, subsets
from tests.support.random_models import random_model


def top_chance(model, chances):
    return sum(
        math.prod(p if name in failed else 1 - p for name, p in chances.items())
        for failed in subsets(list(chances))
        if holds(model, model.top, failed)
    )


def sawtooth(rate, interval):
    """The average of a constant rate under a perfect test."""
    return 1 + math.expm1(-rate * interval) / (rate * interval)


@pytest.mark.parametrize("kinds", [COHERENT, ALL_GATES])
@pytest.mark.parametrize("seed", range(15))
def test_cut_sets_and_importance_match_brute_force(seed, kinds):
    model = boolean_tree(seed, kinds, parts=6, gates=6)
    chances = {name: c.probability for name, c in model.components.items()}
    found, minimal = dormant.explain(model, most=3), []
    for failed in subsets(list(chances)):
        if holds(model, model.top, failed) and not any(known <= failed for known in minimal):
            minimal.append(failed)
    products = sorted((math.prod(map(chances.get, s)) for s in minimal), reverse=True)
    assert found.cut_set_count == len(minimal)
    assert [s.average for s in found.cut_sets] == pytest.approx(products[:3])
    assert {frozenset(s.components) for s in found.cut_sets} <= set(minimal)
    assert set(found.single_points) == {name for s in minimal if len(s) == 1 for name in s}
    top = np.float64(top_chance(model, chances))
    for row in found.importance:
        failed, working = (top_chance(model, chances | {row.component: q}) for q in (1, 0))
        with np.errstate(all="ignore"):
            expected = (failed - working, 1 - working / top, failed / top, top / working)
        measures = (row.birnbaum, row.fussell_vesely, row.raw, row.rrw)
        assert measures == pytest.approx(expected, rel=1e-9, abs=1e-12, nan_ok=True)


@pytest.mark.parametrize("seed", range(12))
def test_importance_matches_two_evaluations_for_each_component(seed):
    model = random_model(seed)
    found = dormant.explain(model)
    for row in (row for row in found.importance if row.component in model.components):
        failed, working = (
            dormant.evaluate(
                replace(
                    model, components=model.components | {row.component: Component(probability=q)}
                )
            ).average
            for q in (1, 0)
        )
        assert row.birnbaum == pytest.approx(failed - working, abs=3e-6 * max(failed, working))
        assert row.raw * found.average == pytest.approx(failed, rel=3e-6)


def test_a_component_in_every_cut_set_has_infinite_rrw(cli, tmp_path):
    components = {name: Component(rate=0.1, detection={"t": 1}) for name in "abc"}
    events = {
        "top": Event(or_=["x", "y"]),
        "x": Event(and_=["a", "b"]),
        "y": Event(and_=["a", "c"]),
    }
    model = Model(
        service_life=5,
        tests={"t": Test(interval=1)},
        top="top",
        events=events,
        components=components,
    )
    assert dormant.explain(model).importance[0].rrw == math.inf
    dormant.save(model, tmp_path / "m.yaml")
    first = json.loads(cli("explain", tmp_path / "m.yaml", "--json").stdout)["importance"][0]
    assert (first["component"], first["fussell_vesely"], first["rrw"]) == ("a", 1, None)
    assert "infinite" in cli("explain", tmp_path / "m.yaml").stdout


def test_cut_sets_rank_by_the_average_of_the_product():
    """Two parts that are out together beat many pairs with larger averages."""
    out = Component(probability=0, outage={"t": 0.01})
    components = {"a": out, "b": out} | {f"c{i}": Component(probability=0.05) for i in range(9)}
    events = {"top": Event(atleast=2, of=list(components))}
    model = Model(
        service_life=10,
        tests={"t": Test(interval=1)},
        top="top",
        events=events,
        components=components,
    )
    found = dormant.explain(model, most=1)
    assert found.cut_sets[0].components == ("a", "b")
    assert found.cut_sets[0].average == pytest.approx(0.009)
    assert found.cut_sets_proven


@pytest.mark.parametrize("seed", range(12))
def test_leading_cut_sets_are_those_of_the_whole_list(seed):
    model = random_model(seed, coherent=True)
    tree, plan = expand(model), full_plan(model)
    family, ranking = cut_sets(tree), CutSetRanking(model, plan, tree)
    every = list(family.leading({}))
    averages = {s.components: s.average for s in ranking.leading(family, len(every) + 1)[0]}
    for part in (None, *list(family.orders)[:2]):
        expected = sorted((x for s, x in averages.items() if part in (None, *s)), reverse=True)
        found, proven = ranking.leading(family, 2, part)
        assert proven
        assert [s.average for s in found] == pytest.approx(expected[:2], rel=3e-6)


def test_a_part_s_cut_sets_are_found_however_unlikely():
    rare = {f"c{i}": Component(probability=1e-15) for i in range(30)}
    events = {"top": Event(or_=["all", "likely"]), "all": Event(and_=list(rare))}
    components = rare | {"likely": Component(probability=0.5)}
    model = Model(service_life=1, top="top", events=events, components=components)
    tree = expand(model)
    (found,), _ = CutSetRanking(model, {}, tree).leading(cut_sets(tree), 5, "c7")
    assert set(found.components) == set(rare)


def test_millions_of_cut_sets_are_counted_and_copies_are_folded(cli):
    text = cli("explain", "example:spillway", "--most", 4).stdout
    assert f"{36**4 + 11:,} minimal cut sets" in text  # 36 for each gate, and 11 of the power
    assert "binding_under_load[each of 4]" in text
    assert "may have a higher" not in text


@pytest.mark.parametrize("first", [None, 1])
def test_what_a_test_buys(first):
    components = {
        "seen": Component(rate=0.05, detection={"t": 1}),
        "blind": Component(rate=0),
        "known": Component(probability=0),
    }
    model = Model(
        service_life=8,
        objective=Objective(failure_cost=1000),
        tests={"t": Test(cost=10, interval=1, first=first)},
        top="top",
        events={"top": Event(or_=list(components))},
        components=components,
    )
    (worth,) = dormant.explain(model).tests
    assert worth.without.average == pytest.approx(sawtooth(0.05, 8))
    assert worth.without.total == pytest.approx(1000 * sawtooth(0.05, 8))
    assert (worth.unseen, worth.only) == (("blind",), ("seen",))
    if first is None:
        assert worth.halved.average == pytest.approx(sawtooth(0.05, 0.5))
        assert worth.doubled.average == pytest.approx(sawtooth(0.05, 2))


def test_without_a_staggered_test_no_copy_is_tested():
    model = replace(dormant.load("example:valves"), top="staggered")
    untested = replace(model, components={"valve": Component(rate="2e-6 /h")})
    without = dormant.explain(model).tests[0].without
    assert without.average == pytest.approx(dormant.evaluate(untested).average)


def test_a_top_that_cannot_fail_is_explained(cli, tmp_path):
    model = Model(service_life=1, top="a", components={"a": Component(probability=0)})
    dormant.save(model, tmp_path / "m.yaml")
    assert "undefined" in cli("explain", tmp_path / "m.yaml", "--plot", tmp_path / "p.png").stdout
    assert "NaN" not in cli("explain", tmp_path / "m.yaml", "--json").stdout


def test_obstacles_follow_the_limit_that_is_broken():
    components = {
        "slow": Component(rate=0.01),
        "out": Component(probability=0, outage={"t": "1 h"}),
        "slight": Component(probability=1e-6),
    }
    model = Model(
        service_life=10,
        tests={"t": Test(interval=1)},
        top="top",
        events={"top": Event(or_=list(components))},
        components=components,
    )
    for objective, name in (
        (Objective(max_average=0.01), "slow"),
        (Objective(max_peak=0.5), "out"),
    ):
        assert obstacles(replace(model, objective=objective), {"t": 1}) == (name,)


def test_obstacles_to_a_flood_limit_lie_under_the_gates():
    objective = Objective(measure="flood", max_yearly=1e-5)
    model = replace(dormant.load("example:spillway"), top="power", objective=objective)
    assert obstacles(model, full_plan(model))[0] == "binding_under_load"


def test_a_top_that_needs_no_failure_is_said_to():
    parts = {"a": Component(probability=0.1)}
    model = Model(service_life=1, top="e", events={"e": Event(not_="a")}, components=parts)
    assert "occurs when nothing has failed" in dormant.explain(model)._repr_html_()


def test_a_share_of_nearly_all_is_not_shown_as_all():
    parts = {"a": Component(probability=0.01), "b": Component(probability=2e-5)}
    model = Model(service_life=1, top="e", events={"e": Event(or_=[*parts])}, components=parts)
    assert "those of a (99.8%) and b (0.2%)" in dormant.explain(model)._repr_html_()
