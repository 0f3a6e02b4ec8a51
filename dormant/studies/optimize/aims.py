"""What a search makes least, and under which terms."""

from dataclasses import dataclass, replace

import numpy as np

from dormant.costs.assessment import Assessment
from dormant.costs.compliance import REQUIRED
from dormant.costs.function import CostFunction, Evaluation
from dormant.costs.terms import Terms
from dormant.model.planning.plan import Floats
from dormant.optim.trials import BARRED, Trials

MARGIN = 1e-9
"""The share by which the best plan stays inside a limit, so that rounding cannot break it."""
_TIES = 1e-7  # the weight of what decides between two plans that are otherwise equal


@dataclass(frozen=True)
class Aim:
    """`least` is "total", "spending" or "risk". Each of the last two breaks the other's ties."""

    terms: Terms
    least: str = "total"

    def trials(
        self, cost: CostFunction, points: Floats, found: Evaluation, margin: float = 0.0
    ) -> Trials:
        """Measured plans as a search sees them.

        A rule and a budget for each year go in steps, so a near miss of theirs tells nothing.
        """
        excess, barred = np.full(len(points), -1.0), np.zeros(len(points))
        for name, over in cost.excesses(found, self.terms, margin).items():
            if name.startswith(REQUIRED):
                barred += np.where(over > 0, 1000 * BARRED * (1 + over), 0)
            elif name == "max_spending_in_year":
                barred += np.where(over > 0, BARRED * (1 + over), 0)
            else:
                excess = np.maximum(excess, np.minimum(over, 1 + np.log(np.maximum(over, 1))))
        excess = np.where(barred > 0, barred + np.maximum(excess, 0), excess)
        return Trials(points, self._figure(cost, found), excess)

    def _figure(self, cost: CostFunction, found: Evaluation) -> Floats:
        if self.least == "total":
            return cost.price(None, found, self.terms).total
        risk = found.average if found.yearly is None else found.yearly
        if self.least == "risk":
            return risk * (1 + _TIES**2 * np.log1p(found.spending))
        scale = (self.terms.max_average if found.yearly is None else self.terms.max_yearly) or 1
        return (found.spending + _TIES) * (1 + _TIES * np.minimum(risk / scale, 10))


def same_risk(today: Assessment) -> Aim:
    """The least spending, with no more risk than this plan has."""
    name = "max_average" if today.yearly is None else "max_yearly"
    limit = min(today.risk, today.terms.limits.get(name, np.inf))
    return Aim(replace(today.terms, **{name: limit}), "spending")


def same_spending(today: Assessment) -> Aim:
    """The least risk, with no more spending than this plan has."""
    return Aim(within(today.terms, today.spending), "risk")


def within(terms: Terms, spending: float) -> Terms:
    """These terms, with at most this spending a year."""
    return replace(terms, max_spending=min(spending, terms.limits.get("max_spending", np.inf)))
