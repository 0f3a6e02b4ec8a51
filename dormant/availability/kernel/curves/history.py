"""Curves of one unit with a history: repairs that take time, repair as new, and replacement.

The unit is a mixture: the original (or its planned replacement) and, under repair as new, a cohort
for each return. A piece of the curve runs from one event to the next, and is

    level + mass * (the original's chance of failing since the piece began)
          + the sum over cohorts of their size times their chance of having failed.

With evenly spaced tests that sum is a convolution. Cohorts of a lag at which the life law is
smooth then go into one polynomial for each piece; the others are always summed one by one.
"""

import numpy as np

from dormant.availability.kernel.elementary import (
    copy,
    exp2,
    failed,
    fill,
    padded,
    total,
    weibull,
    within,
)
from dormant.availability.kernel.jit import apart, inner, small
from dormant.availability.kernel.layout import DEGREE, NODES, TOP, Array, Workspace
from dormant.availability.kernel.timelines import NEVER, missed, take
from dormant.availability.kernel.vectors import add_row
from dormant.model.values.quantities import SAME_INSTANT

# The rows of a curve's data, each with a value for every piece. The polynomials follow them.
_TIME, _LEVEL, _MASS, _ONSET, _HAZARD, _OLDEST, _SIZE, _ROWS = range(8)

_POINTS = (1 - np.cos(np.pi * np.arange(1, DEGREE + 1) / DEGREE)) / 2
_TO_POWERS = np.linalg.inv(_POINTS[:, None] ** np.arange(1, DEGREE + 1)).T.ravel()
_ROUGH = 1e-8 * 2 ** (2 * DEGREE - 1)  # a last Chebyshev coefficient of 1e-8, as a power's


@small
def room_for_pieces(w: Workspace, line: Array, unit: Array, per_test: int) -> int:
    renewals = int(w.numbers[unit.renewals])
    return padded(per_test * line.count + int(w.life / unit.every) + renewals + 12)


@small
def next_replacement(
    w: Workspace, unit: Array, replaced: float, renewed: int
) -> tuple[float, float]:
    """When the rule `every` and the next one-off renewal fall due, whatever the tests."""
    rule = NEVER if unit.at_test else max(replaced + unit.every, 0.0)
    return rule, w.numbers[unit.renewals + 1 + renewed]


@small
def test_replaces(unit: Array, replaced: float, time: float, hidden: float) -> bool:
    is_due = unit.at_test and time > replaced + unit.every - SAME_INSTANT
    return is_due or hidden > unit.above


@small
def first_test(masks: Array) -> int:
    """A timeline begins with time 0, which is a test only where a round falls on it."""
    return 0 if masks[0] else 1


@inner
def _even_step(tests: Array, first: int, count: int, life: float) -> float:
    """The step between tests that are evenly spaced up to the end of the life; else 0."""
    step = (tests[count - 1] - tests[first]) / (count - 1 - first)
    is_even = life - tests[count - 1] < step + 2 * SAME_INSTANT
    for i in range(first, count):
        is_even &= abs(tests[i] - tests[first] - (i - first) * step) < 1e-13 * life
    return step if is_even else 0.0


@inner
def _tabulate_lags(unit: Array, step: float, lags: int, table: Array, spare: Array) -> int:
    """A cohort's failures over each later piece, as a polynomial; and the lags too rough for it."""
    shape, log_factor, location = unit.shape, unit.log_factor, unit.location
    for k in range(lags):
        for j in range(DEGREE):
            spare[k * DEGREE + j] = (k + _POINTS[j]) * step - location
    for i in range(lags * DEGREE):
        spare[i] = failed(weibull(spare[i], shape, log_factor))
    fill(table, 0.0, lags * DEGREE)
    before = 0.0
    for k in range(lags):
        for j in range(DEGREE):
            rise = spare[k * DEGREE + j] - before
            add_row(table, k * DEGREE, rise, _TO_POWERS, j * DEGREE)
        before = spare[k * DEGREE + DEGREE - 1]
    near = 0
    for k in range(lags):
        last, next_to_last = table[k * DEGREE + DEGREE - 1], table[k * DEGREE + DEGREE - 2]
        if abs(last) + abs(next_to_last + DEGREE / 2 * last) > _ROUGH:
            near = k + 1
    return near


@inner
def _cohorts_failed(
    unit: Array, time: float, births: Array, sizes: Array, count: int, spare: Array
) -> float:
    shape, log_factor, onset = unit.shape, unit.log_factor, time - unit.location
    for c in range(padded(count)):
        spare[c] = sizes[c] * failed(weibull(onset - births[c], shape, log_factor))
    return total(spare, count)


@apart
def build_history(w: Workspace, curve: Array) -> float:
    """Walk through the unit's life, store its pieces, and give the cost of its upkeep."""
    line, unit, pool = w.timelines[curve.timeline], w.units[curve.first_unit], w.pool
    tests, masks, misses = pool[line.times :], w.words[line.masks :], w.numbers[unit.misses :]
    room = room_for_pieces(w, line, unit, 2 if unit.repair_time else 1)
    curve.times = curve.data = take(w.state, len(pool), (_ROWS + DEGREE) * room)
    scratch = take(w.state, len(pool), (1 + 2 * DEGREE) * room)
    rows, powers = pool[curve.data :], pool[curve.data + _ROWS * room :]
    found, table = pool[scratch:], pool[scratch + room :]  # `found` is what each test sent away
    spare, sizes = pool[scratch + (1 + DEGREE) * room :], rows[_SIZE * room :]

    near, joins = room if unit.as_new else 0, -1
    only_tests = unit.at_test or unit.every == NEVER
    only_tests = only_tests and not unit.repair_time and not w.numbers[unit.renewals]
    test = first_test(masks)
    pieces, may_be_even = line.count + 1 - test, unit.as_new and only_tests and line.count > 4
    step = _even_step(tests, test, line.count, w.life) if may_be_even else 0.0
    if step:
        near = _tabulate_lags(unit, step, pieces, table, spare)
        fill(powers, 0.0, DEGREE * pieces)
        is_in_step = abs(tests[1] - step) < 1e-12 * step and not unit.age and not unit.location
        if is_in_step and test and unit.every == NEVER and unit.above > 1.0 and not unit.renews:
            joins = max(near, int(unit.shape) + 2)  # from here on, the original is one more cohort
    curve.room, curve.near = room, near

    time, replaced = 0.0, -unit.age
    hazard = weibull(unit.age - unit.location, unit.shape, unit.log_factor)
    mass, hidden, mending, born, upkeep = 1.0 - unit.hidden, unit.hidden, 0.0, 0.0, 0.0
    piece, returning, renewed, oldest = 0, test, 0, 0
    while True:
        rows[piece], sizes[piece] = time, born
        if piece == joins:
            mass = 0.0
            for lag in range(piece, pieces):
                add_row(powers, lag * DEGREE, 1.0, table, lag * DEGREE)
        oldest = max(oldest, piece + 1 - near)
        cohorts = piece + 1 - oldest
        births, living = rows[oldest:], sizes[oldest:]
        start = _cohorts_failed(unit, time, births, living, cohorts, spare) if cohorts else 0.0
        rows[_LEVEL * room + piece] = hidden + mending - start
        rows[_MASS * room + piece], rows[_HAZARD * room + piece] = mass, hazard
        rows[_ONSET * room + piece], rows[_OLDEST * room + piece] = replaced + unit.location, oldest
        if born and near < room:
            for lag in range(near, pieces - piece):
                add_row(powers, (piece + lag) * DEGREE, born, table, lag * DEGREE)

        rule, renewal = next_replacement(w, unit, replaced, renewed)
        back = tests[returning] + unit.repair_time if returning < test else NEVER
        time = min(min(tests[test], back), min(rule, renewal))
        if time > w.life - SAME_INSTANT:
            break
        born = 0.0
        if mass or not unit.as_new:
            reached = weibull(time - (replaced + unit.location), unit.shape, unit.log_factor)
            lost = mass * failed(reached - hazard)
            mass, hidden, hazard = mass - lost, hidden + lost, reached
        if cohorts:
            hidden += max(_cohorts_failed(unit, time, births, living, cohorts, spare) - start, 0.0)
        if unit.as_new and near < room:
            hidden += max(total(powers[piece * DEGREE :], DEGREE), 0.0)
        piece += 1

        now = time + SAME_INSTANT
        is_test, is_paid = tests[test] < now, rule < now
        is_renewed = renewal < now or (is_test and masks[test] & unit.renews != 0)
        weight = exp2(-w.decay * time)
        if is_test and not is_paid and not is_renewed:
            is_paid = test_replaces(unit, replaced, time, hidden)
        if is_paid or is_renewed:
            upkeep += unit.replace_price * weight if is_paid else 0.0
            renewed += renewal < now
            replaced, hazard, mass, hidden, mending = time, 0.0, 1.0, 0.0, 0.0
            returning, oldest = test, piece
            if unit.as_new and near < room:
                fill(powers[piece * DEGREE :], 0.0, (pieces - piece) * DEGREE)
        if is_test:
            miss = missed(misses, line.bits, masks[test])
            found[test], hidden = hidden * (1.0 - miss), hidden * miss
            mending += found[test]
            upkeep += unit.repair_price * weight * found[test]
            test += 1
        while returning < test and tests[returning] + unit.repair_time < now:
            born += found[returning]
            returning += 1
        mending = max(mending - born, 0.0) if returning < test else 0.0
        if not unit.as_new:
            mass, born = mass + born, 0.0
    curve.count = piece + 1
    fill(rows[piece + 1 :], NEVER, 8)
    w.state[TOP] = scratch
    return upkeep


@apart
def load_history(w: Workspace, curve: Array, pieces: Array, n: int, out: Array) -> None:
    """The curve at the nodes of n spans, whose pieces have been located."""
    unit, room, times = w.units[curve.first_unit], curve.room, w.registers[0]
    shape, log_factor, rows = unit.shape, unit.log_factor, w.pool[curve.data :]
    level, mass, onset, hazard = w.registers[1], w.registers[2], w.registers[3], w.registers[4]
    most = living = 0
    for s in range(n):
        piece = rows[pieces[s] :]
        level[s], mass[s] = piece[_LEVEL * room], piece[_MASS * room]
        living = s + 1 if mass[s] else living
    for s in range(padded(living)):
        onset[s], hazard[s] = rows[_ONSET * room + pieces[s]], rows[_HAZARD * room + pieces[s]]
    for s in range(n if curve.near else 0):
        most = max(most, pieces[s] + 1 - int(rows[_OLDEST * room + pieces[s]]))
    for k in range(NODES):
        node, time = out[k * n :], times[k * n :]
        copy(node, level, n)
        for s in range(padded(living)):
            node[s] += mass[s] * failed(weibull(time[s] - onset[s], shape, log_factor) - hazard[s])
    for lag in range(most):
        for s in range(n):
            cohort = max(pieces[s] - lag, 0)
            is_counted = pieces[s] - lag >= rows[_OLDEST * room + pieces[s]]
            mass[s] = rows[_SIZE * room + cohort] if is_counted else 0.0
            onset[s] = rows[cohort] + unit.location
        for k in range(NODES):
            node, time = out[k * n :], times[k * n :]
            for s in range(n):
                node[s] += mass[s] * failed(weibull(time[s] - onset[s], shape, log_factor))
    if unit.as_new and curve.near < room:
        pace = (curve.count - 2) / (rows[curve.count - 1] - rows[1])
        powers, low, high = rows[_ROWS * room :], w.registers[2], w.registers[3]
        c1, c2, c3, c4 = low, low[n:], low[2 * n :], low[3 * n :]
        c5, c6, c7, c8 = high, high[n:], high[2 * n :], high[3 * n :]
        for s in range(n):
            row, level[s] = powers[pieces[s] * DEGREE :], rows[pieces[s]]
            c1[s], c2[s], c3[s], c4[s] = row[0], row[1], row[2], row[3]
            c5[s], c6[s], c7[s], c8[s] = row[4], row[5], row[6], row[7]
        for k in range(NODES):
            node, time, x, value = out[k * n :], times[k * n :], level[n:], level[2 * n :]
            for s in range(n):
                x[s] = (time[s] - level[s]) * pace
            for s in range(n):
                value[s] = c5[s] + x[s] * (c6[s] + x[s] * (c7[s] + x[s] * c8[s]))
            for s in range(n):
                z = x[s]
                node[s] += z * (c1[s] + z * (c2[s] + z * (c3[s] + z * (c4[s] + z * value[s]))))
    for i in range(NODES * n):
        out[i] = within(out[i], 0.0, 1.0)
