"""Integrating the outputs over time, and splitting the spans that are not yet exact.

Each span has five Gauss-Lobatto nodes. They include its ends, and every curve is monotone within a
span, so nothing can hide between them. The rule is exact to degree 7. Its error is taken to be the
size of the fourth Legendre coefficient: far too much where the curve is smooth, and some five times
too much at a singularity.
"""

import math

from dormant.availability.kernel.elementary import copy, total, within
from dormant.availability.kernel.jit import inner, small
from dormant.availability.kernel.layout import (
    AREA,
    BEGIN,
    CELL,
    END,
    ERROR,
    FIRST_OUTPUT,
    HIGHEST,
    KEY,
    LIVE,
    ROWS_PER_OUTPUT,
    SPANS_FULL,
    Array,
    Full,
)

_U = math.sqrt(3 / 7)
_PIECES = 3  # into which a span is split
_DOUBT = 3.0  # how far a curve may stray from its quartic, in error estimates
_TO_SPLIT = 2.0  # in the row LIVE
NO_PEAK, PEAK_AT_NODES, PEAK_ANYWHERE = range(3)


@inner
def node_times(begin: Array, end: Array, n: int, out: Array) -> None:
    copy(out, begin, n)
    for k in range(1, 4):
        node, share = out[k * n :], 0.5 + (k - 2) * (_U / 2)
        for s in range(n):
            node[s] = begin[s] + share * (end[s] - begin[s])
    copy(out[4 * n :], end, n)


@small
def legendre(f: Array, n: int, s: int) -> tuple[float, float, float, float, float]:
    """The Legendre coefficients of the quartic through the nodes of span s of n."""
    f0, f1, f2, f3, f4 = (
        f[s],
        f[n + s],
        f[2 * n + s],
        f[3 * n + s],
        f[4 * n + s],
    )
    outer, inside, rise, inner_rise = f0 + f4, f1 + f3, f4 - f0, f3 - f1
    return (
        outer / 20 + inside * (49 / 180) + f2 * (16 / 45),
        rise * 0.15 + inner_rise * (49 / 60 * _U),
        outer * 0.25 + inside * (7 / 36) - f2 * (8 / 9),
        rise * 0.35 - inner_rise * (49 / 60 * _U),
        outer * 0.2 - inside * (7 / 15) + f2 * (8 / 15),
    )


@inner
def integrate(spans: Array, first: int, n: int, output: int, values: Array, peaks: int) -> None:
    """Store each span's area, error and highest value, from an output's values at its nodes."""
    row = FIRST_OUTPUT + ROWS_PER_OUTPUT * output
    begin, end, live = spans[BEGIN, first:], spans[END, first:], spans[LIVE, first:]
    area, error = spans[row + AREA, first:], spans[row + ERROR, first:]
    for s in range(n):
        area[s] = (end[s] - begin[s]) * live[s]
    for s in range(n):
        _, _, c2, c3, c4 = legendre(values, n, s)
        # The fourth coefficient can vanish by chance, so add what the third leads us to expect.
        expected = abs(c3) * within(abs(c3) / (abs(c2) + 1e-300), 0.0, 0.25)
        error[s] = area[s] * (abs(c4) + expected)
    for s in range(n):
        area[s] *= legendre(values, n, s)[0]
    if peaks != NO_PEAK:
        highest = spans[row + HIGHEST, first:]
        for s in range(n):
            peak = max(values[s], values[4 * n + s])
            if peaks == PEAK_ANYWHERE and live[s]:
                doubt = _DOUBT * error[s] / (end[s] - begin[s] + 1e-300)
                peak = max(peak, _summit(legendre(values, n, s)) - doubt)
            highest[s] = peak * live[s]


@inner
def _summit(c: tuple[float, float, float, float, float]) -> float:
    """The highest value of a quartic on [-1, 1], by ever finer grids around the best point."""
    best, centre, step = -1.0, 0.0, 0.125
    for _ in range(5):
        around = centre
        for i in range(-8, 9):
            x = min(max(around + i * step, -1.0), 1.0)
            z = x * x
            value = c[0] + c[1] * x + c[2] * (1.5 * z - 0.5) + c[3] * x * (2.5 * z - 1.5)
            value += c[4] * (z * (4.375 * z - 3.75) + 0.375)
            if value > best:
                best, centre = value, x
        step /= 8
    return min(best, 1.0)


@small
def add_span(spans: Array, count: int, begin: float, end: float, key: float, cell: float) -> int:
    if count + 16 > spans.width:
        raise Full(SPANS_FULL)
    spans[BEGIN, count], spans[END, count] = begin, end
    spans[KEY, count], spans[CELL, count], spans[LIVE, count] = key, cell, 1.0
    return count + 1


@inner
def refine(spans: Array, count: int, areas: Array, settings: tuple[float, float, int, int]) -> int:
    """Sum the outputs into `areas`; append the parts of each span too rough; give the new count.

    `settings` begin with the tolerance; the share of the first output's area below which an error
    is taken for rounding; and how peaks are found.
    """
    tolerance, noise, peaks, _ = settings
    live, is_exact = spans[LIVE], True
    for output in range(len(areas)):
        row = FIRST_OUTPUT + ROWS_PER_OUTPUT * output
        error, highest = spans[row + ERROR], spans[row + HIGHEST]
        areas[output] = total(spans[row + AREA], count)
        allowed = tolerance * abs(areas[output]) + noise * areas[0] + 1e-290
        is_rough, peak = total(error, count) > allowed, 0.0
        for s in range(count if peaks == PEAK_ANYWHERE else 0):
            peak = max(peak, highest[s] * (1 + 2e-7))
        for s in range(count if is_rough or peak else 0):
            width = spans[END, s] - spans[BEGIN, s]
            may_hide_peak = peak and 2 * _DOUBT * error[s] > (peak - highest[s]) * width
            is_wanted = may_hide_peak or (is_rough and error[s] * count > allowed)
            if is_wanted and width > 1e-15 * spans[END, s]:
                live[s], is_exact = _TO_SPLIT, False
    if is_exact:
        return count
    end = count
    for s in range(count):
        if live[s] == _TO_SPLIT:
            begin, width = spans[BEGIN, s], (spans[END, s] - spans[BEGIN, s]) / _PIECES
            for i in range(_PIECES):
                stop = begin + width if i + 1 < _PIECES else spans[END, s]
                end = add_span(spans, end, begin, stop, spans[KEY, s], spans[CELL, s])
                begin = stop
            for row in range(LIVE, len(spans)):
                spans[row, s] = 0.0
    return end
