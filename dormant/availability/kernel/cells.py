"""Spans of time over which every curve is smooth, and what is kept for them from plan to plan.

Time is cut at every instant where a curve may jump. The cuts that no searched test moves give the
*cells*, for which each plain curve's growth is worked out once in a call. A plan then needs new
exponentials only in the cells that its own tests cut.
"""

from dormant.availability.kernel import layout
from dormant.availability.kernel.curves.plain import (
    QUARTIC,
)
from dormant.availability.kernel.elementary import fill, padded
from dormant.availability.kernel.jit import inner
from dormant.availability.kernel.layout import (
    BEGIN,
    CACHE,
    CACHED,
    CELL,
    END,
    KEY,
    LIVE,
    NODES,
    Array,
    Workspace,
)
from dormant.availability.kernel.quadrature import add_span
from dormant.availability.kernel.timelines import take
from dormant.model.values.quantities import SAME_INSTANT

_MOST_CACHED = 8_000_000  # values
_MANY_LAWS = 4  # from so many on, a quartic is cheaper than their sum


@inner
def lay_cells(w: Workspace, cuts: Array, cells: int) -> float:
    """Make the cells the first spans, find room for as many caches as fit; the widest cell."""
    widest = 0.0
    for cell in range(cells):
        begin, end = cuts[cell], min(cuts[cell + 1], w.life)
        add_span(w.spans, cell, begin, end, begin + SAME_INSTANT, cell)
        widest = max(widest, end - begin)
    room, cached = padded(cells), 0
    for index in range(len(w.curves)):
        curve = w.curves[index]
        curve.cache = curve.quartics = -1
        is_plain, fits = curve.kind == layout.PLAIN, 0 < (cached + 1) * NODES * room < _MOST_CACHED
        if curve.loaded and (is_plain or not curve.moving) and fits:
            curve.cache, cached = cached, cached + 1
            if is_plain and curve.moving and curve.end_unit - curve.first_unit >= _MANY_LAWS:
                curve.quartics = take(w.state, len(w.pool), QUARTIC * room)
    w.state[CACHE], w.state[CACHED] = take(w.state, len(w.pool), cached * NODES * room), cached
    return widest


@inner
def cut_cells(spans: Array, cells: int, cuts: Array, count: int) -> tuple[int, int]:
    """Replace each cell that is cut by its parts. Gives the first part and the end of all."""
    begins, ends, live = spans[BEGIN], spans[END], spans[LIVE]
    fill(live, 1.0, cells)
    first = end = padded(cells)
    cell = 0
    for index in range(1, count):
        cut = cuts[index]
        while ends[cell] <= cut and cell + 1 < cells:
            cell += 1
        begin = begins[cell] if live[cell] else begins[end - 1]
        if cut - begin >= SAME_INSTANT and ends[cell] - cut >= SAME_INSTANT:
            if live[cell]:
                end = add_span(spans, end, begin, cut, begin + SAME_INSTANT, cell)
            ends[end - 1], live[cell] = cut, 0.0
            end = add_span(spans, end, cut, ends[cell], cut + SAME_INSTANT, cell)
    return first, end


@inner
def pad(spans: Array, count: int) -> None:
    """Dead spans after the last, up to a length that vector loops like."""
    for s in range(count, padded(count)):
        spans[BEGIN, s] = spans[END, s] = spans[END, count - 1]
        spans[KEY, s], spans[CELL, s] = spans[KEY, count - 1], spans[CELL, count - 1]
        spans[LIVE, s] = 0.0
