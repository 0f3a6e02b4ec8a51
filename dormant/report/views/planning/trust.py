"""How much room each interval has, and what the cautious reading of the tests gives."""

from dormant.costs.assessment import Assessment
from dormant.model.checks.cautions import listed
from dormant.model.planning.rounds import round_times
from dormant.report import plan_words, words
from dormant.report.blocks import Block, Column, Table
from dormant.studies.optimize.trust import WITHIN, Leeway, Trust

_STOPS = {"cost": "cost", "limit": "a limit", "range": "its range"}


def describe(result: Trust) -> list[Block]:
    return [*range_blocks(result), *filter(None, [coverage_verdict(result)])]


def range_blocks(result: Trust) -> list[Block]:
    plan = result.assessment
    if not result.ranges:
        return []
    columns = [Column("Test")]
    columns += [Column(header, right=True) for header in ("Shortest", "Planned", "Longest")]
    columns += [Column("Shortest set by"), Column("Longest set by")]
    rows = [[test, *_interval_cells(plan, test, room)] for test, room in result.ranges.items()]
    what = "interval"
    if any(room.earliest is not None for room in result.ranges.values()):
        columns, what = [*columns, Column("First round")], "interval or first round"
        for row, room in zip(rows, result.ranges.values(), strict=True):
            row.append(_first_round(plan, room))
    safe = " and still meets the limits" if plan.feasible else " and is no further from the limits"
    is_limited = plan.terms.limits or plan.compliance
    return [
        f"Any one {what} may move within its range below: the plan then costs at most "
        f"{words.percent(WITHIN)} more{safe if is_limited else ''}. Moving several at once "
        "needs a new evaluation.",
        Table(columns, rows),
    ]


def coverage_verdict(result: Trust) -> str:
    """Empty where no test is imperfect."""
    plan, cautious, kept = result.assessment, result.as_coverage, ""
    if result.kept:
        kept = (
            f"The detection of {listed(result.kept)} cannot be read as coverage, which does not "
            "go with stages, repair as new or replacement above a threshold."
        )
    if not cautious:
        return kept
    key = "average" if plan.yearly is None else "yearly"
    what = "average unavailability" if key == "average" else "yearly chance of a flood not passed"
    before, after = getattr(plan, key), getattr(cautious, key)
    times = words.figure(after / before) if before else "1"
    factor = f" ({times} times as much)" if times != "1" else ""
    limits = ""
    if plan.terms.limits:
        broken = f"breaks {listed(cautious.exceeded)}"
        limits = f" It then {'still meets the limits' if cautious.feasible else broken}."
    total = words.money(cautious.cost_a_year, plan.model.currency)
    return (
        f"For {words.count(len(result.reread), 'component')}, the model assumes that a fault "
        "which a test misses may be found the next time (detection). If the test misses the same "
        f"faults every time (coverage), this plan's {what} is {words.probability(after)}, "
        f"not {words.probability(before)}{factor}, and it costs {total} a year.{limits} {kept}"
    ).strip()


def _interval_cells(plan: Assessment, test: str, room: Leeway) -> list[str]:
    """The interval of a test that is held once on a chosen date says nothing, and is left out."""
    if room.earliest is not None and len(round_times(plan.model, plan.plan, test)) == 1:
        return ["", "once", "", "", ""]
    return [*_ends(room, plan.plan[test]), _STOPS[room.below], _STOPS[room.above]]


def _first_round(plan: Assessment, room: Leeway) -> str:
    """Any 1st of one of the test's months between these two will do."""
    times = (time for time in (room.earliest, room.latest) if time is not None)
    return " to ".join(dict.fromkeys(plan_words.when(plan.model, time) for time in times))


def _ends(room: Leeway, planned: float) -> list[str]:
    """Ends are rounded towards the planned interval, and never past it."""
    middle = words.duration(planned)
    low, high = (
        middle if words.duration(end) == middle else inward(end)
        for end, inward in ((room.shortest, words.at_least), (room.longest, words.at_most))
    )
    return [low, middle, high]
