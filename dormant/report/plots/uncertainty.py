"""Plots of the doubt: the range of the risk in each year, and the inputs that drive it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from dormant.model.planning.dates import time_of_year
from dormant.report.plots.figures import LIMIT, RECOMMENDED, TODAY, axes, new_figure
from dormant.report.plots.styles import YEARS, legend, name_rows
from dormant.report.views.assessing.drivers import DRIVERS_SHOWN, driven, driver_name
from dormant.report.views.assessing.uncertainty import named_plans
from dormant.report.words import shortened
from dormant.studies.uncertainty.results import Uncertainty


def plot_risk_band(result: Uncertainty, ax: Axes | None = None) -> Axes:
    """Each year's risk under the current and the advised plan: its median and its 90% range.

    Parameters
    ----------
    result : Uncertainty
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import dormant
    >>> dam = dormant.load("example:dam")
    >>> result = dormant.uncertainty(dam, samples=64, optimize=False)
    >>> dormant.plots.plot_risk_band(result).get_ylabel()
    'Floods not passed, a year'
    """
    ax, model = axes(ax), result.model
    origin = model.start.year + time_of_year(model.start) if model.start else 0
    bands = {label: p.band for label, p in named_plans(result).items() if p.band is not None}
    for (label, band), colour in zip(
        bands.items(), (TODAY, RECOMMENDED)[-len(bands) :], strict=True
    ):
        edges = origin + np.minimum(np.arange(band.shape[1] + 1), model.service_life)
        ax.stairs(
            band[1], edges, baseline=None, color=colour, linewidth=1.6, label=f"{label}: median"
        )
        shade: dict = {"fill": True, "color": colour, "alpha": 0.22, "linewidth": 0}
        ax.stairs(band[2], edges, baseline=band[0], label=f"{label}: 90% range", **shade)
    is_flood, terms = bool(result.current.yearly), result.current.assessment.terms
    if limit := terms.max_worst_yearly if is_flood else terms.max_worst_year:
        ax.axhline(limit, color=LIMIT, linewidth=1.2, label=f"limit on the worst year, {limit:g}")
    ax.set(xlim=(edges[0], edges[-1]), xlabel="Year" if model.start else YEARS)
    ax.set_ylim(0, 1.05 * max(limit or 0, *(band.max() for band in bands.values())) or 1)
    ax.set_ylabel("Floods not passed, a year" if is_flood else "Unavailability, mean of the year")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda year, _: f"{year:g}"))
    legend(ax, columns=len(bands) + 1 if limit or len(bands) == 1 else 2)
    return ax


def plot_drivers(result: Uncertainty, ax: Axes | None = None) -> Axes:
    """The leading inputs' first-order shares of the variance.

    Parameters
    ----------
    result : Uncertainty
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import dormant
    >>> dam = dormant.load("example:dam")
    >>> result = dormant.uncertainty(dam, samples=64, optimize=False)
    >>> dormant.plots.plot_drivers(result).get_xlabel()
    'Share of the variance of the total cost'
    """
    shown = result.drivers[:DRIVERS_SHOWN]
    ax = axes(ax, (7.0, _drivers_height(result)))
    bars = ax.barh(range(len(shown)), [driver.share for driver in shown], 0.68, color=RECOMMENDED)
    ax.bar_label(bars, [f"{driver.share:.1%}" for driver in shown], padding=3, fontsize="small")
    name_rows(ax, (shortened(driver_name(driver), 44) for driver in shown))
    ax.set(
        xlim=(0, 1.12 * shown[0].share or 1), xlabel=f"Share of the variance of {driven(result)}"
    )
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * value:g}%"))
    return ax


def uncertainty_figure(result: Uncertainty) -> Figure:
    """Both plots, one above the other."""
    heights = (3.8, _drivers_height(result))
    figure = new_figure((7.0, sum(heights)))
    rows = figure.add_gridspec(2, height_ratios=heights)
    for row, plot in enumerate((plot_risk_band, plot_drivers)):
        plot(result, figure.add_subfigure(rows[row]).add_subplot())
    return figure


def _drivers_height(result: Uncertainty) -> float:
    return 0.9 + 0.24 * len(result.drivers[:DRIVERS_SHOWN])
