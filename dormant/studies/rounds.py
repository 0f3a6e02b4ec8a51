"""When do a plan's rounds fall, and what do they cost?"""

import numpy as np

from dormant.model.model import Model
from dormant.model.plan import Floats, Plan, round_count, round_times
from dormant.model.roots import roots
from dormant.model.tree import under
from dormant.model.values.quantities import SAME_INSTANT

MOST_TURNS = 12


def staggered(model: Model) -> dict[str, list[str]]:
    """For each test that copies take in turn, the events that stagger it."""
    found: dict[str, list[str]] = {}
    for name in under(model.events, *roots(model)):
        for test in model.events[name].stagger if name in model.events else ():
            found.setdefault(test, []).append(name)
    return found


def rounds(model: Model, plan: Plan) -> dict[tuple[str, str], Floats]:
    """The times of each (test, copy), searched tests first. The copy is "" but where staggered."""
    found, life, turns = {}, model.service_life, staggered(model)
    for name in sorted(model.tests, key=lambda name: name not in model.searched):
        test, interval = model.tests[name], plan[name]
        events = [e for e in turns.get(name, ()) if (model.events[e].copies or 1) <= MOST_TURNS]
        if not events:
            found[name, ""] = round_times(test, interval, life)
        for event in events:
            first, copies = (
                interval if test.first is None else test.first,
                model.events[event].copies,
            )
            for j in range(copies or 1):
                times = first + (np.arange(life / interval + 2) - j / (copies or 1)) * interval
                label = f"copy {j}" if len(events) == 1 else f"{event} copy {j}"
                found[name, label] = times[(times >= SAME_INSTANT) & (times <= life - SAME_INSTANT)]
    return found


def spending(model: Model, plan: Plan) -> dict[str, float]:
    """What each test costs over the service life."""
    by_rate, life = model.objective.count_tests == "rate", model.service_life
    return {
        name: test.cost
        * (life / plan[name] if by_rate else float(round_count(test, plan[name], life)))
        for name, test in model.tests.items()
    }
