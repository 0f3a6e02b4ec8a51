"""Rehabilitation alternatives: what each renews, what it costs, and what risk it removes."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from dormant.formats.records.risk_tables import Work, read_alternatives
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
    """`cost` is None where the user gave none."""

    name: str
    renewals: Renewals
    cost: float | None


@dataclass(frozen=True)
class Alternative(Rehabilitation):
    """Totals are over the service life. `benefit` is the fall in `total_risk`."""

    total_risk: float
    total_risk_averse: float
    benefit: float
    net_benefit: float | None
    benefit_cost_ratio: float | None
    yearly_risk: tuple[float, ...]
    yearly_risk_averse: tuple[float, ...]


def rehabilitations(
    model: Model, renew: Renew | None, cost: float | None, table: str | os.PathLike[str] | None
) -> list[Rehabilitation]:
    """Doing nothing, then the one renewal, then those of the table."""
    options = [Rehabilitation("no rehabilitation", {}, 0.0)]
    if renew:
        cost = None if cost is None else checked(Number(), cost, "cost")
        name = f"renew {listed([str(part) for part in renew])}"
        options.append(Rehabilitation(name, renewals_of(model, renew), cost))
    faults: list[Fault] = []
    for name, works in (read_alternatives(table) if table else {}).items():
        costs = [work.cost for work in works if work.cost is not None]
        message = "other rows of this alternative have a cost. Give this one too, or 0."
        faults += (Fault(message, ("cost",), w.place) for w in works if costs and w.cost is None)
        renewals = _renewals(model, works, faults)
        options.append(Rehabilitation(name, renewals, sum(costs) if costs else None))
    if faults:
        raise InputError(*faults)
    return options


def _renewals(model: Model, works: Sequence[Work], faults: list[Fault]) -> Renewals:
    found: Renewals = {}
    for work in works:
        try:
            own = renewals_of(model, dict.fromkeys(work.parts, work.year))
        except InputError as error:
            faults += (replace(f, path=f.path[1:], place=work.place) for f in error.faults)
        else:
            found |= {c: tuple(sorted({*found.get(c, ()), *years})) for c, years in own.items()}
    return found


def compare(
    options: Sequence[Rehabilitation], curves: Sequence["RiskCurve"]
) -> tuple[Alternative, ...]:
    """Each option beside the first."""
    found = []
    for option, curve in zip(options, curves, strict=True):
        benefit = math.fsum(curves[0].plain - curve.plain)
        found.append(
            Alternative(
                **vars(option),
                total_risk=float(curve.plain.sum()),
                total_risk_averse=float(curve.averse.sum()),
                benefit=benefit,
                net_benefit=None if option.cost is None else benefit - option.cost,
                benefit_cost_ratio=benefit / option.cost if option.cost else None,
                yearly_risk=tuple(curve.plain.tolist()),
                yearly_risk_averse=tuple(curve.averse.sum(axis=0).tolist()),
            )
        )
    return tuple(found)
