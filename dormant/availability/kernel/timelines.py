"""When things happen: the rounds of timetables, merged in order of time."""

import numpy as np

from dormant.availability.kernel.elementary import copy, fill, padded
from dormant.availability.kernel.jit import inner, small
from dormant.availability.kernel.layout import POOL_FULL, TOP, Array, Full, Workspace
from dormant.availability.kernel.vectors import LANES, copy_row, locate_row, set_words
from dormant.model.values.quantities import SAME_INSTANT

NEVER = 1e300
"""Stands eight times after the last time of every list, so that walks need no other end."""


@inner
def take(state: Array, size: int, count: int) -> int:
    """The start of `count` free places in a pool of `size`, with padding after them."""
    start = state[TOP]
    state[TOP] = start + padded(count) + 8
    if state[TOP] > size:
        raise Full(POOL_FULL)
    return start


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
        copied = LANES
        while copied == LANES:
            copied = copy_row(out, n, second, j, time - SAME_INSTANT)
            set_words(out_masks, n, bit)
            j, n = j + copied, n + copied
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
def build_timeline(w: Workspace, line: Array, plan: Array) -> None:
    """Time 0, and then each instant that a timetable holds, with a bit for each test in it."""
    pool, room = w.pool, 1
    for c in range(line.first_timetable, line.end_timetable):
        room += int(plan[w.timetables[c].number, 2])
    room = padded(room) + 8
    line.times = take(w.state, len(pool), 2 * room)
    line.masks = line.times + room
    spare = take(w.state, len(pool), 3 * room)
    # The merges go to and fro between two places, and must end in the timeline's own.
    here, there = line.times, spare
    if (line.end_timetable - line.first_timetable) % 2:
        here, there = there, here
    fill(pool[here:], NEVER, 9)
    pool[here], w.words[here + room], line.count = 0.0, 0, 1
    test_times = pool[spare + 2 * room :]
    for c in range(line.first_timetable, line.end_timetable):
        rounds = plan[w.timetables[c].number]
        first, step, count = rounds[0], rounds[1], int(rounds[2])
        if not step:
            copy(test_times, w.listed[int(first) :], count)
        for k in range(count if step else 0):
            test_times[k] = (
                first + np.int32(k) * step
            )  # only so short a number converts in a vector
        fill(test_times[count:], NEVER, LANES)
        lists = (here, here + room, spare + 2 * room, there, there + room)
        line.count = merge(pool, w.words, lists, 1 << w.timetables[c].bit)
        here, there = there, here
    w.state[TOP] = spare


@inner
def add_times(w: Workspace, edges: int, count: int, times: int, more: int, delay: float) -> int:
    """Merge `more` times, delayed, into the list at `edges`, atop the pool; its new length."""
    pool, room = w.pool, padded(count + more) + 8
    spare = take(w.state, len(pool), 4 * room) + room
    fill(pool[spare:], NEVER, more + LANES)
    for i in range(more):
        if pool[times + i] + delay < w.life - SAME_INSTANT:
            pool[spare + i] = pool[times + i] + delay
    count = merge(pool, w.words, (edges, edges, spare, spare + room, spare + 2 * room), 0 * count)
    copy(pool[edges:], pool[spare + room :], count + 8)
    w.state[TOP] = edges + padded(count) + 8
    return count


@inner
def locate(times: Array, count: int, keys: Array, n: int, pieces: Array) -> None:
    """For each of n keys, the last of the times that is not after it. Fast where keys rise."""
    falls = 0
    for s in range(n - 1):
        falls += keys[1:][s] < keys[s]
    for s in range(n if falls else 1):
        low, high = 0, count
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if times[middle] <= keys[s] else (low, middle)
        pieces[s] = low
    low = pieces[0]
    for s in range(0, 0 if falls else n, LANES):
        low = locate_row(pieces, s, keys, s, times, low)


@small
def missed(misses: Array, bits: int, mask: int) -> float:
    """The chance that all the tests of an instant miss a failure."""
    chance = 1.0
    for bit in range(bits):
        chance *= misses[bit] if mask >> bit & 1 else 1.0
    return chance
