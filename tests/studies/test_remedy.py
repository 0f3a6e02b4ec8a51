"""The fewest components to improve, against closed forms and against trying every set."""

import math
import random
from dataclasses import replace
from itertools import combinations

import pytest

import dormant
from dormant.report.views.planning.remedy import remedy_text
from dormant.studies.remedy import remedy
from tests.support import dams


def constant(events, limit, **chances):
    parts = {name: {"probability": p} for name, p in chances.items()}
    return dormant.Model(
        service_life=1, top="top", events=events, components=parts, objective={"max_average": limit}
    )


def test_one_component_gets_the_least_factor_that_is_enough(tmp_path):
    path = dams.write_dam(tmp_path / "dam.yaml", objective="{max_average: 0.003}")
    found = remedy(dormant.evaluate(dormant.load(path)))
    assert dams.average(0.01 / 4, 2) < 0.003 < dams.average(0.01 / 3, 2)
    assert (found.components, found.factor) == (("hoist",), 4)
    assert found.reached == {"average": pytest.approx(dams.average(0.0025, 2))}
    assert "would meet the limit if hoist failed 4 times less often" in remedy_text(found)
    assert remedy(dormant.evaluate(dormant.load(path), {"lift": "6 mo"})) is None


def test_the_two_that_rank_highest_are_not_the_answer():
    events = {"top": {"or": ["pair", "c"]}, "pair": {"and": ["a", "b"]}}
    found = remedy(dormant.evaluate(constant(events, 0.003, a=0.1, b=0.1, c=0.005)))
    assert (found.components, found.proven) == (("a", "c"), True)


def test_only_redundancy_will_do():
    found = remedy(dormant.evaluate(constant({"top": {"or": ["a", "b"]}}, 0.01, a=0.1, b=0.1)))
    assert (found.components, found.reached) == ((), {"average": pytest.approx(1 - 0.99**2)})
    assert remedy_text(found).startswith("Only redundancy will do")


def test_a_component_whose_failure_helps_is_left_alone():
    events = {"top": {"and": ["a", "no_b"]}, "no_b": {"not": "b"}}
    found = remedy(dormant.evaluate(constant(events, 0.003, a=0.1, b=0.9)))
    assert (found.components, found.factor) == (("a",), 4)


def test_a_better_unit_also_starts_more_surely():
    model = dormant.Model(
        service_life=1,
        objective={"max_average": 0.012},
        top="top",
        events={
            "top": {"copies": 2, "of": "gate", "atleast": 2, "shared": ["diesel"]},
            "gate": {"or": ["diesel", "motor"]},
        },
        components={
            "diesel": {"rate": 1e-9, "start_failure": 0.05},
            "motor": {"probability": 0.01},
        },
    )
    found = remedy(dormant.evaluate(model))
    assert (found.components, found.factor) == (("diesel",), 5)
    assert found.reached["average"] == pytest.approx(1 - 0.99 * (1 - 1e-4))


@pytest.mark.parametrize("seed", range(12))
def test_no_smaller_set_would_do(seed):
    draw = random.Random(seed)
    chances = {name: draw.uniform(0.01, 0.2) for name in "abcdefgh"}
    cuts = [draw.sample(sorted(chances), draw.choice((1, 2, 2, 3))) for _ in range(6)]
    events = {f"cut{i}": {"and": cut} for i, cut in enumerate(cuts)}
    events["top"] = {"or": list(events)}

    def exact(improved, factor=10):
        p = {name: x / factor if name in improved else x for name, x in chances.items()}
        return -sum(
            (-1) ** size * math.prod(p[name] for name in set().union(*some))
            for size in range(1, 7)
            for some in combinations(cuts, size)
        )

    limit = exact(()) * draw.uniform(0.11, 0.4)
    found = remedy(dormant.evaluate(constant(events, limit, **chances)))
    sets = (some for size in range(9) for some in combinations(chances, size))
    assert len(found.components) == len(next(some for some in sets if exact(some) <= limit))
    assert found.reached["average"] == pytest.approx(exact(found.components, found.factor))
    assert found.proven and found.reached["average"] <= limit


def test_the_dam_meets_a_limit_on_floods_once_it_is_improved():
    dam = dormant.load("example:dam")
    dam = replace(dam, objective=replace(dam.objective, max_yearly=0.002))
    found = remedy(dormant.evaluate(dam))
    parts = dict(dam.components)
    for name in found.components:
        part = parts[name]
        parts[name] = (
            replace(part, probability=part.probability / found.factor)
            if part.probability
            else replace(part, k_factors=(*part.k_factors, 1 / found.factor))
        )
        parts[name] = replace(parts[name], start_failure=part.start_failure / found.factor)
    improved = dormant.evaluate(replace(dam, components=parts))
    assert improved.feasible
    assert improved.yearly == pytest.approx(found.reached["yearly"], rel=1e-6)
