"""The searches by themselves, on functions whose optimum is known."""

import itertools
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dormant.optim import grid, methods, moves
from dormant.optim.polish import polish
from dormant.optim.population import Population
from dormant.optim.space import Axis, Space
from dormant.optim.trials import BARRED, Trials, joined

PRICES, RISKS = np.array([1.0, 4.0, 50.0]), np.array([1.0, 0.25, 0.5])
SPACE = Space((Axis(0.05, 50),) * 3)
FREE_OPTIMUM = 2 * np.sqrt(PRICES * RISKS).sum()
GRAIN = np.full(3, 0.03)
every_method = pytest.mark.parametrize("name", methods.METHODS)


def trade_off(limit=np.inf):
    """sum(p / x) + r.x, with r.x limited."""
    return lambda x: Trials(x, (PRICES / x).sum(axis=1) + x @ RISKS, x @ RISKS / limit - 1)


def limited_optimum(limit):
    """By Lagrange's method."""
    return np.sqrt(PRICES * RISKS).sum() ** 2 / limit + limit


def run(name, score, seed=0, budget=900, space=SPACE):
    known = score(space.nearest(np.array([[2.0, 2.0, 5.0]])))
    return methods.search(methods.load(name), score, space, known, budget, seed)


@every_method
def test_each_method_comes_near_the_optimum_in_batches_and_within_budget(name):
    sizes = []
    found = run(name, lambda x: sizes.append(len(x)) or trade_off()(x))
    bests = [run(name, trade_off(), seed).best().cost[0] for seed in range(11)]
    assert np.median(bests) == pytest.approx(FREE_OPTIMUM, rel=0.01)
    assert 750 < len(found) == sum(sizes[1:]) <= 950
    assert np.mean(sizes) >= 15


@pytest.mark.parametrize("name", ["ga", "crs", "de"])
def test_each_method_comes_near_a_binding_limit(name):
    bests = [run(name, trade_off(limit=2), seed).best() for seed in range(5)]
    assert all(best.feasible[0] for best in bests)
    assert np.median([b.cost[0] for b in bests]) == pytest.approx(limited_optimum(2), rel=0.01)


@every_method
def test_without_a_feasible_point_each_method_heads_for_the_closest(name):
    best = run(name, trade_off(limit=0.01)).best()
    assert not best.feasible[0]
    assert best.points[0] @ RISKS == pytest.approx(SPACE.low @ RISKS, rel=0.05)


@every_method
def test_methods_keep_to_ranges_and_choices(name):
    space = Space((Axis(2, 3), Axis(1, 9, (1, 5, 9)), Axis(7, 7)))
    first, second, third = run(name, trade_off(), budget=200, space=space).points.T
    assert first.min() >= 2 and first.max() <= 3
    assert set(second) == {1, 5, 9}
    assert set(third) == {7}


@every_method
def test_a_run_depends_on_its_seed_alone_and_leaves_random_as_it_was(name):
    before = random.getstate()
    alone = [run(name, trade_off(), seed, 300).points for seed in range(4)]
    with ThreadPoolExecutor(4) as threads:
        together = list(threads.map(lambda s: run(name, trade_off(), s, 300).points, range(4)))
    assert all(map(np.array_equal, alone, together))
    assert not np.array_equal(alone[0], alone[1])
    assert random.getstate() == before


@every_method
def test_no_method_draws_from_the_generator_that_other_threads_share(name, monkeypatch):
    expected = run(name, trade_off(), budget=300).points
    for draw in ("random", "choice", "randint", "randrange", "seed"):
        monkeypatch.setattr(random, draw, None)
    assert np.array_equal(run(name, trade_off(), budget=300).points, expected)


@every_method
def test_an_error_of_the_score_comes_through_unchanged(name):
    calls = itertools.count()

    def refuse(points):
        if next(calls) > 6:
            raise ValueError("ours")
        return trade_off()(points)

    with pytest.raises(ValueError, match="ours"):
        run(name, refuse)


def test_convergence_lists_each_feasible_improvement():
    tried = Trials(np.ones((5, 1)), np.array([1.0, 9, 9, 7, 8]), np.array([0.1, 0, -1, -1, -1]))
    assert methods.convergence(tried).tolist() == [[2, 9], [4, 7]]


@given(st.lists(st.tuples(st.integers(0, 5), st.sampled_from([-1, -0.5, 0, 0.1, 3])), min_size=1))
def test_feasible_points_rank_first_by_cost_and_the_rest_by_excess(pairs):
    cost, excess = np.array(pairs, dtype=float).T
    trials = Trials(np.arange(len(pairs))[:, None], cost, excess)
    expected = sorted(range(len(pairs)), key=lambda i: (max(excess[i], 0), cost[i]))
    assert trials.order().tolist() == expected
    assert trials.best().points[0, 0] == expected[0]
    assert (np.diff(trials.standing[expected]) >= 0).all()


def test_the_price_of_a_limit_is_its_lagrange_multiplier():
    slope = (limited_optimum(1.999) - limited_optimum(2.001)) / 0.001
    assert run("de", trade_off(2), budget=4000).limit_price() == pytest.approx(slope, rel=0.02)
    assert run("de", trade_off(100)).limit_price() == 0


def polished(score, space=SPACE, seed=0):
    known = score(space.from_unit(np.random.default_rng(seed).random((100, len(space)))))
    found = methods.search(methods.load("de"), score, space, known, 2000, seed)
    polish(population := Population(score, space, found, np.random.default_rng(seed)), 3000)
    return population.review().best()


@pytest.mark.parametrize("seed", range(3))
def test_the_polish_lands_on_a_binding_limit(seed):
    best = polished(trade_off(limit=2), seed=seed)
    assert best.feasible[0]
    assert best.cost[0] == pytest.approx(limited_optimum(2), rel=1e-6)


def test_the_polish_finds_the_deepest_of_many_basins():
    def rippled(x):
        ripples = np.sin(np.log(x / np.sqrt(PRICES / RISKS)) * np.pi / GRAIN) ** 2
        return Trials(x, trade_off()(x).cost + 0.05 * ripples.sum(axis=1), -np.ones(len(x)))

    assert polished(rippled).cost[0] == pytest.approx(FREE_OPTIMUM, rel=1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_the_polish_finds_an_optimum_that_exists_only_at_an_exact_ratio(seed):
    def rebated(x):
        together = np.abs(x[:, 2] - 3 * x[:, 1]) < 1e-9
        return Trials(x, trade_off()(x).cost - together, -np.ones(len(x)))

    locked = 2 + 2 * np.sqrt((4 + 50 / 3) * (0.25 + 1.5)) - 1
    assert polished(rebated, seed=seed).cost[0] == pytest.approx(locked, rel=1e-4)


DATED = Space(
    (
        Axis(0.1, 13, horizon=10, never=10, firsts=tuple(np.arange(120) / 12)),
        Axis(1, 9, (1, 3, 9), horizon=10, firsts=(0.25, 1.25, 2.25, 8.25)),
        Axis(1, 800, horizon=1e-3),
    )
)


def dated(x):
    """Least with the first test never done, and the second every 3 years from 1.25."""
    intervals, firsts = DATED.plans(x)
    missed = np.abs(np.nan_to_num(firsts[:, 1], nan=3) - 1.25)
    cost = 1 / intervals[:, 0] + np.log(intervals[:, 1:] / 3).sum(axis=1) ** 2 + missed
    return Trials(x, 1 + cost + np.abs(intervals[:, 1] - 3), -np.ones(len(x)))


@every_method
def test_each_method_chooses_first_rounds_and_never(name):
    found = methods.search(methods.load(name), dated, DATED, dated(DATED.low[None]), 1500, 0)
    intervals, firsts = DATED.plans(found.points)
    assert not (firsts > intervals).any()
    assert set(firsts[:, 1][~np.isnan(firsts[:, 1])]) <= set(DATED.axes[1].firsts)
    assert np.isnan(firsts[intervals == np.inf]).all() and np.isnan(firsts[:, 2]).all()
    (best,), (first,) = DATED.plans(found.best().points)
    assert (best[0], best[1], first[1]) == (np.inf, 3, 1.25)


def test_points_and_plans_are_two_forms_of_one_thing():
    points = DATED.from_unit(np.random.default_rng(0).random((500, len(DATED))))
    assert (DATED.points(*DATED.plans(points)) == points).all()


@pytest.mark.parametrize("size", [0, 1, 3, 50])
@pytest.mark.parametrize("limit", [0.01, 5, np.inf])
def test_the_least_budgets_keep_to_the_space(size, limit):
    space = Space((Axis(2, 9, horizon=1e-9), Axis(1, 9, (1, 3, 9)), Axis(1, 800, horizon=50)))
    population = Population(
        trade_off(limit), space, trade_off(limit)(space.high[None]), np.random.default_rng(0)
    )
    polish(population, size)
    tried = joined(population.tried).points
    assert (space.nearest(tried) == tried).all()


def test_no_saving_puts_a_price_on_breaking_a_rule():
    trials = Trials(np.ones((2, 1)), np.array([9.0, 1.0]), np.array([-1, BARRED]))
    assert trials.limit_price() == 0


def test_evolution_does_not_stop_where_all_costs_are_equal():
    found = run("de", lambda x: Trials(x, np.ones(len(x)), -np.ones(len(x))))
    assert len(found) > 750


def test_interleaving_puts_the_finer_variable_beside_a_ratio_and_never_on_it():
    space, times = Space((Axis(0.05, 50),) * 2), np.array([100.0, 9.4])
    points = np.tile(50 / times, (500, 1))
    fine, coarse = (50 / moves.interleaved(space, points, GRAIN, np.random.default_rng(0))).T
    assert coarse % 1 == pytest.approx(0.4)
    miss = np.abs(2 * fine - (2 * fine / coarse).round() * coarse)[~np.isclose(fine, 100)]
    assert len(miss) > 250
    assert miss.min() >= 0.5 and miss.max() <= 1.7


def test_the_polish_reaches_the_end_of_a_range_exactly():
    best = polished(trade_off(), Space((Axis(2, 9), Axis(1, 9, (1, 3, 9)), Axis(1, 8))))
    assert best.points[0].tolist() == [2, 3, 8]


def values_at(axes, cells):
    return np.column_stack([values[column] for values, column in zip(axes, cells.T, strict=True)])


values = st.lists(st.floats(0.1, 50), min_size=1, max_size=5, unique=True).map(np.unique)


@given(st.tuples(values, values, values), st.floats(0.5, 200))
def test_the_bound_leaves_out_exactly_the_points_above_the_ceiling(axes, ceiling):
    def floor(x):
        return 1 + (PRICES / x).sum(axis=1)

    every = np.array(list(itertools.product(*axes)))
    costs = [price / values for price, values in zip(PRICES, axes, strict=True)]
    kept = set(map(tuple, values_at(axes, grid.not_excluded(costs, ceiling - 1, most=200))))
    assert set(map(tuple, every[floor(every) <= ceiling])) <= kept
    assert kept <= set(map(tuple, every[floor(every) <= ceiling * (1 + 1e-8)]))
    assert grid.not_excluded(costs, np.inf, most=len(every) - 1) is None


@given(st.floats(1, 500))
def test_narrowing_loses_no_point_under_the_ceiling(ceiling):
    def floor(x):
        return (PRICES / x).sum(axis=1)

    points = SPACE.from_unit(np.random.default_rng(0).random((2000, 3)))
    narrowed = SPACE.narrowed(floor, ceiling)
    assert (points[floor(points) <= ceiling] >= narrowed.low).all()
    assert narrowed.low[2] > SPACE.low[2]


@pytest.mark.parametrize("limit", [np.inf, 6, 3, 1.5])
def test_the_descent_finds_the_best_of_a_large_grid_from_a_small_part_of_it(limit):
    rng = np.random.default_rng(1)
    prices, risks = rng.uniform(1, 20, 6), rng.uniform(0.1, 1, 6)
    axes = [np.geomspace(0.1, 20, 8)] * 6

    def score(x):
        return Trials(x, (prices / x).sum(axis=1) + x @ risks, x @ risks / limit - 1)

    every = score(np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 6))
    tried = {}

    def by_cell(cells):
        found = score(values_at(axes, cells))
        tried.update(zip(map(tuple, cells), found.standing, strict=True))
        return Trials(cells, found.cost, found.excess)

    options = [grid.Options(values, values * np.nan, values) for values in axes]
    grid.Descent(by_cell, options, rng).run(by_cell(np.full((1, 6), 7)), 1440)
    assert min(tried.values()) == pytest.approx(every.standing.min(), rel=1e-12)
    assert len(tried) < 1600
