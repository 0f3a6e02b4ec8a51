"""How sure are the figures, and does the advice survive the doubt on the failure rates?"""

from dataclasses import replace

import numpy as np

from dormant.costs.assessment import Assessment
from dormant.model.model import Model
from dormant.model.planning.plan import Firsts, Floats, Intervals
from dormant.model.records import ERROR_FACTOR
from dormant.model.values.arguments import checked, checked_jobs
from dormant.model.values.kinds import Number
from dormant.studies.evaluate import evaluate
from dormant.studies.optimize.study import optimize as search
from dormant.studies.uncertainty.drivers import Driver, drivers
from dormant.studies.uncertainty.outcomes import Progress, SampledPlan, Sampler
from dormant.studies.uncertainty.results import PlanDoubt, Uncertainty
from dormant.studies.uncertainty.rivals import (
    LEADING_INPUTS,
    SIFTING_SAMPLES,
    is_calendar,
    key_of,
    rivals,
)
from dormant.studies.uncertainty.samples import SCRAMBLES, Spread, components_in_use, draw, in_doubt

SAMPLES = 4096
CONFIDENCE = 0.9

_SAMPLES = Number(low=4 * SCRAMBLES, high=1_000_000, whole=True)
_SEARCH_SHARE = 0.3  # of the progress
_SAME = 1e-9  # a relative difference between totals that is only rounding


def uncertainty(
    model: Model,
    intervals: Intervals | None = None,
    *,
    first: Firsts | None = None,
    samples: int = SAMPLES,
    confidence: float = CONFIDENCE,
    optimize: bool = True,
    error_factor: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Uncertainty:
    """Carry the doubt on the failure rates through to the risk, the cost and the choice of plan.

    Each sample multiplies each component's hazard by a lognormal factor with mean 1, whose 95th
    percentile is the component's `error_factor` times its median. It is then evaluated exactly.

    Parameters
    ----------
    model : Model
    intervals, first : dict, optional
        Changes to the current plan, as for `evaluate`.
    samples : int
        How many sets of factors to draw, at least 64. Powers of two are the most accurate.
    confidence : float
        The chance with which the robust plan must keep the limits, above 0 and at most 1.
    optimize : bool
        Whether to search for the advised and the robust plan. If not, only the current is studied.
    error_factor : float, optional
        For each component that gives none, in place of the one at the top of the model.
    seed : int
        For the samples and the search. The same seed gives the same answer for any `jobs`.
    jobs : int, optional
        Threads to use; by default one for each core.
    progress : callable, optional
        Called with (done, total).

    Returns
    -------
    Uncertainty

    Notes
    -----
    The samples are 16 independent scrambles of Sobol' points (`scipy.stats.qmc.Sobol`), and every
    plan meets the same ones.

    Examples
    --------
    >>> import dormant
    >>> dam = dormant.load("example:dam")
    >>> yearly = dormant.uncertainty(dam, samples=1024, optimize=False).current.yearly
    >>> round(yearly.p5, 4), round(yearly.p50, 4)
    (0.0018, 0.0032)
    """
    model = model.checked()
    if error_factor is not None:
        model = replace(model, error_factor=checked(ERROR_FACTOR, error_factor, "error_factor"))
    samples, confidence, seed = _settings(samples, confidence, seed)
    in_doubt(model, samples)
    current, advised = evaluate(model, intervals, first=first), None

    if optimize:
        advised = search(
            model, seed=seed, jobs=jobs, progress=_part(progress, 0, _SEARCH_SHARE)
        ).advised
    return doubt_of(
        current,
        advised,
        compare=optimize,
        samples=samples,
        confidence=confidence,
        seed=seed,
        jobs=jobs,
        progress=_part(progress, _SEARCH_SHARE * optimize, 1),
    )


def doubt_of(
    current: Assessment,
    advised: Assessment | None = None,
    *,
    compare: bool = False,
    samples: int = SAMPLES,
    confidence: float = CONFIDENCE,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Uncertainty:
    """As `uncertainty`, for plans of one model that are already assessed.

    Only with `compare` are other plans sought, for a robust plan and the value of information.
    """
    model, (samples, confidence, seed) = current.model, _settings(samples, confidence, seed)
    drawn = draw(model, samples, seed)
    doubted = set(drawn.drawn)
    sampler = Sampler(model, current.terms, drawn, checked_jobs(jobs), progress)
    given = [current]
    if advised and key_of(model, advised.plan) != key_of(model, current.plan):
        given.append(advised)
    step, outcomes, bands = (0.45 if compare else 0.97) / len(given), [], []
    for index, each in enumerate(given):
        outcomes += sampler.outcomes([each.plan], until=(index + 0.8) * step)
        bands.append(sampler.band(each.plan, until=(index + 1) * step))
    plans = [
        _summary(outcome, assessment, outcomes[0], band)
        for outcome, assessment, band in zip(outcomes, given, bands, strict=True)
    ]
    # A plan that breaks the limits is no choice, however little it costs.
    is_allowed = current.feasible or plans[0].chance_feasible >= confidence or len(given) == 1
    start, how_chosen = 0 if is_allowed else 1, ""
    if advised and compare and model.searched:
        found = _drivers(sampler, outcomes[-1], outcomes[-1].total[None])[1]
        leading = [driver.input for driver in found[:LEADING_INPUTS]]
        inputs = [family for family in drawn.inputs if family.name in leading]
        others, proposed = rivals(sampler, outcomes[start:], advised, inputs, confidence)
        outcomes += others
        plans += [_summary(each, sampler.cost.assess(each.plan), outcomes[0]) for each in others]
        how_chosen = _how_chosen(len(plans) - start, proposed, samples)
    compared = plans[start:]
    safe = [p for p in compared if p.chance_feasible >= confidence and is_calendar(model, p.plan)]
    totals = np.array([outcome.total for outcome in outcomes[start:]])
    regret = totals[totals.mean(axis=1).argmin()] - totals.min(axis=0)
    drivers_of, found = _drivers(sampler, outcomes[0], totals)
    sampler.advance(1)
    return Uncertainty(
        current=plans[0],
        advised=plans[len(given) - 1] if advised else None,
        robust=min(safe, key=lambda plan: plan.total.mean, default=None) if compare else None,
        value_of_information=float(regret.mean()),
        drivers=found,
        drivers_of=drivers_of,
        compared=tuple(compared),
        how_chosen=how_chosen,
        samples=samples,
        confidence=confidence,
        as_written=tuple(name for name in components_in_use(model) if name not in doubted),
        model=model,
    )


def _part(progress: Progress | None, start: float, end: float) -> Progress | None:
    """Reports a stage's progress as this part of the whole."""
    if progress is None:
        return None
    return lambda done, total: progress(int(1000 * (start + (end - start) * done / total)), 1000)


def _settings(samples: int, confidence: float, seed: int) -> tuple[int, float, int]:
    whole = checked(Number(whole=True), seed, "seed")
    return (
        checked(_SAMPLES, samples, "samples"),
        checked(Number(above=True, high=1), confidence, "confidence"),
        seed if isinstance(seed, int) else whole,
    )


def _drivers(
    sampler: Sampler, first: SampledPlan, totals: Floats
) -> tuple[str, tuple[Driver, ...]]:
    """The drivers of one plan's total; or of its risk, if no draw changes the total."""
    if np.ptp(first.total) > 0:
        return "total", drivers(sampler.samples, first.total, totals)
    name = "average" if first.yearly is None else "yearly"
    return name, drivers(sampler.samples, first.risk, totals)


def _summary(
    outcome: SampledPlan, assessment: Assessment, current: SampledPlan, band: Floats | None = None
) -> PlanDoubt:
    return PlanDoubt(
        plan=assessment.plan,
        first=assessment.first,
        average=Spread.of(outcome.average),
        total=Spread.of(outcome.total),
        yearly=None if outcome.yearly is None else Spread.of(outcome.yearly),
        chance_feasible=outcome.chance_feasible,
        chances={name: float(holds.mean()) for name, holds in outcome.kept.items()},
        chance_cheaper=float((outcome.total < current.total * (1 - _SAME)).mean()),
        assessment=assessment,
        band=band,
    )


def _how_chosen(compared: int, proposed: int, samples: int) -> str:
    if not proposed:
        return "The searches of the calendar found no other plan that keeps the limits."
    return (
        f"Searches of the calendar proposed {proposed} more plan{'s' * (proposed > 1)}: the best "
        "for lower and higher risks, for tighter limits, and for low and high values of the "
        f"leading inputs. The first {min(samples, SIFTING_SAMPLES)} samples picked out the most "
        f"promising, and {compared} plans in all were compared on every sample. A plan that was "
        "not compared could be better."
    )
