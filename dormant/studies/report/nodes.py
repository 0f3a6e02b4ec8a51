"""Every event and component of a tree under one plan: its curve, cut sets and states."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dormant.availability.curves import Curve, curves
from dormant.availability.fault_tree.cut_sets import CutSets, cut_sets
from dormant.availability.fault_tree.expansion import expand
from dormant.availability.leading_cut_sets import CutSet, CutSetRanking
from dormant.model.model import Model
from dormant.model.planning.plan import Plan, stacked
from dormant.model.planning.rounds import RoundRules
from dormant.model.tree import under
from dormant.studies.states import States, states

_LISTED, _DRAWS = 8, 500
_POINTS_AT_ONCE = 2_000_000  # of curves, to bound the memory in use
_STATE_TIMES = 201


@dataclass(frozen=True)
class NodeResult:
    """An event has its own cut sets, `count` in all. A component has the top's that hold it.

    A name that is copied stands for its first copy; `parts` names all of a component's.
    """

    name: str
    curve: Curve
    cut_sets: tuple[CutSet, ...]
    proven: bool
    count: int | None = None
    parts: tuple[str, ...] = ()
    states: States | None = None


def nodes(model: Model, plan: Plan, names: Sequence[str] = ()) -> Iterator[NodeResult]:
    """These nodes; or all under the top, the top first. Few curves are held at a time."""
    tree, names = expand(model), names or under(model.events, model.top)
    ranking, top = CutSetRanking(model, plan, tree), cut_sets(tree)
    parts: dict[str, list[str]] = {}
    for part in tree.parts:
        parts.setdefault(part.component, []).append(part.name)
    turns = max((event.copies or 1 for event in model.events.values() if event.stagger), default=1)
    rounds = turns * RoundRules(model).rough_counts(stacked(model, [plan])).sum()
    size = max(int(_POINTS_AT_ONCE / (2 * rounds + 1000)), 1)
    times = np.linspace(0, model.service_life, _STATE_TIMES)
    for start in range(0, len(names), size):
        for name, curve in curves(model, plan, names[start : start + size]).items():
            if name in model.events:
                family = top if name == model.top else cut_sets(tree, tree.node_of[name])
                sets, proven = ranking.leading(family, _LISTED, draws=_DRAWS)
                yield NodeResult(name, curve, tuple(sets), proven, family.count)
            else:
                own = [p for i, p in enumerate(parts[name]) if not i or p.endswith("[common]")][:2]
                staged = states(model, name, plan, times) if model.components[name].stages else None
                held = _holding(ranking, top, own)
                yield NodeResult(name, curve, *held, parts=tuple(parts[name]), states=staged)


def _holding(
    ranking: CutSetRanking, top: CutSets, parts: list[str]
) -> tuple[tuple[CutSet, ...], bool]:
    found, proven = [], True
    for part in parts:
        if top.orders.get(part) == 1:
            found.append(CutSet((part,), ranking.averages[part]))
        elif part in top.orders:
            sets, is_sure = ranking.leading(top, _LISTED, part, _DRAWS)
            found, proven = found + sets, proven and is_sure
    return tuple(sorted(dict.fromkeys(found), key=lambda s: -s.average)[:_LISTED]), proven
