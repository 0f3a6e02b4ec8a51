"""Runs a compiled model in the kernel, for a batch of plans, and refuses what is too large."""

import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dormant.availability.compile.program import Program
from dormant.availability.compile.samples import sampled_programs
from dormant.availability.compile.timetables import Timetables
from dormant.availability.kernel import layout
from dormant.model import size_limits
from dormant.model.errors import Fault, InputError
from dormant.model.model import Model
from dormant.model.planning.plan import Floats, Plan, Plans, stacked
from dormant.model.values.quantities import SAME_INSTANT

_TOLERANCE = 1e-6  # on the quadrature's estimate, which is at least five times its error
_BLOCK = 152  # spans evaluated together, so that the registers stay in the first cache
_MOST_VALUES = 400_000_000  # in one array of the kernel's
_ROUGH = (
    "warning: %s: the promised accuracy of one part in a million was not reached, so the figures "
    "may be rough. Check them with dormant simulate, and look for a law with an extreme shape."
)


@dataclass(frozen=True)
class Integrals:
    """For each plan: its upkeep; and for each output its average, its peak and each year's average.

    `years` has the whole years of the life, or the life itself if that is shorter.
    `year_peaks` has one place more, for any part of a year at the end.
    """

    upkeep: Floats
    averages: Floats
    peaks: Floats
    years: Floats
    year_peaks: Floats


class Integrator:
    """Safe to use from several threads. It remembers how much room its program has needed."""

    def __init__(self, model: Model, program: Program, coherent: bool, noise: float = 0) -> None:
        self.model, self.program, self.coherent, self.noise = model, program, coherent, noise
        self.life = model.service_life
        self._pool, self._spans = 1 << 14, 256
        self._timetables = Timetables(model, program.distinct, program.moving)
        self._kinds = frozenset(program.curves["kind"].tolist()) - {layout.PLAIN}
        self._has_warned = False
        # Rounds per round of each test, and of the year: over all cuts, and over all curves.
        lines, curves = program.timelines, program.curves
        shares = np.zeros((len(lines), len(model.tests) + 1))
        owner = np.repeat(np.arange(len(lines)), lines["end_timetable"] - lines["first_timetable"])
        used = [program.distinct[number] for number in program.timetables["number"]]
        np.add.at(shares, (owner, [t.test for t in used]), [t.division for t in used])
        self._cuts, self._pieces = shares[:2].sum(axis=0), shares[curves["timeline"]]
        kinds = [curves["kind"] == kind for kind in (layout.PLAIN, layout.STAGES)]
        units = curves["end_unit"] - curves["first_unit"]
        self._weights = np.select(kinds, [0.012, 1.0], 0.15) * units
        as_new = program.units["as_new"]
        self._as_new = np.array([as_new[a:b].sum() for a, b in curves[["first_unit", "end_unit"]]])

    def effort(self, plans: Plans) -> Floats:
        """Roughly the microseconds that each plan takes, from its size alone."""
        return self._effort(self._round_counts(plans))

    def most_effort(self, plans: Plans) -> float:
        return float(self._effort(self._round_counts(plans).max(axis=0, keepdims=True))[0])

    def check_size(self, plans: Plans) -> None:
        """Refuse plans that are too large, before any work is done."""
        pieces = self._pieces @ self._round_counts(plans).max(axis=0, initial=0)
        if (most := pieces[self._as_new > 0].max(initial=0)) > size_limits.RENEWAL_INSTANTS:
            what = "an ageing component that is repaired as new would be tested"
            raise self._too_large(f"{what} {most:,.0f} times", size_limits.RENEWAL_INSTANTS)
        if (work := math.sqrt(pieces**2 @ self._as_new)) > size_limits.ALL_RENEWAL_INSTANTS:
            what = (
                f"the {self._as_new.sum()} ageing components that are repaired as new would "
                f"together take as long as one that is tested {work:,.0f} times"
            )
            raise self._too_large(what, size_limits.ALL_RENEWAL_INSTANTS)
        if (total := pieces.sum()) > size_limits.PIECES:
            raise self._too_large(f"the curves would have {total:,.0f} pieces", size_limits.PIECES)

    def integrate(self, plans: Plans, extremes: bool) -> Integrals:
        """Only the tests that are moving may differ among the plans."""
        return self._run(self.program, self._times(plans), extremes)[0]

    def sample(self, plans: Plans, factors: Floats, extremes: bool) -> Iterator[Integrals]:
        """The plans' integrals for each row of the drawn components' factors."""
        times = self._times(plans)
        for program in sampled_programs(self.program, factors):
            yield self._run(program, times, extremes)[0]

    def mesh(self, plan: Plan) -> tuple[Integrals, Floats]:
        """One plan's integrals, and the spans that made them exact: rows begin, end and key."""
        times = self._times(stacked(self.model, [plan]))
        integrals, work = self._run(self.program, times, extremes=True)
        spans = work.spans[:, : work.state[layout.SPANS]]
        spans = spans[: layout.CELL, spans[layout.LIVE] > 0]
        return integrals, spans[:, np.argsort(spans[layout.BEGIN], kind="stable")]

    def values(self, plan: Plan, times: Floats, keys: Floats) -> Floats:
        """Each output at each time, on the piece of every curve in which the time's key lies."""
        spans = np.stack([times, times, keys, np.zeros(len(times)), np.ones(len(times))])
        rounds = self._times(stacked(self.model, [plan]))
        work = self._run(self.program, rounds, extremes=True, given=spans)[1]
        rows = work.spans[layout.FIRST_OUTPUT + layout.HIGHEST :: layout.ROWS_PER_OUTPUT]
        return rows[:, : len(times)].copy()

    def just_before(self, plan: Plan, times: ArrayLike) -> Floats:
        """Each output just before each time."""
        when = np.atleast_1d(np.asarray(times, dtype=float))
        return self.values(plan, when, np.maximum(when - SAME_INSTANT, SAME_INSTANT))

    def _round_counts(self, plans: Plans) -> Floats:
        counts = np.full((len(plans), len(self.model.tests) + 1), self.life)
        counts[:, :-1] = self._timetables.rules.rough_counts(plans)
        return counts

    def _effort(self, rounds: Floats) -> Floats:
        pieces = rounds @ self._pieces.T * self.program.curves["moving"]
        spans = rounds @ self._cuts * (0.03 + 0.001 * len(self.program.code))
        return spans + pieces @ self._weights + pieces**2 @ self._as_new * 7e-4

    def _times(self, plans: Plans) -> tuple[Floats, Floats]:
        self.check_size(plans)
        return self._timetables.times(plans)

    def _run(
        self,
        program: Program,
        times: tuple[Floats, Floats],
        extremes: bool,
        given: Floats | None = None,
    ) -> tuple[Integrals, layout.Workspace]:
        from dormant.availability.kernel import quadrature
        from dormant.availability.kernel.routines import link
        from dormant.availability.kernel.run import run

        (plans, listed), done = times, 0
        count, outputs = len(plans), program.outputs
        years = max(math.floor(self.life + SAME_INSTANT), 1)
        upkeep, areas = np.zeros(count), np.zeros((count, outputs))
        peaks, yearly = np.zeros((2, count if extremes else 0, outputs, years + 1))
        tolerance, search = _TOLERANCE, quadrature.NO_PEAK
        if extremes:
            tolerance *= min(1, 5 / self.life)
            at_nodes = self.coherent or given is not None
            search = quadrature.PEAK_AT_NODES if at_nodes else quadrature.PEAK_ANYWHERE
        laid_out = 0 if given is None else given.shape[1]
        settings = (tolerance, float(self.noise), search, laid_out)
        while True:
            work = self._work(program, listed, extremes, laid_out)
            work.state[layout.PLAN] = done
            link(work, self._kinds)
            if given is not None:
                work.spans[: layout.FIRST_OUTPUT, :laid_out] = given
            try:
                if count:
                    run(work, plans, settings, upkeep, areas, peaks, yearly)
            except layout.Full as full:
                done = work.state[layout.PLAN]
                self._grow(work, full.args[0])
            else:
                yearly = yearly[..., :years] / min(self.life, 1)
                return Integrals(upkeep, areas / self.life, peaks.max(axis=2), yearly, peaks), work
            finally:
                if work.state[layout.ROUGH] and not self._has_warned:
                    self._has_warned = True
                    logging.getLogger("dormant").warning(_ROUGH, self.model.title)

    def _work(
        self, program: Program, listed: Floats, with_years: bool, spans: int
    ) -> layout.Workspace:
        timelines, pool = program.timelines.copy(), _aligned(self._pool)
        timelines["end_timetable"][0] -= not with_years
        block = _BLOCK if program.registers < 10_000 else 8
        rows = layout.FIRST_OUTPUT + layout.ROWS_PER_OUTPUT * program.outputs
        return layout.Workspace(
            program.timetables,
            timelines,
            program.curves.copy(),
            program.units,
            program.numbers,
            program.code,
            pool,
            pool.view(np.int64),
            _aligned(rows, spans // 8 * 8 + 24 if spans else self._spans),
            _aligned(program.registers, layout.NODES * block),
            np.empty((layout.LOCATED_LISTS, block), dtype=np.int64),
            np.zeros(layout.LOCATED + layout.LOCATED_LISTS, dtype=np.int64),
            listed,
            np.zeros((layout.KINDS, 2), dtype=np.int64),
            self.life,
            self.model.decay / math.log(2),
        )

    def _grow(self, work: layout.Workspace, which: int) -> None:
        if which == layout.POOL_FULL:
            size = self._pool = 2 * int(work.state[layout.TOP])
        else:
            self._spans = 3 * work.spans.shape[1]
            size = self._spans * len(work.spans)
        if size > _MOST_VALUES:
            raise self._too_large(f"the plan would need {size:,} working values", _MOST_VALUES)

    def _too_large(self, finding: str, limit: int) -> InputError:
        message = f"{finding}, and the limit is {limit:,}. Lengthen the shortest intervals."
        return self.model.source.error(Fault(message, ("tests",)))


def _aligned(*shape: int) -> Floats:
    """An empty array that starts on a cache line, as vector instructions like."""
    size = math.prod(shape)
    memory = np.empty(size + 8)
    start = -memory.ctypes.data // 8 % 8
    return memory[start : start + size].reshape(shape)
