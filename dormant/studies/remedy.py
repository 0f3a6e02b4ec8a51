"""What would bring a limit within reach: the fewest components to improve, or only redundancy."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import comb

import numpy as np

from dormant.availability.evaluator import Evaluator
from dormant.costs.assessment import Assessment
from dormant.costs.terms import BUDGETS
from dormant.model.model import Model
from dormant.model.planning.plan import Floats, stacked
from dormant.model.records import Component, Event
from dormant.model.roots import roots
from dormant.model.tree import under

MOST_GAIN = 10.0
"""No component is taken to be replaceable by one that fails less than a tenth as often."""
_GAINS = (1.1, 1.2, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, MOST_GAIN)
_RIVALS = 3  # components that are evaluated afresh at each step
_MOST_SETS = 130  # of one size, that are tried in the hope of a smaller one

_Chosen = frozenset[int]


@dataclass(frozen=True)
class Remedy:
    """What would bring one plan within the limits on risk.

    Attributes
    ----------
    components : tuple of str
        The fewest found that must improve, each with all its copies, the most telling first. It
        is empty if improving every component tenfold is not enough: then only redundancy will do.
    factor : float
        How many times less often each of them must fail.
    proven : bool
        Whether no smaller set would do.
    reached : dict
        What each measure that was over its limit then comes to.
    """

    components: tuple[str, ...]
    factor: float
    proven: bool
    reached: dict[str, float]


def remedy(plan: Assessment) -> Remedy | None:
    """What would bring this plan within its limits on risk; None if it breaks none of those."""
    return Improvements(plan.model).remedy(plan) if risks_exceeded(plan) else None


def risks_exceeded(plan: Assessment) -> list[str]:
    """The plan's broken limits, other than budgets and rules."""
    return [name for name in plan.exceeded if name in plan.terms.limits and name not in BUDGETS]


class Improvements:
    """One model, compiled so that any of its components can be made to fail less often."""

    def __init__(self, model: Model) -> None:
        names = under(model.events, *roots(model))
        self.names = [name for name in names if name in model.components]
        opened, starts = _with_starts_apart(model, self.names)
        self._columns = [*range(len(self.names)), *map(self.names.index, starts)]
        self._evaluator = Evaluator(opened, moving=(), drawn=[*self.names, *starts.values()])
        self._is_coherent = not any(event.not_ or event.xor for event in model.events.values())

    def remedy(self, plan: Assessment) -> Remedy:
        """For a plan that breaks a limit on risk. Every set that is named has been evaluated."""
        search = _SetSearch(self, plan)
        useful = list(range(len(self.names)))
        if not self._is_coherent:
            useful = [i for i in useful if search.gap([i]) <= search.gap([])]
        chosen: list[int] = []
        factor, proven = MOST_GAIN, self._is_coherent
        if not search.gap(useful):
            chosen, is_least = search.fewest(useful)
            proven = is_least and (proven or len(chosen) == 1)
            gaps = search.gaps(self.measures(plan, [chosen] * len(_GAINS), _GAINS))
            factor = _GAINS[int(np.argmax(gaps == 0))]
        found = self.measures(plan, [chosen or useful], [factor])
        reached = {name[4:]: float(found[name][0]) for name in risks_exceeded(plan)}
        return Remedy(tuple(self.names[i] for i in chosen), factor, proven, reached)

    def measures(
        self, plan: Assessment, sets: Sequence[Iterable[int]], gains: Sequence[float]
    ) -> dict[str, Floats]:
        """By the name of its limit, each measure with each set improved by its gain."""
        factors = np.ones((len(sets), len(self.names)))
        for row, chosen, gain in zip(factors, sets, gains, strict=True):
            row[list(chosen)] = 1 / gain
        batch, terms = stacked(plan.model, [plan.plan]), plan.terms
        found = self._evaluator.sample(batch, factors[:, self._columns], terms.needs_extremes)
        limited = (name for name in terms.limits if name not in BUDGETS)
        return {name: getattr(found, name.removeprefix("max_"))[:, 0] for name in limited}


class _SetSearch:
    """The search for one plan. A set's gap is 0 if improving it tenfold meets the limits."""

    def __init__(self, improvements: Improvements, plan: Assessment) -> None:
        self._improvements, self._plan = improvements, plan
        self._known: dict[_Chosen, float] = {}

    def gaps(self, measures: dict[str, Floats]) -> Floats:
        limits = self._plan.terms.limits
        return np.sum([np.maximum(x / limits[name] - 1, 0) for name, x in measures.items()], axis=0)

    def gap(self, chosen: Iterable[int]) -> float:
        return self._gaps_of([frozenset(chosen)])[0]

    def fewest(self, useful: list[int]) -> tuple[list[int], bool]:
        """A small set that closes the gap, and whether every smaller one was ruled out."""
        alone = dict(zip(useful, self._gaps_of([frozenset([i]) for i in useful]), strict=True))
        ranked = sorted(useful, key=alone.__getitem__)
        chosen, is_least = self._pruned(self._greedy(ranked)), True
        if len(chosen) > 2:
            whole = frozenset(useful)
            needed = frozenset(i for i in chosen if self.gap(whole - {i}))
            others = [i for i in ranked if i not in needed]
            while len(chosen) > max(len(needed), 2):
                size = len(chosen) - 1 - len(needed)
                count = max(n for n in range(len(others) + 1) if comb(n, size) <= _MOST_SETS)
                sets = [needed.union(some) for some in combinations(others[:count], size)]
                gaps = self._gaps_of(sets)
                if min(gaps) > 0:
                    is_least = count == len(others)
                    break
                chosen = self._pruned([i for i in ranked if i in sets[gaps.index(0)]])
        return sorted(chosen, key=ranked.index), is_least

    def _greedy(self, ranked: list[int]) -> list[int]:
        """Add whichever helps most now: the second of a redundant pair helps little."""
        chosen: list[int] = []
        gains = {i: self.gap([]) - self.gap([i]) for i in ranked}
        while (gap := self.gap(chosen)) or not chosen:
            rivals = sorted(gains, key=lambda i: -gains[i])[:_RIVALS]
            gaps = self._gaps_of([frozenset([*chosen, i]) for i in rivals])
            gains |= {i: gap - after for i, after in zip(rivals, gaps, strict=True)}
            chosen.append(max(rivals, key=gains.__getitem__))
            del gains[chosen[-1]]
        return chosen

    def _pruned(self, chosen: list[int]) -> list[int]:
        for i in chosen[::-1]:
            if (rest := [other for other in chosen if other != i]) and not self.gap(rest):
                chosen = rest
        return chosen

    def _gaps_of(self, sets: Sequence[_Chosen]) -> list[float]:
        if new := [chosen for chosen in sets if chosen not in self._known]:
            found = self._improvements.measures(self._plan, new, [MOST_GAIN] * len(new))
            self._known |= zip(new, self.gaps(found).tolist(), strict=True)
        return [self._known[chosen] for chosen in sets]


def _with_starts_apart(model: Model, names: Sequence[str]) -> tuple[Model, dict[str, str]]:
    """The same model, with each failure to start as a component of its own, and their names.

    A factor leaves `start_failure` as it is, but a better unit would start more surely too.
    """
    starting = [name for name in names if model.components[name].start_failure]
    if not starting:
        return model, {}
    mark = "+" * max(map(len, [*model.components, *model.events]))
    starts = {name: f"start{mark}{at}" for at, name in enumerate(starting)}
    wholes = {name: f"whole{mark}{at}" for at, name in enumerate(starting)}

    def renamed(event: Event) -> Event:
        lists = {key: getattr(event, key) for key in ("or_", "and_", "not_", "xor", "of", "shared")}
        return replace(event, **{k: [wholes.get(n, n) for n in x] for k, x in lists.items() if x})  # type: ignore[arg-type]

    events = {name: renamed(event) for name, event in model.events.items()}
    components = dict(model.components)
    for name in starting:
        events[wholes[name]] = Event(or_=(name, starts[name]))
        components[starts[name]] = Component(probability=components[name].start_failure)
        components[name] = replace(components[name], start_failure=0.0)
    top = wholes.get(model.top, model.top)
    return replace(model, top=top, events=events, components=components), starts
