"""The plot of a ranking."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from dormant.report.plots.figures import axes
from dormant.report.plots.styles import name_rows
from dormant.report.words import shortened
from dormant.studies.rank import Ranking

_MOST_SHOWN = 15
_MEASURES = {
    "weighted": "Weighted probability",
    "index": "Criticality index",
    "fussell_vesely": "Exact share (Fussell-Vesely)",
}


def plot_rank(result: Ranking, ax: Axes | None = None) -> Axes:
    """The leading components by three measures, each as a share of its highest value.

    Parameters
    ----------
    result : Ranking
        From `rank`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> result = dormant.rank(dormant.load("example:hoist"))
    >>> plot_rank(result).figure.savefig("rank.svg")
    """
    values = np.array([[getattr(item, key) for item in result.components] for key in _MEASURES])
    values = np.minimum(values, 1e300)
    values /= np.maximum(values.max(axis=1, keepdims=True), 1e-300)
    shown = np.sort(np.argsort(-values.max(axis=0), kind="stable")[:_MOST_SHOWN])
    ax = axes(ax, (7.0, 1.6 + 0.36 * len(shown)))
    rows = np.arange(len(shown))
    for offset, label, row in zip((-0.27, 0, 0.27), _MEASURES.values(), values, strict=True):
        ax.barh(rows + offset, row[shown], height=0.27, label=label)
    items = [result.components[i] for i in shown]
    name_rows(ax, (f"{shortened(item.name, 40)} ({item.class_})" for item in items))
    ax.set_xlabel("Against the highest by the same measure")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.legend(
        frameon=False,
        ncols=3,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        fontsize="small",
        columnspacing=1,
    )
    return ax
