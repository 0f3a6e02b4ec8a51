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

from dormant.availability.averages import Averager
from dormant.availability.compile.compiler import Compiler
from dormant.availability.compile.tape import Value
from dormant.availability.fault_tree.cut_sets import CutSets
from dormant.availability.fault_tree.expansion import Tree
from dormant.model.model import Model
from dormant.model.planning.plan import Plan

_Names = tuple[str, ...]
_DRAWS = 50_000
_TIE = 1e-6  # averages are exact to this share, so closer ones have no order
_FORCED = 1e300  # a weight that puts every set with a part before all others


@dataclass(frozen=True)
class CutSet:
    """A least set of failures that gives the event.

    Attributes
    ----------
    components : tuple of str
        The parts that have failed, with a copy written as ``motor[0]``.
    average : float
        The chance that all have failed at once, averaged over the service life.
    """

    components: tuple[str, ...]
    average: float


class CutSetRanking:
    """Ranks families of cut sets over one tree's parts, under one plan."""

    def __init__(self, model: Model, plan: Plan, tree: Tree) -> None:
        compiler = Compiler(model)
        self._tape, self._averager = compiler.tape, Averager(compiler, plan, tree.parts)
        self._values = {part.name: self._tape.settled(compiler.value(part)) for part in tree.parts}
        found = dict(zip(self._values, self._averager.of_parts(with_peaks=True), strict=True))
        self.averages = {name: figures.average for name, figures in found.items()}
        self._peaks = {name: figures.peak for name, figures in found.items()}

    def leading(
        self, family: CutSets, most: int, holding: str | None = None, draws: int = _DRAWS
    ) -> tuple[list[CutSet], bool]:
        """The best sets, of all or of those `holding` a part; and whether none can be missing."""
        found = self._assessed(islice(_drawn(family, self.averages, holding), most))
        by_peak, batch = _drawn(family, self._peaks, holding), 4 * most
        proven = len(found) < most or family.count == most
        while draws > 0 and not proven and len(found) < most + self._averager.most_curves:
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
        wanted, times = list(sets), self._tape.times
        one: Value = 1.0
        products = [reduce(times, sorted(map(self._values.__getitem__, s)), one) for s in wanted]
        return dict(zip(wanted, self._averager.averages(products), strict=True))


def _drawn(family: CutSets, weights: Mapping[str, float], holding: str | None) -> Iterator[_Names]:
    if holding is None:
        return family.leading(weights)
    # A root keeps the sets' order, and leaves no product too small for the forced weight to lift.
    rooted = {name: max(weight, 1e-300) ** 1e-4 for name, weight in weights.items()}
    return takewhile(lambda names: holding in names, family.leading(rooted | {holding: _FORCED}))
