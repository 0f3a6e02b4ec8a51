import json
import math
from dataclasses import replace

import pytest
from scipy import integrate, stats

import dormant
from dormant import Component, Event, Model, Objective, Test


def test_the_spillway_gives_the_reference_figures(cli):
    seasons = json.loads(cli("flood", "example:spillway", "--json").stdout)["seasons"]
    expected = {"wet": (0.02164308684, 9.522130e-5), "dry": (0.002521477050, 1.548910e-9)}
    for name, figures in expected.items():
        found = (seasons[name]["not_passed"], seasons[name]["beyond_capacity"])
        assert found == pytest.approx(figures, rel=1e-6, abs=0)
        assert [need["gates"] for need in seasons[name]["needs"]] == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("start", "end", "periods"),
    [
        (0.25, 0.5, [(0.25, 0.5), (1.25, 1.4)]),
        (0.75, 0.25, [(0, 0.25), (0.75, 1.25)]),
        (0, 0.5, [(0, 0.5), (1, 1.4)]),
        (0.5, 1, [(0.5, 1)]),
        (0.3, 0.3, [(0, 1.4)]),
    ],
)
def test_a_season_is_averaged_over_its_own_part_of_the_life(start, end, periods):
    season = {"from": start, "to": end, "gumbel": {"location": 120, "scale": 60}}
    model = Model(
        service_life=1.4,
        objective=Objective(measure="flood", failure_cost=1000),
        tests={"lift": Test(interval=5)},
        flood={"gates": "gates", "capacity": 100, "seasons": {"wet": season}},
        top="gate",
        events={"gates": Event(copies=3, atleast=1, of=["gate"])},
        components={"gate": Component(rate=0.3, detection={"lift": 1})},
    )
    flow = stats.gumbel_r(120, 60).cdf

    def not_passed(time):
        working = stats.binom(3, math.exp(-0.3 * time))
        return sum((flow(100 * k) - flow(100 * k - 100)) * working.cdf(k - 1) for k in (1, 2, 3))

    area = sum(
        integrate.fixed_quad(lambda t: list(map(not_passed, t)), a, b, n=8)[0] for a, b in periods
    )
    expected = area / sum(b - a for a, b in periods)
    assert dormant.flood(model).yearly == pytest.approx(expected, rel=1e-6)
    found = dormant.evaluate(model)
    assert found.yearly == pytest.approx(expected, rel=1e-6)
    assert found.cost.failure == pytest.approx(1000 * 1.4 * expected, rel=1e-6)


def test_max_yearly_limits_the_floods():
    objective = Objective(measure="flood", max_yearly=0.02)
    model = replace(dormant.load("example:spillway"), objective=objective)
    assert dormant.evaluate(model).exceeded == ("max_yearly",)
    assert dormant.evaluate(model, {"full_lift": 3}).feasible


def test_a_model_without_floods_is_told_what_to_add(cli):
    result = cli("flood", "example:gate")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "example:gate: the model has no flood section" in result.stderr


def test_a_flood_far_above_all_gates_is_all_beyond_capacity():
    spillway = dormant.load("example:spillway")
    season = {"from": 0, "to": 0, "gumbel": {"location": 1e6, "scale": 3}}
    model = replace(spillway, flood=replace(spillway.flood, seasons={"all": season}))
    found = dormant.flood(model).seasons["all"]
    assert found.beyond_capacity == 1
    assert {str(need.probability) for need in found.needs} == {"0.0"}
