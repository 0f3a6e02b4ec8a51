"""The plot of a budget: what the dams' risk comes to at each level of spending."""

from typing import Any

from matplotlib.axes import Axes

from dormant.report.plots.figures import COLOURS, LIMIT, TODAY, axes
from dormant.report.plots.styles import legend, money_axis
from dormant.report.views.planning.budget import alike_label
from dormant.studies.budget.study import Budget

_MOST_DOTS = 80


def plot_budget(result: Budget, ax: Axes | None = None) -> Axes:
    """Risk against budget, with the plans chosen, today's, and those of equal shares.

    The risk is the expected cost of failure a year, summed over the dams.

    Parameters
    ----------
    result : Budget
        From `budget`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.budget("example:valves", total=3000)
    >>> plot_budget(result).figure.savefig("budget.svg")
    """
    ax, curve, alike = axes(ax, (7.6, 4.4)), result.curve, result.alike
    spending, failure = [p.spending for p in curve], [p.failure for p in curve]
    ax.plot(
        spending, failure, ".-" if len(curve) < _MOST_DOTS else "-", label="best for each budget"
    )
    marks: list[tuple[Any, str, str, str]] = [(result.today, "*", "black", "today's plans")]
    if result.feasible:
        marks.append((result, "o", COLOURS[1], "the plans chosen"))
    if alike and result.feasible:
        marks.append((alike, "s", TODAY, alike_label(alike.share).lower()))
    for place, (point, marker, colour, label) in enumerate(marks):
        size = 11 if marker == "*" else 8
        ax.plot(
            point.spending,
            point.failure,
            marker,
            color=colour,
            ms=size,
            label=label,
            zorder=5 - place,
        )
    if result.total <= 2 * max(result.enough, result.today.spending):
        ax.axvline(result.total, color=LIMIT, linewidth=0.9, linestyle="--", label="the budget")
    ax.set(xlabel="Test spending a year", ylabel="Expected cost of failure a year")
    ax.set_ylim(bottom=0)
    for axis in (ax.xaxis, ax.yaxis):
        money_axis(axis, result.currency)
    legend(ax, 3)
    return ax
