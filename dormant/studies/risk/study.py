"""What is the risk over the pool levels, and what would a rehabilitation take off it?

The method is that of ERDC TR-05-3, chapter 5: its equations 8 and 9, as sums.
"""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from dormant.formats.records.risk_tables import Pool, read_pools
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.plan import Intervals, Plan, full_plan
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.studies.renewal import Renew
from dormant.studies.risk.alternatives import Alternative, compare, rehabilitations


@dataclass(frozen=True)
class PoolRisk:
    pool: str
    probability: float
    failure_probability: float
    damage: float
    risk: float
    risk_averse: float


@dataclass(frozen=True)
class ComponentRisk:
    component: str
    risk: float
    risk_averse: float
    pools: tuple[PoolRisk, ...]


@dataclass(frozen=True)
class Risk(Result):
    """The risk in a year, with the riskiest component first.

    With a model it is the mean over the service life, without rehabilitation; that case is also
    the first of the `alternatives`.
    """

    risk: float
    risk_averse: float
    components: tuple[ComponentRisk, ...]
    warnings: tuple[str, ...]
    plan: Plan | None = field(default=None, metadata=IF_SET)
    alternatives: tuple[Alternative, ...] | None = field(default=None, metadata=IF_SET)
    model: Model | None = field(default=None, metadata=NOT_IN_JSON, repr=False)


def risk(
    table: str | os.PathLike[str],
    model: Model | None = None,
    intervals: Intervals | None = None,
    *,
    renew: Renew | None = None,
    cost: float | None = None,
    alternatives: str | os.PathLike[str] | None = None,
) -> Risk:
    """Sum the risk over a CSV file or workbook of pool levels.

    With a `model`, its top event's curve is the probability of failure at every pool. `renew`
    and its `cost` then give one rehabilitation to compare, and the table `alternatives` several.
    """
    if cost is not None and not renew:
        raise InputError("a cost belongs to a renewal. Say what to renew, or leave out the cost.")
    if model is None and (intervals or renew or alternatives):
        raise InputError("intervals, renewals and alternatives need a model. Give one (--model).")
    groups = read_pools(table, has_model=model is not None)
    warnings = tuple(_warnings(groups, model))
    if model is None:
        found = [_component(name, list(map(_as_given, pools))) for name, pools in groups.items()]
        found.sort(key=lambda component: -component.risk)
        plain, averse = sum(c.risk for c in found), sum(c.risk_averse for c in found)
        return Risk(plain, averse, tuple(found), warnings)

    from dormant.studies.risk.curve import risk_curve

    (pools,) = groups.values()
    plan = full_plan(model, intervals)
    options = rehabilitations(model, renew, cost, alternatives)
    curves = [risk_curve(model, plan, option.renewals, pools) for option in options]
    means = curves[0].averse.sum(axis=1) / model.service_life
    average = float(curves[0].failed.sum()) / model.service_life
    rows = [_row(pool, average, float(mean)) for pool, mean in zip(pools, means, strict=True)]
    top = _component(model.top, rows)
    return Risk(top.risk, top.risk_averse, (top,), warnings, plan, compare(options, curves), model)


def _as_given(pool: Pool) -> PoolRisk:
    failed = pool.failure_probability or 0.0
    return _row(pool, failed, pool.probability * failed * pool.damage ** math.exp(failed))


def _row(pool: Pool, failed: float, averse: float) -> PoolRisk:
    plain = pool.probability * failed * pool.damage
    return PoolRisk(pool.pool, pool.probability, failed, pool.damage, plain, averse)


def _component(name: str, rows: Sequence[PoolRisk]) -> ComponentRisk:
    plain, averse = math.fsum(r.risk for r in rows), math.fsum(r.risk_averse for r in rows)
    return ComponentRisk(name, plain, averse, tuple(rows))


def _warnings(groups: Mapping[str, Sequence[Pool]], model: Model | None) -> Iterator[str]:
    most = max(sum(pool.probability for pool in pools) for pools in groups.values())
    if most > 1.005:
        yield (
            f"The pools' probabilities add up to {most:.3g}, and are used as they stand. If they "
            "are chances of exceedance, a high pool also counts at each lower level: for an "
            "expected damage, give the chance of each range of levels."
        )
    given = (pool.failure_probability for pools in groups.values() for pool in pools)
    if model and any(failed is not None for failed in given):
        yield "The column failure_probability is not used: the model's curve takes its place."
