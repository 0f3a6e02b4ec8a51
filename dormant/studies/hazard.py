"""A system's hazard curve, as in USACE bulletin ECB 2025-5, attachment C."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from dormant.availability.first_failure import FirstFailure, first_failure
from dormant.model.model import Model
from dormant.model.planning.plan import Firsts, Floats, Intervals, Plan, full_plan
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.model.values.quantities import SAME_INSTANT
from dormant.studies.renewal import Renew, Renewals, renewals_of
from dormant.studies.simulate import RUNS, check_runs


@dataclass(frozen=True, kw_only=True)
class HazardCurve:
    """One case, with a value for each of the study's `years` in each array.

    `method` is "exact" or "simulated". `probability` is that of a first failure by then, between
    `low` and `high` with 95% confidence. `rate` is the system's own hazard, averaged over the
    year up to then. `scale` (years), `shape` and `r_squared` describe the Weibull law fitted to
    `fitted_years`, and `hazard` is that law's rate; they are None where no law can be fitted.
    `restored` names the redundant components whose repair or renewal had to be simulated.
    """

    method: str
    scale: float | None = None
    shape: float | None = None
    r_squared: float | None = None
    fitted_years: Floats
    probability: Floats
    low: Floats
    high: Floats
    rate: Floats
    hazard: Floats | None = None
    restored: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Hazard(HazardCurve, Result):
    """The chance of a system's first failure over time, as it is and with parts renewed.

    Attributes
    ----------
    years : array
        Each whole year from time 0, and the end of the service life.
    dates : tuple of str, or None
        The same as dates, where the model has a `start`.
    probability, low, high : array
        The probability of a first failure by then, and its 95% interval.
    rate, hazard : array
        Per year: the system's own hazard, and that of the fitted Weibull law.
    scale, shape, r_squared : float or None
        That law, with `scale` in years.
    method : str
        "exact" or "simulated".
    renewals : dict
        For each renewed component, its years from time 0.
    renewed : HazardCurve or None
        The same figures with those renewals.

    Examples
    --------
    >>> model = dormant.Model(service_life=3, top="pump", components={"pump": {"rate": "0.1 /y"}})
    >>> dormant.hazard(model).probability.round(3).tolist()
    [0.095, 0.181, 0.259]
    """

    years: Floats
    dates: tuple[str, ...] | None = field(default=None, metadata=IF_SET)
    plan: Plan
    runs: int
    renewals: Renewals
    renewed: HazardCurve | None = field(metadata=IF_SET)
    model: Model = field(metadata=NOT_IN_JSON, repr=False)

    @property
    def cases(self) -> dict[str, HazardCurve]:
        return {"As it is": self} | ({"Renewed": self.renewed} if self.renewed else {})


def hazard(
    model: Model,
    renew: Renew | None = None,
    intervals: Intervals | None = None,
    *,
    first: Firsts | None = None,
    runs: int = RUNS,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
) -> Hazard:
    """Find the probability of a first failure by each year, its Weibull law and the hazard curve.

    Parameters
    ----------
    model : Model
    renew : mapping, optional
        For components or events, when they are made new: one time or several, each in years from
        time 0, or a date such as ``"2031-10"`` where the model has a `start`.
    intervals : mapping, optional
        Intervals in place of the file's: years, or text such as ``"6 mo"`` or ``"never"``.
    first : mapping, optional
        When tests are first due, in place of the file's: years, or dates such as ``"2027-04"``.
    runs, seed : int
        For the simulation that is needed where redundant parts return before the system fails.
    progress : callable, optional
        Is told how many runs are done, and of how many.

    Returns
    -------
    Hazard
        Probabilities, and hazards per year, for each year of the service life.

    References
    ----------
    USACE Engineering and Construction Bulletin 2025-5, attachment C.

    Examples
    --------
    >>> worn = {"weibull": {"scale": "40 y", "shape": 3}}
    >>> model = dormant.Model(service_life=30, top="brake", components={"brake": worn})
    >>> curve = hazard(model, {"brake": 15})
    >>> round(curve.scale, 1), curve.renewed.probability[-1].round(3).item()
    (40.0, 0.1)
    """
    model = model.checked()
    plan, renewals = full_plan(model, intervals, first), renewals_of(model, renew)
    runs, seed = check_runs(runs, seed)
    life = model.service_life
    years = np.append(np.arange(1, life - SAME_INSTANT), life)

    times = np.append(0, years)
    as_it_is, renewed = first_failure(model, plan, times, {}, runs, seed, progress), None
    if renewals:
        found = first_failure(model, plan, times, renewals, runs, seed, progress)
        unchanged = int(np.sum(times <= min(map(min, renewals.values()))))
        renewed = _curve(years, _continued(as_it_is, found, unchanged))
    return Hazard(
        **vars(_curve(years, as_it_is)),
        years=years,
        dates=tuple(str(model.date_of(t)) for t in years.tolist()) if model.start else None,
        plan=plan,
        runs=runs,
        renewals=renewals,
        renewed=renewed,
        model=model,
    )


def _continued(before: FirstFailure, after: FirstFailure, unchanged: int) -> FirstFailure:
    """Both cases share their first so many times, so chance must not set them apart there."""
    last = unchanged - 1
    if after.is_exact or not last or not np.isfinite(before.hazard[last] + after.hazard[last]):
        return after
    shift = before.hazard[last] - after.hazard[last]

    def joined(key: str) -> Floats:
        early, late = getattr(before, key)[:unchanged], getattr(after, key)[unchanged:]
        return np.append(early, np.maximum(late + shift, early[-1]))

    return replace(after, hazard=joined("hazard"), low=joined("low"), high=joined("high"))


def _curve(years: Floats, found: FirstFailure) -> HazardCurve:
    """`found` starts with time 0. A simulated year is fitted only if H is known within a half."""
    gathered, low, high = found.hazard[1:], found.low[1:], found.high[1:]
    with np.errstate(invalid="ignore"):
        is_known = (gathered > 0) & (high - low <= gathered) & np.isfinite(gathered)
        rate = np.diff(found.hazard) / np.diff(years, prepend=0)
    return HazardCurve(
        method="exact" if found.is_exact else "simulated",
        fitted_years=years[is_known],
        probability=-np.expm1(-gathered),
        low=-np.expm1(-low),
        high=-np.expm1(-high),
        rate=np.where(np.isfinite(rate), rate, np.nan),
        restored=found.restored,
        **_weibull(years, is_known, gathered),
    )


def _weibull(years: Floats, used: np.ndarray, gathered: Floats) -> dict:
    """The least squares line of ln H on ln t: the bulletin's equations 3 to 9, and its 1."""
    x, y = np.log(years[used]), np.log(gathered[used])
    if len(x) < 2 or np.ptp(y) < 1e-9:
        return {}
    shape, intercept = map(float, np.polyfit(x, y, 1))
    if abs(intercept) > 700 * shape:
        return {}
    return {
        "scale": math.exp(-intercept / shape),
        "shape": shape,
        "r_squared": float(np.corrcoef(x, y)[0, 1] ** 2),
        "hazard": shape / years * np.exp(intercept + shape * np.log(years)),
    }
