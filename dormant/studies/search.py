"""The course of a search: first the calendar and the methods, then the polish of their leaders."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from dormant.costs.function import CostFunction
from dormant.costs.terms import Terms
from dormant.model.plan import Floats, Plan, full_plan
from dormant.model.result import NOT_IN_JSON
from dormant.optim import grid, methods
from dormant.optim.polish import polish
from dormant.optim.trials import Trials
from dormant.studies.allowed import calendar_of, space_of
from dormant.studies.budgets import Budgets
from dormant.studies.logbook import Logbook
from dormant.studies.workers import Task, Workers

_SEEDS = 2  # for each method
_POLISHES = 2
_CHUNK = 1024  # calendar plans in a task


@dataclass(frozen=True)
class Run:
    """What one method reached by itself, with no polish and no help from the others.

    `history` has a row (evaluations, total) for each feasible plan that beat all before it.
    """

    method: str
    seed: int
    total: float
    evaluations: int
    seconds: float = field(compare=False)
    feasible: bool
    plan: Plan
    history: Floats = field(metadata=NOT_IN_JSON, repr=False, compare=False)


class Search:
    """One search for several terms. Whatever is measured for one is seen by all the others."""

    def __init__(
        self, cost: CostFunction, terms: Sequence[Terms], seed: int, workers: Workers
    ) -> None:
        self._cost, self._terms, self._seed, self._workers = cost, terms, seed, workers
        self._space, self._calendar = space_of(cost.model), calendar_of(cost.model)
        self._budgets = Budgets(cost, self._space)
        extremes = any(each.needs_extremes for each in terms)
        self.calendar_plans = Logbook(cost, extremes)
        self.all_plans = Logbook(cost, extremes)
        self.runs: dict[Terms, list[Run]] = {t: [] for t in terms}
        self.proven: dict[Terms, bool] = {}

    def run(self, method_names: Sequence[str]) -> None:
        today = np.array([[self._cost.model.tests[name].interval for name in self._cost.tests]])
        self.all_plans.measure(self._space.nearest(today))  # compiles before any thread starts
        self._descend_calendar(today[0])
        self._explore(method_names)
        if len(self._space.free):
            self._polish(self._out_of_reach(), until=0.6)
            self._polish([t for t in self._terms if self._is_met(t)], until=1)

    def _descend_calendar(self, today: Floats) -> None:
        """Find a good calendar plan, whose cost then rules out many others."""
        budget = self._budgets.descent(self._calendar)

        def descend(terms: Terms, book: Logbook) -> None:
            grid.descend(book.score(terms, margin=0), self._calendar, today, budget)

        tasks = [
            Task(partial(descend, terms), budget, self.calendar_plans) for terms in self._terms
        ]
        self._workers.run(tasks, until=0.05)

    def _explore(self, method_names: Sequence[str]) -> None:
        """Run the methods, and meanwhile try every calendar plan that might still win."""
        seeds = _SEEDS if len(self._terms) == 1 else 1
        budget = self._budgets.run() * _SEEDS // max(_SEEDS, len(self._terms))
        runs = [(t, name, n) for t in self._terms for name in method_names for n in range(seeds)]
        tasks = [Task(partial(self._run_method, *r, budget), budget, self.all_plans) for r in runs]
        rivals = self._calendar_rivals()
        for first in range(0, len(rivals), _CHUNK):
            work = partial(Logbook.measure, plans=rivals[first : first + _CHUNK])
            tasks.append(Task(work, min(_CHUNK, len(rivals) - first), self.calendar_plans))
        results = self._workers.run(tasks, until=0.5)
        for (terms, _, _), result in zip(runs, results, strict=False):
            self.runs[terms].append(result)
        self.all_plans.add(self.calendar_plans)

    def _calendar_rivals(self) -> Floats:
        """The calendar plans that must be tried for a proof, wherever they are few enough.

        The only bound is that tests alone cost more than the best plan so far does in all. More
        testing does not always lower unavailability, so nothing is inferred from that.
        """
        rivals = [np.empty((0, len(self._space)))]
        for terms in self._terms:
            leader = self.calendar_plans.trials(terms, margin=0).best()
            ceiling = leader.cost[0] if leader.feasible[0] else np.inf
            most = self._budgets.proof()
            plans = grid.not_excluded(self._calendar, self._cost.spending, ceiling, most)
            self.proven[terms] = plans is not None
            rivals += [] if plans is None else [plans]
        return np.unique(np.concatenate(rivals), axis=0)

    def _run_method(self, terms: Terms, name: str, repeat: int, budget: int, book: Logbook) -> Run:
        method, seed = methods.load(name), self._derived_seed(name, repeat)
        start = time.perf_counter()
        tried = methods.search(method, book.score(terms), self._space, budget, seed)
        best = tried.best()
        return Run(
            method=name,
            seed=seed,
            total=float(best.cost[0]),
            evaluations=len(tried),
            seconds=time.perf_counter() - start,
            feasible=bool(best.feasible[0]),
            plan=plan_of(self._cost, best.points[0]),
            history=methods.convergence(tried),
        )

    def _is_met(self, terms: Terms) -> bool:
        return bool(self.all_plans.trials(terms).feasible.any())

    def _out_of_reach(self) -> list[Terms]:
        """The terms that no plan has met yet. Of those with one like limit, the tightest serves."""
        unmet = [terms for terms in self._terms if not self._is_met(terms)]
        unmet.sort(key=lambda terms: -min(terms.limits.values()))
        return list({t if len(t.limits) > 1 else tuple(t.limits): t for t in unmet}.values())

    def _polish(self, wanted: Sequence[Terms], until: float) -> None:
        def work(terms: Terms, known: Trials, budget: int, seed: int, book: Logbook) -> None:
            polish(book.score(terms), self._space, known, budget, seed)

        tasks = []
        for terms in wanted:
            known = self.all_plans.trials(terms)
            budget = self._budgets.polish(known.best().points) // _POLISHES
            seeds = [self._derived_seed("polish", repeat) for repeat in range(_POLISHES)]
            tasks += [
                Task(partial(work, terms, known, budget, seed), budget, self.all_plans)
                for seed in seeds
            ]
        self._workers.run(tasks, until)

    def _derived_seed(self, purpose: str, repeat: int) -> int:
        sequence = np.random.SeedSequence(self._seed, spawn_key=(repeat, *purpose.encode()))
        return int(sequence.generate_state(1)[0])


def plan_of(cost: CostFunction, point: Floats) -> Plan:
    """The whole plan in which the searched tests have these intervals."""
    return full_plan(cost.model, dict(zip(cost.tests, point.tolist(), strict=True)))
