"""Curves of one unit with a history: repairs that take time, repair as new, and replacement.

The unit is a mixture: the original (or its planned replacement) and, under repair as new, a cohort
for each return. A piece of the curve runs from one event to the next, and is

    level + mass * (the original's chance of failing since the piece began)
          + the sum over cohorts of their size times their chance of having failed.

With evenly spaced tests that sum is a convolution. Cohorts of a lag at which the life law is
smooth then go into one polynomial for each piece; the others are always summed one by one.
"""

import numpy as np

from dormant.availability.kernel.elementary import failed, fill, padded, weibull
from dormant.availability.kernel.jit import inner, small
from dormant.availability.kernel.layout import DEGREE, NODES, TOP, Array, Work
from dormant.availability.kernel.timelines import NEVER, missed, take
from dormant.model.units import SAME_INSTANT

# The rows of a curve's data, each with a value for every piece. The polynomials follow them.
_TIME, _LEVEL, _MASS, _ONSET, _HAZARD, _OLDEST, _SIZE, _ROWS = range(8)

_POINTS = (1 - np.cos(np.pi * np.arange(1, DEGREE + 1) / DEGREE)) / 2
_TO_POWERS = np.linalg.inv(_POINTS[:, None] ** np.arange(1, DEGREE + 1)).T.copy()
_ROUGH = 1e-8 * 2 ** (2 * DEGREE - 1)  # a last Chebyshev coefficient of 1e-8, as a power's


@small
def room_for_pieces(w: Work, line: Array, unit: Array, per_test: int) -> int:
    renewals = int(w.numbers[unit.renewals])
    return padded(per_test * line.count + int(w.life / unit.every) + renewals + 10)


@small
def next_replacement(w: Work, unit: Array, replaced: float, renewed: int) -> tuple[float, float]:
    """When the rule `every` and the next one-off renewal fall due, whatever the tests."""
    rule = NEVER if unit.at_test else max(replaced + unit.every, 0.0)
    return rule, w.numbers[unit.renewals + 1 + renewed]


@small
def test_replaces(unit: Array, replaced: float, time: float, hidden: float) -> bool:
    is_due = unit.at_test and time > replaced + unit.every - SAME_INSTANT
    return is_due or hidden > unit.above


@inner
def _tabulate_lags(unit: Array, step: float, lags: int, table: Array, spare: Array) -> int:
    """A cohort's failures over each later piece, as a polynomial; and the lags too rough for it."""
    shape, log_factor, location = unit.shape, unit.log_factor, unit.location
    for k in range(lags):
        for j in range(DEGREE):
            spare[k * DEGREE + j] = (k + _POINTS[j]) * step - location
    for i in range(lags * DEGREE):
        spare[i] = failed(weibull(spare[i], shape, log_factor))
    near, before = 0, 0.0
    for k in range(lags):
        values, powers = spare[k * DEGREE :], table[k * DEGREE :]
        for i in range(DEGREE):
            total = 0.0
            for j in range(DEGREE):
                total += (values[j] - before) * _TO_POWERS[j, i]
            powers[i] = total
        before = values[DEGREE - 1]
        if abs(powers[DEGREE - 1]) + abs(powers[DEGREE - 2] + 4 * powers[DEGREE - 1]) > _ROUGH:
            near = k + 1
    return near


@inner
def _cohorts_failed(
    unit: Array, time: float, births: Array, sizes: Array, count: int, spare: Array
) -> float:
    shape, log_factor, onset = unit.shape, unit.log_factor, time - unit.location
    for c in range(count):
        spare[c] = sizes[c] * failed(weibull(onset - births[c], shape, log_factor))
    total = 0.0
    for c in range(count):
        total += spare[c]
    return total


@inner
def build_history(w: Work, curve: Array) -> float:
    """Walk through the unit's life, store its pieces, and give the cost of its upkeep."""
    line, unit, pool = w.timelines[curve.timeline], w.units[curve.first_unit], w.pool
    tests, masks, misses = pool[line.times :], w.words[line.masks :], w.numbers[unit.misses :]
    room = room_for_pieces(w, line, unit, 2 if unit.repair_time else 1)
    curve.times = curve.data = take(w.state, len(pool), (_ROWS + DEGREE) * room)
    scratch = take(w.state, len(pool), (1 + 2 * DEGREE) * room)
    rows, powers = pool[curve.data :], pool[curve.data + _ROWS * room :]
    found, table = pool[scratch:], pool[scratch + room :]  # `found` is what each test sent away
    spare, sizes = pool[scratch + (1 + DEGREE) * room :], rows[_SIZE * room :]

    near = room if unit.as_new else 0
    only_tests = unit.at_test or unit.every == NEVER
    only_tests = only_tests and not unit.repair_time and not w.numbers[unit.renewals]
    if unit.as_new and only_tests and line.end_clock == line.first_clock + 1 and line.count > 4:
        step = (tests[line.count - 1] - tests[1]) / (line.count - 2)
        near = _tabulate_lags(unit, step, line.count - 1, table, spare)
        fill(powers, 0.0, DEGREE * line.count)
    curve.room, curve.near = room, near

    time, replaced = 0.0, -unit.age
    hazard = weibull(unit.age - unit.location, unit.shape, unit.log_factor)
    mass, hidden, mending, born, upkeep = 1.0, 0.0, 0.0, 0.0, 0.0
    piece, test, returning, renewed, oldest = 0, 1, 1, 0, 0
    while True:
        rows[piece], sizes[piece] = time, born
        oldest = max(oldest, piece + 1 - near)
        cohorts = piece + 1 - oldest
        births, living = rows[oldest:], sizes[oldest:]
        start = _cohorts_failed(unit, time, births, living, cohorts, spare) if cohorts else 0.0
        rows[_LEVEL * room + piece] = hidden + mending - start
        rows[_MASS * room + piece], rows[_HAZARD * room + piece] = mass, hazard
        rows[_ONSET * room + piece], rows[_OLDEST * room + piece] = replaced + unit.location, oldest
        if born and near < room:
            later, lagged = powers[(piece + near) * DEGREE :], table[near * DEGREE :]
            for i in range((line.count - piece - near) * DEGREE):
                later[i] += born * lagged[i]

        rule, renewal = next_replacement(w, unit, replaced, renewed)
        back = tests[returning] + unit.repair_time if returning < test else NEVER
        time = min(min(tests[test], back), min(rule, renewal))
        if time > w.life - SAME_INSTANT:
            break
        reached = weibull(time - (replaced + unit.location), unit.shape, unit.log_factor)
        lost = mass * failed(reached - hazard)
        mass, hidden, hazard, born = mass - lost, hidden + lost, reached, 0.0
        if cohorts:
            hidden += max(_cohorts_failed(unit, time, births, living, cohorts, spare) - start, 0.0)
        if unit.as_new and near < room:
            hidden += max(_value(powers[piece * DEGREE :], 1.0), 0.0)
        piece += 1

        now = time + SAME_INSTANT
        is_test, is_paid = tests[test] < now, rule < now
        if is_test and not is_paid and renewal >= now:
            is_paid = test_replaces(unit, replaced, time, hidden)
        if is_paid or renewal < now:
            upkeep += unit.replace_price if is_paid else 0.0
            renewed += renewal < now
            replaced, hazard, mass, hidden, mending = time, 0.0, 1.0, 0.0, 0.0
            returning, oldest = test, piece
            if unit.as_new and near < room:
                fill(powers[piece * DEGREE :], 0.0, (line.count - piece) * DEGREE)
        if is_test:
            miss = missed(misses, line.bits, masks[test])
            found[test], hidden = hidden * (1.0 - miss), hidden * miss
            mending += found[test]
            upkeep += unit.repair_price * found[test]
            test += 1
        while returning < test and tests[returning] + unit.repair_time < now:
            born += found[returning]
            returning += 1
        mending = max(mending - born, 0.0) if returning < test else 0.0
        if not unit.as_new:
            mass, born = mass + born, 0.0
    curve.count = piece + 1
    rows[piece + 1] = NEVER
    w.state[TOP] = scratch
    return upkeep


@small
def _value(powers: Array, x: float) -> float:
    total = 0.0
    for j in range(DEGREE - 1, -1, -1):
        total = (total + powers[j]) * x
    return total


@inner
def load_history(w: Work, curve: Array, times: Array, n: int, out: Array) -> None:
    """The curve at the nodes of n spans, whose pieces have been located."""
    unit, room, pieces = w.units[curve.first_unit], curve.room, w.pieces
    shape, log_factor, rows = unit.shape, unit.log_factor, w.pool[curve.data :]
    level, mass, onset, hazard = w.registers[1], w.registers[2], w.registers[3], w.registers[4]
    most = 0
    for s in range(n):
        piece = pieces[s]
        level[s], mass[s] = rows[_LEVEL * room + piece], rows[_MASS * room + piece]
        onset[s], hazard[s] = rows[_ONSET * room + piece], rows[_HAZARD * room + piece]
        most = max(most, piece + 1 - int(rows[_OLDEST * room + piece]))
    for k in range(NODES):
        node, time = out[k * n :], times[k * n :]
        for s in range(n):
            grown = weibull(time[s] - onset[s], shape, log_factor) - hazard[s]
            node[s] = level[s] + mass[s] * failed(grown)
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
        for s in range(n):
            powers, begin = rows[_ROWS * room + pieces[s] * DEGREE :], rows[pieces[s]]
            for k in range(NODES):
                out[k * n + s] += _value(powers, (times[k * n + s] - begin) * pace)
    for i in range(NODES * n):
        out[i] = min(max(out[i], 0.0), 1.0)
