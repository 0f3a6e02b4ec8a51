"""The evaluator's loop over plans."""

from dormant.availability.kernel import layout
from dormant.availability.kernel.cells import cut_cells, lay_cells
from dormant.availability.kernel.elementary import copy, fill, padded, total
from dormant.availability.kernel.history import build_history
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
from dormant.availability.kernel.plain import (
    build_plain,
)
from dormant.availability.kernel.quadrature import NO_PEAK, refine
from dormant.availability.kernel.replay import AFRESH, REUSE, STORE, replay
from dormant.availability.kernel.stages import build_stages
from dormant.availability.kernel.timelines import add_times, build_timeline, take
from dormant.availability.kernel.windows import build_window

_MOST_TURNS = 80


@entry
def run(
    w: Workspace,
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
    _, _, peaks, given = settings
    start, use = w.state[PLAN], STORE
    top, cells, widest, fixed_upkeep = 0, 0, 0.0, 0.0
    for p in range(start - 1, len(plans)):  # the first turn builds what no plan moves
        w.state[PLAN], w.state[TOP] = max(p, start), top
        cost, cuts, count = _build(w, plans[max(p, start)], int(p >= start))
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
            end = refine(w.spans, first, areas[p], settings)
            if end == first:
                break
        w.state[ROUGH] |= end != first
        w.state[SPANS] = first
        if peaks != NO_PEAK:
            _extremes(w.spans, first, highest[p], years[p])


@once
def _build(w: Workspace, plan: Array, moving: int) -> tuple[float, int, int]:
    """Build the curves that move with the plan, or the others: their upkeep, and their cuts.

    Timeline 0 holds all the fixed timetables, and timeline 1 all the moving ones.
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
            if curve.kind == layout.WINDOW or curve.count > w.timelines[curve.timeline].count:
                count = add_times(w, cuts, count, curve.times, curve.count, 0.0)
            location = w.units[curve.first_unit].location if curve.kind == layout.HISTORY else 0.0
            if location:  # a unit that is new at an event starts to fail this much later
                count = add_times(w, cuts, count, curve.times, curve.count, location)
    for unit in w.units:
        if unit.location > unit.age and not moving:
            count = add_times(w, cuts, count, cuts, 1 + 0 * count, unit.location - unit.age)
    return upkeep, cuts, count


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
