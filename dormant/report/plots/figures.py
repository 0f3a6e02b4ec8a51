"""What all plots share: colours, axes, plain-text labels and saving."""

import io
import logging
import warnings
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from dormant.formats.files import picture_kind, write_file

COLOURS = ("#0b6e99", "#d1701c", "#3b8a5a", "#8256a8", "#8a6d3b", "#c2548a")
RECOMMENDED, TODAY, LIMIT = COLOURS[0], "#7a828a", "#b3261e"


def new_figure(size: tuple[float, float]) -> Figure:
    """A figure of so many inches, which needs no display."""
    return Figure(figsize=size, layout="constrained")


def axes(ax: Axes | None = None, size: tuple[float, float] = (7.0, 3.8)) -> Axes:
    """The given axes in the house style, or those of a new figure."""
    if ax is None:
        ax = new_figure(size).add_subplot()
    ax.set_prop_cycle(color=COLOURS)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#e4e7ea", linewidth=0.7)
    ax.set_axisbelow(True)
    return ax


def literal(text: str) -> str:
    """A user's text as a label: never read as mathematics, nor hidden from a legend."""
    return text.replace("$", r"\$") if text[:1] != "_" else " " + text.replace("$", r"\$")


def render(figure: Figure | SubFigure, kind: str = "png") -> bytes:
    """A figure as the bytes of a PNG, SVG or PDF file."""
    out = io.BytesIO()
    undated = {"Date": None} if kind == "svg" else None
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph .* missing")
        figure.figure.savefig(out, format=kind, dpi=130, metadata=undated)
    if kind != "svg" and any("Glyph" in str(warning.message) for warning in caught):
        logging.getLogger("dormant").warning(
            "warning: a plot shows boxes for letters that its font lacks. The tables are whole."
        )
    return out.getvalue()


def save_figure(figure: Figure | SubFigure, path: Path) -> None:
    write_file(path, render(figure, picture_kind(path)))
