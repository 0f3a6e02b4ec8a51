"""The search of a model's calendar plans, and the proof that one of them is the best."""

import math
import threading
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from dormant.model.planning.plan import Floats, full_plan
from dormant.optim import grid
from dormant.optim.grid import Cells
from dormant.optim.trials import Trials
from dormant.studies.optimize import effort
from dormant.studies.optimize.aims import Aim
from dormant.studies.optimize.allowed import calendar_options, varied
from dormant.studies.optimize.archive import Archive, plans_of, row_of


class CalendarPlans:
    """It begins with the plan most like today's, and measures no plan twice, whatever the aim.

    Several threads may search at once. Where the plans are few, it `is_small`.
    """

    def __init__(self, blank: Archive) -> None:
        self._archive, self.cost, self.blank = blank, blank.cost, blank.blank
        self.options = [calendar_options(self.cost, name) for name in self.cost.tests]
        self._places: dict[bytes, int] = {}
        self._lock = threading.Lock()
        paid = [self._paid(*each) for each in zip(self.cost.tests, self.options, strict=True)]
        self._tests, self._spending = zip(*paid, strict=True)
        idle = self.cost.outlay(np.full((1, len(paid)), np.inf))
        self._fixed_tests, self._fixed_spending = idle.tests[0], idle.spending[0]
        self.is_small = math.prod(map(len, self.options)) <= effort.FEW_CALENDAR_PLANS
        self.measure(self.nearest(row_of(self.cost, full_plan(self.cost.model))))

    def __len__(self) -> int:
        return len(self._places)

    def rows(self, cells: Cells | Floats) -> Floats:
        columns = list(zip(self.options, cells.astype(np.intp).T, strict=True))
        intervals = [options.intervals[column] for options, column in columns]
        return np.column_stack(intervals + [options.firsts[column] for options, column in columns])

    def nearest(self, row: Floats) -> Cells:
        """The calendar plan that is most like this plan, as a batch of one."""
        wanted = zip(self.options, *np.split(row, 2), strict=True)
        return np.array([[options.distances(*each).argmin() for options, *each in wanted]])

    def measure(self, cells: Cells) -> Archive:
        """These plans, of which only the new ones are evaluated."""
        keys = _keys(cells)
        fresh = {key: row for row, key in enumerate(keys) if key not in self._places}
        found = self._archive.blank()
        if fresh:
            found.measure(self.rows(cells[list(fresh.values())]))
        with self._lock:
            self._places.update((key, row) for row, key in enumerate(fresh, len(self._archive)))
            self._archive.add(found)
            return self._archive.part(np.array([self._places[key] for key in keys]))

    def seen(self) -> tuple[Cells, Archive]:
        """All that is measured, in an order that does not depend on the threads."""
        cells = np.frombuffer(b"".join(self._places), np.intp).reshape(-1, len(self.options))
        order = np.lexsort(cells.T)
        return cells[order], self._archive.part(np.array(list(self._places.values()))[order])

    def trials(self, aim: Aim, cells: Cells | None = None) -> Trials:
        """These plans, or all that are measured. The points are the cells."""
        cells, archive = self.seen() if cells is None else (cells, self.measure(cells))
        return aim.trials(self.cost, cells, archive.contents()[1])  # type: ignore[arg-type]

    def best(self, aim: Aim) -> Floats:
        """The row of the best plan so far."""
        return self.rows(self.trials(aim).best().points)[0]

    def descend(self, aim: Aim, known: Trials, plans: int, seed: int) -> None:
        """Search from the best of the `known` plans, and ask for about so many `plans`."""
        budget = None
        if (most := aim.terms.max_spending_in_year) is not None:
            fixed, spends = self._by_year
            without = Aim(replace(aim.terms, max_spending_in_year=None), aim.least)
            budget = grid.YearlyBudget(
                spends, most * (1 + 1e-12) - fixed, partial(self.trials, without)
            )
        rng = np.random.default_rng(seed)
        grid.Descent(partial(self.trials, aim), self.options, rng, budget).run(known, plans)

    def prove(self, aim: Aim) -> bool:
        """Try all the aim's `rivals`. False if they are too many."""
        rivals = self.rivals(aim)
        if rivals is not None and len(rivals):
            self.measure(rivals)
        return rivals is not None

    def rivals(self, aim: Aim, share: float = 1.0) -> Cells | None:
        """The plans that might beat the best so far; None if too many for this `share` of a proof.

        The only bounds are what tests alone cost, and the rules. More testing does not always
        lower unavailability, so nothing is inferred from that.
        """
        leader, most = self.trials(aim).best(), int(share * effort.MOST_PROOF_PLANS)
        figure, budget = float(leader.cost[0]), aim.terms.limits.get("max_spending", np.inf)
        budget = min(budget, figure) if aim.least == "spending" else budget
        room = budget * (1 + 1e-9) - self._fixed_spending if leader.feasible[0] else np.inf
        found = [grid.not_excluded(self._spending, room, most)]
        if aim.least == "total" and leader.feasible[0]:
            found.append(
                grid.not_excluded(self._tests, figure * (1 + 1e-9) - self._fixed_tests, most)
            )
        cells = min((each for each in found if each is not None), key=len, default=None)
        if cells is None or not len(cells):
            return cells
        sample = self.rows(cells[:: len(cells) // 100 + 1])
        allowed = share * effort.for_proof(self.cost, sample)
        if leader.feasible[0] and len(cells) * self._are_lawful(aim, sample).mean() < 2 * allowed:
            cells = cells[self._are_lawful(aim, self.rows(cells))]
        return cells if len(cells) <= allowed else None

    def _are_lawful(self, aim: Aim, rows: Floats) -> NDArray[np.bool_]:
        """Whether each plan keeps the rules and the budget for each year."""
        lawful, in_year = np.ones(len(rows), dtype=bool), aim.terms.max_spending_in_year is not None
        if in_year or self.cost.accounts.required:
            outlay = self.cost.accounts.outlay(plans_of(self.cost, rows), in_year)
            for excess in self.cost.excesses(outlay, aim.terms).values():
                lawful &= excess <= 0
        return lawful

    @cached_property
    def _by_year(self) -> tuple[Floats, list[Floats]]:
        """The spending in each year on the tests that are not searched, and on each option."""
        by_year, tests = self.cost.accounts.by_year, self.cost.tests
        fixed = by_year(self.cost.plans(np.full((1, len(tests)), np.inf)))[0]
        return fixed, [
            by_year(varied(self.cost, name, options.intervals, options.firsts)) - fixed
            for name, options in zip(tests, self.options, strict=True)
        ]

    def _paid(self, name: str, options: grid.Options) -> tuple[Floats, Floats]:
        """For each option: the discounted cost of its rounds, and their spending a year."""
        model = self.cost.model
        plans = varied(self.cost, name, options.intervals, options.firsts)
        tests, paid = (
            x[:, list(model.tests).index(name)] for x in self.cost.accounts.by_test(plans)
        )
        return tests, paid / model.service_life


def _keys(cells: Cells) -> list[bytes]:
    cells = np.ascontiguousarray(cells, dtype=np.intp)
    return cells.view(f"V{cells.itemsize * cells.shape[1]}").ravel().tolist()
