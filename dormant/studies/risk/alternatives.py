"""Rehabilitation alternatives: what each renews, what it costs, and what risk it removes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from dormant.formats.records.risk_tables import Work
from dormant.model.checks.cautions import listed
from dormant.model.errors import Fault, InputError
from dormant.model.model import Model
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Number
from dormant.studies.renewal import Renew, Renewals, renewals_of

if TYPE_CHECKING:
    from dormant.studies.risk.curve import RiskCurve


@dataclass(frozen=True)
class Rehabilitation:
    """`cost` is discounted as the model's money is. It is None where the user gave none."""

    name: str
    renewals: Renewals
    cost: float | None
    undiscounted_cost: float | None


@dataclass(frozen=True)
class Alternative(Rehabilitation):
    """Totals are over the service life. `benefit` is the fall in `total_risk`.

    Both are discounted as the model's money is. The yearly and risk-averse figures never are.
    """

    total_risk: float
    total_risk_averse: float
    benefit: float
    net_benefit: float | None
    benefit_cost_ratio: float | None
    yearly_risk: tuple[float, ...]
    yearly_risk_averse: tuple[float, ...]


def rehabilitations(
    model: Model, renew: Renew | None, cost: float | None, table: Mapping[str, list[Work]]
) -> list[Rehabilitation]:
    """Doing nothing, then the one renewal, then those of the table."""
    options = [Rehabilitation("no rehabilitation", {}, 0.0, 0.0)]
    if renew:
        cost = None if cost is None else checked(Number(), cost, "cost")
        name = f"renew {listed([str(part) for part in renew])}"
        renewals = renewals_of(model, renew)
        present = None if cost is None else cost * _weight(model, renewals)
        options.append(Rehabilitation(name, renewals, present, cost))
    faults: list[Fault] = []
    for name, works in table.items():
        costs = [work.cost for work in works if work.cost is not None]
        message = "other rows of this alternative have a cost. Give this one too, or 0."
        faults += (Fault(message, ("cost",), w.place) for w in works if costs and w.cost is None)
        renewals, present = _carried_out(model, works, faults)
        totals = (present, sum(costs)) if costs else (None, None)
        options.append(Rehabilitation(name, renewals, *totals))
    if faults:
        raise InputError(*faults)
    return options


def _weight(model: Model, renewals: Renewals) -> float:
    """What a cost counts for, if it is paid in equal parts at the times of these renewals."""
    times = set().union(*renewals.values()) or {0.0}
    return math.fsum(math.exp(-model.decay * time) for time in times) / len(times)


def _carried_out(
    model: Model, works: Sequence[Work], faults: list[Fault]
) -> tuple[Renewals, float]:
    """What the works renew, and their discounted cost."""
    found: Renewals = {}
    cost = 0.0
    for work in works:
        try:
            own = renewals_of(model, dict.fromkeys(work.parts, work.year))
        except InputError as error:
            faults += (replace(f, path=f.path[1:], place=work.place) for f in error.faults)
        else:
            found |= {c: tuple(sorted({*found.get(c, ()), *years})) for c, years in own.items()}
            cost += (work.cost or 0) * _weight(model, own)
    return found, cost


def compare(
    options: Sequence[Rehabilitation], curves: Sequence["RiskCurve"]
) -> tuple[Alternative, ...]:
    """Each option beside the first."""
    found = []
    for option, curve in zip(options, curves, strict=True):
        benefit = (curves[0].discounted - curve.discounted) * curve.damage
        found.append(
            Alternative(
                **vars(option),
                total_risk=curve.discounted * curve.damage,
                total_risk_averse=float(curve.averse.sum()),
                benefit=benefit,
                net_benefit=None if option.cost is None else benefit - option.cost,
                benefit_cost_ratio=benefit / option.cost if option.cost else None,
                yearly_risk=tuple(curve.plain.tolist()),
                yearly_risk_averse=tuple(curve.averse.sum(axis=0).tolist()),
            )
        )
    return tuple(found)
