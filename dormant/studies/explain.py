"""Why is the unavailability what it is, and what does each test buy?"""

from dataclasses import dataclass, field, replace

import numpy as np

from dormant.availability.fault_tree.cut_sets import cut_sets
from dormant.availability.fault_tree.expansion import Tree, expand
from dormant.availability.importance import part_averages
from dormant.availability.leading_cut_sets import CutSet, CutSetRanking
from dormant.costs.assessment import Assessment
from dormant.costs.function import CostFunction
from dormant.model import size_limits
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.plan import Intervals, Plan
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Number

LISTED = 20
MOST_LISTED = Number(low=1, high=100_000, whole=True)


@dataclass(frozen=True)
class Importance:
    """With Q the top's average, and Q1 and Q0 the same with this part always and never failed:

    `birnbaum` is Q1 - Q0, `fussell_vesely` 1 - Q0 / Q, `raw` Q1 / Q and `rrw` Q / Q0. A ratio
    may be infinite, or NaN for 0 / 0. `average` is the part's own unavailability.
    """

    component: str
    birnbaum: float
    fussell_vesely: float
    raw: float
    rrw: float
    average: float


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """A changed plan's average, its floods not passed where those are priced, and its cost."""

    average: float
    yearly: float | None = field(default=None, metadata=IF_SET)
    total: float
    feasible: bool


@dataclass(frozen=True)
class Worth:
    """What a test buys. `halved` is None where so many rounds are too many to evaluate.

    Of the components that fail unseen, it cannot find `unseen`, and alone finds `only`.
    """

    test: str
    without: Outcome
    halved: Outcome | None
    doubled: Outcome
    unseen: tuple[str, ...]
    only: tuple[str, ...]


@dataclass(frozen=True)
class Explanation(Result):
    """`cut_sets` and `importance` have the largest contributors first.

    `cut_sets_proven`: no cut set that is left out has a higher average than one that is listed.
    """

    plan: Plan
    average: float
    cut_set_count: int
    cut_sets: tuple[CutSet, ...]
    cut_sets_proven: bool
    single_points: tuple[str, ...]
    importance: tuple[Importance, ...]
    tests: tuple[Worth, ...]
    most: int = field(metadata=NOT_IN_JSON, repr=False)
    assessment: Assessment = field(metadata=NOT_IN_JSON, repr=False, compare=False)


def explain(model: Model, intervals: Intervals | None = None, most: int = LISTED) -> Explanation:
    """Explain the file's plan, with `intervals` in place of its own. List `most` cut sets."""
    most, cost, tree = checked(MOST_LISTED, most, "most"), CostFunction(model), expand(model)
    assessment, family = cost.assess(intervals), cut_sets(tree)
    plan = assessment.plan
    ranking, ranked = CutSetRanking(model, plan, tree), importance(model, plan, tree)
    leading, proven = ranking.leading(family, most)
    component_of = {part.name: part.component for part in tree.parts}
    names = list(dict.fromkeys(component_of[row.component] for row in ranked))
    return Explanation(
        plan=plan,
        average=assessment.average,
        cut_set_count=family.count,
        cut_sets=tuple(leading),
        cut_sets_proven=proven,
        single_points=tuple(sorted(family.singles, key=lambda name: -ranking.averages[name])),
        importance=ranked,
        tests=tuple(_worth(cost, plan, test, names) for test in model.tests),
        most=most,
        assessment=assessment,
    )


def importance(model: Model, plan: Plan, tree: Tree | None = None) -> tuple[Importance, ...]:
    """Every part's measures, from one pass, by falling Fussell-Vesely."""
    found = part_averages(model, plan, tree)
    top = np.float64(found.average)
    with np.errstate(all="ignore"):
        shares = np.where((found.if_working == 0) & (top > 0), 1.0, found.saved / top)
        columns = (found.birnbaum, shares, found.if_failed / top, top / found.if_working, found.own)
    rows = map(Importance, found.parts, *(column.tolist() for column in columns))
    order = [-float(f"{saved:.9e}") for saved in found.saved]  # equal parts keep the tree's order
    return tuple(row for _, row in sorted(zip(order, rows, strict=True), key=lambda pair: pair[0]))


def _worth(cost: CostFunction, plan: Plan, test: str, names: list[str]) -> Worth:
    components = ((name, cost.model.components[name]) for name in names)
    hidden = {name: c.tests for name, c in components if c.probability is None and not c.revealed}
    try:
        halved = _outcome(cost.assess(plan | {test: plan[test] / 2}))
    except InputError:
        halved = None
    return Worth(
        test,
        without=_without(cost, plan, test),
        halved=halved,
        doubled=_outcome(cost.assess(plan | {test: min(plan[test] * 2, 1e30)})),
        unseen=tuple(name for name, tests in hidden.items() if test not in tests),
        only=tuple(name for name, tests in hidden.items() if tests.keys() == {test}),
    )


def _without(cost: CostFunction, plan: Plan, test: str) -> Outcome:
    """The test is free, and its first round falls after the end for every staggered copy."""
    model = cost.model
    idle = replace(model.tests[test], cost=0, first=None)
    changed = CostFunction(replace(model, tests={**model.tests, test: idle}), cost.terms)
    return _outcome(changed.assess(plan | {test: 2 * size_limits.COPIES * model.service_life}))


def _outcome(plan: Assessment) -> Outcome:
    return Outcome(
        average=plan.average, yearly=plan.yearly, total=plan.cost.total, feasible=plan.feasible
    )
