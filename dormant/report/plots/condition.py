"""Plots of condition ratings: the thesis's figures 3-4 and 3-5."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dormant.report.plots.figures import COLOURS, TODAY, axes, literal, new_figure
from dormant.studies.condition import dormancy
from dormant.studies.condition.dormancy import Floats
from dormant.studies.condition.study import ConditionStudy, Period

Curve = Callable[[Period, Floats], Floats]


def plot_failure_probability(result: ConditionStudy, ax: Axes | None = None) -> Axes:
    """The probability of failure that the ratings give, as it drifts between inspections.

    Parameters
    ----------
    result : ConditionStudy
        From `condition`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("hoist.csv").write_text("age,index\\n15,78\\n20,62")
    >>> result = dormant.condition("hoist.csv")
    >>> plot_failure_probability(result).figure.savefig("failure_probability.svg")
    """

    def curve(period: Period, years: Floats) -> Floats:
        times = period.start + years
        return np.array([dormancy.failure_probability(period.units, time) for time in times])

    ax = _draw(result, axes(ax), curve)
    ax.set(yscale="log", ylabel="Failure probability")
    return ax


def plot_condition(result: ConditionStudy, ax: Axes | None = None) -> Axes:
    """Unavailability over time, with the series' average in each period between inspections.

    Parameters
    ----------
    result : ConditionStudy
        From `condition`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("hoist.csv").write_text("age,index\\n15,78\\n20,62")
    >>> result = dormant.condition("hoist.csv")
    >>> plot_condition(result).figure.savefig("condition.svg")
    """
    ax = _draw(result, axes(ax), lambda p, years: dormancy.unavailability(p.units, p.start, years))
    if result.series:
        middles = [(period.start + period.end) / 2 for period in result.series]
        averages = [period.average for period in result.series]
        ax.plot(middles, averages, "o", color="black", markersize=4, label="period's average")
    ax.set_ylabel("Unavailability")
    ax.set_ylim(bottom=0)
    ax.legend(frameon=False, fontsize="small", loc="upper left")
    return ax


def condition_figure(result: ConditionStudy) -> Figure:
    figure = new_figure((7.0, 6.6))
    upper, lower = figure.subplots(2, sharex=True)
    plot_failure_probability(result, upper).set_xlabel("")
    plot_condition(result, lower)
    return figure


def _draw(result: ConditionStudy, ax: Axes, curve: Curve) -> Axes:
    """The weakest components in colour, the others in grey, and their series in black."""

    def line(periods: Sequence[Period], label: str | None, colour: str, width: float) -> None:
        spans = [np.linspace(0, period.end - period.start, 60) for period in periods]
        times = [period.start + years for period, years in zip(periods, spans, strict=True)]
        values = np.concatenate(list(map(curve, periods, spans)))
        ax.plot(np.concatenate(times), values, label=label, color=colour, linewidth=width)

    if len(result.components) > 1 and result.series:
        line(result.series, "all in series", "black", 2.0)
    ranked = sorted(result.components, key=lambda component: -component.periods[-1].average)
    for component, colour in zip(ranked, COLOURS, strict=False):
        line(component.periods, literal(component.component), colour, 1.2)
    for component in ranked[len(COLOURS) :]:
        line(component.periods, None, TODAY, 0.5)
    ax.set_xlabel("Year" if result.components[0].periods[0].date else "Age (years)")
    ax.ticklabel_format(axis="x", useOffset=False)
    return ax
