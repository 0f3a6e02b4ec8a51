"""The plans that a study offers can be adopted, and then give the figures that it promised."""

import base64

import icalendar
import pytest

import dormant
from dormant.editor import worker
from dormant.editor.edits import with_value
from dormant.editor.fields import draft_of
from dormant.formats.yaml.reader import read_yaml
from dormant.model.errors import InputError
from dormant.model.model import from_data
from dormant.model.planning.rounds import past_rounds

OLD_PUMP = draft_of(
    read_yaml(
        """
        start: 2027-01-01
        built: 2000
        service_life: 3 y
        objective: {failure_cost: 1e6, max_average: today}
        tests: {run: {cost: 2000, interval: 2 y, last: 2026-03-01, search: [3 mo, 2 y]}}
        top: pump
        components: {pump: {weibull: {scale: 40 y, shape: 3}, detection: {run: 0.6}}}
        """,
        "pump",
    ).data
)


def unwatched(done, total):
    pass


def adopted(plan):
    draft = OLD_PUMP
    for path, value in plan["changes"]:
        draft = with_value(draft, path, value)
    return from_data(draft)


@pytest.mark.parametrize(("study", "advice"), [("optimize", "advised"), ("schedule", "schedule")])
def test_an_adopted_plan_keeps_the_past_and_the_limit(study, advice):
    model = from_data(OLD_PUMP)
    promised = getattr(getattr(dormant, study)(model), advice)
    after = adopted(getattr(worker, study)(model, unwatched)["plans"][0])
    assert dormant.evaluate(after).cost.total == pytest.approx(promised.cost.total, rel=1e-9)
    assert list(past_rounds(after, "run")) == list(past_rounds(model, "run"))
    assert after.objective.max_average == pytest.approx(dormant.evaluate(model).average)


def test_a_schedule_gives_the_files_of_the_plan_that_is_asked_for():
    model = from_data(OLD_PUMP)
    outcome = worker.schedule(model, unwatched, plan="regular")
    calendar = icalendar.Calendar.from_ical(base64.b64decode(outcome["files"]["schedule.ics"]))
    assert len(calendar.events) == len(dormant.schedule(model).regular.rounds["run"])
    assert outcome["plans"][0]["label"] == "the regular plan"


def test_a_bad_date_of_issue_is_refused_before_the_search():
    with pytest.raises(InputError, match="Date of issue"):
        worker.report(from_data(OLD_PUMP), unwatched, issued="soon")
