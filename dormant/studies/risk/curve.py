"""Risk over time: a model's curve, integrated year by year against the pools' damage."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dormant.availability.curves import curves, points
from dormant.formats.records.risk_tables import Pool
from dormant.model.model import Model
from dormant.model.planning.plan import Floats, Plan
from dormant.model.values.quantities import SAME_INSTANT
from dormant.studies.renewal import Renewals

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_SPANS_AT_ONCE = 20_000


@dataclass(frozen=True)
class RiskCurve:
    """Integrals over each year; the last may be short. `averse` has a row for each pool.

    `discounted` is the whole integral of the curve, with each instant weighted as money is.
    """

    failed: Floats
    averse: Floats
    discounted: float
    damage: float

    @property
    def plain(self) -> Floats:
        """The risk in each year. `damage` is that of a year in which the top stays failed."""
        return self.failed * self.damage


def risk_curve(model: Model, plan: Plan, renewals: Renewals, pools: Sequence[Pool]) -> RiskCurve:
    """The risk-averse figure is not linear in the curve, so yearly averages would not serve."""
    years = max(math.ceil(model.service_life - SAME_INSTANT), 1)
    edges = np.union1d(curves(model, plan, renewals=renewals)[model.top].times, np.arange(years))
    failed, averse = np.zeros(years), np.zeros((len(pools), years))
    discounted = 0.0
    for first in range(0, len(edges) - 1, _SPANS_AT_ONCE):
        some = edges[first : first + _SPANS_AT_ONCE + 1]
        halves = np.diff(some)[:, None] / 2
        times = some[:-1, None] + halves * (1 + _NODES)
        curve = points(model, plan, times.ravel(), renewals).reshape(times.shape)
        areas, exponents = curve * halves * _WEIGHTS, np.exp(curve)
        year = some[:-1].astype(int).clip(max=years - 1)
        failed += np.bincount(year, areas.sum(axis=1), years)
        discounted += float((areas * np.exp(-model.decay * times)).sum())
        for row, pool in zip(averse, pools, strict=True):
            weighted = (areas * pool.damage**exponents).sum(axis=1)
            row += pool.probability * np.bincount(year, weighted, years)
    return RiskCurve(failed, averse, discounted, sum(p.probability * p.damage for p in pools))
