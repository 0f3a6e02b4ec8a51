"""The Weibull probability plot of failure records."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from dormant.model.errors import InputError
from dormant.report.plots.figures import COLOURS, axes, literal
from dormant.report.views.modelling.fit import METHODS
from dormant.studies.fit.estimates import median_ranks
from dormant.studies.fit.study import ComponentFit, Fit

_PERCENTS = np.array([1e-4, 1e-3, 0.01, 0.1, 1, 2, 5, 10, 20, 40, 63.2, 90, 99, 99.99])
_STYLES = {"mle": "-", "regression": "--", "weibayes": "-.", "constant": ":"}


def plot_fit(result: Fit, ax: Axes | None = None) -> Axes:
    """Failures at their median ranks; with every fit of one component, or each one's suggested."""
    fits = [found for found in result.components if found.lives]
    if not fits:
        raise InputError("a probability plot needs ages that a law fits. Leave out the plot.")
    ax = axes(ax, size=(7.0, 4.8))
    heights = []
    for found, colour in zip(fits, cycle(COLOURS)):
        assert found.lives
        ages, shares = median_ranks(found.lives)
        shown = np.unique(np.linspace(0, len(ages) - 1, min(len(ages), 2000)).astype(int))
        hazards = -np.log1p(-shares[shown])
        name = literal(found.component) if len(fits) > 1 else "failures"
        ax.plot(ages[shown], hazards, "o", color=colour, markersize=4, label=name, zorder=3)
        span = np.array([min(ages, default=found.lives.ages.max()) / 2, found.lives.ages.max() * 2])
        _lines(ax, found, span, colour if len(fits) > 1 else None)
        heights += [*hazards, 1 / found.units]
    low, high = min(*heights, 0.05) / 3, max(*heights, 1) * 3
    ticks = -np.log1p(-_PERCENTS / 100)
    ax.set(xscale="log", yscale="log", xlabel="Age (years)", ylabel="Share failed")
    ax.set_yticks(ticks, [f"{percent:g}%" for percent in _PERCENTS])
    ax.set_yticks([], minor=True)
    ax.set_ylim(low, high)
    if np.divide(*ax.get_xlim()) > 1e-3:
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.set_title(literal(fits[0].component) if len(fits) == 1 else "Suggested laws", loc="left")
    ax.legend(frameon=False, loc="upper left", fontsize="small")
    return ax


def _lines(ax: Axes, found: ComponentFit, span: np.ndarray, colour: str | None) -> None:
    """On these axes the cumulative hazard of each law is a straight line."""
    for (method, style), own in zip(_STYLES.items(), COLOURS, strict=False):
        law = getattr(found, method)
        if law and (colour is None or method == found.suggested):
            scale, shape = (1 / law.rate, 1) if method == "constant" else (law.scale, law.shape)
            ends = np.clip(span, scale * 1e-9 ** (1 / shape), scale * 1e3 ** (1 / shape))
            label = None if colour else METHODS[method]
            ax.plot(ends, (ends / scale) ** shape, style, color=colour or own, label=label)
