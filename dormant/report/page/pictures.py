"""The package's plots as inline SVG, laid out once for a page and once for a telephone."""

import re
import warnings
from collections.abc import Callable
from itertools import count
from typing import Any

import matplotlib
from markupsafe import Markup
from matplotlib.axes import Axes

from dormant.report.plots.figures import new_figure, render

_WIDE, _NARROW, _SMALL = 8.6, 3.9, 3.2  # inches
_INK = "#39434d"
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "font.size": 9.5,
    "axes.edgecolor": "#9aa3ab",
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), _INK),
}
_FIGURE = Markup('<figure role="img" aria-label="{}">{}</figure>')


class Pictures:
    """Draws one page's pictures, and keeps their ids apart. Their text goes through `reword`."""

    def __init__(self, reword: Callable[[str], str]) -> None:
        self._numbers, self._reword = count(), reword

    def both(self, plot: Callable[[Axes], Axes], height: float, label: str) -> Markup:
        drawn = self._svg(plot, _WIDE, height, "wide") + self._svg(plot, _NARROW, height, "narrow")
        return _FIGURE.format(label, drawn)

    def small(self, plot: Callable[[Axes], Axes], label: str) -> Markup:
        return _FIGURE.format(label, self._svg(plot, _SMALL, 2.4, "small"))

    def _svg(self, plot: Callable[[Axes], Axes], width: float, height: float, kind: str) -> Markup:
        style: Any = (
            matplotlib.rcParamsDefault | _STYLE | {"svg.hashsalt": str(next(self._numbers))}
        )
        with matplotlib.rc_context(style), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser's fonts draw them
            figure = new_figure((width, height))
            plot(figure.add_subplot())
            text = render(figure, "svg").decode()
        box = re.search(r'viewBox="[^"]*"', text)
        assert box
        body = re.sub(r'<g id="[^"]*"', "<g", text.partition("</metadata>")[2])
        body = re.sub(r">\s*\n\s*<", "><", re.sub(r"<style.*?</style>", "", body))
        body = re.sub(r"(?<=>)[^<>]+(?=</text>)", lambda found: self._reword(found[0]), body)
        return Markup(f'<svg class="{kind}" {box[0]}>{body}')
