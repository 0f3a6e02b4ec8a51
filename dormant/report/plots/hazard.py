"""The plots of a hazard study."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dormant.report.plots.figures import RECOMMENDED, TODAY, axes, literal, new_figure
from dormant.report.plots.years import year_axis
from dormant.studies.hazard import Hazard

_COLOURS = (TODAY, RECOMMENDED)


def plot_first_failure(result: Hazard, ax: Axes | None = None) -> Axes:
    """The probability of a first failure by each year, with its interval where it is simulated.

    Parameters
    ----------
    result : Hazard
        From `hazard`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.hazard(dormant.load("example:hoist"), runs=1000)
    >>> plot_first_failure(result).figure.savefig("first_failure.svg")
    """
    ax = axes(ax)
    start = year_axis(ax, result.model)
    years = start + result.years
    for (label, curve), colour in zip(result.cases.items(), _COLOURS, strict=False):
        ax.plot(years, curve.probability, color=colour, label=f"{label} ({curve.method})")
        ax.fill_between(years, curve.low, curve.high, color=colour, alpha=0.2, linewidth=0)
    ax.set(ylabel="Probability of a first failure", xlim=(start, None), ylim=(0, None))
    ax.legend(frameon=False)
    return ax


def plot_hazard(result: Hazard, ax: Axes | None = None) -> Axes:
    """The system's own hazard in each year, and that of the fitted Weibull law.

    Parameters
    ----------
    result : Hazard
        From `hazard`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.hazard(dormant.load("example:hoist"), runs=1000)
    >>> plot_hazard(result).figure.savefig("hazard.svg")
    """
    ax = axes(ax)
    start = year_axis(ax, result.model)
    years = start + result.years
    for (label, curve), colour in zip(result.cases.items(), _COLOURS, strict=False):
        ax.stairs(curve.rate, [start, *years], baseline=None, color=colour, label=label)
        if curve.hazard is not None:
            law = f"Weibull fit: scale {curve.scale:.4g} y, shape {curve.shape:.3g}"
            ax.plot(years, curve.hazard, "--", color=colour, label=law)
    ax.set(ylabel="Hazard, per year", xlim=(start, None), ylim=(0, None))
    ax.legend(frameon=False)
    return ax


def hazard_figure(result: Hazard) -> Figure:
    figure = new_figure((7.0, 6.6))
    upper, lower = figure.subplots(2)
    plot_first_failure(result, upper).set_title(literal(result.model.title), loc="left")
    plot_hazard(result, lower)
    return figure
