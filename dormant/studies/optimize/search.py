"""The course of a search: the calendar, the methods from its leaders, and the polish of theirs."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from dormant.costs.function import CostFunction
from dormant.model.planning.plan import Floats, Plan, full_plan
from dormant.model.planning.rounds import first_due
from dormant.model.result import NOT_IN_JSON
from dormant.optim import methods
from dormant.optim.polish import polish
from dormant.optim.population import Population
from dormant.optim.space import Space
from dormant.optim.trials import Trials
from dormant.studies.optimize import effort
from dormant.studies.optimize.aims import Aim
from dormant.studies.optimize.allowed import space_of
from dormant.studies.optimize.archive import Archive, plan_of, row_of
from dormant.studies.optimize.calendar_plans import CalendarPlans
from dormant.studies.optimize.workers import Workers

_REPEATS = 2  # of each method, and of the polish
_METHODS_SHARE = 0.5  # of the budget; the polish has the rest
_LEADERS = 30  # of the calendar, from which a method starts
_CHUNK = 1024  # calendar plans in a task
_SIDE_PROOF = 0.2  # the share of a proof's effort that an aim other than the total may have


@dataclass(frozen=True)
class Run:
    """What one method reached from the calendar's best plans, with no polish and no other's help.

    Attributes
    ----------
    method, seed
        The method's name, and the seed that it was given, which is derived from the search's.
    total, feasible, plan, first
        The total cost of its best plan, whether that meets the limits, and the plan's intervals
        and first rounds in years.
    evaluations, seconds
        How many plans it tried, and how long that took.
    history : array
        A row (evaluations, total) for each feasible plan that beat all before it.
    """

    method: str
    seed: int
    total: float
    evaluations: int
    seconds: float = field(compare=False)
    feasible: bool
    plan: Plan
    history: Floats = field(metadata=NOT_IN_JSON, repr=False, compare=False)
    first: dict[str, float | None] = field(default_factory=dict)


class Search:
    """One search for several aims. Whatever is measured for one is seen by all the others.

    `aims` get a best plan and a calendar plan, and `side_aims` only a calendar plan.
    """

    def __init__(
        self,
        cost: CostFunction,
        aims: Sequence[Aim],
        side_aims: Sequence[Aim],
        seed: int,
        workers: Workers,
    ) -> None:
        self._cost, self._aims, self._seed, self._workers = cost, aims, seed, workers
        self._space = space_of(cost.model)
        self._others = Archive(cost, any(aim.terms.needs_extremes for aim in aims), workers.tick)
        self.calendar = CalendarPlans(self._others.blank())
        self.runs: dict[Aim, list[Run]] = {aim: [] for aim in aims}
        self._all: tuple[tuple[int, int], Archive] | None = None
        self.proven = dict.fromkeys([*aims, *side_aims], False)

    def run(self, method_names: Sequence[str]) -> Archive:
        """Returns every plan that was tried."""
        today = row_of(self._cost, full_plan(self._cost.model))
        allowed = self._space.points(*np.split(today[None], 2, axis=1))
        self._others.measure(np.hstack(self._space.plans(allowed)))
        if not self.calendar.is_small:
            self._descend(self._first_descents, until=0.05)
        self._prove(until=0.2)
        self._descend(self._full_descents, until=0.35)
        self._run_methods(method_names, until=0.65)
        if len(self._space.free):
            self._polish(self._out_of_reach(effort.HOPELESS), until=0.7)
            self._polish([aim for aim in self._aims if self._leader(aim).feasible[0]], until=0.95)
        self._descend(self._last_descents, until=0.98)
        self._prove(until=1)
        return self._seen()

    def _descend(self, descents: Callable[[Aim], list[tuple[Trials, int]]], until: float) -> None:
        """`descents` gives the start and the budget of each, for an aim that is not yet proven."""
        tasks, plans = [], 0
        for aim in (aim for aim, is_proven in self.proven.items() if not is_proven):
            for repeat, (known, budget) in enumerate(descents(aim)):
                seed = self._derived_seed(descents.__name__, repeat)
                tasks.append(partial(self.calendar.descend, aim, known, budget, seed))
                plans += budget
        self._workers.run(tasks, plans, until)

    def _first_descents(self, aim: Aim) -> list[tuple[Trials, int]]:
        return [(self.calendar.trials(aim), effort.for_brief_descent(self._cost))]

    def _full_descents(self, aim: Aim) -> list[tuple[Trials, int]]:
        budget = effort.for_descent(self._cost, self.calendar.best(aim), aim.terms)
        if len(self._aims) == 1 and aim in self._aims:
            return [(self.calendar.trials(aim), budget)] * _REPEATS
        return [(self.calendar.trials(aim), budget // (1 if aim in self._aims else 2))]

    def _last_descents(self, aim: Aim) -> list[tuple[Trials, int]]:
        """From the calendar plan that is most like the best plan, and from what others found."""
        known, budget = self.calendar.trials(aim), effort.for_brief_descent(self._cost)
        if aim not in self._aims:
            return [(known, budget)]
        near = self.calendar.nearest(self._leader(aim).points[0])
        return [(self.calendar.trials(aim, near), 3 * budget), (known, budget)]

    def _prove(self, until: float) -> None:
        """Try every calendar plan that might still win, wherever those are few enough."""
        wanted = []
        for aim in (aim for aim, is_proven in self.proven.items() if not is_proven):
            rivals = self.calendar.rivals(aim, 1 if aim in self._aims else _SIDE_PROOF)
            if rivals is not None:
                self.proven[aim] = True
                wanted.append(rivals)
        cells = np.unique(np.concatenate(wanted), axis=0) if wanted else np.empty(0, np.intp)
        count = len(cells) // _CHUNK + (1 if len(cells) > 0 else 0)
        chunks = [cells[first::count] for first in range(count)]  # so that they take equally long
        self._workers.run([partial(self.calendar.measure, c) for c in chunks], len(cells), until)

    def _run_methods(self, names: Sequence[str], until: float) -> None:
        """Several aims that share a search take the methods in turn, one run each."""
        tasks, owners, plans = list[Callable[[], Any]](), [], 0
        reachable = [aim for aim in self._aims if self._leader(aim).excess[0] <= effort.HOPELESS]
        for turn, aim in enumerate(dict.fromkeys([*reachable, *self._out_of_reach(np.inf)])):
            space, known, budget = self._start(aim)
            runs = list(product(names, range(_REPEATS)))
            budget = int(budget * _METHODS_SHARE) // (_REPEATS * 3)
            if len(self._aims) > 1:
                runs = [(names[turn % len(names)], 0)]
            known = known[:_LEADERS]
            tasks += [partial(self._run_method, aim, space, known, budget, *run) for run in runs]
            owners += [aim] * len(runs)
            plans += budget * len(runs)
        for aim, (run, found) in zip(owners, self._workers.run(tasks, plans, until), strict=True):
            self.runs[aim].append(run)
            self._others.add(found)

    def _run_method(
        self, aim: Aim, space: Space, known: Trials, budget: int, name: str, repeat: int
    ) -> tuple[Run, Archive]:
        method, seed, archive = (
            methods.load(name),
            self._derived_seed(name, repeat),
            self._others.blank(),
        )
        start = time.perf_counter()
        tried = methods.search(method, archive.score(aim, space), space, known, budget, seed)
        best = tried.best()
        plan = plan_of(self._cost, np.hstack(space.plans(best.points))[0])
        run = Run(
            method=name,
            seed=seed,
            total=float(best.cost[0]),
            evaluations=len(tried),
            seconds=time.perf_counter() - start,
            feasible=bool(best.feasible[0]),
            plan=plan,
            first=first_due(self._cost.model, plan),
            history=methods.convergence(tried),
        )
        return run, archive

    def _polish(self, aims: Sequence[Aim], until: float) -> None:
        tasks, plans = [], 0
        for aim in aims:
            space, known, budget = self._start(aim)
            budget = int(budget * (1 - _METHODS_SHARE)) // _REPEATS
            for repeat in range(_REPEATS if len(self._aims) == 1 else 1):
                tasks.append(partial(self._run_polish, aim, space, known, budget, repeat))
                plans += budget
        for found in self._workers.run(tasks, plans, until):
            self._others.add(found)

    def _run_polish(
        self, aim: Aim, space: Space, known: Trials, budget: int, repeat: int
    ) -> Archive:
        archive, rng = (
            self._others.blank(),
            np.random.default_rng(self._derived_seed("polish", repeat)),
        )
        polish(Population(archive.score(aim, space), space, known, rng), budget)
        return archive

    def _start(self, aim: Aim) -> tuple[Space, Trials, int]:
        """The space worth searching, all that is known of it from the best down, and the budget.

        Very short intervals are the slowest to evaluate, and often too dear to win.
        """
        seen = self._seen().trials(aim)
        seen = seen[seen.order()]
        ceiling = 2 * float(seen.cost[0]) if seen.feasible[0] else np.inf
        space = self._space.narrowed(
            lambda points: self._cost.spending(self._cost.plans(*self._space.plans(points))),
            ceiling,
        )
        known = Trials(space.points(*np.split(seen.points, 2, axis=1)), seen.cost, seen.excess)
        alone = len(self._aims) == 1
        return space, known, effort.for_search(self._cost, space, seen[:1], aim.terms, alone)

    def _out_of_reach(self, hopeless: float) -> list[Aim]:
        """The aims that no plan has met yet. Of those with one like limit, the loosest serves.

        Where several aims share a search, those further off than `hopeless` are left out.
        """
        most = hopeless if len(self._aims) > 1 else np.inf
        unmet = [aim for aim in self._aims if 0 < self._leader(aim).excess[0] <= most]
        unmet.sort(key=lambda aim: min(aim.terms.limits.values(), default=0))
        limits = [tuple(aim.terms.limits) for aim in unmet]
        kinds = zip(unmet, limits, strict=True)
        return list({aim if len(names) > 1 else names: aim for aim, names in kinds}.values())

    def _seen(self) -> Archive:
        sizes = len(self.calendar), len(self._others)
        if self._all is None or self._all[0] != sizes:
            archive = self.calendar.seen()[1]
            archive.add(self._others)
            self._all = sizes, archive
        return self._all[1]

    def _leader(self, aim: Aim) -> Trials:
        return self._seen().trials(aim).best()

    def _derived_seed(self, purpose: str, repeat: int) -> int:
        sequence = np.random.SeedSequence(self._seed, spawn_key=(repeat, *purpose.encode()))
        return int(sequence.generate_state(1)[0])
