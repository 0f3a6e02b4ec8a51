"""Axes and legends that several plots share."""

from collections.abc import Iterable

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from dormant.report import words
from dormant.report.plots.figures import literal

YEARS = "Years from the start"
_DURATIONS = (1 / 8760, 1 / 365, 7 / 365, 1 / 12, 0.25, 0.5, 1, 2, 5, 10, 20, 50, 100, 1000, 10_000)


def inches(ax: Axes) -> float:
    """The width of the axes."""
    return ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi


def legend(ax: Axes, columns: int = 4) -> None:
    """Above the plot, where it hides nothing; in fewer columns on a narrow figure."""
    if labels := ax.get_legend_handles_labels()[1]:
        ax.legend(
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=max(min(columns, int(inches(ax) / (0.35 + 0.06 * max(map(len, labels))))), 1),
            frameon=False,
            fontsize="medium",
            borderaxespad=0.2,
            columnspacing=1.2,
            handlelength=1.6,
        )


def money_axis(axis: Axis, currency: str) -> None:
    axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda x, _: literal(words.money(x, currency))))


def duration_ticks(axis: Axis, most: int = len(_DURATIONS)) -> None:
    """Mark a planner's intervals on a logarithmic axis; failing those, the ends of the data."""
    low, high = axis.get_view_interval()
    ticks = [years for years in _DURATIONS if low <= years <= high]
    if len(ticks) < 2:
        ticks = sorted(set(axis.get_data_interval()))
    axis.set_ticks(ticks[:: -(-len(ticks) // most)])
    axis.set_major_formatter(FuncFormatter(lambda years, _: words.duration(years)))
    axis.set_minor_locator(NullLocator())


def name_rows(ax: Axes, names: Iterable[str]) -> None:
    """Label horizontal bars at 0, 1, 2 and so on, the first at the top."""
    labels = list(map(literal, names))
    ax.set_yticks(range(len(labels)), labels)
    ax.set_ylim(max(len(labels), 1) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
