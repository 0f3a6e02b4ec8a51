"""Replaying the program's instructions over spans."""

from dormant.availability.kernel import layout
from dormant.availability.kernel.cells import pad
from dormant.availability.kernel.curves.plain import (
    QUARTIC,
    at_nodes,
    at_nodes_joined,
    plain_starts,
    read_quartics,
    store_quartics,
    sum_hazards,
    to_growth,
)
from dormant.availability.kernel.elementary import copy, fill, padded
from dormant.availability.kernel.jit import inner, once
from dormant.availability.kernel.layout import (
    BEGIN,
    CACHE,
    CACHED,
    END,
    KEY,
    LOCATED,
    LOCATED_LISTS,
    LOGGED,
    NODES,
    SPARSE,
    Array,
    Workspace,
)
from dormant.availability.kernel.quadrature import integrate, node_times
from dormant.availability.kernel.routines import load_at
from dormant.availability.kernel.timelines import locate

AFRESH, STORE, REUSE = range(3)  # how a block of spans uses what is kept for the cells


@once
def _load(w: Workspace, curve: Array, first: int, n: int, use: int, step: Array) -> None:
    """Carry out a LOAD for n spans. Register 0 has their nodes' times."""
    out, other, is_joined = w.registers[step[1]], w.registers[step[3]], step[3] > 0
    is_cached, size = curve.cache >= 0 and use != AFRESH, NODES * n
    place = w.state[CACHE] + NODES * (first * w.state[CACHED] + n * curve.cache)
    kept = w.pool[place:] if is_cached else w.registers[1]
    if is_cached and use == REUSE and not curve.moving:
        _join(out, kept, other, is_joined, size)
        return
    slot = curve.timeline % LOCATED_LISTS  # curves that share their times share their pieces
    pieces = w.pieces[slot]
    if w.state[LOCATED + slot] != curve.times:
        w.state[LOCATED + slot] = curve.times
        locate(w.pool[curve.times :], curve.count, w.spans[KEY, first:], n, pieces)
    if curve.kind == layout.PLAIN:
        if not (is_cached and use == REUSE):
            table = w.pool[max(curve.quartics, 0) :]
            is_near = curve.quartics >= 0 and use == AFRESH and w.state[SPARSE]
            if not (is_near and read_quartics(w, table, first, n, out)):
                sum_hazards(w, curve, n, out)
            if curve.quartics >= 0 and use == STORE:
                store_quartics(w.spans, first, n, out, table[QUARTIC * first :])
            to_growth(out, n, kept)
        plain_starts(w.pool[curve.data :], curve.room, pieces, kept, n, w.registers[2])
        if is_joined and curve.moving:
            at_nodes_joined(w.registers[2], kept, other, n, out)
            return
        at_nodes(w.registers[2], kept, n, out)
    else:
        load_at(w.routines[curve.kind, 1], w, curve, pieces, n, out)
    if is_cached and not curve.moving:
        copy(kept, out, size)
    if is_joined:
        copy(w.registers[1], out, size)
        _join(out, w.registers[1], other, is_joined, size)


@inner
def _join(out: Array, values: Array, other: Array, is_joined: bool, size: int) -> None:
    if is_joined:
        for i in range(size):
            out[i] = other[i] + values[i] * (1.0 - other[i])
    else:
        copy(out, values, size)


@once
def replay(w: Workspace, first: int, end: int, use: int, peaks: int) -> None:
    """Evaluate and integrate the outputs from one span up to another, a block at a time."""
    registers, block = w.registers, w.pieces.width
    pad(w.spans, end)
    needs_times = use != REUSE
    for index in range(len(w.curves)):
        curve = w.curves[index]
        needs_times |= curve.loaded > 0 and curve.cache < 0
    for start in range(first, end, block):
        n = padded(min(block, end - start))
        size = NODES * n
        if needs_times:
            node_times(w.spans[BEGIN, start:], w.spans[END, start:], n, registers[0])
        w.state[LOGGED] = -1
        for slot in range(LOCATED_LISTS):
            w.state[LOCATED + slot] = -1
        for index in range(len(w.code)):
            step = w.code[index]
            code, target = step[0], step[1]
            if code == layout.OUTPUT:
                integrate(w.spans, start, n, target, registers[step[2]], peaks)
            elif code == layout.LOAD:
                _load(w, w.curves[step[2]], start, n, use, step)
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
    elif code == layout.ANY:
        for i in range(size):
            either = a[i] + b[i] * (1.0 - a[i])
            out[i] = either + c[i] * (1.0 - either)
    elif code == layout.TIMES:
        for i in range(size):
            out[i] = a[i] * b[i]
    elif code == layout.ITE:
        for i in range(size):
            out[i] = a[i] * b[i] + (1.0 - a[i]) * c[i]
    else:
        for i in range(size):
            out[i] = a[i] * b[i] + c[i]
