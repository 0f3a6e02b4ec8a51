"""What is the longest interval of one test that meets the limits?"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from dormant.costs.assessment import Assessment
from dormant.costs.compliance import REQUIRED
from dormant.costs.terms import Terms, terms_of
from dormant.model.checks.names import Names
from dormant.model.errors import Fault, InputError
from dormant.model.model import Model
from dormant.model.planning.plan import Firsts, Floats, Intervals, full_plan
from dormant.model.planning.rounds import past_rounds
from dormant.model.result import NOT_IN_JSON, Result
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Number
from dormant.studies.optimize.obstacles import obstacles
from dormant.studies.sensitivity import BEYOND, IntervalScan, steps_between, turns

_DAY = 1 / 365
_MOST_ROUNDS = 20_000
_FINE_STEPS = 1000


@dataclass(frozen=True)
class Longest(Result):
    """How long one test's interval may be. All times are in years.

    Attributes
    ----------
    test : str
        The test's name.
    limits : dict
        The limits that had to hold, by name. A rule is there as ``required:TEST``, with its gap.
    outcome : str
        "limited"; "unlimited" if no interval is too long; or "out_of_reach" if none will do.
    interval, shortest : float or None
        Every interval from `shortest` to `interval` meets the limits. `interval` is infinite if
        unlimited, and both are None if out of reach.
    tried_from : float
        The shortest interval that was tried.
    binding : tuple of str
        The limits that a slightly longer interval breaks.
    obstacles : tuple of str
        If out of reach, the components that are most in the way.
    assessment : Assessment
        The plan with `interval`; or else with the longest interval tried, or the closest.
    current : Assessment
        The plan as it was given.

    Examples
    --------
    >>> dormant.longest(dormant.load("example:gate"), "full_lift", 0.1).binding
    ('max_average',)
    """

    test: str
    limits: dict[str, float]
    outcome: str
    interval: float | None
    shortest: float | None
    tried_from: float
    binding: tuple[str, ...]
    obstacles: tuple[str, ...]
    assessment: Assessment
    current: Assessment = field(repr=False)
    line: IntervalScan = field(metadata=NOT_IN_JSON, repr=False, compare=False)


def longest(
    model: Model,
    test: str,
    max_average: float | None = None,
    intervals: Intervals | None = None,
    first: Firsts | None = None,
) -> Longest:
    """Find the longest interval of one test up to which the model's limits always hold.

    Its budgets and `required` rules count as limits. The other tests stay as they are, and so
    does a first round that is given. This is the question of section 5.4 of Kalantarnia's thesis.

    Parameters
    ----------
    model : Model
        The equipment, its tests and its limits.
    test : str
        The name of the test.
    max_average : float, optional
        A limit on average unavailability, in place of the model's own.
    intervals : dict, optional
        Intervals by test, in place of the model's own: years, or text such as "6 mo".
    first : dict, optional
        When first rounds are due, by test: dates, or years from time 0.

    Returns
    -------
    Longest

    Examples
    --------
    >>> gate = dormant.load("example:gate")
    >>> round(longest(gate, "full_lift", max_average=0.1).interval, 1)
    10.0
    """
    model = model.checked()
    terms, plan = _terms(model, max_average), full_plan(model, intervals, first)
    faults: list[Fault] = []
    test = Names("test", model.tests, faults).find(str(test), ())
    if not faults and test not in plan:
        cure = f"Give it one with --interval {test}=1y, which takes the place of the dates."
        faults.append(Fault(f"{test} has dates, and no interval. {cure}"))
    if faults:
        raise InputError(Fault(faults[0].message, place=model.source.name))
    line = IntervalScan(model, plan, test, terms)
    tried, loads = _survey(line, *_span(model, test, plan[test]), plan[test])
    start = float(tried[_safest(loads)])
    low = high = start
    if is_met := bool(line.meets_limits(np.array([start]))[0]):
        low, high = (
            line.reach(line.meets_limits, start, float(end), _FINE_STEPS) for end in tried[[0, -1]]
        )
    outcome = "out_of_reach" if not is_met else "unlimited" if high >= tried[-1] else "limited"
    found, today, beyond = (
        line.cost.assess(plan | {test: years}) for years in (high, plan[test], high * (1 + BEYOND))
    )
    return Longest(
        test=test,
        limits=terms.limits | {REQUIRED + rule.test: rule.every for rule in found.compliance},
        outcome=outcome,
        interval={"limited": high, "unlimited": math.inf}.get(outcome),
        shortest=low if is_met else None,
        tried_from=float(tried[0]),
        binding=beyond.exceeded,
        obstacles=() if is_met else obstacles(model, found.plan, terms),
        assessment=found,
        current=today,
        line=line,
    )


def _terms(model: Model, max_average: float | None) -> Terms:
    terms = terms_of(model)
    if max_average is not None:
        limit = checked(Number(above=True, high=1), max_average, "max_average")
        terms = replace(terms, max_average=limit)
    if not terms.limits and not any(test.required for test in model.tests.values()):
        message = "there is no limit to meet. Give --max-average, or put max_average here."
        raise model.source.error(Fault(message, ("objective",)))
    return terms


def _span(model: Model, test: str, today: float) -> tuple[float, float]:
    """From daily, or what the model allows, to where no copy has a further round."""
    life, bounds = model.service_life, model.tests[test].bounds or ()
    daily = min(max(_DAY, life / _MOST_ROUNDS), life / 1000)
    last = past_rounds(model, test)[-1:].sum()
    reach = life - last + bool(model.tests[test].months)  # a round may be brought forward
    return min(daily, today, *bounds), float(reach * max(turns(model, test)) * (1 + BEYOND))


def _safest(loads: Floats) -> int:
    """Where to start the walk. An outage or a budget can break a limit at short intervals.

    That is the shortest interval if it meets the limits, or else the middle of the widest stretch
    that does, or else the closest.
    """
    edges = np.flatnonzero(np.diff(loads <= 1, prepend=False, append=False))
    if loads[0] <= 1 or not len(edges):
        return 0 if loads[0] <= 1 else int(loads.argmin())
    begin, end = max(edges.reshape(-1, 2), key=lambda stretch: stretch[1] - stretch[0])
    return int(begin + end - 1) // 2


def _survey(line: IntervalScan, low: float, high: float, today: float) -> tuple[Floats, Floats]:
    """Intervals from the shortest that can be evaluated, and each one's worst share of a limit."""
    tried = np.union1d(steps_between(low, high, 4), min(today, high))
    while True:
        try:
            loads = line.loads(tried[:1])
            break
        except InputError:
            if len(tried) < 3:
                raise
            tried = tried[1:]
    if loads[0] <= 1:
        return tried, loads
    loads = line.loads(tried)
    if loads.min() > 1:  # a narrow dip may lie between two steps
        best = int(loads.argmin())
        near = np.geomspace(tried[max(best - 2, 0)], tried[min(best + 2, len(tried) - 1)], 65)[1:-1]
        tried, order = np.unique(np.append(tried, near), return_index=True)
        loads = np.append(loads, line.loads(near))[order]
    return tried, loads
