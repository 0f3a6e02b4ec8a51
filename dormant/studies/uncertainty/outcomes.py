"""What plans achieve and cost in each sample. Every plan meets the same samples."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from numpy.typing import NDArray

from dormant.availability.evaluator import Measures, joined
from dormant.costs.function import CostFunction, Evaluation
from dormant.costs.terms import BUDGETS, Terms
from dormant.model.model import Model
from dormant.model.planning.plan import Floats, Plan, stacked
from dormant.studies.uncertainty.samples import Samples

Progress = Callable[[int, int], None]

_CHUNK = 128  # samples in a task; fixed, so that the number of threads changes nothing
_BAND_SAMPLES = 1024
_STEPS = 1000


@dataclass(frozen=True)
class SampledPlan:
    """One plan, with a value for each sample in each array.

    `limited` has the figure that each limit on risk bounds, and `kept` whether each limit and rule
    holds.
    """

    plan: Plan
    average: Floats
    yearly: Floats | None
    failure: Floats
    total: Floats
    limited: dict[str, Floats]
    kept: dict[str, NDArray[np.bool_]]

    @property
    def risk(self) -> Floats:
        return self.average if self.yearly is None else self.yearly

    @property
    def chance_feasible(self) -> float:
        return float(np.all([np.ones(len(self.total), bool), *self.kept.values()], axis=0).mean())


class Sampler:
    """Compiles a model once, and evaluates plans on its samples, on `jobs` threads."""

    def __init__(
        self, model: Model, terms: Terms, samples: Samples, jobs: int, progress: Progress | None
    ) -> None:
        self.model, self.terms, self.samples = model, terms, samples
        self.cost = CostFunction(model, terms, drawn=samples.drawn)
        self._jobs, self._progress, self._done = jobs, progress, 0.0

    def outcomes(
        self, plans: Sequence[Plan], until: float, count: int | None = None
    ) -> list[SampledPlan]:
        """For plans that differ only in searched tests, on the first `count` samples or on all.

        Progress moves on to the share `until`.
        """
        if not plans:
            return []
        batch, count = (
            stacked(self.model, plans),
            min(count or len(self.samples), len(self.samples)),
        )
        shape, outlay = (count, len(plans)), self.cost.outlay(batch)

        def measure(rows: slice) -> Measures:
            factors = self.samples.factors(rows)
            return self.cost.evaluator.sample(batch, factors, self.terms.needs_extremes)

        found = Evaluation(**vars(joined(self._in_chunks(measure, count, until))), **vars(outlay))
        prices, excesses = self.cost.price(batch, found), self.cost.excesses(found)
        kept = {name: np.broadcast_to(over <= 0, shape) for name, over in excesses.items()}
        on_risk = [name for name in self.terms.limits if name not in BUDGETS]
        return [
            SampledPlan(
                plan=plan,
                average=found.average[:, i],
                yearly=None if found.yearly is None else found.yearly[:, i],
                failure=prices.failure[:, i],
                total=prices.total[:, i],
                limited={name: getattr(found, name.removeprefix("max_"))[:, i] for name in on_risk},
                kept={name: holds[:, i] for name, holds in kept.items()},
            )
            for i, plan in enumerate(plans)
        ]

    def band(self, plan: Plan, until: float) -> Floats:
        """The 5th, 50th and 95th percentiles of each year's risk, from the first samples."""

        def by_year(rows: slice) -> Floats:
            years = self.cost.evaluator.by_year(plan, self.samples.factors(rows))
            return years.average if years.yearly is None else years.yearly

        found = self._in_chunks(by_year, min(len(self.samples), _BAND_SAMPLES), until)
        return np.percentile(np.concatenate(found), [5, 50, 95], axis=0)

    def advance(self, done: float) -> None:
        """Report that this share of the whole study is done."""
        self._done = max(self._done, done)
        if self._progress:
            self._progress(int(self._done * _STEPS), _STEPS)

    def _in_chunks(self, work: Callable[[slice], Any], count: int, until: float) -> list[Any]:
        chunks = [slice(start, min(start + _CHUNK, count)) for start in range(0, count, _CHUNK)]
        threads = Parallel(self._jobs, backend="threading", return_as="generator")
        results, since = [], self._done
        for result in threads(delayed(work)(rows) for rows in chunks):
            results.append(result)
            self.advance(since + (until - since) * len(results) / len(chunks))
        return results
