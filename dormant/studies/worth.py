"""What each test of a plan buys, and which hidden failures it misses or alone finds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from dormant.costs.assessment import Assessment
from dormant.costs.function import CostFunction
from dormant.model.errors import InputError
from dormant.model.laws import hazards
from dormant.model.model import Model
from dormant.model.planning.plan import Plan
from dormant.model.planning.rounds import round_times
from dormant.model.records import Component
from dormant.model.result import IF_SET
from dormant.model.values.planning_kinds import NEVER


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The figures of a plan in which one test is changed.

    Attributes
    ----------
    average : float
        The top event's average unavailability.
    yearly : float or None
        Under ``measure: flood``, the chance of a flood not passed in a year.
    total : float
        The total cost over the service life, discounted if the model has a `discount`.
    feasible : bool
        Whether it keeps every limit and rule.
    """

    average: float
    yearly: float | None = field(default=None, metadata=IF_SET)
    total: float
    feasible: bool


@dataclass(frozen=True)
class Detection:
    """What one round of a test does with one component's hidden failures.

    Attributes
    ----------
    component : str
    missed : float
        The share that it does not find, from 0 to 1.
    alone : float
        The share that it finds, and that one round of each of the plan's other tests would miss.
    """

    component: str
    missed: float
    alone: float


@dataclass(frozen=True)
class Worth:
    """What a test buys.

    Attributes
    ----------
    test : str
    without : Outcome
        The plan with no round of this test from time 0 on.
    halved, doubled : Outcome or None
        The plan at half and twice the interval. None for a test that has dates or is never done,
        and for a halved interval that gives too many rounds to evaluate.
    unseen, only : tuple of str
        The components in which it finds nothing, and those that list no other test.
    missed, alone : float
        The shares in `components`, over all of them, each weighted by its expected failures.
    components : tuple of Detection
        Each component whose failures are hidden, the most important first.
    """

    test: str
    without: Outcome
    halved: Outcome | None
    doubled: Outcome | None
    unseen: tuple[str, ...]
    only: tuple[str, ...]
    missed: float = 0.0
    alone: float = 0.0
    components: tuple[Detection, ...] = field(default=(), repr=False)


def worths(cost: CostFunction, plan: Plan, units: Mapping[str, float]) -> tuple[Worth, ...]:
    """Each test's worth. `units` has the components that count, with the number of each."""
    model = cost.model
    components = ((name, model.components[name]) for name in units)
    hidden = {name: c for name, c in components if c.probability is None and not c.revealed}
    weights = [units[name] * _expected_failures(model, name) for name in hidden]
    weights = weights if any(weights) else [1.0] * len(hidden)
    held = {test for test in model.tests if len(round_times(model, plan, test))}

    def overall(shares: list[float]) -> float:
        return math.fsum(map(math.prod, zip(shares, weights, strict=True))) / (
            math.fsum(weights) or 1
        )

    found = []
    for test in model.tests:
        rows = tuple(_detection(name, c, test, held) for name, c in hidden.items())
        halved, doubled = _rescaled(cost, plan, test)
        worth = Worth(
            test,
            without=_outcome(cost.assess(plan | {test: NEVER})),
            halved=halved,
            doubled=doubled,
            unseen=tuple(name for name, c in hidden.items() if test not in c.tests),
            only=tuple(name for name, c in hidden.items() if c.tests.keys() == {test}),
            missed=overall([row.missed for row in rows]),
            alone=overall([row.alone for row in rows]),
            components=rows,
        )
        found.append(worth)
    return tuple(found)


def _detection(name: str, component: Component, test: str, held: set[str]) -> Detection:
    """Coverages are nested, so the widest holds the others. Detections are independent."""
    shares = component.tests
    found = shares.get(test, 0.0)
    others = [share for other, share in shares.items() if other != test and other in held]
    if component.coverage:
        return Detection(name, 1 - found, max(found - max(others, default=0.0), 0.0))
    return Detection(name, 1 - found, found * math.prod(1 - share for share in others))


def _expected_failures(model: Model, name: str) -> float:
    """One unit's cumulative hazard over the life, renewals aside. Stages are passed in turn."""
    component = model.aged(name)

    def gained(factor: float, pace: float, shape: float, location: float) -> float:
        ages = (component.age, component.age + model.service_life)
        before, after = ((pace * max(age - location, 0)) ** shape for age in ages)
        return factor * (after - before)

    gains = [
        gained(h.factor, h.pace, h.shape, h.location) if h.factor else 0 for h in hazards(component)
    ]
    return 1 / sum(1 / gain for gain in gains) if all(gains) else 0.0


def _rescaled(cost: CostFunction, plan: Plan, test: str) -> tuple[Outcome | None, Outcome | None]:
    if plan.get(test, NEVER) == NEVER:
        return None, None
    doubled = _outcome(cost.assess(plan | {test: min(plan[test] * 2, 1e30)}))
    try:
        return _outcome(cost.assess(plan | {test: plan[test] / 2})), doubled
    except InputError:
        return None, doubled


def _outcome(plan: Assessment) -> Outcome:
    return Outcome(
        average=plan.average, yearly=plan.yearly, total=plan.cost.total, feasible=plan.feasible
    )
