"""The evaluator's loop over plans.

Time is cut into spans at every instant where a curve may jump. The cuts that no searched test
moves give the *cells*, for which each plain curve's growth is worked out once in a call. A plan
then needs new exponentials only in the cells that its own tests cut.
"""

from collections.abc import Callable
from typing import Any

from dormant.availability.kernel import layout
from dormant.availability.kernel.elementary import copy, fill, padded, total
from dormant.availability.kernel.history import build_history, load_history
from dormant.availability.kernel.jit import entry, inner, once, source_digest
from dormant.availability.kernel.layout import (
    AREA,
    BEGIN,
    CELL,
    END,
    FIRST_OUTPUT,
    HIGHEST,
    KEY,
    LIVE,
    LOCATED,
    NODES,
    PLAN,
    ROWS_PER_OUTPUT,
    SPANS,
    SPARSE,
    TOP,
    Array,
    Work,
)
from dormant.availability.kernel.plain import (
    QUARTIC,
    build_plain,
    load_plain,
    read_quartics,
    store_quartics,
    sum_hazards,
    to_growth,
)
from dormant.availability.kernel.quadrature import (
    NO_PEAK,
    add_span,
    integrate,
    node_times,
    refine,
)
from dormant.availability.kernel.stages import build_stages, load_stages
from dormant.availability.kernel.timelines import (
    add_times,
    build_timeline,
    locate,
    take,
)
from dormant.availability.kernel.windows import build_window, load_window
from dormant.model.units import SAME_INSTANT

_CACHE = 8_000_000  # the most values kept for the cells
_AFRESH, _STORE, _REUSE = range(3)  # how a block of spans uses that cache
_MOST_ROUNDS = 80
_MANY_LAWS = 4  # from so many on, a quartic is cheaper than their sum


@inner
def _build(w: Work, plan: Array, moving: int) -> tuple[float, int, int]:
    """Build the curves that move with the plan, or the others: their upkeep, and their cuts.

    Timeline 0 holds all the fixed clocks, and timeline 1 all the moving ones.
    """
    for line in w.timelines:
        if line.moving == moving:
            build_timeline(w, line, plan)
    upkeep = 0.0
    for curve in w.curves:
        if curve.moving == moving:
            if curve.kind == layout.PLAIN:
                upkeep += build_plain(w, curve)
            elif curve.kind == layout.HISTORY:
                upkeep += build_history(w, curve)
            elif curve.kind == layout.STAGES:
                upkeep += build_stages(w, curve)
            else:
                build_window(w, curve)
    count = w.timelines[moving].count
    cuts = take(w.state, len(w.pool), count)
    copy(w.pool[cuts:], w.pool[w.timelines[moving].times :], count + 8)
    for curve in w.curves:
        if curve.moving == moving and curve.loaded and curve.kind != layout.PLAIN:
            count = add_times(w, cuts, count, curve.times, curve.count, 0.0)
            location = w.units[curve.first_unit].location if curve.kind == layout.HISTORY else 0.0
            if location:  # a unit that is new at an event starts to fail this much later
                count = add_times(w, cuts, count, curve.times, curve.count, location)
    for unit in w.units:
        if unit.location > unit.age and not moving:
            count = add_times(w, cuts, count, cuts, 1 + 0 * count, unit.location - unit.age)
    return upkeep, cuts, count


@inner
def _cut_cells(spans: Array, cells: int, cuts: Array, count: int) -> tuple[int, int]:
    """Replace each cell that is cut by its parts. Gives the first part and the end of all."""
    begins, ends, live = spans[BEGIN], spans[END], spans[LIVE]
    fill(live, 1.0, cells)
    first = end = padded(cells)
    cell = 0
    for cut in cuts[1:count]:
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
def _pad(spans: Array, count: int) -> None:
    """Dead spans after the last, up to a length that vector loops like."""
    for s in range(count, padded(count)):
        spans[BEGIN, s] = spans[END, s] = spans[END, count - 1]
        spans[KEY, s], spans[CELL, s] = spans[KEY, count - 1], spans[CELL, count - 1]
        spans[LIVE, s] = 0.0


@once
def _load(w: Work, curve: Array, first: int, n: int, use: int, out: Array) -> None:
    """A curve at the nodes of n spans. Register 0 has their times."""
    is_cached, size = curve.cache >= 0 and use != _AFRESH, NODES * n
    kept = w.pool[curve.cache + NODES * first :] if is_cached else w.registers[1]
    if is_cached and use == _REUSE and not curve.moving:
        copy(out, kept, size)
        return
    slot = curve.timeline % len(w.pieces)  # curves that share their times share their pieces
    pieces = w.pieces[slot]
    if w.state[LOCATED + slot] != curve.times:
        w.state[LOCATED + slot] = curve.times
        locate(w.pool[curve.times :], curve.count, w.spans[KEY, first:], n, pieces)
    if curve.kind == layout.PLAIN:
        if not (is_cached and use == _REUSE):
            table = w.pool[max(curve.quartics, 0) :]
            is_near = curve.quartics >= 0 and use == _AFRESH and w.state[SPARSE]
            if not (is_near and read_quartics(w, table, first, n, kept)):
                sum_hazards(w.units, curve, w.registers[0], n, w.registers[2], kept)
            if curve.quartics >= 0 and use == _STORE:
                store_quartics(w.spans, first, n, kept, table[QUARTIC * first :])
            to_growth(kept, n)
        load_plain(w.pool[curve.data :], curve.room, pieces, kept, n, w.registers[2], out)
    elif curve.kind == layout.HISTORY:
        load_history(w, curve, pieces, n, out)
    elif curve.kind == layout.STAGES:
        load_stages(w, curve, pieces, n, out)
    else:
        load_window(pieces, n, out)
    if is_cached and not curve.moving:
        copy(kept, out, size)


@inner
def _evaluate(w: Work, first: int, end: int, use: int, peaks: int) -> None:
    """Replay the instructions over spans, a block at a time."""
    registers, block = w.registers, w.pieces.shape[1]
    _pad(w.spans, end)
    for start in range(first, end, block):
        n = padded(min(block, end - start))
        size = NODES * n
        node_times(w.spans[BEGIN, start:], w.spans[END, start:], n, registers[0])
        for slot in range(len(w.pieces)):
            w.state[LOCATED + slot] = -1
        for step in w.code:
            code, target = step[0], step[1]
            if code == layout.OUTPUT:
                integrate(w.spans, start, n, target, registers[step[2]], peaks)
            elif code == layout.LOAD:
                _load(w, w.curves[step[2]], start, n, use, registers[target])
            elif code == layout.CONSTANT:
                fill(registers[target], w.numbers[step[2]], size)
            else:
                a, b, c = registers[step[2]], registers[step[3]], registers[step[4]]
                _combine(code, registers[target], a, b, c, size)


@inner
def _combine(code: int, out: Array, a: Array, b: Array, c: Array, size: int) -> None:
    if code == layout.EITHER:
        for i in range(size):
            out[i] = a[i] + b[i] * (1.0 - a[i])
    elif code == layout.TIMES:
        for i in range(size):
            out[i] = a[i] * b[i]
    elif code == layout.ITE:
        for i in range(size):
            out[i] = a[i] * b[i] + (1.0 - a[i]) * c[i]
    else:
        for i in range(size):
            out[i] = a[i] * b[i] + c[i]


@inner
def _lay_cells(w: Work, cuts: Array, cells: int) -> float:
    """Make the cells the first spans, find room for as many caches as fit; the widest cell."""
    widest = 0.0
    for cell in range(cells):
        begin, end = cuts[cell], min(cuts[cell + 1], w.life)
        add_span(w.spans, cell, begin, end, begin + SAME_INSTANT, cell)
        widest = max(widest, end - begin)
    room, limit = padded(cells), w.state[TOP] + (_CACHE if cells else 0)
    for curve in w.curves:
        curve.cache = curve.quartics = -1
        is_plain = curve.kind == layout.PLAIN
        if curve.loaded and (is_plain or not curve.moving) and w.state[TOP] < limit:
            curve.cache = take(w.state, len(w.pool), NODES * room)
            if is_plain and curve.moving and curve.end_unit - curve.first_unit >= _MANY_LAWS:
                curve.quartics = take(w.state, len(w.pool), QUARTIC * room)
    return widest


@inner
def _extremes(spans: Array, count: int, highest: Array, years: Array) -> None:
    for output in range(len(highest)):
        row, peak = FIRST_OUTPUT + ROWS_PER_OUTPUT * output, 0.0
        fill(years[output], 0.0, years.shape[1])
        for s in range(count):
            if spans[LIVE, s]:
                peak = max(peak, spans[row + HIGHEST, s])
                years[output, min(int(spans[KEY, s]), years.shape[1] - 1)] += spans[row + AREA, s]
        highest[output] = peak


def _make_run(digest: str) -> Callable[..., Any]:
    def run(
        w: Work,
        plans: Array,
        settings: tuple[float, float, int, int],
        upkeep: Array,
        areas: Array,
        highest: Array,
        years: Array,
    ) -> None:
        """Integrate the outputs for each plan from number state[PLAN] on.

        `settings` are the tolerance, the noise, how to find peaks, and a number of spans that the
        caller has laid out. If it has, just those are evaluated.
        """
        len(digest)  # a value in the closure is part of the cache's key
        _, _, peaks, given = settings
        zero = w.state[TOP] = 0 * given
        fixed_upkeep, cuts, cells = _build(w, plans[0], zero)
        widest = _lay_cells(w, w.pool[cuts:], zero if given else cells)
        top, use = w.state[TOP], zero + _STORE
        for p in range(w.state[PLAN], len(plans)):
            w.state[PLAN], w.state[TOP] = p, top
            moving_upkeep, cuts, count = _build(w, plans[p], zero + 1)
            upkeep[p] = fixed_upkeep + moving_upkeep
            first, end = zero, given
            if not given:
                first, end = _cut_cells(w.spans, cells, w.pool[cuts:], count)
                if end == first or total(w.spans[LIVE], cells):
                    _evaluate(w, zero, cells, use, peaks)
                    use, w.state[SPARSE] = zero + _REUSE, count * widest <= w.life
                else:
                    w.state[SPARSE] = False
                    for row in range(LIVE, len(w.spans)):
                        fill(w.spans[row], 0.0, first)
            for _ in range(_MOST_ROUNDS):
                _evaluate(w, first, end, zero + _AFRESH, peaks)
                if given:
                    return
                first = padded(end)
                end = refine(w.spans, first, areas[p], settings)
                if end == first:
                    break
            w.state[SPANS] = first
            if peaks != NO_PEAK:
                _extremes(w.spans, first, highest[p], years[p])

    return entry(run)


run = _make_run(source_digest())
