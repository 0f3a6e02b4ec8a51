"""When things happen: the strokes of clocks, merged in order of time."""

import math

import numpy as np

from dormant.availability.kernel.elementary import copy, fill, padded
from dormant.availability.kernel.jit import inner, small
from dormant.availability.kernel.layout import CELL, KEY, POOL_FULL, TOP, Array, Full, Work
from dormant.model.units import SAME_INSTANT

NEVER = 1e300
"""Stands after the last time of every list, so that walks need no other end."""


@inner
def take(state: Array, size: int, count: int) -> int:
    """The start of `count` free places in a pool of `size`, with padding after them."""
    start = state[TOP]
    state[TOP] = start + padded(count) + 8
    if state[TOP] > size:
        raise Full(POOL_FULL)
    return start


@small
def _strokes(clock: Array, plan: Array, life: float) -> tuple[float, float, int]:
    """The first stroke within the life, the time between strokes, and their number."""
    interval = plan[clock.test] if clock.test >= 0 else 1.0
    step = interval / clock.division
    first = (clock.first if clock.first >= 0 else interval) - clock.shift * interval
    if first < SAME_INSTANT:
        first += step * math.ceil((SAME_INSTANT - first) / step)
    count = math.floor((life - SAME_INSTANT - first) / step) + 1 if first < life else 0
    return first, step, count


@inner
def merge(pool: Array, words: Array, lists: tuple[int, int, int, int, int], bit: int) -> int:
    """Merge two lists of times into a third, and give its length.

    `lists` has the places of the first list and its masks, of the second, and of the result and
    its masks. Times of the second list get `bit`.
    """
    first, masks, second = pool[lists[0] :], words[lists[1] :], pool[lists[2] :]
    out, out_masks = pool[lists[3] :], words[lists[4] :]
    i = j = n = 0
    while True:
        time = first[i]
        before = time - SAME_INSTANT
        while second[j] < before:
            out[n], out_masks[n] = second[j], bit
            j += 1
            n += 1
        if time == NEVER:
            fill(out[n:], NEVER, 8)
            return n
        mask = masks[i]
        while second[j] < time + SAME_INSTANT:
            mask |= bit
            j += 1
        out[n], out_masks[n] = time, mask
        i += 1
        n += 1


@inner
def build_timeline(w: Work, line: Array, plan: Array) -> None:
    """Time 0, and then each instant at which a clock strikes, with a bit for each test in it."""
    pool, room = w.pool, 1
    for c in range(line.first_clock, line.end_clock):
        room += _strokes(w.clocks[c], plan, w.life)[2]
    room = padded(room) + 8
    line.times = take(w.state, len(pool), 2 * room)
    line.masks = line.times + room
    spare = take(w.state, len(pool), 3 * room)
    # The merges go to and fro between two places, and must end in the timeline's own.
    here, there = line.times, spare
    if (line.end_clock - line.first_clock) % 2:
        here, there = there, here
    fill(pool[here:], NEVER, 9)
    pool[here], w.words[here + room], line.count = 0.0, 0, 1
    strokes = pool[spare + 2 * room :]
    for c in range(line.first_clock, line.end_clock):
        first, step, count = _strokes(w.clocks[c], plan, w.life)
        for k in range(count):
            strokes[k] = first + k * step
        strokes[count] = NEVER
        lists = (here, here + room, spare + 2 * room, there, there + room)
        line.count = merge(pool, w.words, lists, 1 << w.clocks[c].bit)
        here, there = there, here
    w.state[TOP] = spare


@inner
def add_times(w: Work, edges: int, count: int, times: int, more: int) -> int:
    """Merge `more` times into the list at `edges`, which lies atop the pool; its new length."""
    room = count + more + 8
    spare = take(w.state, len(w.pool), 3 * room) + room
    count = merge(w.pool, w.words, (edges, edges, times, spare, spare + room), 0 * count)
    copy(w.pool[edges:], w.pool[spare:], count + 8)
    w.state[TOP] = edges + padded(count) + 8
    return count


@inner
def locate(times: Array, count: int, keys: Array, n: int, pieces: Array) -> None:
    """For each of n keys, the last of the times that is not after it. Fast where keys rise."""
    low, since, following = 0, 0.0, times[1]
    density = (count - 1) / (times[count - 1] + 1e-300)
    for s in range(n):
        key = keys[s]
        if not since <= key < following:
            low += 1
            if key < since or times[low + 1] <= key:
                low = min(max(low - 1 + int(min((key - since) * density, 1e9)), 0), count - 1)
                while times[low] > key:
                    low -= 1
                while times[low + 1] <= key:
                    low += 1
            since, following = times[low], times[low + 1]
        pieces[s] = low


@small
def missed(misses: Array, bits: int, mask: int) -> float:
    """The chance that all the tests of an instant miss a failure."""
    chance = 1.0
    for bit in range(bits):
        chance *= misses[bit] if mask >> bit & 1 else 1.0
    return chance


@inner
def locate_parts(
    times: Array, starts: Array, spans: Array, first: int, n: int, pieces: Array
) -> bool:
    """As `locate`, from the pieces in which their cells start; False if that is too far off."""
    keys, cells = spans[KEY, first:], spans[CELL, first:]
    after, is_short = times[1:], False
    for s in range(n):
        piece = np.uint64(starts[np.uint32(cells[s])])
        piece += np.uint64(after[piece] <= keys[s])
        piece += np.uint64(after[piece] <= keys[s])
        is_short |= after[piece] <= keys[s]
        pieces[s] = piece
    return not is_short
