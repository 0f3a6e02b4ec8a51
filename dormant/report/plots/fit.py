"""Plots of failure records: the Weibull probability plot, and a prior beside its posterior."""

import math
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from dormant.model.error_factors import Z_95
from dormant.model.errors import InputError
from dormant.report.plots.figures import COLOURS, TODAY, axes, literal
from dormant.report.views.modelling.fit import METHODS
from dormant.studies.fit.components import ComponentFit
from dormant.studies.fit.estimates import median_ranks, observed_hazards
from dormant.studies.fit.likelihood import Floats
from dormant.studies.fit.study import Fit

_PERCENTS = np.array([1e-4, 1e-3, 0.01, 0.1, 1, 2, 5, 10, 20, 40, 63.2, 90, 99, 99.99])
_STYLES = {"mle": "-", "regression": "--", "weibayes": "-.", "constant": ":"}


def plot_fit(result: Fit, ax: Axes | None = None) -> Axes:
    """The Weibull probability plot: each failure, and the fitted laws as straight lines.

    One component is drawn with all its fits, and several with each one's suggested law.

    Parameters
    ----------
    result : Fit
        From `fit`, on lives.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("pump.csv").write_text("age,failed\\n12,yes\\n20,yes\\n30,no")
    >>> result = dormant.fit("pump.csv")
    >>> plot_fit(result).figure.savefig("fit.svg")
    """
    fits = [found for found in result.components if found.lives]
    if not fits:
        raise InputError("a probability plot needs ages that a law fits. Leave out the plot.")
    ax = axes(ax, size=(7.0, 4.8))
    heights = []
    for found, colour in zip(fits, cycle(COLOURS)):
        assert found.lives
        ages, hazards = _failures(found)
        shown = np.unique(np.linspace(0, len(ages) - 1, min(len(ages), 2000)).astype(int))
        hazards = hazards[shown]
        name = literal(found.component) if len(fits) > 1 else "failures"
        if found.lives.entry.min() > 0:
            name += f" (the share before {found.lives.entry.min():.3g} y is from the fit)"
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
    _plain_ticks(ax)
    ax.set_title(literal(fits[0].component) if len(fits) == 1 else "Suggested laws", loc="left")
    ax.legend(frameon=False, loc="upper left", fontsize="small")
    return ax


def plot_posterior(result: Fit, ax: Axes | None = None) -> Axes:
    """The doubt about each component's failure rate, before and after its records.

    Parameters
    ----------
    result : Fit
        From `fit`, with a `prior`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("ropes.csv").write_text("period,failures\\n25,1")
    >>> result = dormant.fit("ropes.csv", prior="example:dam")
    >>> plot_posterior(result).figure.savefig("posterior.svg")
    """
    if not result.posterior:
        raise InputError("this plot needs a fit with a prior. Give a model as the prior.")
    ax = axes(ax, size=(7.0, 4.2))
    own = [found for found in result.posterior if found.failures is not None]
    shown = sorted(own, key=lambda found: -abs(math.log(found.factor)))[: len(COLOURS)]
    priors = dict.fromkeys(found.prior_error_factor for found in shown)
    for error_factor, style in zip(priors, cycle(("--", ":", "-."))):
        sigma, scores = math.log(error_factor) / Z_95, np.linspace(-3.7, 3.7, 200)
        density = np.exp(-(scores**2) / 2) / (sigma * math.sqrt(2 * math.pi))
        label = f"the model alone (error factor {error_factor:g})"
        ax.plot(np.exp(sigma * scores - sigma**2 / 2), density, style, color=TODAY, label=label)
    for found, colour in zip(shown, COLOURS, strict=False):
        seen = found.density > 1e-3 * found.density.max()
        label = f"{literal(found.component)}, with its records"
        ax.plot(np.exp(found.log_factors[seen]), found.density[seen], color=colour, label=label)
    ax.set(xscale="log", xlabel="Failure rate, as a multiple of the model's", yticks=[])
    ax.set(ylabel="How probable", ylim=(0, 1.25 * ax.get_ylim()[1]))
    _plain_ticks(ax)
    if len(shown) < len(own):
        ax.set_title(f"The {len(shown)} components that change most", loc="left")
    ax.legend(frameon=False, loc="upper left", fontsize="small")
    return ax


def _plain_ticks(ax: Axes) -> None:
    if np.divide(*ax.get_xlim()) > 1e-3:
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(NullFormatter())


def _failures(found: ComponentFit) -> tuple[Floats, Floats]:
    """Each failure's age and cumulative hazard. Ages that no one watched take the fitted law's."""
    assert found.lives and found.suggested
    if found.late_entries:
        scale, shape = _weibull(found, found.suggested)
        return observed_hazards(found.lives, lambda ages: (ages / scale) ** shape)
    ages, shares = median_ranks(found.lives)
    return ages, -np.log1p(-shares)


def _weibull(found: ComponentFit, method: str) -> tuple[float, float]:
    law = getattr(found, method)
    return (1 / law.rate, 1) if method == "constant" else (law.scale, law.shape)


def _lines(ax: Axes, found: ComponentFit, span: np.ndarray, colour: str | None) -> None:
    """On these axes the cumulative hazard of each law is a straight line."""
    for (method, style), own in zip(_STYLES.items(), COLOURS, strict=False):
        if getattr(found, method) and (colour is None or method == found.suggested):
            scale, shape = _weibull(found, method)
            ends = np.clip(span, scale * 1e-9 ** (1 / shape), scale * 1e3 ** (1 / shape))
            label = None if colour else METHODS[method]
            ax.plot(ends, (ends / scale) ** shape, style, color=colour or own, label=label)
