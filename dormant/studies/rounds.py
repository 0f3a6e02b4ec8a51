"""When do a plan's rounds fall, and what do they cost?"""

from dormant.costs.outlay import Accounts
from dormant.model.model import Model
from dormant.model.planning.plan import Floats, Plan, stacked
from dormant.model.planning.rounds import round_times, staggered

MOST_TURNS = 12


def rounds(model: Model, plan: Plan) -> dict[tuple[str, str], Floats]:
    """The times of each (test, copy), searched tests first. The copy is "" but where staggered."""
    found, turns = {}, staggered(model)
    for name in sorted(model.tests, key=lambda name: name not in model.searched):
        events = [e for e in turns.get(name, ()) if (model.events[e].copies or 1) <= MOST_TURNS]
        if not events:
            found[name, ""] = round_times(model, plan, name)
        for event in events:
            copies = model.events[event].copies or 1
            for j in range(copies):
                label = f"copy {j}" if len(events) == 1 else f"{event} copy {j}"
                found[name, label] = round_times(model, plan, name, j, copies)
    return found


def spending(model: Model, plan: Plan, discounted: bool = True) -> dict[str, float]:
    """What each test costs over the service life."""
    costs = Accounts(model, ()).by_test(stacked(model, [plan]))[0 if discounted else 1]
    return dict(zip(model.tests, costs[0].tolist(), strict=True))
