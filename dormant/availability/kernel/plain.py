"""Curves of plain units in series: repaired as old and at once, and never replaced.

Between tests their availability is a constant times exp(-H), with H the sum of their cumulative
hazards. H does not depend on the plan, so its growth over the fixed spans is worked out once.
"""

from dormant.availability.kernel.elementary import exp, failed, fill, log, padded
from dormant.availability.kernel.jit import inner
from dormant.availability.kernel.layout import NODES, TOP, Array, Work
from dormant.availability.kernel.timelines import take


@inner
def build_plain(w: Work, curve: Array) -> float:
    """Store the unavailability and H just after each test, and give the cost of repairs."""
    line, pool = w.timelines[curve.timeline], w.pool
    count, room = line.count, padded(line.count)
    curve.times, curve.count, curve.room = line.times, count, room
    curve.data = take(w.state, len(pool), 2 * room)
    spare = take(w.state, len(pool), 5 * room + 8)
    times, masks = pool[line.times :], w.words[line.masks :]
    level, total = pool[curve.data :], pool[curve.data + room :]
    logs, miss, grown = pool[spare:], pool[spare + room :], pool[spare + 2 * room :]
    left, hazard = pool[spare + 3 * room :], pool[spare + 4 * room + 1 :]
    earlier = pool[spare + 4 * room :]  # the hazard one instant before
    fill(level, 0.0, 2 * room)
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
                    logs[e] = log(times[e] + logged)
            for e in range(room):
                hazard[e] = exp(shape * logs[e] + log_factor)
        if unit.misses != missing:
            missing = unit.misses
            fill(miss, 1.0, room)
            for bit in range(line.bits):
                chance = w.numbers[missing + bit]
                for e in range(room):
                    miss[e] *= chance if masks[e] >> bit & 1 else 1.0
        earlier[0] = hazard[0]
        for e in range(room):
            grown[e] = failed(hazard[e] - earlier[e])
            total[e] += copies * hazard[e]
        q = 0.0
        for e in range(count):
            q = left[e] = q * ((1.0 - grown[e]) * miss[e]) + grown[e] * miss[e]
        if unit.repair_price:
            for e in range(1, count):
                before = left[e - 1] + (1.0 - left[e - 1]) * grown[e]
                upkeep += unit.repair_price * before * (1.0 - miss[e])
        for _ in range(copies):
            for e in range(count):
                level[e] += (1.0 - level[e]) * left[e]
    w.state[TOP] = spare
    return upkeep


@inner
def growth(units: Array, curve: Array, times: Array, n: int, logs: Array, out: Array) -> None:
    """For n spans: H at the first node; at the others, the chance of failing since the first."""
    size, rate, logged = NODES * n, curve.rate, 1e300
    for i in range(size):
        out[i] = rate * times[i]
    for u in range(curve.first_unit, curve.end_unit):
        unit = units[u]
        if not unit.rate:
            if unit.age - unit.location != logged:
                logged = unit.age - unit.location
                for i in range(size):
                    logs[i] = log(times[i] + logged)
            shape, log_factor, copies = unit.shape, unit.log_factor, unit.copies
            for i in range(size):
                out[i] += copies * exp(shape * logs[i] + log_factor)
    for k in range(1, NODES):
        node = out[k * n :]
        for s in range(n):
            node[s] = failed(node[s] - out[s])


@inner
def load_plain(
    data: Array, room: int, pieces: Array, grown: Array, n: int, spare: Array, out: Array
) -> None:
    """The curve at the nodes of n spans, from their `growth` and their pieces."""
    total = data[room:]
    for s in range(n):
        piece = pieces[s]
        out[s], spare[s] = data[piece], total[piece]
    for s in range(n):
        out[s] += (1.0 - out[s]) * failed(grown[s] - spare[s])
    for k in range(1, NODES):
        node, since = out[k * n :], grown[k * n :]
        for s in range(n):
            node[s] = out[s] + (1.0 - out[s]) * since[s]
