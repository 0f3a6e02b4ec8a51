"""Bayesian updating: a model's laws and error factors, corrected by an owner's records.

A family's factors all follow one normal score, so each posterior is an integral in one variable.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import chdtri, pdtr, pdtrc

from dormant.model.error_factors import Z_95, Family, families
from dormant.model.laws import weibull_of
from dormant.model.model import Model
from dormant.model.records import Weibull
from dormant.model.result import IF_SET, NOT_IN_JSON
from dormant.studies.fit.evidence import Evidence
from dormant.studies.fit.likelihood import Bounds, Floats

SURPRISE = 0.05
"""Records that chance would give less often than this are said to contradict the model."""
_WIDEST = np.linspace(-60, 60, 1201)
_NEGLIGIBLE = 40.0  # in the logarithm of a density


@dataclass(frozen=True, kw_only=True)
class Posterior:
    """What the records make of one component's law.

    Attributes
    ----------
    component, family : str
        Its name in the model, and that of the family whose records it shares.
    failures : int or None
        The failures in its own records; None if it has none, and learns from its family.
    expected : float or None
        The failures that the model, as written, expects of those records.
    factor, median : float
        The posterior mean and median of the factor on its hazard. The prior's mean is 1.
    factor_bounds : tuple of float
        The range that holds the factor, at the fit's confidence.
    prior_error_factor, error_factor : float
        Before and after. The latter is that of the lognormal law with the posterior's spread.
    k_factors : tuple of float or None
        The model's own, and then `factor`. None for a constant probability.
    probability : float or None
        For a constant probability, its posterior mean.
    weibull : Weibull or None
        For a condition rating, which takes no `k_factors`, the law to write in its place.
    contradicts : bool
        Whether the family's records lie outside what the prior allows, at the 5% level.
    warnings : tuple of str
    """

    component: str
    family: str
    failures: int | None
    expected: float | None
    factor: float
    median: float
    factor_bounds: Bounds
    prior_error_factor: float
    error_factor: float
    k_factors: tuple[float, ...] | None
    probability: float | None = field(metadata=IF_SET)
    weibull: Weibull | None = field(metadata=IF_SET)
    contradicts: bool
    warnings: tuple[str, ...]
    log_factors: Floats = field(metadata=NOT_IN_JSON, repr=False, compare=False)
    density: Floats = field(metadata=NOT_IN_JSON, repr=False, compare=False)


def posteriors(
    model: Model, evidence: Mapping[str, Evidence], confidence: float
) -> Iterator[Posterior]:
    """Every component that has evidence, or is in a family with one that has."""
    for family in families(model):
        if own := {name: evidence[name] for name in family.sigmas if name in evidence}:
            yield from _family(model, family, own, confidence)


def _family(
    model: Model, family: Family, evidence: Mapping[str, Evidence], confidence: float
) -> Iterator[Posterior]:
    def likelihoods(scores: Floats) -> Floats:
        """A row for each component with records."""
        factors = {name: np.exp(_log_factors(family.sigmas[name], scores)) for name in evidence}
        with np.errstate(over="ignore"):
            return np.array([own.log_likelihood(factors[name]) for name, own in evidence.items()])

    scores, logs = _resolved(lambda z: likelihoods(z).sum(axis=0) - z**2 / 2)
    density = np.exp(logs - logs.max())
    below = cumulative_trapezoid(density, scores, initial=0)
    density, below, weights = density / below[-1], below / below[-1], density / density.sum()
    tail = (1 - confidence) / 2
    quantiles = np.interp([tail, 0.5, 1 - tail], below, scores)
    deviation = math.sqrt(weights @ (scores - weights @ scores) ** 2)

    each = likelihoods(np.union1d(scores[::10], np.union1d(_WIDEST, np.linspace(-8, 8, 801))))
    pooled = each.sum(axis=0).max()
    contradicts = _is_surprising(pooled - logs.max(), 1) and _is_rare_count(family, evidence)
    shared = [_contradiction(evidence, quantiles[1] > 0)] if contradicts else []
    if len(each) > 1 and _is_surprising(each.max(axis=1).sum() - pooled, len(each) - 1):
        shared.append(
            f"The records of {', '.join(evidence)} differ by more than chance explains, so they "
            "may not be one family. To update them apart, give each a family of its own."
        )
    for name, sigma in family.sigmas.items():
        component, own = model.aged(name), evidence.get(name)
        log_factors, chance = _log_factors(sigma, scores), component.probability
        factor = float(weights @ np.exp(log_factors))
        if chance is not None:
            chance = float(weights @ np.minimum(chance * np.exp(log_factors), 1))
        low, median, high = np.exp(_log_factors(sigma, quantiles)).tolist()
        yield Posterior(
            component=name,
            family=family.name,
            failures=own.failures if own else None,
            expected=own.expected if own else None,
            factor=factor,
            median=median,
            factor_bounds=(low, high),
            prior_error_factor=component.error_factor or model.error_factor or 1.0,
            error_factor=math.exp(Z_95 * sigma * deviation),
            k_factors=(*component.k_factors, factor) if chance is None else None,
            probability=chance,
            weibull=weibull_of(component) if component.condition else None,
            contradicts=contradicts,
            warnings=(
                *(shared if name == next(iter(evidence)) else ()),
                *(own.notes if own else ()),
            ),
            log_factors=log_factors,
            density=density / sigma,
        )


def _log_factors(sigma: float, scores: Floats) -> Floats:
    return np.clip(sigma * scores - sigma**2 / 2, -300, 300)


def _resolved(log_density: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
    """Evenly spaced scores that span the density finely, and its logarithm at each."""
    scores = _WIDEST
    for _ in range(10):
        logs = log_density(scores)
        first, last = np.flatnonzero(logs >= logs.max() - _NEGLIGIBLE)[[0, -1]]
        if last - first > 2000:
            return scores, logs
        scores = np.linspace(scores[max(first - 1, 0)], scores[min(last + 1, len(logs) - 1)], 4001)
    return scores, log_density(scores)


def _is_surprising(loss: float, freedom: int) -> bool:
    """The likelihood-ratio test, of so much log-likelihood lost to a constraint."""
    return bool(2 * loss > chdtri(freedom, SURPRISE))


def _is_rare_count(family: Family, evidence: Mapping[str, Evidence]) -> bool:
    """Whether the prior seldom gives so few failures, or so many.

    With few failures, the likelihood-ratio test alone would warn twice as often as it should.
    """
    weights = np.exp(-(_WIDEST**2) / 2)
    means = sum(
        own.expected * np.exp(_log_factors(family.sigmas[name], _WIDEST))
        for name, own in evidence.items()
    )
    failures = sum(own.failures for own in evidence.values())
    at_most, at_least = (
        pdtr(failures, means),
        pdtrc(failures - 1, means) if failures else 1 + 0 * means,
    )
    return bool(min(weights @ at_most, weights @ at_least) < SURPRISE / 2 * weights.sum())


def _contradiction(evidence: Mapping[str, Evidence], is_worse: bool) -> str:
    failures = sum(own.failures for own in evidence.values())
    expected = sum(own.expected for own in evidence.values())
    whose = "The records" if len(evidence) == 1 else f"The records of {', '.join(evidence)}"
    return (
        f"{whose} contradict the model, which expects {expected:.3g} failures where they show "
        f"{failures:,}: more of a gap than its error factor allows. Check the law, the units and "
        "that the log is complete. If all is right, give a larger error factor and update again, "
        f"for this factor is then too {'low' if is_worse else 'high'}."
    )
