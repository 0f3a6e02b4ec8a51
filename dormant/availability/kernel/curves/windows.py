"""Curves that are 1 for a while after each round, and else 0: outages and seasons."""

from dormant.availability.kernel.elementary import fill
from dormant.availability.kernel.jit import apart
from dormant.availability.kernel.layout import NODES, Array, Workspace
from dormant.availability.kernel.timelines import NEVER, take
from dormant.model.values.quantities import SAME_INSTANT


@apart
def build_window(w: Workspace, curve: Array) -> float:
    """Store the times at which the window opens and closes; it is open in odd pieces."""
    line = w.timelines[curve.timeline]
    curve.times = take(w.state, len(w.pool), 2 * line.count + 2)
    test_times, masks, times = w.pool[line.times :], w.words[line.masks :], w.pool[curve.times :]
    times[0], count = 0.0, 1
    for e in range(line.count):
        duration = 0.0 if e else curve.opening
        for bit in range(line.bits):
            if masks[e] >> bit & 1:
                duration = max(duration, w.numbers[curve.durations + bit])
        if count > 1 and test_times[e] < times[count - 1] + SAME_INSTANT:
            times[count - 1] = max(times[count - 1], test_times[e] + duration)
        elif duration >= SAME_INSTANT:
            times[count], times[count + 1] = test_times[e], test_times[e] + duration
            count += 2
    if count > 1 and times[count - 1] > w.life - SAME_INSTANT:
        count -= 1
    curve.count = count
    fill(times[count:], NEVER, 8)
    return 0.0


@apart
def load_window(w: Workspace, curve: Array, pieces: Array, n: int, out: Array) -> None:
    for k in range(NODES):
        node = out[k * n :]
        for s in range(n):
            node[s] = pieces[s] & 1
