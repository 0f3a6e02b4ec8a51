"""Planning again from a later start."""

from dataclasses import replace
from datetime import date

import pytest

import dormant
from dormant.availability.evaluator import Evaluator
from dormant.model.planning.adopt import with_plan
from dormant.model.planning.plan import full_plan
from dormant.studies.schedule.moving_on import moved_on, pinned
from dormant.studies.schedule.study import schedule
from tests.support.schedules import one_part

DAM_MONTHS = {
    "lift": range(3, 360, 12),
    "full_open": (9, 69, 129, 177, 225, 261, 297, 333),
    "new_power": (21,),
    "new_ropes": (21,),
}


@pytest.fixture(scope="module")
def planned_dam():
    dam = dormant.load("example:dam")
    dates = {test: [month / 12 for month in months] for test, months in DAM_MONTHS.items()}
    return pinned(with_plan(dam, full_plan(dam).with_dates(dates), {}))


def years(model):
    return Evaluator(model).by_year(full_plan(model)).average


@pytest.mark.parametrize("later", [1, 2, 7])
def test_a_plan_that_was_followed_has_the_same_years_left(planned_dam, later):
    moved, notes = moved_on(planned_dam, f"{2027 + later}-01-01")
    assert years(moved) == pytest.approx(years(planned_dam)[later:], rel=1e-6)
    assert moved.components["ropes"].installed.year == (2028 if later > 1 else 1996)
    assert moved.tests["generator_run"].last == date(2026 + later, 12, 1)
    assert "lift" in notes[0] and "taken as done" in notes[0]


@pytest.mark.parametrize(
    "test",
    [
        {},
        {"first": "1 y"},
        {"first": "4 y"},
        {"interval": "never", "required": 20},
        {"search": None, "dates": [0.5, 1, 4]},
        {"renews": ["part"], "interval": "18 mo"},
    ],
)
def test_so_does_new_equipment_that_had_no_past(test):
    model = replace(one_part(9, test=test, part={"detection": {"run": 0.6}}), start="2027-01-01")
    assert years(moved_on(model, "2029")[0]) == pytest.approx(years(model)[2:], rel=1e-6)


def test_a_start_moved_by_hand_renews_the_parts_and_points_out_forgotten_tests(planned_dam):
    moved, notes = moved_on(replace(planned_dam, start="2029-01-01"), None)
    assert moved.components["generator"].installed == date(2028, 10, 1)
    assert '"generator_run" is due every 1 mo, but was last done on 2026-12-01' in notes[0]
    assert moved_on(moved, None)[0] == moved


def test_a_saved_schedule_does_not_grow_younger_when_its_start_is_moved_by_hand():
    model = replace(one_part(3, part={"age": 20}), start="2027-01-01", built="2000")
    found = schedule(model)
    saved = found.adopted()
    assert dormant.evaluate(saved).cost.total == pytest.approx(found.schedule.cost.total)
    moved = replace(saved, start="2028-01-01")
    assert moved.aged("part").age == 21 and moved.tests["run"].last == date(2027, 1, 1)


def test_planning_again_keeps_the_past_and_its_distance_from_it():
    test = {"search": ["9 mo", "2 y"], "cost": 10, "last": "2026-02-01"}
    model = one_part(4, test, {"age": 20}, start="2027-01-01", built="2000")
    saved = schedule(model).adopted()
    done = replace(saved.tests["run"], dates=["2027-11-20", "2028-06-01"])
    again = schedule(replace(saved, tests={"run": done}), start="2028-01-01")
    assert again.model.service_life == 3
    assert again.adopted().tests["run"].dates[:2] == (date(2027, 11, 20), date(2028, 8, 1))
    assert again.regular.plan["run"] == 1
    for regular, plan in ((False, again.schedule), (True, again.regular)):
        assert dormant.evaluate(again.adopted(regular)).cost.total == pytest.approx(plan.cost.total)


def test_a_limit_on_a_mean_is_said_to_bind_the_years_left():
    notes = moved_on(one_part(9, start="2027", max_average=0.01, max_peak=0.1), "2029")[1]
    assert notes[-1].startswith("A limit on a mean (max_average) now applies")


def test_what_cannot_be_known_is_said():
    part = {"age": 4, "replace": {"every": 5}}
    notes = moved_on(replace(one_part(9, part=part), start="2027"), "2029")[1]
    assert "had no past" in notes[1] and "replacement of part fell due" in notes[2]


@pytest.mark.parametrize(
    ("start", "cure"), [("2026", "later date"), ("2057", "earlier date"), ("soon", "date")]
)
def test_a_start_outside_the_life_is_refused(planned_dam, start, cure):
    with pytest.raises(dormant.InputError, match=cure):
        moved_on(planned_dam, start)
    with pytest.raises(dormant.InputError, match="no start to move"):
        moved_on(one_part(), "2030")
