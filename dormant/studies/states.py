"""How far has a component with stages deteriorated?"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dormant.availability.curves import state_points
from dormant.model.errors import Fault, unknown
from dormant.model.model import Model
from dormant.model.plan import Floats, Intervals, full_plan, times_within
from dormant.model.result import Result


@dataclass(frozen=True)
class States(Result):
    """`probabilities[i, j]` is that of state j + 1 just before `times[i]`; the last has failed."""

    component: str
    times: Floats
    probabilities: Floats


def states(
    model: Model,
    component: str,
    intervals: Intervals | None = None,
    times: Iterable[float | str] | None = None,
) -> States:
    """Each state's probability at these times; by default at each whole year and at the end."""
    staged = [name for name, entry in model.components.items() if entry.stages]
    if component not in staged:
        raise model.source.error(Fault(unknown("component with stages", component, staged)))
    life = model.service_life
    when = times_within(model, [*np.arange(life), life] if times is None else times, "times")
    return States(
        component, when, state_points(model, full_plan(model, intervals), component, when).T
    )
