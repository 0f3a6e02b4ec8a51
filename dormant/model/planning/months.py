"""The rule that moves a test's rounds into the months in which it can be run."""

import math
from typing import Any

from dormant.model.values.quantities import SAME_INSTANT


def place_in_months(
    due: Any, intervals: Any, months: int, limits: tuple[float, float, float, float], out: Any
) -> int:
    """Write each plan's rounds into its row of `out`, and give the most rounds that any has.

    `months` has a bit for each allowed month, January's the lowest. `limits` are the time of year
    of time 0, the earliest time for a round, the time of the last past round, and the service life.
    This is plain arithmetic, so that the evaluator can have it compiled.
    """
    origin, earliest, last, life = limits
    most = 0
    for row in range(len(due)):
        before, anchor, steps, count = last, due[row], 0, 0
        while True:
            time = anchor + steps * intervals[row]
            if time > life + 1:  # no round is brought forward by a whole year
                break
            month = math.floor(12 * (time + origin + SAME_INSTANT))
            if not months >> month % 12 & 1:
                earlier = later = month
                while not months >> earlier % 12 & 1:
                    earlier -= 1
                while not months >> later % 12 & 1:
                    later += 1
                time = earlier / 12 - origin
                if time < before + SAME_INSTANT or time < earliest:
                    time = later / 12 - origin
                anchor, steps = time, 0
            if time > life - SAME_INSTANT:
                break
            out[row, count] = before = time if time >= SAME_INSTANT else 0.0
            steps, count = steps + 1, count + 1
        most = max(most, count)
    return most
