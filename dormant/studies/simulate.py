"""Do random histories of the units bear out the exact figures?"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from dormant.availability.curves import Curve, curves
from dormant.availability.simulation.discounting import discounted_years
from dormant.availability.simulation.floods import not_passed
from dormant.availability.simulation.round_dates import RoundDates
from dormant.availability.simulation.runs import Batch, Simulator
from dormant.availability.simulation.tally import ENOUGH, Tally
from dormant.costs.assessment import Assessment
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.planning.plan import Firsts, Floats, Intervals, Plan
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.model.values.kinds import Number, Reading
from dormant.model.values.quantities import SAME_INSTANT
from dormant.studies.evaluate import evaluate
from dormant.studies.flood import flood

RUNS = 100_000
_PROMISED = 1e-6  # the evaluator's relative accuracy
_BEYOND_CHANCE = 2.3  # half-widths of the interval: 4.5 standard errors, or once in 150,000


@dataclass(frozen=True)
class Estimate:
    """A simulated figure, its 95% confidence interval from `low` to `high`, and the exact one.

    `agrees` is false only where they differ by more than chance explains. With `too_rare`, few
    runs showed the event, and the interval is a wide bound.
    """

    exact: float
    estimate: float
    low: float
    high: float
    standard_error: float
    too_rare: bool
    agrees: bool


@dataclass(frozen=True, kw_only=True)
class Simulation(Result):
    """The exact figures of one plan, each beside its simulated `Estimate`.

    Attributes
    ----------
    plan, first : dict
        Each test's interval, and when its first round is due, in years.
    runs : int
        How many service lives were simulated.
    agrees : bool
        Whether every figure agrees.
    average, worst_year, peak : Estimate
        The top's unavailability. The last two are simulated for the year and the instant that
        the evaluator names.
    upkeep : Estimate
        The discounted cost of repairs and replacements over the service life.
    yearly : Estimate or None
        The yearly probability of a flood not passed, in a model with floods.
    tests : Estimate or None
        The discounted cost of the rounds, where the model pays for those performed. The simulator
        finds their dates for itself, and chance plays no part.
    failure : Estimate or None
        The discounted cost of failure, in a model with a `discount`.

    Examples
    --------
    >>> import dormant
    >>> result = dormant.simulate(dormant.load("example:valves"), runs=20_000)
    >>> round(result.average.exact, 5), result.average.agrees
    (0.00096, True)
    """

    plan: Plan
    first: Mapping[str, float | None]
    runs: int
    agrees: bool
    average: Estimate
    worst_year: Estimate
    peak: Estimate
    upkeep: Estimate
    yearly: Estimate | None = field(default=None, metadata=IF_SET)
    tests: Estimate | None = field(default=None, metadata=IF_SET)
    failure: Estimate | None = field(default=None, metadata=IF_SET)
    model: Model = field(metadata=NOT_IN_JSON, repr=False, compare=False)


def simulate(
    model: Model,
    intervals: Intervals | None = None,
    *,
    first: Firsts | None = None,
    runs: int = RUNS,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
) -> Simulation:
    """Check a plan's exact figures against random histories of every unit.

    The simulation shares no arithmetic with `evaluate`, and has no time step.

    Parameters
    ----------
    model : Model
        The equipment and its tests.
    intervals : mapping, optional
        Intervals in place of the file's own: years, or text such as ``"6 mo"`` or ``"never"``.
    first : mapping, optional
        When tests are first due: years from time 0, dates, or text such as ``"2027-04"``.
    runs : int
        How many service lives to simulate. Four times as many halve the confidence intervals.
    seed : int
        The same seed, runs and model give the same result.
    progress : callable, optional
        Called with the runs done and their total.

    Returns
    -------
    Simulation
        Each exact figure, with its estimate and 95% confidence interval.

    Examples
    --------
    >>> import dormant
    >>> dam = dormant.load("example:dam")
    >>> dormant.simulate(dam, first={"lift": "2027-04"}, runs=2000).agrees
    True
    """
    model = model.checked()
    runs, seed = check_runs(runs, seed)
    exact = evaluate(model, intervals, first=first)
    plan, floods = exact.plan, model.flood
    paying = floods.gates if floods and model.objective.measure == "flood" else model.top
    weightings = _weightings(curves(model, plan)[model.top], model.service_life)
    tops = list(dict.fromkeys([model.top, *([floods.gates] if floods else [])]))
    simulators = {top: Simulator(model, plan, top) for top in tops}
    is_priced = bool(model.objective.discount and exact.cost.failure)

    def figures(top: str, batch: Batch) -> dict[str, Floats]:
        found = {"upkeep": batch.upkeep} if top == paying else {}
        if top == model.top:
            found |= {key: batch.axis.time_down(batch.top, weightings[key]) for key in weightings}
        if floods and top == floods.gates:
            found["yearly"] = not_passed(model, batch)
        if is_priced and top == paying:
            found["failure"] = _discounted_risk(model, batch)
        return found

    tallies: dict[str, Tally] = defaultdict(Tally, upkeep=Tally(max(exact.cost.upkeep, 1)))
    rng, done = np.random.default_rng(seed), 0
    for top, simulator in simulators.items():
        for batch in simulator.batches(runs, rng):
            for key, values in figures(top, batch).items():
                tallies[key].add(values)
            done += batch.axis.runs
            if progress:
                progress(done, runs * len(tops))
    estimates = {key: _estimate(tallies[key], getattr(exact, key), 1) for key in weightings}
    varies = any(each.repair_cost for each in simulators[paying].histories.values())
    estimates["upkeep"] = _estimate(tallies["upkeep"], exact.cost.upkeep, math.inf, varies)
    if floods:
        yearly = flood(model, plan).yearly
        estimates["yearly"] = _estimate(tallies["yearly"], yearly, len(floods.seasons))
    if model.pays_for_rounds and model.tests:
        counted = Tally(max(exact.cost.tests, 1))
        counted.add(np.array([RoundDates(model, plan).cost_of_rounds()]))
        estimates["tests"] = _estimate(counted, exact.cost.tests, math.inf, varies=False)
    if is_priced:
        estimates["failure"] = _failure_estimate(tallies["failure"], exact)
    agrees = all(estimate.agrees for estimate in estimates.values())
    return Simulation(
        plan=plan, first=exact.first, runs=runs, agrees=agrees, model=model, **estimates
    )


def check_runs(runs: int, seed: int) -> tuple[int, int]:
    reading = Reading(bare=True)
    runs = reading.read(Number(low=1, high=1e10, whole=True), runs, ("runs",))
    whole = reading.read(Number(whole=True), seed, ("seed",))
    if reading.faults:
        raise InputError(*reading.faults)
    return runs, seed if isinstance(seed, int) else whole


def _weightings(curve: Curve, life: float) -> dict[str, Callable[[Floats], Floats]]:
    """For each figure, how much of its weight lies before any time."""
    year = int(np.argmax(curve.years)) if len(curve.years) else 0
    highest = int(np.argmax(curve.values))
    is_after_jump = highest == 0 or curve.times[highest - 1] == curve.times[highest]
    instant = curve.times[highest] + (SAME_INSTANT if is_after_jump else -SAME_INSTANT)
    return {
        "average": lambda times: times / life,
        "worst_year": lambda times: np.clip(times - year, 0, 1) / min(life, 1),
        "peak": lambda times: (times > instant).astype(float),
    }


def _discounted_risk(model: Model, batch: Batch) -> Floats:
    """Each run's `average`, or `yearly` if floods are priced, with each moment discounted."""
    if model.objective.measure == "flood":
        return not_passed(model, batch, discounted=True)
    return batch.axis.time_down(batch.top, partial(discounted_years, model)) / model.service_life


def _failure_estimate(risk: Tally, exact: Assessment) -> Estimate:
    """The cost of failure, from the discounted risk."""
    model, most, price = exact.model, 1, exact.terms.failure_cost * exact.terms.demands
    if model.flood and model.objective.measure == "flood":
        most, price = len(model.flood.seasons), exact.terms.failure_cost * model.service_life
    found = _estimate(risk, exact.cost.failure / price, most)
    scaled = ("estimate", "low", "high", "standard_error")
    return replace(
        found, exact=exact.cost.failure, **{k: price * getattr(found, k) for k in scaled}
    )


def _estimate(tally: Tally, exact: float, most: float, varies: bool = True) -> Estimate:
    mean, slack = tally.mean, _PROMISED * exact
    is_constant = not varies or (tally.standard_error <= slack / 1e3 and abs(mean - exact) <= slack)
    low, high = (mean, mean) if is_constant else tally.interval(most)
    reach = high - mean if exact > mean else mean - low
    return Estimate(
        exact=exact,
        estimate=mean,
        low=low,
        high=high,
        standard_error=tally.standard_error,
        too_rare=not is_constant and tally.telling < ENOUGH,
        agrees=abs(exact - mean) <= _BEYOND_CHANCE * reach + slack,
    )
