"""What must hold of any schedule, on random models that mix all the keys."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

import dormant
from dormant.model.planning.dates import firsts_of_months
from dormant.report.views.planning.schedule import describe
from dormant.studies.schedule import search
from dormant.studies.schedule.moving_on import moved_on
from tests.support.random_dated_models import NEVER, random_dated_model


def with_ranges(seed):
    rng, model = random.Random(seed), random_dated_model(seed)
    tests = dict(model.tests)
    for name, test in tests.items():
        ends = (rng.choice([0.25, 0.5, 1]), rng.choice([2, 5, NEVER]))
        changes = {"reschedule": ends} if test.dates else {"search": ends, "choices": None}
        if (test.last or not model.built) and rng.random() < 0.3:
            changes["required"] = rng.choice([1, 3])
        tests[name] = replace(test, **changes)
    limit = rng.choice(["max_average", "max_worst_year", "max_spending", "max_spending_in_year"])
    objective = replace(model.objective, **{limit: "today"} if rng.random() < 0.5 else {})
    return replace(model, tests=tests, objective=objective)


@pytest.fixture(autouse=True)
def brief_search(monkeypatch):
    for name, value in (("_ANNEALING", [(1, 1)]), ("_LEAST_BUDGET", 300), ("_ALL_TRIED", 300)):
        monkeypatch.setattr(search, name, value)


@pytest.mark.parametrize("seed", [*range(6), 10])
def test_a_schedule_keeps_its_form_and_can_be_saved_and_planned_again(seed, tmp_path):
    model = with_ranges(seed)
    found = dormant.schedule(model, jobs=1)
    for name in found.scheduled:
        test, rounds = model.tests[name], found.schedule.rounds[name]
        assert set(rounds) <= set(firsts_of_months(model.start, model.service_life, test.months))
        shortest = (test.search or test.reschedule)[0]
        assert all(later - time > shortest - 1e-9 for time, later in pairwise(rounds))
    assert bool(found.conflicts) != found.schedule.feasible
    for regular, plan in ((False, found.schedule), (True, found.regular)):
        assert describe(found, regular)
        dormant.save(found.adopted(regular), tmp_path / "plan.yaml")
        saved = dormant.load(tmp_path / "plan.yaml")
        assert dormant.evaluate(saved).cost.total == pytest.approx(plan.cost.total, rel=1e-7)
        if model.start:
            later = moved_on(saved, model.date_of(2))[0]
            assert later.date_of(later.service_life) == model.date_of(model.service_life)
