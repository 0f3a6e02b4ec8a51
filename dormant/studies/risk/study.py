"""What is the risk over the pool levels, and what would a rehabilitation take off it?

The method is that of ERDC TR-05-3, chapter 5: its equations 8 and 9, as sums.
"""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from dormant.formats.records.risk_tables import (
    Pool,
    Pools,
    Works,
    read_alternatives,
    read_pools,
    split_columns,
)
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.planning.plan import Firsts, Intervals, Plan, full_plan
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.studies.renewal import Renew
from dormant.studies.risk.alternatives import Alternative, Rehabilitation, compare, rehabilitations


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
    """The risk in a year over all pool levels, and what each rehabilitation takes off it.

    Attributes
    ----------
    risk : float
        Money a year, in the unit of the table's damage. With a model, it is the mean over the
        service life without rehabilitation, with the years weighted by the model's discount.
    risk_averse : float
        The same with the damage raised to exp(failure probability). It is not money, and is never
        discounted.
    components : tuple of ComponentRisk
        The riskiest first, each with its `pools`.
    alternatives : tuple of Alternative, or None
        With a model: no rehabilitation, and then each alternative, with its `total_risk`,
        `benefit`, `cost` and `benefit_cost_ratio` over the service life.
    dates : tuple of str, or None
        The day on which each year of `yearly_risk` begins, where the model has a `start`.
    warnings : tuple of str
    unread : tuple of str
        Sentences on columns of numbers that were not read, and may change the result.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("pools.csv").write_text("pool,probability,damage\\nhigh,0.09,2000000")
    >>> found = dormant.risk("pools.csv", dormant.load("example:dam"), renew={"ropes": "2029-10"})
    >>> round(found.alternatives[1].benefit)
    10654
    """

    risk: float
    risk_averse: float
    components: tuple[ComponentRisk, ...]
    warnings: tuple[str, ...]
    plan: Plan | None = field(default=None, metadata=IF_SET)
    alternatives: tuple[Alternative, ...] | None = field(default=None, metadata=IF_SET)
    model: Model | None = field(default=None, metadata=NOT_IN_JSON, repr=False)
    dates: tuple[str, ...] | None = field(default=None, metadata=IF_SET)
    unread: tuple[str, ...] = ()


def risk(
    table: str | os.PathLike[str] | Pools,
    model: Model | None = None,
    intervals: Intervals | None = None,
    *,
    renew: Renew | None = None,
    cost: float | None = None,
    alternatives: str | os.PathLike[str] | Works | None = None,
    first: Firsts | None = None,
    columns: Mapping[str, str] | None = None,
) -> Risk:
    """Sum the risk over a reservoir's pool levels, and weigh rehabilitations against their cost.

    Parameters
    ----------
    table : path or Pools
        A CSV file or workbook with the columns ``pool``, ``probability`` (in a year),
        ``failure_probability`` and ``damage``; or what `read_pools` made of one.
    model : Model, optional
        Its top event's unavailability is then the probability of failure at every pool.
    intervals : mapping, optional
        Intervals in place of the file's: years, or text such as ``"6 mo"`` or ``"never"``.
    renew : mapping, optional
        For components or events, when they are made new: one time or several, each in years from
        time 0, or a date such as ``"2031-10"`` where the model has a `start`.
    cost : float, optional
        What those renewals cost, in all. It is paid in equal parts at their times.
    alternatives : path or Works, optional
        A table of several, with the columns ``alternative``, ``part``, ``year`` and ``cost``.
    first : mapping, optional
        When tests are first due, in place of the file's: years, or dates such as ``"2027-04"``.
    columns : mapping, optional
        Your header for any column that goes by another name, as in ``{"damage": "Loss"}``.

    Returns
    -------
    Risk
        Money a year, and each alternative's totals over the service life.

    References
    ----------
    Patev, Putcha and Foltz, ERDC TR-05-3 (2005), chapter 5.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("pools.csv").write_text("pool,probability,Pf,damage\\nhigh,0.1,0.2,1000000")
    >>> round(risk("pools.csv").risk)
    20000
    """
    if cost is not None and not renew:
        raise InputError("a cost belongs to a renewal. Say what to renew, or leave out the cost.")
    if model is None and (intervals or first or renew or alternatives):
        raise InputError("intervals, renewals and alternatives need a model. Give one (--model).")
    of_pools, of_works = split_columns(columns or {}) if alternatives else (columns, None)
    pools = table if isinstance(table, Pools) else read_pools(table, model is not None, of_pools)
    if model is None:
        return _from_table(pools)
    model = model.checked()
    works = alternatives or Works({})
    works = works if isinstance(works, Works) else read_alternatives(works, of_works)
    plan = full_plan(model, intervals, first)
    found = _over_time(model, plan, pools, rehabilitations(model, renew, cost, works.alternatives))
    return replace(found, unread=(*pools.unread, *works.unread))


def _from_table(table: Pools) -> Risk:
    found = [_component(name, list(map(_as_given, own))) for name, own in table.components.items()]
    found.sort(key=lambda component: -component.risk)
    plain, averse = sum(c.risk for c in found), sum(c.risk_averse for c in found)
    warnings = tuple(_warnings(table.components, None))
    return Risk(plain, averse, tuple(found), warnings, unread=table.unread)


def _over_time(model: Model, plan: Plan, table: Pools, options: Sequence[Rehabilitation]) -> Risk:
    from dormant.studies.risk.curve import risk_curve

    (pools,) = table.components.values()
    curves = [risk_curve(model, plan, option.renewals, pools) for option in options]
    means = curves[0].averse.sum(axis=1) / model.service_life
    average = curves[0].discounted / model.discounted_life
    rows = [_row(pool, average, float(mean)) for pool, mean in zip(pools, means, strict=True)]
    top, years = _component(model.top, rows), range(len(curves[0].failed))
    return Risk(
        risk=top.risk,
        risk_averse=top.risk_averse,
        components=(top,),
        warnings=tuple(_warnings(table.components, model)),
        plan=plan,
        alternatives=compare(options, curves),
        model=model,
        dates=tuple(str(model.date_of(year)) for year in years) if model.start else None,
    )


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
