"""Names that must fit a drawing, and durations that must not be rounded the wrong way."""

import math
from collections.abc import Callable

from dormant.report import words


def shortened(text: str, most: int = 32) -> str:
    """The text without its middle, if it is too long: names often differ only at their ends."""
    tail = most // 3
    return text if len(text) <= most else f"{text[: most - tail - 1]}…{text[-tail:]}"


def at_most(years: float) -> str:
    """A duration that is rounded down, so that what is printed is still allowed."""
    return _rounded(years, math.floor, 1e-9)


def at_least(years: float) -> str:
    """A duration that is rounded up."""
    return _rounded(years, math.ceil, -1e-9)


def _rounded(years: float, way: Callable[[float], int], slack: float) -> str:
    per_year = 1 if years >= 2 else next((n for n in (12, 365) if years * n >= 1 - 1e-9), 8760)
    scale = per_year * 10 ** (2 - math.floor(math.log10(years * per_year)))
    return words.duration(way(years * scale * (1 + slack)) / scale)
