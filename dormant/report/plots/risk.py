"""The plot of risk: over time under each alternative, or else by pool level."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from dormant.report.plots.figures import COLOURS, TODAY, axes, literal
from dormant.report.plots.years import year_axis
from dormant.studies.risk.study import Risk


def plot_risk(result: Risk, ax: Axes | None = None) -> Axes:
    """The risk in each year under each alternative; or, without a model, at each pool level.

    Parameters
    ----------
    result : Risk
        From `risk`.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("pools.csv").write_text("pool,probability,Pf,damage\\nhigh,0.1,0.2,1e6")
    >>> result = dormant.risk("pools.csv")
    >>> plot_risk(result).figure.savefig("risk.svg")
    """
    ax = axes(ax)
    if result.model and result.alternatives:
        start = year_axis(ax, result.model)
        for n, (option, colour) in enumerate(zip(result.alternatives, cycle((TODAY, *COLOURS)))):
            edges = np.append(np.arange(len(option.yearly_risk)), result.model.service_life)
            yearly = option.yearly_risk / np.diff(edges)
            label, width = literal(option.name), 1.4 if n else 2.6
            ax.stairs(
                yearly, start + edges, baseline=None, label=label, color=colour, linewidth=width
            )
        undiscounted = ", not discounted" if result.model.objective.discount else ""
        ax.set_ylabel(literal(f"Risk ({result.model.currency} a year{undiscounted})"))
    else:
        _bars(result, ax)
    ax.set_ylim(bottom=0)
    if ax.get_ylim()[1] >= 1000:
        ax.yaxis.set_major_formatter("{x:,.0f}")
    if result.model or len(result.components) > 1:
        ax.legend(frameon=False, fontsize="small")
    return ax


def _bars(result: Risk, ax: Axes) -> None:
    levels = list(dict.fromkeys(pool.pool for c in result.components for pool in c.pools))
    width = 0.8 / len(result.components)
    for n, component in enumerate(result.components):
        places = [levels.index(pool.pool) - 0.4 + (n + 0.5) * width for pool in component.pools]
        risks = [pool.risk for pool in component.pools]
        ax.bar(places, risks, width, label=literal(component.component))
    ax.set_xticks(range(len(levels)), map(literal, levels), rotation=90 if len(levels) > 10 else 0)
    ax.set(xlabel="Pool", ylabel="Risk in a year")
