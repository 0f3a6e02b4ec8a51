"""Why is the unavailability what it is, and what does each test buy?"""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from dormant.availability.fault_tree.cut_sets import cut_sets
from dormant.availability.fault_tree.expansion import Tree, expand
from dormant.availability.importance import part_averages
from dormant.availability.leading_cut_sets import CutSet, CutSetRanking
from dormant.costs.assessment import Assessment
from dormant.costs.function import CostFunction
from dormant.model.model import Model
from dormant.model.planning.plan import Firsts, Intervals, Plan, full_plan
from dormant.model.result import NOT_IN_JSON, Result
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Number
from dormant.studies.worth import Outcome, Worth, worths

__all__ = ["Explanation", "Importance", "Outcome", "Worth", "explain", "importance"]

LISTED = 20
MOST_LISTED = Number(low=1, high=100_000, whole=True)


@dataclass(frozen=True)
class Importance:
    """How much one part matters. A ratio may be infinite, or NaN for 0 / 0.

    Q is the top's average. Q1 and Q0 are the same with this part always and never failed.

    Attributes
    ----------
    component : str
        The part, with a copy written as ``motor[0]`` and a common part as ``motor[common]``.
    birnbaum : float
        Q1 - Q0.
    fussell_vesely : float
        1 - Q0 / Q, the share of the unavailability that a perfect part would remove.
    raw, rrw : float
        The risk achievement worth, Q1 / Q, and the risk reduction worth, Q / Q0.
    average : float
        The part's own average unavailability.
    """

    component: str
    birnbaum: float
    fussell_vesely: float
    raw: float
    rrw: float
    average: float


@dataclass(frozen=True)
class Explanation(Result):
    """What drives a plan's unavailability, and what each of its tests buys.

    Attributes
    ----------
    plan : dict
        Each test's interval in years; ``math.inf`` is never. A test that has dates is left out.
    average : float
        The top event's unavailability, averaged over the service life.
    cut_set_count : int
        The number of minimal cut sets.
    cut_sets : tuple of CutSet
        Those with the highest averages, the highest first.
    cut_sets_proven : bool
        Whether it is certain that no cut set that is left out has a higher average.
    single_points : tuple of str
        The parts whose failure alone gives the top event.
    importance : tuple of Importance
        Every part, by falling Fussell-Vesely importance.
    tests : tuple of Worth
        What each test buys, and what it misses.
    first : dict
        When each test of `plan` is first due, in years; None for one that is never done.

    Examples
    --------
    >>> import dormant
    >>> why = dormant.explain(dormant.load("example:gate"))
    >>> why.cut_set_count, why.importance[0].component
    (47, 'binding_under_load')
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
    first: dict[str, float | None] = field(default_factory=dict)


def explain(
    model: Model,
    intervals: Intervals | None = None,
    most: int = LISTED,
    first: Firsts | None = None,
) -> Explanation:
    """Find a plan's leading cut sets, the importance of each part, and what each test buys.

    Parameters
    ----------
    model : Model
    intervals : dict, optional
        Intervals in place of the file's own: years, or text such as ``"6 mo"`` or ``"never"``.
    most : int, default 20
        How many cut sets to list.
    first : dict, optional
        When tests are first due: years from time 0, or a date such as ``"2027-04"``.

    Returns
    -------
    Explanation

    Raises
    ------
    InputError
        If an argument is wrong, or the tree passes a limit on size.

    Notes
    -----
    Cut sets come from a decision diagram, by the method of Rauzy (1993). The importance measures
    are those of averages over the service life, and are exact where events share inputs.

    Examples
    --------
    >>> import dormant
    >>> why = dormant.explain(dormant.load("example:gate"), {"partial_lift": "1 y"}, most=5)
    >>> why.cut_sets[0].components
    ('binding_under_load',)
    >>> why.tests[0].without.average > why.average
    True
    """
    model, most = model.checked(), checked(MOST_LISTED, most, "most")
    plan, tree = full_plan(model, intervals, first), expand(model)
    ranked = importance(model, plan, tree)  # first, since it refuses what is too large
    cost, family, ranking = CostFunction(model), cut_sets(tree), CutSetRanking(model, plan, tree)
    assessment = cost.assess(plan)
    leading, proven = ranking.leading(family, most)
    parts = {part.name: part for part in tree.parts}
    units: Counter[str] = Counter()
    for part in (parts[row.component] for row in ranked):
        units[part.component] += not part.common_to
    return Explanation(
        plan=assessment.plan,
        average=assessment.average,
        cut_set_count=family.count,
        cut_sets=tuple(leading),
        cut_sets_proven=proven,
        single_points=tuple(sorted(family.singles, key=lambda name: -ranking.averages[name])),
        importance=ranked,
        tests=worths(cost, plan, units),
        most=most,
        assessment=assessment,
        first=assessment.first,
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
