"""What do inspectors' ratings say of failure and unavailability?

The method is the integrity assessment of Kalantarnia's thesis, sections 3.3.3 and 3.5.
"""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

import numpy as np

from dormant.formats.records.rating_records import RatedComponent, Rating, Ratings, read_ratings
from dormant.model import size_limits
from dormant.model.published.ratings import ACTIONS, band_of
from dormant.model.records import SHAPE
from dormant.model.result import NOT_IN_JSON, Result
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Duration
from dormant.model.values.quantities import SAME_INSTANT
from dormant.studies.condition import dormancy
from dormant.studies.condition.dormancy import Dormancy

ASSUMED_SHAPE, ASSUMED_DESIGN_LIFE, ASSUMED_INTERVAL = 3.0, 50.0, 5.0
_SPAN = Duration(high=size_limits.SERVICE_LIFE)


@dataclass(frozen=True)
class Period:
    """The dormancy from one inspection to the next. `point` is the unavailability at its end."""

    start: float
    end: float
    failure_probability: float
    end_failure_probability: float
    point: float
    average: float
    units: tuple[Dormancy, ...] = field(metadata=NOT_IN_JSON, repr=False)


@dataclass(frozen=True)
class RatedPeriod(Period):
    """One component's period, with the rating that opens it and the scale that this gives."""

    date: str | None
    age: float
    index: int
    band: str
    years_in_band: float
    scale: float
    zone: int
    action: str


@dataclass(frozen=True)
class ComponentCondition:
    component: str
    shape: float
    design_life: float
    periods: tuple[RatedPeriod, ...]


@dataclass(frozen=True)
class ConditionStudy(Result):
    """What condition ratings say of each component, and of all of them in series.

    Attributes
    ----------
    components : tuple of ComponentCondition
        Each with its `periods`, one for each rating, which hold the Weibull `scale` in years,
        the `average` unavailability and the `action` that the rating calls for.
    series : tuple of Period
        All in series, from the time by which every component has been rated.
    warnings : tuple of str
        What was assumed.
    unread : tuple of str
        Sentences on columns of numbers that were not read, and may change the result.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("hoist.csv").write_text("age,index\\n20,78")
    >>> dormant.condition("hoist.csv").components[0].periods[-1].action
    'No action is needed now.'
    """

    components: tuple[ComponentCondition, ...]
    series: tuple[Period, ...]
    warnings: tuple[str, ...]
    unread: tuple[str, ...] = ()


def condition(
    ratings: str | os.PathLike[str] | Ratings,
    *,
    shape: float | None = None,
    design_life: float | str | None = None,
    next_inspection: float | str | None = None,
    columns: Mapping[str, str] | None = None,
) -> ConditionStudy:
    """Turn inspectors' condition ratings into failure laws, unavailability and actions.

    Parameters
    ----------
    ratings : path or Ratings
        A CSV file or workbook with the column ``index`` (0 to 100), and either ``age``, or
        ``date`` and ``installed``; or what `read_ratings` made of one.
    shape : float, optional
        The Weibull shape for components whose rows give none. Else 3 is assumed.
    design_life : float or str, optional
        Likewise, in years or as text such as ``"50 y"``, which is assumed.
    next_inspection : float or str, optional
        The years from the latest inspection to the next. By default, the usual time between the
        last two.
    columns : mapping, optional
        Your header for any column that goes by another name, as in ``{"index": "Grade"}``.

    Returns
    -------
    ConditionStudy

    References
    ----------
    M. Kalantarnia, thesis on spillway gate reliability, McGill University: table 3-1, and
    sections 3.3.3 and 3.5.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("hoist.csv").write_text("age,index\\n20,62")
    >>> latest = condition("hoist.csv", shape=3).components[0].periods[-1]
    >>> latest.band, round(latest.scale, 1)
    ('fair', 153.4)
    """
    shape = None if shape is None else checked(SHAPE, shape, "shape")
    life = None if design_life is None else checked(_SPAN, design_life, "design_life")
    wait = None if next_inspection is None else checked(_SPAN, next_inspection, "next_inspection")
    read = ratings if isinstance(ratings, Ratings) else read_ratings(ratings, columns)
    return _assessed(read, shape, life, wait)


def _assessed(
    read: Ratings, shape: float | None, life: float | None, wait: float | None
) -> ConditionStudy:
    rated = read.components
    warnings = [*read.notes, *_assumptions(rated, shape, life, wait)]
    wait = wait or median(_last_gaps(rated) or [ASSUMED_INTERVAL])
    lasts = [component.ratings[-1].time for component in rated]
    in_step = bool(rated[0].ratings[0].date) or max(lasts) - min(lasts) < SAME_INSTANT
    components = tuple(
        _component(
            component,
            component.shape or shape or ASSUMED_SHAPE,
            component.design_life or life or ASSUMED_DESIGN_LIFE,
            end=(max(lasts) if in_step else last) + wait,
        )
        for component, last in zip(rated, lasts, strict=True)
    )
    if not in_step:
        warnings.append(
            "The components were last rated at different ages, so their series needs the dates "
            'of the inspections. Add a column "date".'
        )
    series = _series(components) if in_step else ()
    return ConditionStudy(components, series, tuple(warnings), read.unread)


def _last_gaps(rated: Sequence[RatedComponent]) -> list[float]:
    return [c.ratings[-1].time - c.ratings[-2].time for c in rated if len(c.ratings) > 1]


def _assumptions(
    rated: Sequence[RatedComponent], shape: float | None, life: float | None, wait: float | None
) -> Iterator[str]:
    if not shape and not all(component.shape for component in rated):
        yield f"A shape of {ASSUMED_SHAPE:g} is assumed where none is given (--shape)."
    if not life and not all(component.design_life for component in rated):
        yield (
            f"A design life of {ASSUMED_DESIGN_LIFE:g} y is assumed where none is given "
            "(--design-life)."
        )
    if not wait and not _last_gaps(rated):
        yield f"The next inspection is assumed in {ASSUMED_INTERVAL:g} y (--next-inspection)."
    if any(rating.age < SAME_INSTANT for component in rated for rating in component.ratings):
        yield "A rating at age 0 fixes no scale, so its scale is matched at the end of its period."


def _component(rated: RatedComponent, shape: float, life: float, end: float) -> ComponentCondition:
    periods: list[RatedPeriod] = []
    ends = [*(rating.time for rating in rated.ratings[1:]), end]
    for rating, until in zip(rated.ratings, ends, strict=True):
        band = band_of(rating.index)
        years = _years_in_band(periods[-1], rating) if periods else 0.0
        unit = Dormancy(rating.time, until, rating.age, band, years, life, shape)
        periods.append(
            RatedPeriod(
                **vars(_period([unit], unit.start, unit.end)),
                date=rating.date.isoformat() if rating.date else None,
                age=rating.age,
                index=rating.index,
                band=band.name,
                years_in_band=years,
                scale=unit.scale,
                zone=band.zone,
                action=ACTIONS[band.zone],
            )
        )
    return ComponentCondition(rated.name, shape, life, tuple(periods))


def _years_in_band(before: RatedPeriod, rating: Rating) -> float:
    """The drift goes on while the band and the unit stay the same. Ages may be a year out."""
    gap = rating.time - before.start
    is_same_unit = rating.age >= before.age + gap - 1
    is_same_band = band_of(rating.index) == band_of(before.index)
    return before.years_in_band + gap if is_same_unit and is_same_band else 0.0


def _series(components: Sequence[ComponentCondition]) -> tuple[Period, ...]:
    """One period between each two inspections of any component."""
    first = max(component.periods[0].start for component in components)
    units = [period.units[0] for component in components for period in component.periods]
    times = sorted({t for unit in units for t in (unit.start, unit.end) if t >= first})
    return tuple(
        _period([unit for unit in units if unit.start <= start < unit.end], start, end)
        for start, end in pairwise(times)
        if end - start >= SAME_INSTANT
    )


def _period(units: Sequence[Dormancy], start: float, end: float) -> Period:
    return Period(
        start=start,
        end=end,
        failure_probability=dormancy.failure_probability(units, start),
        end_failure_probability=dormancy.failure_probability(units, end),
        point=float(dormancy.unavailability(units, start, np.array(end - start))),
        average=dormancy.average_unavailability(units, start, end),
        units=tuple(units),
    )
