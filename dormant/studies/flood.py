"""How likely is a flood that the working gates cannot pass?"""

from dataclasses import dataclass, field

import numpy as np

from dormant.availability import floods
from dormant.availability.compile.compiler import Compiler
from dormant.model.errors import Fault
from dormant.model.model import Model
from dormant.model.plan import Intervals, Plan, full_plan
from dormant.model.result import NOT_IN_JSON, Result


@dataclass(frozen=True)
class Need:
    """A flood that needs just so many gates: its yearly probability, and the chance of fewer."""

    gates: int
    probability: float
    average: float
    peak: float


@dataclass(frozen=True)
class SeasonRisk:
    """Yearly chances of a flood that failed gates do not pass, and of one beyond all gates."""

    not_passed: float
    beyond_capacity: float
    needs: tuple[Need, ...]


@dataclass(frozen=True)
class FloodRisk(Result):
    """`yearly` is the sum of the seasons' `not_passed`."""

    plan: Plan
    yearly: float
    seasons: dict[str, SeasonRisk]
    model: Model = field(metadata=NOT_IN_JSON, repr=False, compare=False)


def flood(model: Model, intervals: Intervals | None = None) -> FloodRisk:
    """The flood figures of the file's plan, with `intervals` in place of its own."""
    if not model.flood:
        message = "the model has no flood section. Add one, with gates, capacity and seasons."
        raise model.source.error(Fault(message))
    plan, compiler, capacity = full_plan(model, intervals), Compiler(model), model.flood.capacity
    lacking, tape = floods.shortfalls(compiler, model.flood)[1], compiler.tape
    outputs = [
        tape.times(floods.in_season(tape, season), shortfall)
        for season in model.flood.seasons.values()
        for shortfall in lacking
    ]
    found = compiler.integrator(outputs).integrate(np.array([list(plan.values())]), extremes=True)
    figures = zip(found.averages[0].tolist(), found.peaks[0].tolist(), strict=False)
    seasons = {}
    for name, season in model.flood.seasons.items():
        share = floods.season_share(season, model.service_life)
        needs = tuple(
            Need(k, floods.needing(season, capacity, k), min(average / share, peak), peak)
            for k, (average, peak) in zip(range(1, len(lacking) + 1), figures, strict=False)
        )
        not_passed = sum(need.probability * need.average for need in needs)
        beyond = floods.exceeded(season, len(lacking) * capacity)
        seasons[name] = SeasonRisk(not_passed, beyond, needs)
    return FloodRisk(plan, sum(s.not_passed for s in seasons.values()), seasons, model)
