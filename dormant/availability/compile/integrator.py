"""Running a program: room for the kernel, batches of plans, and limits on size."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dormant.availability.compile.parts import YEARLY
from dormant.availability.compile.program import Program
from dormant.availability.kernel import layout
from dormant.model import size_limits
from dormant.model.errors import Fault, InputError
from dormant.model.model import Model
from dormant.model.plan import Floats, Plan
from dormant.model.values.quantities import SAME_INSTANT

_TOLERANCE = 1e-6  # on the quadrature's estimate, which is at least five times its error
_BLOCK = 152  # spans evaluated together, so that the registers stay in the first cache
_MOST_VALUES = 400_000_000  # in one array of the kernel's


@dataclass(frozen=True)
class Integrals:
    """For each plan: its upkeep; and for each output its average, its peak and each year's average.

    `years` has the whole years of the life, or the life itself if that is shorter.
    """

    upkeep: Floats
    averages: Floats
    peaks: Floats
    years: Floats


class Integrator:
    """Safe to use from several threads. It remembers how much room its program has needed."""

    def __init__(self, model: Model, program: Program, coherent: bool, noise: float = 0) -> None:
        self.model, self.program, self.coherent, self.noise = model, program, coherent, noise
        self.life = model.service_life
        self._pool, self._spans = 1 << 14, 256
        # Rounds per interval of each test, and of the year: over all cuts, and over all curves.
        lines, timetables = program.timelines, program.timetables
        test_times = np.zeros((len(lines), len(model.tests) + 1))
        owner = np.repeat(np.arange(len(lines)), lines["end_timetable"] - lines["first_timetable"])
        np.add.at(test_times, (owner, timetables["test"]), timetables["division"])
        self._cuts = test_times[:2].sum(axis=0)
        self._test_times = test_times[program.curves["timeline"]]

    def effort(self, plans: Floats) -> Floats:
        """Roughly the microseconds that each plan takes, from its size alone."""
        curves, units = self.program.curves, self.program.units
        rounds = self.life / np.column_stack([plans, np.ones(len(plans))])
        pieces = rounds @ self._test_times.T * curves["moving"]
        kinds = [curves["kind"] == kind for kind in (layout.PLAIN, layout.STAGES)]
        weights = np.select(kinds, [0.012, 1.0], 0.15) * (curves["end_unit"] - curves["first_unit"])
        renewing = [units["as_new"][a:b].sum() for a, b in curves[["first_unit", "end_unit"]]]
        spans = rounds @ self._cuts * (0.03 + 0.001 * len(self.program.code))
        return spans + pieces @ weights + pieces**2 @ renewing * 7e-4

    def check_size(self, plans: Floats) -> None:
        """Refuse plans that are too large, before any work is done."""
        rounds = self.life / np.append(plans.min(axis=0), 1.0)
        for timetables in self.program.renewing:
            count = sum(rounds[c.test] * c.division for c in timetables if c.test != YEARLY)
            if count > size_limits.RENEWAL_INSTANTS:
                what = "an ageing component that is repaired as new would be tested"
                raise self._too_large(f"{what} {count:,.0f} times", size_limits.RENEWAL_INSTANTS)
        if (pieces := (self._test_times @ rounds).sum()) > size_limits.PIECES:
            raise self._too_large(f"the curves would have {pieces:,.0f} pieces", size_limits.PIECES)

    def integrate(self, plans: Floats, extremes: bool) -> Integrals:
        """Plans have a column for every test. Those that are not searched must not vary."""
        return self._run(plans, extremes)[0]

    def mesh(self, plan: Floats) -> tuple[Integrals, Floats]:
        """One plan's integrals, and the spans that made them exact: rows begin, end and key."""
        integrals, work = self._run(plan[None], extremes=True)
        spans = work.spans[:, : work.state[layout.SPANS]]
        spans = spans[: layout.CELL, spans[layout.LIVE] > 0]
        return integrals, spans[:, np.argsort(spans[layout.BEGIN], kind="stable")]

    def values(self, plan: Floats, times: Floats, keys: Floats) -> Floats:
        """Each output at each time, on the piece of every curve in which the time's key lies."""
        spans = np.stack([times, times, keys, np.zeros(len(times)), np.ones(len(times))])
        work = self._run(plan[None], extremes=True, given=spans)[1]
        rows = work.spans[layout.FIRST_OUTPUT + layout.HIGHEST :: layout.ROWS_PER_OUTPUT]
        return rows[:, : len(times)].copy()

    def just_before(self, plan: Plan, times: ArrayLike) -> Floats:
        """Each output just before each time."""
        when = np.atleast_1d(np.asarray(times, dtype=float))
        keys = np.maximum(when - SAME_INSTANT, SAME_INSTANT)
        return self.values(np.array(list(plan.values())), when, keys)

    def _run(
        self, plans: Floats, extremes: bool, given: Floats | None = None
    ) -> tuple[Integrals, layout.Workspace]:
        from dormant.availability.kernel import quadrature
        from dormant.availability.kernel.run import run

        self.check_size(plans)
        count, outputs = len(plans), self.program.outputs
        years = max(math.floor(self.life + SAME_INSTANT), 1)
        upkeep, areas = np.zeros(count), np.zeros((count, outputs))
        peaks = np.zeros((count if extremes else 0, outputs))
        yearly = np.zeros((*peaks.shape, years + 1))
        tolerance, search = _TOLERANCE, quadrature.NO_PEAK
        if extremes:
            tolerance *= min(1, 5 / self.life)
            at_nodes = self.coherent or given is not None
            search = quadrature.PEAK_AT_NODES if at_nodes else quadrature.PEAK_ANYWHERE
        laid_out = 0 if given is None else given.shape[1]
        settings = (tolerance, float(self.noise), search, laid_out)
        plans, done = np.array(plans, dtype=float, order="C"), 0
        while True:
            work = self._work(extremes, laid_out)
            work.state[layout.PLAN] = done
            if given is not None:
                work.spans[: layout.FIRST_OUTPUT, :laid_out] = given
            try:
                run(work, plans, settings, upkeep, areas, peaks, yearly)
            except layout.Full as full:
                done = work.state[layout.PLAN]
                self._grow(work, full.args[0])
            else:
                yearly = yearly[..., :years] / min(self.life, 1)
                return Integrals(upkeep, areas / self.life, peaks, yearly), work

    def _work(self, with_years: bool, spans: int) -> layout.Workspace:
        program = self.program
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
            self.life,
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
