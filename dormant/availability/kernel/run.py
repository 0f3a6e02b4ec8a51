"""The evaluator's loop over plans."""

from dormant.availability.kernel import layout
from dormant.availability.kernel.cells import cut_cells, lay_cells
from dormant.availability.kernel.curves.plain import (
    build_plain,
)
from dormant.availability.kernel.elementary import copy, fill, padded, total
from dormant.availability.kernel.jit import entry, inner, once
from dormant.availability.kernel.layout import (
    AREA,
    FIRST_OUTPUT,
    HIGHEST,
    KEY,
    LIVE,
    PLAN,
    ROUGH,
    ROWS_PER_OUTPUT,
    SPANS,
    SPARSE,
    TOP,
    Array,
    Workspace,
)
from dormant.availability.kernel.quadrature import NO_PEAK, refine
from dormant.availability.kernel.replay import AFRESH, REUSE, STORE, replay
from dormant.availability.kernel.routines import build_at
from dormant.availability.kernel.rows import as_rows
from dormant.availability.kernel.timelines import add_times, build_timeline, take

_MOST_TURNS = 80


@entry
def run(
    work: Workspace,
    plans: Array,
    settings: tuple[float, float, int, int],
    upkeep: Array,
    areas: Array,
    highest: Array,
    years: Array,
) -> None:
    """Integrate the outputs for each plan from number state[PLAN] on.

    A plan has a row for each timetable, as `Timetables.times` gives it.
    `settings` are the tolerance, the noise, how to find peaks, and a number of spans that the
    caller has laid out. If it has, just those are evaluated.
    """
    w, (_, _, peaks, given) = as_rows(work), settings
    start, use = w.state[PLAN], STORE
    top, cells, widest, fixed_upkeep = 0, 0, 0.0, 0.0
    for p in range(start - 1, len(plans)):  # the first turn builds what no plan moves
        w.state[PLAN], w.state[TOP] = max(p, start), top
        cost, cuts, count = _build(w, as_rows(plans[max(p, start)]), int(p >= start))
        if p < start:
            cells = 0 if given else count
            fixed_upkeep, widest, top = cost, lay_cells(w, w.pool[cuts:], cells), w.state[TOP]
            continue
        upkeep[p] = fixed_upkeep + cost
        first, end = (0, given) if given else cut_cells(w.spans, cells, w.pool[cuts:], count)
        has_cells = total(w.spans[LIVE], cells) > 0
        w.state[SPARSE] = has_cells and count * widest <= w.life
        for row in range(LIVE, 0 if has_cells else len(w.spans)):
            fill(w.spans[row], 0.0, first)
        for turn in range(0 if has_cells else 1, _MOST_TURNS):  # the cells, then their parts
            low, high, how = (first, end, AFRESH) if turn else (0, cells, use)
            replay(w, low, high, how, peaks)
            if given:
                return
            if not turn:
                use = REUSE
                continue
            first = padded(end)
            end = refine(w.spans, first, as_rows(areas)[p], settings)
            if end == first:
                break
        w.state[ROUGH] |= end != first
        w.state[SPANS] = first
        if peaks != NO_PEAK:
            _extremes(w.spans, first, as_rows(highest[p]), as_rows(years[p]))


@once
def _build(w: Workspace, plan: Array, moving: int) -> tuple[float, int, int]:
    """Build the curves that move with the plan, or the others: their upkeep, and their cuts.

    Timeline 0 holds all the fixed timetables, and timeline 1 all the moving ones.
    """
    for index in range(len(w.timelines)):
        line = w.timelines[index]
        if line.moving == moving:
            build_timeline(w, line, plan)
    upkeep = 0.0
    for index in range(len(w.curves)):
        curve = w.curves[index]
        if curve.moving == moving:
            if curve.kind == layout.PLAIN:
                upkeep += build_plain(w, curve)
            else:
                upkeep += build_at(w.routines[curve.kind, 0], w, curve)
    count = w.timelines[moving].count
    cuts = take(w.state, len(w.pool), count)
    copy(w.pool[cuts:], w.pool[w.timelines[moving].times :], count + 8)
    for index in range(len(w.curves)):
        curve = w.curves[index]
        if curve.moving == moving and curve.loaded and curve.kind != layout.PLAIN:
            if curve.kind == layout.WINDOW or curve.count > w.timelines[curve.timeline].count:
                count = add_times(w, cuts, count, curve.times, curve.count, 0.0)
            location = w.units[curve.first_unit].location if curve.kind == layout.HISTORY else 0.0
            if location:  # a unit that is new at an event starts to fail this much later
                count = add_times(w, cuts, count, curve.times, curve.count, location)
    for index in range(len(w.units)):
        unit = w.units[index]
        if unit.location > unit.age and not moving:
            count = add_times(w, cuts, count, cuts, 1 + 0 * count, unit.location - unit.age)
    return upkeep, cuts, count


@inner
def _extremes(spans: Array, count: int, highest: Array, years: Array) -> None:
    for output in range(len(highest)):
        row = FIRST_OUTPUT + ROWS_PER_OUTPUT * output
        fill(years[output], 0.0, years.width)
        fill(highest[output], 0.0, years.width)
        for s in range(count):
            if spans[LIVE, s]:
                year = min(int(spans[KEY, s]), years.width - 1)
                highest[output, year] = max(highest[output, year], spans[row + HIGHEST, s])
                years[output, year] += spans[row + AREA, s]
