"""Which limits and rules stand against one another, where no schedule keeps them all."""

from dataclasses import replace

from dormant.studies.schedule.pricing import Priced, Pricer
from dormant.studies.schedule.search import any_feasible
from dormant.studies.schedule.space import ScheduleSpace


def conflicts(pricer: Pricer, closest: Priced, broken: list[str], seed: int) -> tuple[str, ...]:
    """Limits that no schedule found keeps together, although one keeps any fewer of them.

    Each is left out in turn, and stays out if the rest still cannot be kept. Those that the
    `closest` schedule has `broken` are tried last.
    """
    space, terms = pricer.space, pricer.terms
    kept = sorted([*reversed(space.rules), *terms.limits], key=lambda key: key in broken)
    starts = [closest.draft]
    for key in list(kept):
        rest = [other for other in kept if other != key]
        fewer = replace(terms, **{name: None for name in terms.limits if name not in rest})  # type: ignore[arg-type]
        relaxed = Pricer(
            pricer.cost, ScheduleSpace(space.model, space.base, rest), fewer, pricer.tick
        )
        if not (found := any_feasible(relaxed, starts, seed)).is_feasible:
            kept = rest
        starts.append(found.draft)
    return tuple(key for key in [*terms.limits, *space.rules] if key in kept)
