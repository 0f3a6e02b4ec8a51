"""Averages and peaks of many curves under one plan, a batch at a time, in bounded memory."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dormant.availability.compile.compiler import Compiler
from dormant.availability.compile.tape import Value
from dormant.availability.fault_tree.expansion import Part
from dormant.model import size_limits
from dormant.model.errors import Fault
from dormant.model.planning.plan import Plan, stacked
from dormant.model.planning.rounds import RoundRules

_NOISE = 1e-14  # a slope is a difference, and is known no better than this share of the top
_PIECES_AT_ONCE = 3_500_000  # of a batch's curves; each takes 24 bytes, several times if split
_CURVES_AT_ONCE = 1500


class CurveFigures(NamedTuple):
    """A curve's average over the life, and its peak; or 1 for that, if it was not asked for."""

    average: float
    peak: float


class Averager:
    """Integrates values on a compiler's tape that depend on these parts. It remembers each."""

    def __init__(self, compiler: Compiler, plan: Plan, parts: Sequence[Part]) -> None:
        self._compiler, self._parts = compiler, parts
        model = compiler.model
        self._row = stacked(model, [plan])
        counts = RoundRules(model).rough_counts(self._row)[0].tolist()
        self._rounds = dict(zip(model.tests, counts, strict=True))
        self._periods = self._periods_of(parts)
        self._known: dict[int, CurveFigures] = {}

    def of_parts(self, with_peaks: bool = False) -> list[CurveFigures]:
        """Each part's own figures. Copies that are tested at other times are taken apart."""
        compiler, groups = self._compiler, dict[object, list[Part]]()
        for part in self._parts:
            groups.setdefault(frozenset(part.turns.items()), []).append(part)
        for group in groups.values():
            self._integrate(map(compiler.value, group), self._periods_of(group), None, with_peaks)
        return self._recall(map(compiler.value, self._parts))

    def averages(self, values: Sequence[Value], scale: Value | None = None) -> list[float]:
        """With `scale`, errors that are mere rounding beside that value are let pass."""
        self._integrate(values, self._periods, scale, with_peaks=False)
        return [figures.average for figures in self._recall(values)]

    @property
    def most_curves(self) -> int:
        """How many curves that depend on every part may be asked for."""
        return size_limits.IMPORTANCE_PIECES // self._periods

    def check_size(self, curves: int) -> None:
        if curves > self.most_curves:
            message = (
                f"the importance of the parts needs {curves:,} curves over {self._periods:,} "
                "periods between rounds, and the limit on that product is "
                f"{size_limits.IMPORTANCE_PIECES:,}. Take a subsystem with --top, or a shorter "
                "--service-life."
            )
            raise self._compiler.model.source.error(Fault(message))

    def _periods_of(self, parts: Iterable[Part]) -> int:
        """At most how many periods the rounds of these parts cut the life into."""
        model, turns = self._compiler.model, dict[str, int]()
        for part in parts:
            component = model.components[part.component]
            for test in (*component.tests, *component.outage):
                copies = max((turn.copies for turn in part.turns.get(test, ())), default=1)
                turns[test] = max(turns.get(test, 1), copies * (1 + (test in component.outage)))
        return int(model.service_life + sum(self._rounds[t] * n for t, n in turns.items())) + 1

    def _recall(self, values: Iterable[Value]) -> list[CurveFigures]:
        settled = map(self._compiler.tape.settled, values)
        return [self._known[v] if isinstance(v, int) else CurveFigures(v, v) for v in settled]

    def _integrate(
        self, values: Iterable[Value], periods: int, scale: Value | None, with_peaks: bool
    ) -> None:
        settled = dict.fromkeys(
            v for v in map(self._compiler.tape.settled, values) if type(v) is int
        )
        fresh = [int(v) for v in settled if v not in self._known]
        size = min(max(_PIECES_AT_ONCE // periods, 1), _CURVES_AT_ONCE)
        lead, noise = ([], 0.0) if scale is None else ([scale], _NOISE)
        for start in range(0, len(fresh), size):
            some = fresh[start : start + size]
            integrator = self._compiler.integrator([*lead, *some], noise=noise)
            found = integrator.integrate(self._row, with_peaks)
            averages = found.averages[0, len(lead) :].tolist()
            peaks = found.peaks[0].tolist() if with_peaks else [1.0] * len(some)
            self._known |= zip(some, map(CurveFigures, averages, peaks), strict=False)
