"""Plots of what drives the unavailability."""

from collections.abc import Sequence
from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from dormant.report.plots.figures import RECOMMENDED, axes
from dormant.report.plots.styles import name_rows
from dormant.report.views.assessing.explain import folded, share
from dormant.report.words import shortened
from dormant.studies.explain import Explanation

_BARS = 12


def plot_importance(result: Explanation, ax: Axes | None = None) -> Axes:
    """The Fussell-Vesely importance of the leading components.

    Parameters
    ----------
    result : Explanation
        From `explain`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.explain(dormant.load("example:valves"))
    >>> plot_importance(result).figure.savefig("importance.svg")
    """
    rows = folded(result)[:_BARS] if result.average else ()
    ax = _bars(ax, [shortened(r.component) for r in rows], [r.fussell_vesely for r in rows])
    ax.set_xlabel("Share of the unavailability (Fussell-Vesely)")
    return ax


def plot_cut_sets(result: Explanation, ax: Axes | None = None) -> Axes:
    """The leading cut sets' averages, as shares of the top's.

    Parameters
    ----------
    result : Explanation
        From `explain`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.explain(dormant.load("example:valves"))
    >>> plot_cut_sets(result).figure.savefig("cut_sets.svg")
    """
    sets = result.cut_sets[:_BARS] if result.average else ()
    labels = [fill(shortened(", ".join(s.components), 96), 50) for s in sets]
    ax = _bars(ax, labels, [s.average / result.average for s in sets])
    ax.set_xlabel("Share of the unavailability")
    return ax


def _bars(ax: Axes | None, labels: Sequence[str], shares: Sequence[float]) -> Axes:
    lines = max((label.count("\n") for label in labels), default=0)
    ax = axes(ax, (7.0, 0.9 + (0.24 + 0.12 * lines) * len(labels)))
    bars = ax.barh(range(len(labels)), shares, 0.68, color=RECOMMENDED)
    ax.bar_label(bars, list(map(share, shares)), padding=3, fontsize="small")
    name_rows(ax, labels)
    ax.margins(x=0.1)
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * value:g}%"))
    ax.tick_params(axis="y", labelsize="x-small" if lines else "medium")
    return ax
