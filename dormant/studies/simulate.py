"""Do random histories of the units bear out the exact figures?"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from dormant.availability.curves import Curve, curves
from dormant.availability.simulation.floods import not_passed
from dormant.availability.simulation.runs import Batch, Simulator
from dormant.availability.simulation.tally import ENOUGH, Tally
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.plan import Floats, Intervals, Plan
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
    """`worst_year` and `peak` are simulated for the year and instant that the evaluator names."""

    plan: Plan
    runs: int
    agrees: bool
    average: Estimate
    worst_year: Estimate
    peak: Estimate
    upkeep: Estimate
    yearly: Estimate | None = field(default=None, metadata=IF_SET)
    model: Model = field(metadata=NOT_IN_JSON, repr=False, compare=False)


def simulate(
    model: Model,
    intervals: Intervals | None = None,
    *,
    runs: int = RUNS,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
) -> Simulation:
    """Simulate so many service lives under the file's plan, with `intervals` in place of its own.

    A model with a flood section also gets `yearly`, the yearly chance of a flood not passed.
    """
    runs, seed = check_runs(runs, seed)
    exact = evaluate(model, intervals)
    plan, floods = exact.plan, model.flood
    paying = floods.gates if floods and model.objective.measure == "flood" else model.top
    weightings = _weightings(curves(model, plan)[model.top], model.service_life)
    tops = list(dict.fromkeys([model.top, *([floods.gates] if floods else [])]))
    simulators = {top: Simulator(model, plan, top) for top in tops}

    def figures(top: str, batch: Batch) -> dict[str, Floats]:
        found = {"upkeep": batch.upkeep} if top == paying else {}
        if top == model.top:
            found |= {key: batch.axis.time_down(batch.top, weightings[key]) for key in weightings}
        if floods and top == floods.gates:
            found["yearly"] = not_passed(floods, batch)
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
    agrees = all(estimate.agrees for estimate in estimates.values())
    return Simulation(plan=plan, runs=runs, agrees=agrees, model=model, **estimates)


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
