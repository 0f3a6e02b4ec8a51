"""What holds the best plan where it is, and what a user should be warned of."""

import numpy as np

from dormant.costs.assessment import Assessment
from dormant.costs.terms import Terms
from dormant.model.checks.cautions import listed
from dormant.model.model import Model
from dormant.studies.optimize.aims import MARGIN
from dormant.studies.optimize.archive import Archive, row_of

_LONGER = (1.02, 1.1, 1.5, 2)


def binding(seen: Archive, best: Assessment) -> tuple[str, ...]:
    """The limits that alone rule out a cheaper plan; failing that, those that do so together.

    A range often ends where a rule does, so intervals beyond each rule are tried as well.
    """
    cost, tried = seen.cost, seen.blank()
    tried.add(seen)
    for index, name in enumerate(cost.tests):
        rule = cost.model.tests[name].required
        if rule and best.plan[name] * _LONGER[0] > rule.every:
            rows = np.tile(row_of(cost, best.plan), (len(_LONGER), 1))
            rows[:, index] *= _LONGER
            tried.measure(rows)
    found = tried.contents()[1]
    cheaper = cost.price(None, found, best.terms).total < best.cost.total * (1 - MARGIN)
    beyond = cost.excesses(found, best.terms)
    broken = np.array([excess[cheaper] > 0 for excess in beyond.values()])
    if not broken.any():
        return ()
    counts = broken.sum(axis=0)
    decisive = broken[:, counts == counts[counts > 0].min()]
    return tuple(name for name, plans in zip(beyond, decisive, strict=True) if plans.any())


def warnings(model: Model, terms: Terms, ends: dict[str, str]) -> tuple[str, ...]:
    found = []
    if not terms.failure_cost and not terms.limits:
        found.append(
            "Failure costs nothing and there is no limit, so the least testing is the cheapest. "
            "Give the objective a failure_cost or a max_average."
        )
    if _has_seasons(model) and not model.start:
        found.append(
            "Floods come in seasons, so the month of a test matters, and it was not searched. "
            "Give the model a start date, and the search will choose the months too."
        )
    for end, further in (("shortest", "shorter"), ("longest", "longer")):
        if names := [name for name, at in ends.items() if at == end]:
            found.append(
                f"The optimum is at the end of the range for {listed(names)}: the {end} interval "
                f"allowed. A {further} one may cost less, if you can allow it."
            )
    return tuple(found)


def _has_seasons(model: Model) -> bool:
    return bool(model.flood) and model.objective.measure == "flood"
