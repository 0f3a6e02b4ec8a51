"""Plots along one test's interval, with the other tests as they are."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from dormant.costs.assessment import Assessment
from dormant.costs.function import Prices
from dormant.model.errors import InputError, unknown
from dormant.model.planning.dates import firsts_of_months
from dormant.model.planning.plan import Floats
from dormant.model.planning.rounds import round_times
from dormant.model.values.planning_kinds import NEVER
from dormant.report import words
from dormant.report.plan_words import label
from dormant.report.plots.figures import LIMIT, RECOMMENDED, TODAY, axes, literal
from dormant.report.plots.styles import duration_ticks, inches, legend, money_axis
from dormant.report.plots.years import year_axis
from dormant.report.views.assessing.assessment import MEASURES
from dormant.studies.longest import Longest
from dormant.studies.optimize.allowed import finite_range
from dormant.studies.report.contents import Subject, recommended
from dormant.studies.sensitivity import IntervalScan

_LIMITED = MEASURES | {
    "spending": "Test spending a year",
    "spending_in_year": "Test spending in the dearest year",
}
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
    life, found, now = plan.model.service_life, plan.plan[test], result.current.plan[test]
    low = max(min(found / 10, now / 2, life / 100), result.tried_from)
    years = _intervals(low, max(life, found), life, found)
    values = result.line.figures(name, years)
    ax.plot(years, values, color=RECOMMENDED)
    ax.axhline(
        result.limits[name], color=LIMIT, linewidth=1, label=f"limit {result.limits[name]:g}"
    )
    today, reached = result.line.figures(name, np.array([now, found]))
    if now < NEVER:
        ax.plot(now, today, "o", color=TODAY, markerfacecolor="white", label="today")
    if result.outcome == "limited":
        ax.plot(
            found,
            reached,
            "o",
            color=RECOMMENDED,
            label=f"longest: {words.at_most(found)}",
        )
    if 0 < 30 * values.min() < values.max():
        ax.set_yscale("log")
    else:
        ax.set_ylim(bottom=0)
    ax.set_ylabel(_LIMITED.get(name.removeprefix("max_"), "Longest gap, in years"))
    _interval_axis(ax, f"Interval of {words.shortened(test)}")
    legend(ax)
    return ax


def plot_cost_by_interval(
    result: Subject, ax: Axes | None = None, *, test: str | None = None
) -> Axes:
    """The total cost a year against one test's interval, with the other tests as planned.

    In a model with a `start`, a test that is held once or never, as a renewal may be, is drawn
    against the date of its one round. A test that has dates has no interval, and is refused.

    Parameters
    ----------
    result : Assessment, Optimum or Schedule
        From `evaluate`, `optimize` or `schedule`.
    ax : Axes, optional
        Where to draw; by default a new figure.
    test : str, optional
        The test to draw; by default the first that is searched and has an interval.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.evaluate(dormant.load("example:valves"))
    >>> plot_cost_by_interval(result).figure.savefig("cost_by_interval.svg")
    """
    ax, plan = axes(ax), recommended(result)
    model, total = plan.model, plan.cost_a_year
    names = [*model.searched, *model.tests]
    test = test or min(names, key=lambda name: name not in plan.plan, default="")
    if test not in model.tests:
        raise InputError(unknown("test", test, model.tests))
    if test not in plan.plan:
        raise InputError(f"{test} has dates, so there is no interval to vary. Name another test.")
    scan, entry = IntervalScan(model, plan.plan, test, plan.terms), model.tests[test]
    times, name = round_times(model, plan.plan, test), words.shortened(label(test), 18)
    firsts = np.array(firsts_of_months(model.start, model.service_life, entry.months))
    if model.start and len(times) < 2 and len(firsts) and plan.plan[test] * 2 > model.service_life:
        firsts = np.union1d(firsts[:: -(-len(firsts) // _POINTS)], times)
        origin = year_axis(ax, model)
        prices = scan.prices(np.full(len(firsts), model.service_life), firsts)
        _draw_costs(ax, plan, origin + firsts, prices, origin + min(times, default=NEVER), "-")
        ax.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], integer=True))
        ax.set_xlabel(literal(f"{name}: year of its one round"))
    else:
        years, planned = _to_try(plan, test), plan.plan[test]
        _draw_costs(ax, plan, years, scan.prices(years), planned, "o" if entry.choices else "-")
        _interval_axis(ax, f"{name} (plan: {words.duration(planned)})")
    if not entry.choices and ax.get_ylim()[1] > 2 * total > 0:  # steep flanks would hide the floor
        ax.set_ylim(ax.dataLim.ymin - 0.08 * total, 2 * total)
    money_axis(ax.yaxis, model.currency)
    ax.set_ylabel("Total cost a year")
    legend(ax)
    return ax


def _to_try(plan: Assessment, test: str) -> Floats:
    entry, planned, life = plan.model.tests[test], plan.plan[test], plan.model.service_life
    if entry.choices:
        finite = np.setdiff1d([*entry.choices, planned], [NEVER])
        return finite if len(finite) else np.array([life])
    near = min(planned, life)
    low, high = finite_range(plan.model, entry) if entry.bounds else (near / 4, near * 4)
    low, high = min(low, near), high if high < NEVER else life
    return _intervals(low, high, life, planned if planned < NEVER else high)


def _draw_costs(
    ax: Axes, plan: Assessment, places: Floats, prices: Prices, planned: float, style: str
) -> None:
    """The plan itself is a diamond, or a level line if it never holds the test."""
    totals, is_over = prices.total / plan.model.discounted_life, prices.excess > 0
    ax.plot(places, np.where(is_over, np.nan, totals), style, color=RECOMMENDED)
    if is_over.any():
        if style == "-":  # join the two colours
            is_over = np.convolve(is_over, [1, 1, 1])[1:-1] > 0
        over = np.where(is_over, totals, np.nan)
        ax.plot(places, over, style, color=LIMIT, linewidth=1, label="breaks a limit", zorder=1.9)
    if planned < NEVER:
        ax.plot(planned, plan.cost_a_year, "D", color="black", markersize=5)
    else:
        ax.axhline(plan.cost_a_year, color="black", linewidth=1, linestyle=":", label="never")


def _intervals(low: float, high: float, life: float, marked: float) -> Floats:
    count = int(np.clip(_ROUNDS * low / life * np.log(high / low), 12, _POINTS))
    return np.unique([*np.geomspace(low, high, count), marked])


def _interval_axis(ax: Axes, title: str) -> None:
    ax.set(xscale="log", xlabel=literal(title))
    duration_ticks(ax.xaxis, max(int(1.9 * inches(ax)), 3))
