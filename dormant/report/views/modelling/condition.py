"""The view of condition ratings."""

from collections.abc import Sequence

from dormant.model.values.quantities import SAME_INSTANT
from dormant.report import words
from dormant.report.blocks import Block, Column, Table
from dormant.report.views.modelling.paste import components_block, weibull_line
from dormant.studies.condition.study import ComponentCondition, ConditionStudy, Period, RatedPeriod

_FIGURES = (
    Column("Failure probability", words.probability, right=True),
    Column("Drifts to", words.probability, right=True),
    Column("Average unavailability", words.probability, right=True),
    Column("At the end", words.probability, right=True),
)
_RATING = (
    Column("Age", lambda years: f"{words.figure(years)} y", right=True),
    Column("Rating"),
    Column("Period", words.duration, right=True),
    Column("Scale", words.duration, right=True),
)


def describe(result: ConditionStudy) -> list[Block]:
    is_dated = bool(result.components[0].periods[0].date)
    blocks: list[Block] = [
        _lead(result),
        *result.unread,
        "The laws from the latest ratings, with the ages then, to paste into a model:",
        components_block({c.component: _lines(c) for c in result.components}),
        _actions(result),
        *(_history(component, is_dated) for component in result.components),
    ]
    if len(result.components) > 1 and result.series:
        time = Column("From year" if is_dated else "From age", "{:.2f}".format, right=True)
        rows = [(p.start, p.end - p.start, *_figures(p)) for p in result.series]
        blocks.append(Table((time, _RATING[2], *_FIGURES), rows, "All components in series"))
    screening = (
        "Use these figures only for screening. They jump between bands: a rating of 84 gives "
        "260 times the failure rate of a rating of 85."
    )
    return [*blocks, *result.warnings, screening]


def _lead(result: ConditionStudy) -> str:
    worst = max(result.components, key=lambda component: component.periods[-1].average)
    several = len(result.components) > 1
    is_series = several and bool(result.series)
    period = result.series[-1] if is_series else worst.periods[-1]
    text = (
        f"In the {words.duration(period.end - period.start)} to the next inspection, the "
        f"unavailability of {'the series' if is_series else worst.component} averages "
        f"{words.probability(period.average)} and reaches {words.probability(period.point)}."
    )
    return f"{text} The weakest component is {worst.component}." if several else text


def _actions(result: ConditionStudy) -> Table:
    latest = sorted(((c.component, c.periods[-1]) for c in result.components), key=_by_index)
    rows = [(name, f"{period.index} {period.band}", period.action) for name, period in latest]
    columns = Column("Component"), Column("Latest rating"), Column("Action")
    return Table(columns, rows, "What each rating calls for (Kalantarnia's thesis, table 3-1)")


def _by_index(rated: tuple[str, RatedPeriod]) -> int:
    return rated[1].index


def _lines(component: ComponentCondition) -> Sequence[str]:
    """A model's `condition` takes the band's midpoint, so a drifted rating needs a Weibull."""
    last = component.periods[-1]
    law = f"condition: {{index: {last.index}, shape: {component.shape:g}}}"
    if last.years_in_band or last.age < SAME_INSTANT:
        law = f"{weibull_line(last.scale, component.shape)}  # rated {last.index}, with drift"
    return law, f"age: {last.age:.6g} y"


def _history(component: ComponentCondition, is_dated: bool) -> Table:
    rows = [
        (p.date, p.age, f"{p.index} {p.band}", p.end - p.start, p.scale, *_figures(p))
        for p in component.periods
    ]
    skip = 0 if is_dated else 1
    title = (
        f"{component.component} (shape {component.shape:g}, "
        f"design life {words.duration(component.design_life)})"
    )
    return Table((Column("Date"), *_RATING, *_FIGURES)[skip:], [row[skip:] for row in rows], title)


def _figures(period: Period) -> tuple[float, ...]:
    return period.failure_probability, period.end_failure_probability, period.average, period.point
