"""The schedule against enumeration and closed forms."""

import math
from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

from dormant.costs.function import CostFunction
from dormant.model.planning.plan import full_plan
from dormant.studies.schedule import search, shortest_path
from dormant.studies.schedule.moves import Neighbours
from dormant.studies.schedule.space import ScheduleSpace
from dormant.studies.schedule.study import schedule
from tests.support.schedules import least_total, one_part, small_case


@pytest.fixture
def without_enumeration(monkeypatch):
    monkeypatch.setattr(search, "_ALL_TRIED", 0)


def months_of(plan, test="run"):
    return [round(12 * years) for years in plan.rounds[test]]


def total_if_feasible(model):
    found = schedule(model, jobs=1).schedule
    return found.cost.total if found.feasible else math.inf


@pytest.mark.parametrize("seed", range(12))
def test_a_small_case_gets_the_best_of_all_schedules(seed):
    model = small_case(seed)
    assert total_if_feasible(model) == pytest.approx(least_total(model), rel=1e-9)


@pytest.mark.parametrize("seed", range(12, 17))
def test_annealing_finds_it_too(seed, without_enumeration):
    model = small_case(seed, slots=12)
    assert total_if_feasible(model) == pytest.approx(least_total(model), rel=1e-9)


def test_one_perfect_test_is_proven_best():
    found = schedule(one_part())
    months = months_of(found.schedule)
    assert (months[:5], months[-3:], len(months)) == (
        [115, 153, 183, 208, 230],
        [576, 584, 592],
        36,
    )
    assert found.schedule.cost.total == pytest.approx(73_867.14, abs=0.01)
    assert found.schedule.proven


AGEING = {"weibull": {"scale": 3, "shape": 2.5}}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"discount": 0.3, "part": {"repair_cost": 2e5}},
        {"part": {"detection": {}, "coverage": {"run": 0.6}, "outage": {"run": "2 d"}}},
        {"test": {"renews": ["part"], "cost": 4000}},
        {"test": {"search": ["2 mo", "3 mo"]}},
        {"max_spending": 2500},
        {"failure_cost": 0, "max_average": 0.012},
    ],
)
def test_the_shortest_path_is_the_best_of_all_schedules(changes, without_enumeration):
    model = one_part(1, **changes | {"part": AGEING | changes.get("part", {})})
    found = schedule(model, jobs=1).schedule
    assert found.proven
    assert found.cost.total == pytest.approx(least_total(model), rel=1e-7)


@pytest.mark.parametrize(
    "part",
    [
        {"detection": {"run": 0.9}},
        {"repair": "as_new"},
        {"repair_time": "6 w"},
        {"replace": {"every": 5, "at_test": True}},
        {"outage": {"run": "7 w"}},
    ],
)
def test_a_round_that_leaves_a_trace_is_no_shortest_path(part):
    model = one_part(part=part)
    assert not shortest_path.applies(ScheduleSpace(model, full_plan(model)))


def test_a_limit_on_the_peak_takes_no_more_rounds_than_it_must():
    """Each round is best put off as long as the limit allows."""
    month, fewest, most = 0, 0, -math.log(1 - 0.02)
    while (240 / 480) ** 3 - (month / 480) ** 3 > most:
        month, fewest = math.floor(480 * (most + (month / 480) ** 3) ** (1 / 3)), fewest + 1
    found = schedule(one_part(20, failure_cost=0, max_peak=0.02), jobs=1).schedule
    assert found.feasible and len(found.rounds["run"]) == fewest


def test_the_seed_alone_decides_the_answer(without_enumeration):
    model = one_part(6, part=AGEING | {"detection": {"run": 0.7}})
    one, two = (schedule(model, seed=3, jobs=jobs) for jobs in (1, 2))
    assert one.schedule.rounds == two.schedule.rounds


@pytest.mark.parametrize("seed", range(15))
def test_every_move_keeps_to_months_and_spacing_and_deadlines_agree_with_the_rules(seed):
    model, random = small_case(seed, slots=30), Random(seed)
    space, cost = ScheduleSpace(model, full_plan(model)), CostFunction(model)
    drafts = [space.densest()]
    for _ in range(100):
        drafts.append(Neighbours(space, drafts[-1], random).draw())
    for draft in drafts:
        for test, rounds in zip(space.tests, draft, strict=True):
            assert set(rounds) <= set(test.allowed)
            assert all(later - month >= test.spacing for month, later in pairwise(rounds))
    plans = space.plans(drafts)
    kept = [
        all(r.allows(cost.accounts.gaps(plans[[k]], r)[1])[0] for r in space.rules.values())
        for k in range(len(drafts))
    ]
    for draft, is_kept in zip(drafts, kept, strict=True):
        in_time = True
        for rule in space.deadlines:
            served = [-1, *sorted(m for i in rule.servers for m in draft[i]), space.count]
            in_time &= all(later <= rule.latest[month] for month, later in pairwise(served))
        assert in_time == is_kept


def test_limits_that_conflict_are_named_and_no_others():
    model = one_part(10, test={"required": "1 y"}, max_spending=500, max_average=0.5)
    found = schedule(model, jobs=1)
    assert not found.schedule.feasible and not found.schedule.proven
    assert found.conflicts == ("max_spending", "required:run")


def test_a_range_that_its_months_cannot_keep_is_a_conflict():
    found = schedule(one_part(6, test={"months": ["Apr"], "search": ["18 mo", "20 mo"]}), jobs=1)
    assert found.conflicts == found.schedule.exceeded == ("search:run",)


def test_a_risk_that_no_schedule_reaches_names_its_components():
    found = schedule(one_part(3, part={"start_failure": 0.1}, max_average=0.05), jobs=1)
    assert (found.conflicts, found.obstacles) == (("max_average",), ("part",))


def test_tests_with_choices_stagger_or_short_ranges_keep_the_regular_interval():
    finds = {"detection": {"run": 0.5, "turn": 0.5, "listed": 0.5, "weekly": 0.1}}
    model = one_part(1, part=AGEING | finds | {"detection": {"run": 1}})
    tests = {
        "turn": {"cost": 900, "interval": 1, "search": ["3 mo", "6 mo"]},
        "listed": {"cost": 900, "interval": 1, "choices": ["4 mo", "1 y"]},
        "weekly": {"cost": 90, "interval": "1 w", "search": ["1 w", "3 w"]},
    }
    model = replace(
        model,
        tests={**model.tests, **tests},
        top="pair",
        events={"pair": {"copies": 2, "of": "part", "atleast": 2, "stagger": ["turn"]}},
        components={"part": AGEING | finds},
    )
    found = schedule(model, jobs=1)
    assert found.scheduled == ("run",)
    assert dict(found.schedule.plan) == {name: found.regular.plan[name] for name in tests}
    assert found.schedule.cost.total <= found.regular.cost.total


def test_with_nothing_to_schedule_the_schedule_is_the_regular_plan():
    found = schedule(one_part(5, test={"search": None, "choices": [1, 2]}))
    assert found.schedule.rounds == found.regular.rounds
    assert "No test can be given dates" in found.warnings[0]


def test_a_life_with_no_allowed_month_has_no_rounds():
    found = schedule(one_part("5 mo", test={"months": ["Nov"]}))
    assert found.schedule.rounds == {"run": ()} and found.schedule.proven


def test_progress_rises_and_an_interrupt_ends_the_search(without_enumeration):
    seen = []

    def progress(done, total):
        seen.append(done / total)
        if seen[-1] > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        schedule(small_case(1), jobs=2, progress=progress)
    assert seen == sorted(seen) and seen[-1] < 0.8
