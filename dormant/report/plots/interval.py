"""Plots along one test's interval, with the other tests as they are."""

import numpy as np
from matplotlib.axes import Axes

from dormant.costs.assessment import Assessment
from dormant.model.errors import InputError, unknown
from dormant.model.plan import Floats
from dormant.report import words
from dormant.report.plots.figures import LIMIT, RECOMMENDED, TODAY, axes, literal
from dormant.report.plots.styles import duration_ticks, inches, legend, money_axis
from dormant.report.views.assessing.assessment import MEASURES
from dormant.studies.longest import Longest
from dormant.studies.optimize.study import Optimum
from dormant.studies.report.contents import recommended
from dormant.studies.sensitivity import IntervalScan

_POINTS = 240
_ROUNDS = 2_000_000  # in all the plans of one plot


def plot_longest(result: Longest, ax: Axes | None = None) -> Axes:
    """The figure that is limited, against the interval in years, with the limit and the answer.

    Parameters
    ----------
    result : Longest
        From `longest`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.longest(dormant.load("example:valves"), "proof", 0.002)
    >>> plot_longest(result).figure.savefig("longest.svg")
    """
    ax, plan, test = axes(ax), result.assessment, result.test
    name = (*result.binding, *result.limits)[0]
    key, life, found = name.removeprefix("max_"), plan.model.service_life, plan.plan[test]
    low = max(min(found / 10, result.current.plan[test] / 2, life / 100), result.tried_from)
    years = _intervals(low, max(life, found), life, found)
    values = getattr(result.line.cost.measure(years[:, None]), key)
    ax.plot(years, values, color=RECOMMENDED)
    ax.axhline(
        result.limits[name], color=LIMIT, linewidth=1, label=f"limit {result.limits[name]:g}"
    )
    today = (result.current.plan[test], getattr(result.current, key))
    ax.plot(*today, "o", color=TODAY, markerfacecolor="white", label="today")
    if result.outcome == "limited":
        ax.plot(
            found,
            getattr(plan, key),
            "o",
            color=RECOMMENDED,
            label=f"longest: {words.at_most(found)}",
        )
    if 0 < 30 * values.min() < values.max():
        ax.set_yscale("log")
    else:
        ax.set_ylim(bottom=0)
    ax.set_ylabel(MEASURES[key])
    _interval_axis(ax, f"Interval of {words.shortened(test)}")
    legend(ax)
    return ax


def plot_cost_by_interval(
    result: Assessment | Optimum, ax: Axes | None = None, *, test: str | None = None
) -> Axes:
    """The total cost a year against one test's interval, with the other tests as planned.

    Parameters
    ----------
    result : Assessment or Optimum
        From `evaluate`, or from `optimize`.
    ax : Axes, optional
        Where to draw; by default a new figure.
    test : str, optional
        The test to draw; by default the first that is searched.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.evaluate(dormant.load("example:valves"))
    >>> plot_cost_by_interval(result).figure.savefig("cost_by_interval.svg")
    """
    ax, plan = axes(ax), recommended(result)
    model, life = plan.model, plan.model.service_life
    test = test or next(iter((*model.searched, *model.tests)), "")
    if test not in model.tests:
        raise InputError(unknown("test", test, model.tests))
    entry, planned, total = model.tests[test], plan.plan[test], plan.cost.total / life
    low, high = entry.bounds or (planned / 4, planned * 4)
    years = _intervals(low, high, life, planned)
    if entry.choices:
        years = np.unique([*entry.choices, planned])
    prices = IntervalScan(model, plan.plan, test, plan.terms).prices(years)
    totals, style = prices.total / life, "o" if entry.choices else "-"
    ax.plot(years, np.where(prices.excess == 0, totals, np.nan), style, color=RECOMMENDED)
    if prices.excess.any():
        is_over = prices.excess > 0
        if not entry.choices:  # join the two colours
            is_over = np.convolve(is_over, [1, 1, 1])[1:-1] > 0
        over = np.where(is_over, totals, np.nan)
        ax.plot(years, over, style, color=LIMIT, linewidth=1, label="breaks a limit", zorder=1.9)
    ax.plot(planned, total, "D", color="black", markersize=5)
    if not entry.choices and totals.max() > 2 * total > 0:  # the steep flanks would hide the floor
        ax.set_ylim(totals.min() - 0.08 * total, 2 * total)
    money_axis(ax.yaxis, model.currency)
    ax.set_ylabel("Total cost a year")
    _interval_axis(ax, f"{words.shortened(test, 18)} (plan: {words.duration(planned)})")
    legend(ax)
    return ax


def _intervals(low: float, high: float, life: float, marked: float) -> Floats:
    count = int(np.clip(_ROUNDS * low / life * np.log(high / low), 12, _POINTS))
    return np.unique([*np.geomspace(low, high, count), marked])


def _interval_axis(ax: Axes, label: str) -> None:
    ax.set(xscale="log", xlabel=literal(label))
    duration_ticks(ax.xaxis, max(int(1.9 * inches(ax)), 3))
