"""Curves of a unit that deteriorates through stages.

Between events the states' probabilities obey a triangular linear system. It is solved by Radau
collocation, which is stable however fast a state empties, in steps that are halved until the
polynomial of every state has converged. Each step keeps the polynomial of the state that is shown.
"""

import numpy as np
from numpy.polynomial import legendre

from dormant.availability.kernel.curves.history import (
    first_test,
    next_replacement,
    room_for_pieces,
    test_replaces,
)
from dormant.availability.kernel.elementary import copy, exp2, fill, log2, within
from dormant.availability.kernel.jit import apart, inner
from dormant.availability.kernel.layout import DEGREE, NODES, ROUGH, TOP, Array, Workspace
from dormant.availability.kernel.timelines import NEVER, missed, take
from dormant.availability.kernel.vectors import add_row
from dormant.model.values.quantities import SAME_INSTANT

_POINTS = (np.sort(legendre.legroots([0] * (DEGREE - 1) + [-1, 1]).real) + 1) / 2
_POWERS = _POINTS[:, None] ** np.arange(DEGREE + 1)
_TO_POWERS = np.linalg.inv(_POWERS[:, 1:])
_INTEGRAL = _POWERS[:, 1:] / np.arange(1, DEGREE + 1) @ np.linalg.inv(_POWERS[:, :-1])
_TOLERANCE = 3e-8 * 2 ** (2 * DEGREE - 1)  # for a last Chebyshev coefficient, as a power's
_STEP = 16  # places for a step: its start within the piece, width, first value and polynomial


@inner
def _collocate(
    stages: Array, count: int, age: float, width: float, states: Array, out: Array
) -> None:
    """Each state's probability at the points of one step. `out` has room for scratch after them."""
    rates, inflow = out[(count + 1) * DEGREE :], out[(2 * count + 1) * DEGREE :]
    matrix, skip = out[(3 * count + 3) * DEGREE :], stages[0].skip
    logs, shares = inflow, inflow[DEGREE:]
    for j in range(DEGREE):
        older = age + width * _POINTS[j]
        logs[j], shares[j] = log2(older), width / older
    for i in range(count):
        for j in range(DEGREE):
            rates[i * DEGREE + j] = stages[i].shape * logs[j] + stages[i].log_factor
    for i in range(count * DEGREE):
        rates[i] = exp2(rates[i])
    for i in range(count):
        for j in range(DEGREE):
            rates[i * DEGREE + j] *= stages[i].shape * shares[j]
    fill(inflow, 0.0, (count + 2) * DEGREE)
    for i in range(count + 1):
        y, rate, entering = out[i * DEGREE :], rates[i * DEGREE :], inflow[i * DEGREE :]
        for j in range(DEGREE):
            total = states[i]
            for k in range(DEGREE):
                total += _INTEGRAL[j, k] * entering[k]
            y[j] = total
        if i == count:
            return
        for j in range(DEGREE):
            for k in range(DEGREE):
                matrix[j * DEGREE + k] = _INTEGRAL[j, k] * rate[k] + (j == k)
        _solve(matrix, y)
        share = skip if i + 1 < count else 0.0
        for j in range(DEGREE):
            entering[DEGREE + j] += (1.0 - share) * rate[j] * y[j]
            entering[2 * DEGREE + j] += share * rate[j] * y[j]


@inner
def _solve(matrix: Array, y: Array) -> None:
    """Gauss-Jordan elimination. Radau's matrix needs no pivoting."""
    for j in range(DEGREE):
        inverse = -1.0 / matrix[j * DEGREE + j]
        for i in range(DEGREE):
            if i != j:
                factor = matrix[i * DEGREE + j] * inverse
                y[i] += factor * y[j]
                add_row(matrix, i * DEGREE, factor, matrix, j * DEGREE)
    for j in range(DEGREE):
        y[j] /= matrix[j * DEGREE + j]


@inner
def _roughness(values: Array, states: Array, sizes: Array, count: int) -> float:
    """The worst state's last coefficient, over what is allowed for its size."""
    worst = 0.0
    for i in range(count + 1):
        last, y = 0.0, values[i * DEGREE :]
        for j in range(DEGREE):
            last += _TO_POWERS[DEGREE - 1, j] * (y[j] - states[i])
        size = max(max(abs(y[DEGREE - 1]), states[i]), 0.03 * max(sizes[i], sizes[count]))
        worst = max(worst, abs(last) / (_TOLERANCE * size + 1e-100))
    return worst


@inner
def _advance(w: Workspace, curve: Array, age: float, length: float, states: Array) -> None:
    """Carry the states over one piece, and append its steps to the pool."""
    stages, count = w.units[curve.first_unit :], curve.end_unit - curve.first_unit
    room, shown, top = count + 1, stages[0].shown, w.state[TOP]
    start, sizes, values = states[room:], states[2 * room :], states[3 * room :]
    copy(start, states, room)
    # Errors count against each state's size at the end of the piece, which one step estimates.
    _collocate(stages, count, age, length, states, values)
    for i in range(room):
        sizes[i] = min(abs(values[i * DEGREE + DEGREE - 1]), 1.0)
    for attempt in range(6):
        done, width, is_fresh, is_rough = 0.0, length, attempt == 0, False
        while done < length:
            width = length - done if 1.05 * width > length - done else width
            if not is_fresh:
                _collocate(stages, count, age + done, width, states, values)
            is_fresh = False
            roughness = _roughness(values, states, sizes, count)
            if not roughness <= 1.0 and width > max(1e-250, 1e-13 * done):
                width *= 0.5 if roughness < 200.0 else 0.25
                continue
            is_rough |= done > 0.0 and not roughness <= 1.0  # age 0 may be singular, to no harm
            step = w.pool[take(w.state, len(w.pool), _STEP - 8) :]
            step[0], step[1], step[2] = done, width, states[shown]
            for i in range(DEGREE):
                total = 0.0
                for j in range(DEGREE):
                    total += _TO_POWERS[i, j] * (values[shown * DEGREE + j] - states[shown])
                step[3 + i] = total
            for i in range(room):
                states[i] = max(values[i * DEGREE + DEGREE - 1], 0.0)
            done = length if width == length - done else done + width
            width *= 2.0 if roughness < 0.004 else 1.3 if roughness < 0.1 else 1.0
        is_sound = True
        for i in range(room):
            is_sound &= sizes[i] <= 30.0 * max(states[i], states[count]) + 1e-100
            sizes[i] = states[i]
        if is_sound or attempt == 5:
            w.state[ROUGH] |= is_rough or not is_sound
            return
        copy(states, start, room)
        w.state[TOP] = top


@apart
def build_stages(w: Workspace, curve: Array) -> float:
    """Walk through the unit's life, store its pieces and steps, and give the cost of its upkeep."""
    line, unit, pool = w.timelines[curve.timeline], w.units[curve.first_unit], w.pool
    tests, masks, misses = pool[line.times :], w.words[line.masks :], w.numbers[unit.misses :]
    room, last = room_for_pieces(w, line, unit, 1), curve.end_unit - curve.first_unit
    curve.times = take(w.state, len(pool), room)
    curve.data = take(w.state, len(pool), room)
    states = pool[take(w.state, len(pool), 3 * (last + 1) * (DEGREE + 1) + DEGREE * DEGREE) :]
    times, first_steps, moved = pool[curve.times :], w.words[curve.data :], states[last + 1 :]
    fill(states, 0.0, last + 1)
    states[unit.state] = 1.0
    time, replaced, upkeep, piece, test, renewed = 0.0, -unit.age, 0.0, 0, first_test(masks), 0
    while True:
        times[piece], first_steps[piece] = time, w.state[TOP]
        rule, renewal = next_replacement(w, unit, replaced, renewed)
        end = min(min(tests[test], w.life), min(rule, renewal))
        _advance(w, curve, time - replaced, max(end - time, 1e-12), states)
        time, piece = end, piece + 1
        if time > w.life - SAME_INSTANT:
            break
        now = time + SAME_INSTANT
        is_test, is_paid = tests[test] < now, rule < now
        is_renewed = renewal < now or (is_test and masks[test] & unit.renews != 0)
        weight = exp2(-w.decay * time)
        if is_test and not is_paid and not is_renewed:
            is_paid = test_replaces(unit, replaced, time, states[last])
        if is_paid or is_renewed:
            upkeep += unit.replace_price * weight if is_paid else 0.0
            renewed += renewal < now
            replaced = time
            fill(states, 0.0, last + 1)
            states[0] = 1.0
        elif is_test:
            miss = missed(misses, line.bits, masks[test])
            copy(moved, states, last + 1)
            for i in range(last + 1):
                if w.numbers[unit.restore + i] != i:
                    states[i] *= miss
            for i in range(last + 1):
                if w.numbers[unit.restore + i] != i:
                    states[int(w.numbers[unit.restore + i])] += moved[i] * (1.0 - miss)
                    upkeep += unit.repair_price * weight * moved[i] * (1.0 - miss)
        test += is_test
    curve.count, first_steps[piece] = piece, w.state[TOP]
    fill(times[piece:], NEVER, 8)
    return upkeep


@apart
def load_stages(w: Workspace, curve: Array, pieces: Array, n: int, out: Array) -> None:
    """The curve at the nodes of n spans, whose pieces have been located."""
    pool, first_steps, times = w.pool, w.words[curve.data :], w.registers[0]
    for s in range(n):
        piece = pieces[s]
        at, last, begin = (
            first_steps[piece],
            first_steps[piece + 1] - _STEP,
            pool[curve.times + piece],
        )
        for k in range(NODES):
            since = times[k * n + s] - begin
            while at < last and pool[at + _STEP] <= since:
                at += _STEP
            x, total = within((since - pool[at]) / pool[at + 1], 0.0, 1.0), 0.0
            for j in range(DEGREE, -1, -1):
                total = total * x + pool[at + 2 + j]
            out[k * n + s] = within(total, 0.0, 1.0)
