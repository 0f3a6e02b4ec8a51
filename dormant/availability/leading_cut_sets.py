"""The cut sets with the highest averages.

Curves rise and fall together, so a product of averages does not rank them. A product of peaks
bounds each from above: sets are drawn in that order until no later one can reach the list.
"""

import heapq
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from itertools import islice, takewhile

from dormant.availability.compile.compiler import Compiler
from dormant.availability.compile.tape import Value
from dormant.availability.curves import OUTPUTS_AT_ONCE
from dormant.availability.fault_tree.cut_sets import CutSets
from dormant.availability.fault_tree.expansion import Tree
from dormant.model.model import Model
from dormant.model.plan import Plan, stacked

_Names = tuple[str, ...]
_DRAWS = 50_000
_TIE = 1e-6  # averages are exact to this share, so closer ones have no order
_FORCED = 1e300  # a weight that puts every set with a part before all others


@dataclass(frozen=True)
class CutSet:
    """`average` is that of the product of the components' curves."""

    components: tuple[str, ...]
    average: float


class CutSetRanking:
    """Ranks families of cut sets over one tree's parts, under one plan."""

    def __init__(self, model: Model, plan: Plan, tree: Tree) -> None:
        self._compiler, self._row = Compiler(model), stacked(model, [plan])
        tape = self._compiler.tape
        self._values = {part.name: tape.settled(self._compiler.value(part)) for part in tree.parts}
        self._known: dict[Value, tuple[float, float]] = {}
        found = self._integrate(list(self._values.values()), extremes=True)
        self.averages = {name: x[0] for name, x in zip(self._values, found, strict=True)}
        self._peaks = {name: x[1] for name, x in zip(self._values, found, strict=True)}

    def leading(
        self, family: CutSets, most: int, holding: str | None = None, draws: int = _DRAWS
    ) -> tuple[list[CutSet], bool]:
        """The best sets, of all or of those `holding` a part; and whether none can be missing."""
        found = self._assessed(islice(_drawn(family, self.averages, holding), most))
        by_peak, batch = _drawn(family, self._peaks, holding), 4 * most
        proven = len(found) < most or family.count == most
        while draws > 0 and not proven:
            bar = heapq.nlargest(most, found.values())[-1] * (1 + _TIE)
            drawn = list(islice(by_peak, batch))
            found |= self._assessed(s for s in drawn if s not in found and self._bound(s) > bar)
            proven = len(drawn) < batch or math.prod(map(self._peaks.__getitem__, drawn[-1])) <= bar
            draws, batch = draws - batch, 2 * batch
        best = sorted(found, key=lambda names: -float(f"{found[names]:.9e}"))[:most]
        return [CutSet(names, found[names]) for names in best], proven

    def _bound(self, names: _Names) -> float:
        """One part at its average, and the others at their peaks."""
        peaks = math.prod(self._peaks[name] for name in names)
        return peaks and peaks * min((self.averages[n] / self._peaks[n] for n in names), default=1)

    def _assessed(self, sets: Iterable[_Names]) -> dict[_Names, float]:
        wanted, times = list(sets), self._compiler.tape.times
        one: Value = 1.0
        products = [reduce(times, sorted(map(self._values.__getitem__, s)), one) for s in wanted]
        return {s: x[0] for s, x in zip(wanted, self._integrate(products), strict=True)}

    def _integrate(self, values: list, extremes: bool = False) -> list[tuple[float, float]]:
        """Each value's average and, if asked for, its peak."""
        fresh = list({v: None for v in values if isinstance(v, int) and v not in self._known})
        for start in range(0, len(fresh), OUTPUTS_AT_ONCE):
            some = fresh[start : start + OUTPUTS_AT_ONCE]
            found = self._compiler.integrator(some).integrate(self._row, extremes)
            peaks = found.peaks[0].tolist() if extremes else [1.0] * len(some)
            self._known |= zip(
                some, zip(found.averages[0].tolist(), peaks, strict=True), strict=True
            )
        return [self._known[v] if isinstance(v, int) else (v, v) for v in values]


def _drawn(family: CutSets, weights: Mapping[str, float], holding: str | None) -> Iterator[_Names]:
    if holding is None:
        return family.leading(weights)
    # A root keeps the sets' order, and leaves no product too small for the forced weight to lift.
    rooted = {name: max(weight, 1e-300) ** 1e-4 for name, weight in weights.items()}
    return takewhile(lambda names: holding in names, family.leading(rooted | {holding: _FORCED}))
