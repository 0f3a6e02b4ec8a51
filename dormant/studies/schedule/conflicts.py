"""Which limits and rules stand against one another, where no schedule keeps them all."""

from dataclasses import replace

from dormant.studies.schedule.months import Months
from dormant.studies.schedule.pricing import Priced, Pricer
from dormant.studies.schedule.search import any_feasible


def conflicts(pricer: Pricer, closest: Priced, broken: list[str], seed: int) -> tuple[str, ...]:
    """Limits that no schedule found keeps together, although one keeps any fewer of them.

    Each is left out in turn, and stays out if the rest still cannot be kept. Those that the
    `closest` schedule has `broken` are tried last.
    """
    months, terms = pricer.months, pricer.terms
    kept = sorted([*reversed(months.rules), *terms.limits], key=lambda key: key in broken)
    starts = [closest.draft]
    for key in list(kept):
        rest = [other for other in kept if other != key]
        fewer = replace(terms, **{name: None for name in terms.limits if name not in rest})  # type: ignore[arg-type]
        relaxed = Pricer(pricer.cost, Months(months.model, months.base, rest), fewer, pricer.tick)
        if not (found := any_feasible(relaxed, starts, seed)).is_feasible:
            kept = rest
        starts.append(found.draft)
    return tuple(key for key in [*terms.limits, *months.rules] if key in kept)
