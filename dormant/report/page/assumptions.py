"""What a reader must know to rely on the figures. Only what bears on the model in hand."""

from collections.abc import Iterator

from dormant.costs.assessment import Assessment
from dormant.model.model import Model
from dormant.model.roots import roots
from dormant.model.tree import under
from dormant.report import words
from dormant.report.views.assessing.assessment import discount_note


def assumptions(plan: Assessment) -> list[str]:
    model = plan.model
    found = [*_time(model), *_money(plan), *_components(model)]
    if model.flood:
        found.append("Floods are not stored or routed: any shortfall of gates counts in full.")
    if plan.yearly is None:
        found.append("The average is the low-demand PFDavg. It does not by itself establish a SIL.")
    return [*found, "The figures are exact for the model, and only as good as its inputs."]


def _time(model: Model) -> Iterator[str]:
    start = words.day(model.start) if model.start else ""
    if model.built:
        yield (
            f"The equipment has been in service since {model.built.year}. Failures that its past "
            f"tests would have missed count as still hidden on {start}. Past tests are taken to "
            "have kept to the dates and intervals in appendix A, and what they found to have been "
            "repaired at once."
        )
    elif model.start:
        yield f"Everything is taken as tested and working on {start}."
    else:
        yield (
            "Everything is taken as tested and working at the start. The model gives no start "
            "date, so years are counted from a 1 January."
        )
    yield (
        f"Nothing after the {words.duration(model.service_life)} of the service life is counted. "
        "Equipment that is to serve longer needs a new plan well before the end."
    )


def _money(plan: Assessment) -> Iterator[str]:
    model = plan.model
    if plan.yearly is None:
        yield (
            "The expected cost of failure is the cost of one failure, times the average "
            f"unavailability, times the demands in the whole service life ({plan.terms.demands:g})."
        )
    else:
        yield (
            "The expected cost of failure is the cost of one failure, times the yearly "
            "probability of a flood not passed, added up over the service life."
        )
    if model.tests and model.pays_for_rounds:
        yield "Each round is paid for in full when it is held, even on the day of another test."
    elif model.tests:
        yield "A test is paid for at its rate (service life over interval), not by the round."
    note = discount_note(model)
    yield f"{note} Nor are risks and limits." if note else "Money is not discounted."


def _components(model: Model) -> Iterator[str]:
    names = under(model.events, *roots(model))
    used = [model.components[name] for name in names if name in model.components]
    yield "Components fail independently, except where copies have a common cause."
    if any(0 < share < 1 for c in used for share in c.detection.values()):
        yield (
            "A test with a detection finds each failure with that probability, whatever earlier "
            "tests missed. That is hopeful for a partial test; coverage is the cautious reading."
        )
    if any(c.coverage for c in used):
        yield "A test with a coverage always finds the same share of failures, and never the rest."
    if any(c.tests and not c.stages for c in used):
        yield "Unless a component says otherwise, it is repaired at once, and keeps its age."
    if any(test.renews for test in model.tests.values()):
        yield "A renewal puts in new, working units of the same kind at once, in every copy."
    if any(c.duty not in (None, 1) for c in used):
        yield "A duty factor suits a life in hours of use, not one fitted in calendar years."
    if any(c.condition for c in used):
        yield (
            "A life from a condition rating is for screening: one point of index can move "
            "the hazard 260-fold."
        )
