"""An axis of time: calendar years where a model has a start, and else years from time 0."""

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from dormant.model.model import Model
from dormant.model.planning.dates import time_of_year
from dormant.report.plots.styles import YEARS


def year_axis(ax: Axes, model: Model) -> float:
    """Label the horizontal axis, and give what to add to a time to place it there."""
    if not model.start:
        ax.set_xlabel(YEARS)
        return 0.0
    ax.set_xlabel("Year")
    ax.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=True))
    ax.ticklabel_format(axis="x", useOffset=False)
    return model.start.year + time_of_year(model.start)
