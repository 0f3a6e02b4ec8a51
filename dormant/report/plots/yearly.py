"""Plots of each year's spending and risk, under today's plan and the recommended one."""

from collections.abc import Sized

import numpy as np
from matplotlib.axes import Axes

from dormant.report import words
from dormant.report.plots.figures import LIMIT, RECOMMENDED, TODAY, axes, literal
from dormant.report.plots.styles import legend, money_axis
from dormant.report.plots.years import year_axis
from dormant.studies.report.contents import (
    ReportContents,
    Subject,
    compared,
    recommended,
    risk_by_year,
)


def plan_colours(plans: Sized) -> tuple[str, ...]:
    """For the plans that `compared` gives."""
    return (TODAY, RECOMMENDED)[-len(plans) :]


def plot_spending(result: Subject | ReportContents, ax: Axes | None = None) -> Axes:
    """What the tests cost in each year from the start, not discounted, with the budgets.

    Parameters
    ----------
    result : Assessment, Optimum or Schedule
        From `evaluate`, `optimize` or `schedule`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.evaluate(dormant.load("example:dam"))
    >>> plot_spending(result).figure.savefig("spending.svg")
    """
    ax, plans, chosen = axes(ax), compared(result), recommended(result)
    model, width = chosen.model, 0.84 / len(plans)
    starts = year_axis(ax, model) + np.arange(len(chosen.spending_by_year))
    for place, (label, colour) in enumerate(zip(plans, plan_colours(plans), strict=True)):
        lefts, spent = starts + 0.08 + place * width, plans[label].spending_by_year
        ax.bar(lefts, spent, width, align="edge", color=colour, label=label)
    limits = {"the mean": chosen.terms.max_spending, "any year": chosen.terms.max_spending_in_year}
    for (name, limit), style in zip(limits.items(), (":", "-"), strict=True):
        if limit is not None:
            label = literal(f"limit on {name}, {words.money(limit, model.currency)}")
            ax.axhline(limit, color=LIMIT, linewidth=1.2, linestyle=style, label=label)
    ax.set(xlim=(starts[0], starts[-1] + 1), ylim=(0, None), ylabel="Test spending")
    ax.grid(False, axis="x")
    money_axis(ax.yaxis, model.currency)
    legend(ax)
    return ax


def plot_yearly_risk(result: Subject | ReportContents, ax: Axes | None = None) -> Axes:
    """The risk in each whole year from the start, with the limits on it.

    It is the chance of a flood not passed under ``measure: flood``, and else the year's average
    unavailability.

    Parameters
    ----------
    result : Assessment, Optimum or Schedule
        From `evaluate`, `optimize` or `schedule`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.evaluate(dormant.load("example:dam"))
    >>> plot_yearly_risk(result).get_ylabel()
    'Floods not passed'
    """
    ax, plans, chosen = axes(ax), compared(result), recommended(result)
    model, terms, is_flood = chosen.model, chosen.terms, chosen.yearly is not None
    origin = year_axis(ax, model)
    for (label, plan), colour in zip(plans.items(), plan_colours(plans), strict=True):
        risks = risk_by_year(plan)
        edges = origin + np.minimum(np.arange(len(risks) + 1), model.service_life)
        ax.stairs(risks, edges, baseline=None, color=colour, linewidth=1.6, label=label)
    limits = {
        "the mean": terms.max_yearly if is_flood else terms.max_average,
        "any year": terms.max_worst_yearly if is_flood else terms.max_worst_year,
    }
    for (name, limit), style in zip(limits.items(), (":", "-"), strict=True):
        if limit is not None:
            label = f"limit on {name}, {words.probability(limit)}"
            ax.axhline(limit, color=LIMIT, linewidth=1.2, linestyle=style, label=label)
    ax.set(
        xlim=(origin, origin + len(chosen.spending_by_year)), ylim=(0, 1.1 * ax.dataLim.ymax or 1)
    )
    ax.set_ylabel("Floods not passed" if is_flood else "Unavailability")
    legend(ax)
    return ax
