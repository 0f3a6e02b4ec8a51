"""Which components stand in the way of a limit?"""

from collections import defaultdict
from dataclasses import replace

from dormant.availability.evaluator import Evaluator
from dormant.availability.fault_tree.expansion import Tree, expand
from dormant.availability.importance import part_averages
from dormant.costs.function import CostFunction
from dormant.costs.terms import BUDGETS, LIMITS, Terms
from dormant.model.model import Model
from dormant.model.planning.plan import Plan, stacked
from dormant.model.records import Component
from dormant.studies.flood import flood

_CANDIDATES, _NAMED = 10, 5
_MINOR = 0.1  # of the leader's effect
_FLOOD_SIZES = 3
_NOISE = 1e-5
_ON_RISK = set(LIMITS) - set(BUDGETS)


def obstacles(model: Model, plan: Plan, terms: Terms | None = None) -> tuple[str, ...]:
    """The few components that add most to what the plan's broken limits bound, the worst first.

    A component counts with all its copies. Where no limit is broken, the priced measure counts.
    Where only rules or budgets are broken, no component is in the way.
    """
    cost = CostFunction(model, terms)
    row, extremes = stacked(model, [plan]), cost.terms.needs_extremes
    found = cost.measure(row)
    now, exceeded = vars(found), [name for name, x in cost.excesses(found).items() if x[0] > 0]
    broken = [name.removeprefix("max_") for name in exceeded if name in _ON_RISK]
    if exceeded and not broken:
        return ()
    broken = broken or ["average" if found.yearly is None else "yearly"]
    of_floods = [key.endswith("yearly") for key in broken]
    candidates = _suspects(model, plan, any(of_floods), not all(of_floods))
    if extremes:  # an outage can set the peak, and add next to nothing to the average
        candidates += [name for name, c in model.components.items() if c.outage][:_CANDIDATES]
    effects = {}
    for name in dict.fromkeys(candidates):
        then = vars(Evaluator(_with_perfect(model, name)).measure(row, extremes))
        effects[name] = max(1 - then[key][0] / (now[key][0] or 1) for key in broken)
    ranked = sorted(effects, key=lambda name: -round(effects[name], 9))
    least = max(_MINOR * max(effects.values(), default=0), _NOISE)
    # Where several each hold a measure at its ceiling, no one of them lowers it.
    return tuple([name for name in ranked if effects[name] >= least] or ranked)[:_NAMED]


def _with_perfect(model: Model, component: str) -> Model:
    """The model in which this component never fails, and so is never renewed."""
    tests = {
        name: replace(test, renews=tuple(part for part in test.renews if part != component))
        for name, test in model.tests.items()
    }
    components = {**model.components, component: Component(probability=0)}
    return replace(model, tests=tests, components=components)


def _suspects(model: Model, plan: Plan, of_floods: bool, of_top: bool) -> list[str]:
    """The components whose parts add most to the averages concerned: one pass for each tree."""
    trees = [expand(model)] if of_top else []
    trees += _shortfall_trees(model, plan) if of_floods else []
    shares: dict[str, float] = defaultdict(float)
    for tree in trees:
        found = part_averages(model, plan, tree)
        for part, saved, own in zip(tree.parts, found.saved, found.own, strict=True):
            shares[part.component] += saved / (found.average or 1) + _NOISE * own
    return sorted((n for n in shares if shares[n] > 0), key=lambda n: -shares[n])[:_CANDIDATES]


def _shortfall_trees(model: Model, plan: Plan) -> list[Tree]:
    """The trees for too few gates, at the sizes of flood that are most often not passed."""
    assert model.flood
    risks: dict[int, float] = defaultdict(float)
    for season in flood(model, plan).seasons.values():
        for need in season.needs:
            risks[need.gates] += need.probability * need.average
    tree = expand(model, model.flood.gates)
    return [
        replace(tree, root=tree.graph.vote(len(tree.inputs) - gates + 1, tree.inputs))
        for gates in sorted(risks, key=lambda gates: -risks[gates])[:_FLOOD_SIZES]
    ]
