"""The choice among plans, against enumeration and against a dynamic programme."""

from itertools import product

import numpy as np
import pytest

from dormant.studies.budget.knapsack import Menu, choose, hull_steps, spent
from dormant.studies.optimize.archive import unbeaten


def menus_of(rng, dams, plans, scale=1.0, whole=False):
    menus = []
    for _ in range(dams):
        size = 10 ** rng.uniform(0, 1 if whole else 3)
        spending = size * rng.uniform(1, 20, rng.integers(1, plans + 1))
        spending = np.round(spending) if whole else spending
        cost = spending + size**2 * rng.uniform(100, 900) / spending * rng.uniform(1, 1.3)
        cost *= rng.uniform(1, 1.1, len(cost))
        kept = unbeaten(spending, cost)
        menus.append(Menu(spending[kept] * scale, cost[kept] * scale))
    return menus


def cost_of(menus, picks):
    return sum(menu.cost[at] for menu, at in zip(menus, picks, strict=True))


def every_choice(menus):
    choices = list(product(*(range(len(menu.cost)) for menu in menus)))
    return np.array([(spent(menus, picks), cost_of(menus, picks)) for picks in choices]).T


@pytest.mark.parametrize("scale", [1e-8, 1, 1e8])
@pytest.mark.parametrize("seed", range(12))
def test_the_choice_equals_enumeration(seed, scale):
    rng = np.random.default_rng(seed)
    menus = menus_of(rng, 4, 7, scale)
    menus.append(menus[0])
    spending, cost = every_choice(menus)
    on_the_edge = rng.choice(spending[unbeaten(spending, cost)][1:])
    for total in (
        rng.uniform(spending.min(), spending.max()),
        on_the_edge,
        on_the_edge * (1 - 1e-10),
    ):
        picks, proven = choose(menus, total, hull_steps(menus))
        assert proven and spent(menus, picks) <= total * (1 + 1e-12)
        best = cost[spending <= total * (1 + 1e-12)].min()
        assert cost_of(menus, picks) == pytest.approx(best, rel=1e-12, abs=0)


@pytest.mark.parametrize("scale", [1e-8, 1e8])
def test_a_large_choice_equals_a_dynamic_programme(scale):
    whole, menus = (menus_of(np.random.default_rng(1), 80, 15, s, whole=True) for s in (1, scale))
    total = int(sum(menu.spending[0] + menu.spending[-1] for menu in whole) / 2)
    least = np.zeros(total + 1)
    for menu in whole:
        shifted = (np.append(np.full(int(x), np.inf), least)[: total + 1] for x in menu.spending)
        least = np.min([row + cost for row, cost in zip(shifted, menu.cost, strict=True)], axis=0)
    picks, proven = choose(menus, total * scale, hull_steps(menus))
    assert proven and spent(whole, picks) <= total
    assert cost_of(whole, picks) == pytest.approx(least[-1], rel=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_each_step_of_the_hull_is_the_best_for_its_spending(seed):
    menus = menus_of(np.random.default_rng(seed), 4, 7)
    (spending, cost), steps = every_choice(menus), hull_steps(menus)
    picks = np.zeros(4, dtype=int)
    for dam, before, after in zip(steps.dam, steps.before, steps.after, strict=True):
        assert picks[dam] == before
        picks[dam] = after
        assert cost_of(menus, picks) == cost[spending <= spent(menus, picks)].min()
    assert cost_of(menus, picks) == cost.min()


def test_highs_leaves_standard_output_alone(capfd):
    menus = menus_of(np.random.default_rng(1), 1000, 80)
    low, high = (sum(menu.spending[at] for menu in menus) for at in (0, -1))
    assert choose(menus, low + 0.05 * (high - low), hull_steps(menus))[1]
    assert capfd.readouterr().out == ""
