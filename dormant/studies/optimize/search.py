"""The course of a search: first the calendar and the methods, then the polish of their leaders."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product

import numpy as np

from dormant.costs.function import CostFunction
from dormant.costs.terms import Terms
from dormant.model.plan import Floats, Plan, full_plan
from dormant.model.result import NOT_IN_JSON
from dormant.optim import grid, methods
from dormant.optim.polish import Budget, polish
from dormant.optim.space import Space
from dormant.optim.trials import Trials
from dormant.studies.optimize import effort
from dormant.studies.optimize.allowed import calendar_of, grain_of, space_of
from dormant.studies.optimize.archive import Archive
from dormant.studies.optimize.workers import Task, Workers

_SEEDS = 2  # for each method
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
        extremes = any(each.needs_extremes for each in terms)
        self.calendar_plans = Archive(cost, extremes)
        self.all_plans = Archive(cost, extremes)
        self.runs: dict[Terms, list[Run]] = {each: [] for each in terms}
        self.proven = dict.fromkeys(terms, False)

    def run(self, method_names: Sequence[str]) -> None:
        today = np.array([[self._cost.model.tests[name].interval for name in self._cost.tests]])
        self.all_plans.measure(self._space.nearest(today))  # compiles before any thread starts
        self._descend_calendar(self._terms, until=0.05)
        self._explore(method_names, until=0.5)
        if len(self._space.free):
            self._polish(self._out_of_reach(), until=0.6)
            self._polish([terms for terms in self._terms if self._is_met(terms)], until=0.95)
        self._descend_calendar([terms for terms in self._terms if not self.proven[terms]], until=1)

    def _descend_calendar(self, wanted: Sequence[Terms], until: float) -> None:
        """Look for good calendar plans, starting near the best plan so far."""
        budget = effort.for_descent(self._cost, self._calendar)

        def descend(terms: Terms, start: Floats, archive: Archive) -> None:
            grid.descend(archive.score(terms, margin=0), self._calendar, start, budget)

        found = self.calendar_plans.blank()
        starts = [(terms, self._leader(terms).points[0]) for terms in wanted]
        self._workers.run([Task(partial(descend, *s), budget, found) for s in starts], until)
        self._log_calendar(found)

    def _explore(self, method_names: Sequence[str], until: float) -> None:
        """Run the methods, and meanwhile try every calendar plan that might still win."""
        tasks, owners = [], []
        repeats = range(_SEEDS if len(self._terms) == 1 else 1)
        for terms in self._terms:
            leader = self._leader(terms)
            space = self._worth_searching(leader)
            budget = effort.for_run(self._cost, space, leader, terms, len(self._terms))
            for name, repeat in product(method_names, repeats):
                work = partial(self._run_method, terms, space, name, repeat, budget)
                tasks.append(Task(work, budget, self.all_plans))
                owners.append(terms)
        rivals, found = self._calendar_rivals(), self.calendar_plans.blank()
        for first in range(0, len(rivals), _CHUNK):
            chunk = rivals[first : first + _CHUNK]
            tasks.append(Task(partial(Archive.measure, plans=chunk), len(chunk), found))
        for terms, run in zip(owners, self._workers.run(tasks, until), strict=False):
            self.runs[terms].append(run)
        self._log_calendar(found)

    def _calendar_rivals(self) -> Floats:
        """The calendar plans that must be tried for a proof, wherever they are few enough.

        The only bound is that tests alone cost more than the best plan so far does in all. More
        testing does not always lower unavailability, so nothing is inferred from that.
        """
        rivals = [np.empty((0, len(self._space)))]
        for terms in self._terms:
            ceiling = _ceiling(self.calendar_plans.trials(terms, margin=0).best())
            most = effort.MOST_PROOF_PLANS
            plans = grid.not_excluded(self._calendar, self._cost.spending, ceiling, most)
            if plans is not None and effort.allow_proof(self._cost, plans):
                self.proven[terms] = True
                rivals.append(plans)
        return np.unique(np.concatenate(rivals), axis=0)

    def _log_calendar(self, found: Archive) -> None:
        self.calendar_plans.add(found)
        self.all_plans.add(found)

    def _run_method(
        self, terms: Terms, space: Space, name: str, repeat: int, budget: int, archive: Archive
    ) -> Run:
        method, seed = methods.load(name), self._derived_seed(name, repeat)
        start = time.perf_counter()
        tried = methods.search(method, archive.score(terms), space, budget, seed)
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

    def _polish(self, wanted: Sequence[Terms], until: float) -> None:
        tasks, alone = [], len(self._terms) == 1
        for terms in wanted:
            known = self.all_plans.trials(terms)
            budget = effort.for_polish(self._cost, self._space, known.best(), terms, alone)
            for repeat in range(effort.POLISHES):
                work = partial(self._run_polish, terms, known, repeat, budget)
                tasks.append(Task(work, budget.total, self.all_plans))
        self._workers.run(tasks, until)

    def _run_polish(
        self, terms: Terms, known: Trials, repeat: int, budget: Budget, archive: Archive
    ) -> None:
        leader, seed = known.best(), self._derived_seed("polish", repeat)
        space, grain = self._worth_searching(leader), grain_of(self._cost.model, leader.points[0])
        polish(archive.score(terms), space, known, grain, budget, seed)

    def _out_of_reach(self) -> list[Terms]:
        """The terms that no plan has met yet. Of those with one like limit, the tightest serves."""
        unmet = [terms for terms in self._terms if not self._is_met(terms)]
        unmet.sort(key=lambda terms: -min(terms.limits.values()))
        return list({t if len(t.limits) > 1 else tuple(t.limits): t for t in unmet}.values())

    def _is_met(self, terms: Terms) -> bool:
        return bool(self._leader(terms).feasible[0])

    def _leader(self, terms: Terms) -> Trials:
        return self.all_plans.trials(terms).best()

    def _worth_searching(self, leader: Trials) -> Space:
        """Very short intervals are the slowest to evaluate, and often too dear to win."""
        return self._space.narrowed(self._cost.spending, 2 * _ceiling(leader))

    def _derived_seed(self, purpose: str, repeat: int) -> int:
        sequence = np.random.SeedSequence(self._seed, spawn_key=(repeat, *purpose.encode()))
        return int(sequence.generate_state(1)[0])


def _ceiling(leader: Trials) -> float:
    """No plan that costs more than this can win."""
    return float(leader.cost[0]) if leader.feasible[0] else np.inf


def plan_of(cost: CostFunction, point: Floats) -> Plan:
    """The whole plan in which the searched tests have these intervals."""
    return full_plan(cost.model, dict(zip(cost.tests, point.tolist(), strict=True)))
