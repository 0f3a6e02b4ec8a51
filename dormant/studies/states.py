"""How far has a component with stages deteriorated?"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dormant.availability.curves import state_points
from dormant.model.errors import Fault, unknown
from dormant.model.model import Model
from dormant.model.planning.plan import Firsts, Floats, Intervals, full_plan, times_within
from dormant.model.result import Result


@dataclass(frozen=True)
class States(Result):
    """The states of one component over time.

    Attributes
    ----------
    times : array
        Years from time 0.
    probabilities : array
        At [i, j], the chance of state j + 1 just before ``times[i]``. The last state has failed.

    Examples
    --------
    >>> dormant.states(dormant.load("example:kinds"), "embedded", times=[0, 20]).probabilities.shape
    (2, 6)
    """

    component: str
    times: Floats
    probabilities: Floats


def states(
    model: Model,
    component: str,
    intervals: Intervals | None = None,
    times: Iterable[float | str] | None = None,
    first: Firsts | None = None,
) -> States:
    """How far a component with stages has deteriorated, at each time.

    Parameters
    ----------
    model : Model
    component : str
        The name of a component that has `stages`.
    intervals, first : dict, optional
        Changes to the file's plan, as for `evaluate`.
    times : list, optional
        Years, durations or dates; by default each whole year and the end of the life.

    Returns
    -------
    States

    Notes
    -----
    The states follow the Markov model in chapter 3 of Kalantarnia's thesis.

    Examples
    --------
    >>> import dormant
    >>> found = dormant.states(dormant.load("example:kinds"), "embedded", times=[0, 20])
    >>> found.probabilities[0].round(6).tolist()
    [1.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    """
    model = model.checked()
    staged = [name for name, entry in model.components.items() if entry.stages]
    if component not in staged:
        raise model.source.error(Fault(unknown("component with stages", component, staged)))
    life = model.service_life
    when = times_within(model, [*np.arange(life), life] if times is None else times, "times")
    return States(
        component, when, state_points(model, full_plan(model, intervals, first), component, when).T
    )
