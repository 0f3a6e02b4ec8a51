"""Curves of plain units, which are repaired as old and at once and never replaced, in series.

Between tests their availability is a constant times exp(-H), with H the sum of their cumulative
hazards. H does not depend on the plan, so its growth over the cells is worked out once. Where it
sums many laws and is a quartic in a cell to 1e-7, that quartic serves for the cell's parts too.
"""

import numpy as np

from dormant.availability.kernel.elementary import (
    copy,
    exp2,
    failed,
    failed_between,
    fill,
    log2,
    padded,
)
from dormant.availability.kernel.jit import inner
from dormant.availability.kernel.layout import (
    BEGIN,
    CELL,
    END,
    LOGGED,
    LOGS,
    NODES,
    TOP,
    Array,
    Workspace,
)
from dormant.availability.kernel.quadrature import legendre
from dormant.availability.kernel.timelines import take
from dormant.availability.kernel.vectors import LANES, carry_row

QUARTIC = 8  # places for a cell: its middle, 2 / its width, and five coefficients


@inner
def build_plain(w: Workspace, curve: Array) -> float:
    """Store the unavailability and H just after each test, and give the cost of repairs."""
    line, pool = w.timelines[curve.timeline], w.pool
    count, room = line.count, padded(line.count)
    curve.times, curve.count, curve.room = line.times, count, room
    curve.data = take(w.state, len(pool), 2 * room)
    spare = take(w.state, len(pool), 4 * room + 8)
    times, masks = pool[line.times :], w.words[line.masks :]
    level, total = pool[curve.data :], pool[curve.data + room :]
    logs, miss, left = pool[spare:], pool[spare + room :], pool[spare + 2 * room :]
    hazard = pool[spare + 3 * room + 8 :]
    earlier = pool[spare + 3 * room + 7 :]  # the hazard one instant before
    fill(level, 0.0, room)
    for e in range(room):
        total[e] = curve.rate * times[e]
    upkeep, logged, missing = 0.0, 1e300, -1
    for u in range(curve.first_unit, curve.end_unit):
        unit = w.units[u]
        rate, shape, log_factor, copies = unit.rate, unit.shape, unit.log_factor, unit.copies
        if rate:
            for e in range(room):
                hazard[e] = rate * times[e]
        else:
            if unit.age - unit.location != logged:
                logged = unit.age - unit.location
                for e in range(room):
                    logs[e] = log2(times[e] + logged)
            for e in range(room):
                hazard[e] = exp2(shape * logs[e] + log_factor)
                total[e] += copies * hazard[e]
        if unit.misses != missing:
            missing = unit.misses
            fill(miss, 1.0, room)
            for bit in range(line.bits):
                chance = w.numbers[missing + bit]
                for e in range(room):
                    miss[e] *= chance if masks[e] >> bit & 1 else 1.0
        earlier[0] = hazard[0]
        fill(hazard[count:], hazard[count - 1], room - count)
        failed_between(earlier, hazard, room, left)
        q = unit.hidden
        for e in range(0, room, LANES):
            q = carry_row(left, e, miss, e, q)
        q = unit.hidden
        for e in range(count if unit.repair_price else 0):
            before, q = q + (1.0 - q) * failed(hazard[e] - earlier[e]), left[e]
            upkeep += unit.repair_price * before * (1.0 - miss[e]) * exp2(-w.decay * times[e])
        for _ in range(copies):
            for e in range(room):
                level[e] += (1.0 - level[e]) * left[e]
    w.state[TOP] = spare
    return upkeep


@inner
def sum_hazards(w: Workspace, curve: Array, n: int, out: Array) -> None:
    """H at the nodes of n spans."""
    size, rate, times, logs = NODES * n, curve.rate, w.registers[0], w.registers[LOGS]
    for i in range(size):
        out[i] = rate * times[i]
    for u in range(curve.first_unit, curve.end_unit):
        unit, logged = w.units[u], w.units[max(w.state[LOGGED], 0)]
        if not unit.rate:
            worn = unit.age - unit.location
            if w.state[LOGGED] < 0 or worn != logged.age - logged.location:
                w.state[LOGGED] = u
                for i in range(size):
                    logs[i] = log2(times[i] + worn)
            shape, log_factor, copies = unit.shape, unit.log_factor, unit.copies
            for i in range(size):
                out[i] += copies * exp2(shape * logs[i] + log_factor)


@inner
def store_quartics(spans: Array, first: int, n: int, hazards: Array, table: Array) -> None:
    """H over n cells as quartics. A cell in which that is too crude gets the width 0."""
    for s in range(n):
        c0, c1, c2, c3, c4 = legendre(hazards, n, s)
        begin, end, row = spans[BEGIN, first + s], spans[END, first + s], table[QUARTIC * s :]
        is_smooth = abs(c4) + 0.02 * abs(c3) <= 5e-7 * c1 and end > begin
        row[0], row[1] = 0.5 * (begin + end), 2.0 / (end - begin) if is_smooth else 0.0
        row[2], row[3] = c0 - 0.5 * c2 + 0.375 * c4, c1 - 1.5 * c3
        row[4], row[5], row[6] = 1.5 * c2 - 3.75 * c4, 2.5 * c3, 4.375 * c4


@inner
def read_quartics(w: Workspace, table: Array, first: int, n: int, out: Array) -> bool:
    """H at the nodes of n parts of cells; or False, if any of those cells has no quartic."""
    cells, times, low, high = w.spans[CELL, first:], w.registers[0], w.registers[2], w.registers[3]
    middle, scale, c0, c1 = low, low[n:], low[2 * n :], low[3 * n :]
    c2, c3, c4 = high, high[n:], high[2 * n :]
    for s in range(n):
        row = table[QUARTIC * np.uint32(cells[s]) :]
        if not row[1]:
            return False
        middle[s], scale[s], c0[s], c1[s] = row[0], row[1], row[2], row[3]
        c2[s], c3[s], c4[s] = row[4], row[5], row[6]
    for k in range(NODES):
        node, time = out[k * n :], times[k * n :]
        for s in range(n):
            x = (time[s] - middle[s]) * scale[s]
            node[s] = c0[s] + x * (c1[s] + x * (c2[s] + x * (c3[s] + x * c4[s])))
    return True


@inner
def to_growth(hazards: Array, n: int, out: Array) -> None:
    """H at each span's first node; and at the others, the chance of failing since."""
    copy(out, hazards, n)
    for k in range(1, NODES):
        failed_between(hazards, hazards[k * n :], n, out[k * n :])


@inner
def plain_starts(data: Array, room: int, pieces: Array, growth: Array, n: int, out: Array) -> None:
    """The curve at the start of each of n spans, from their growth and their pieces."""
    total, before, since = data[room:], out[n:], out[2 * n :]
    for s in range(n):
        piece = pieces[s]
        out[s], before[s] = data[piece], total[piece]
    failed_between(before, growth, n, since)
    for s in range(n):
        out[s] += (1.0 - out[s]) * since[s]


@inner
def at_nodes(starts: Array, growth: Array, n: int, out: Array) -> None:
    """The curve at all the nodes of n spans."""
    copy(out, starts, n)
    for k in range(1, NODES):
        node, since = out[k * n :], growth[k * n :]
        for s in range(n):
            node[s] = starts[s] + (1.0 - starts[s]) * since[s]


@inner
def at_nodes_joined(starts: Array, growth: Array, other: Array, n: int, out: Array) -> None:
    """As `at_nodes`, in series with other values: one pass over memory in place of two."""
    for s in range(n):
        out[s] = other[s] + starts[s] * (1.0 - other[s])
    for k in range(1, NODES):
        node, since, rest = out[k * n :], growth[k * n :], other[k * n :]
        for s in range(n):
            node[s] = rest[s] + (starts[s] + (1.0 - starts[s]) * since[s]) * (1.0 - rest[s])
