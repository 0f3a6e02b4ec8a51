"""The calendar plans to compare with the advised one.

A search under the samples themselves would cost thousands of times an ordinary one. So plans are
proposed by ordinary searches under changed assumptions, and the first samples then sift them.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from dormant.costs.assessment import Assessment
from dormant.costs.terms import Terms
from dormant.model.error_factors import Z_95, Family
from dormant.model.errors import InputError
from dormant.model.laws import weibull_of
from dormant.model.model import Model
from dormant.model.planning.dates import time_of_year
from dormant.model.planning.plan import Plan, full_plan, stacked
from dormant.model.planning.rounds import first_due
from dormant.studies.optimize.allowed import calendar_intervals
from dormant.studies.optimize.calendar_search import CalendarSearch
from dormant.studies.uncertainty.outcomes import SampledPlan, Sampler
from dormant.studies.uncertainty.samples import factor_at

LEADING_INPUTS = 3
SIFTING_SAMPLES = 512

_EACH = 5  # plans taken from each search
_FAILURE_PERCENTILES = (5, 25, 75, 95)
_MARGINS = (0.9, 0.97, 1.04, 1.15, 1.5)  # on the margin that the advised plan would need
_FOR_COST, _FOR_SAFETY = 8, 4  # the most plans that are kept for each purpose
_SIFTING_ERROR = 0.02  # in a chance
_NEGLIGIBLE = 0.005  # of the value of information


def rivals(
    sampler: Sampler,
    known: Sequence[SampledPlan],
    advised: Assessment,
    leading: Sequence[Family],
    confidence: float,
) -> tuple[list[SampledPlan], int]:
    """The outcomes of the plans worth comparing with those `known`, and how many were proposed.

    The last of those known is that of the `advised` plan.
    """
    model, taken = sampler.model, {key_of(sampler.model, each.plan) for each in known}
    found = _proposed(sampler, known[-1], advised, leading, confidence)
    plans = [plan for key, plan in {key_of(model, p): p for p in found}.items() if key not in taken]
    if not plans:
        return [], 0
    batch = stacked(model, plans)
    as_written = sampler.cost.price(batch, sampler.cost.measure(batch)).excess <= 0
    trials = sampler.outcomes(plans, until=0.75, count=SIFTING_SAMPLES)
    allowed = [trial for trial, is_met in zip(trials, as_written, strict=True) if is_met]
    chosen = [*_for_cost(known, allowed), *_for_safety(trials, confidence)]
    unique = {id(trial): trial.plan for trial in chosen}
    return sampler.outcomes(list(unique.values()), until=0.97), len(plans)


def key_of(model: Model, plan: Plan) -> tuple[object, ...]:
    """Alike for plans that differ only in whether they spell out when a test is first due."""
    due = first_due(model, plan)
    times = ((name, round(plan[name], 9), round(due[name] or 0.0, 9)) for name in plan)
    return (*times, *plan.dates.items())


def is_calendar(model: Model, plan: Plan) -> bool:
    """Whether a plan changes only searched tests, and only as a calendar plan may."""
    today = full_plan(model)
    for name, test in model.tests.items():
        if not test.bounds:
            if plan.get(name) != today.get(name) or name in plan.first or name in plan.dates:
                return False
        elif not np.isclose(calendar_intervals(model, test), plan.get(name, 0), 1e-9, 0).any():
            return False
        elif name in plan.first:
            month = 12 * (time_of_year(model.start) + plan.first[name])
            is_first = abs(month - round(month)) < 1e-6 and plan.first[name] < plan[name] + 1e-6
            if not (model.start and test.first is None and is_first):
                return False
    return True


def with_factors(model: Model, factors: Mapping[str, float]) -> Model:
    """The model with these factors on its components' hazards, or probabilities, written in."""
    components = dict(model.components)
    for name, factor in factors.items():
        part = components[name]
        if part.condition:
            part = replace(part, condition=None, weibull=weibull_of(model.aged(name)))
        if part.probability is None:
            components[name] = replace(part, k_factors=(factor * math.prod(part.k_factors),))
        else:
            components[name] = replace(part, probability=min(factor * part.probability, 1.0))
    return replace(model, components=components)


def _proposed(
    sampler: Sampler,
    outcome: SampledPlan,
    advised: Assessment,
    leading: Sequence[Family],
    confidence: float,
) -> Iterator[Plan]:
    model, terms = sampler.model, sampler.terms
    searches = [(model, list(dict.fromkeys(_varied_terms(terms, outcome, advised, confidence))))]
    for family in leading:
        for score in (-Z_95, Z_95):
            factors = {name: float(factor_at(score, x)) for name, x in family.sigmas.items()}
            with suppress(InputError):  # the factor takes a law beyond what a file may state
                searches.append((with_factors(model, factors), [terms]))
    for done, (changed, each) in enumerate(searches, 1):
        search = CalendarSearch(changed)
        for varied in each:
            yield from search.good_plans(varied, _EACH, advised.plan)
        sampler.advance(0.45 + 0.15 * done / len(searches))


def _varied_terms(
    terms: Terms, outcome: SampledPlan, advised: Assessment, confidence: float
) -> Iterator[Terms]:
    """Terms that stand in for the doubt, judged by how it moves the advised plan's figures."""
    yield terms
    if advised.cost.failure:
        prices = terms.failure_cost * outcome.failure / advised.cost.failure
        for price in np.percentile(prices, _FAILURE_PERCENTILES):
            yield replace(terms, failure_cost=float(price))
        yield (terms := replace(terms, failure_cost=float(prices.mean())))
    needed = {
        name: terms.limits[name] * getattr(advised, name.removeprefix("max_")) / high
        for name, values in outcome.limited.items()
        if (high := float(np.quantile(values, confidence)))
    }
    for margin in _MARGINS:
        yield replace(terms, **{name: limit / margin for name, limit in needed.items() if limit})


def _for_cost(known: Sequence[SampledPlan], trials: Sequence[SampledPlan]) -> list[SampledPlan]:
    """The plan with the least mean total; then, one by one, those that save most where they win."""
    if len(trials) <= _FOR_COST:
        return list(trials)
    totals = np.array([trial.total for trial in trials])
    chosen = [int(totals.mean(axis=1).argmin())]
    least = np.min([totals[chosen[0]], *(each.total[: totals.shape[1]] for each in known)], axis=0)
    at_stake = (totals[chosen[0]] - totals.min(axis=0)).mean()
    while len(chosen) < _FOR_COST:
        savings = np.maximum(least - totals, 0).mean(axis=1)
        if savings.max() <= _NEGLIGIBLE * at_stake:
            break
        chosen.append(int(savings.argmax()))
        least = np.minimum(least, totals[chosen[-1]])
    return [trials[index] for index in chosen]


def _for_safety(trials: Sequence[SampledPlan], confidence: float) -> list[SampledPlan]:
    """The cheapest plan that clearly has the confidence, and the cheaper ones that may have it.

    If none clearly has it, the likeliest to keep the limits stands in.
    """
    by_cost = sorted(trials, key=lambda trial: trial.total.mean())
    clear = min(confidence + _SIFTING_ERROR, max(trial.chance_feasible for trial in trials))
    safe = next(index for index, trial in enumerate(by_cost) if trial.chance_feasible >= clear)
    near = [t for t in by_cost[:safe] if t.chance_feasible >= confidence - _SIFTING_ERROR]
    near.sort(key=lambda trial: trial.chance_feasible < confidence - _SIFTING_ERROR / 4)
    return [*near[:_FOR_SAFETY], by_cost[safe]]
