"""Searches side by side, on threads: the evaluator's inner loop runs without Python's lock.

Threads share the compiled evaluator, where each new process would spend longer on its imports
than on its share of a search.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from joblib import Parallel, delayed

from dormant.model.values.arguments import checked_jobs
from dormant.studies.optimize.archive import Archive

Progress = Callable[[int, int], None]
_STEPS = 1000


@dataclass(frozen=True)
class Task:
    """Work that measures about `budget` plans in a blank archive, which goes `into` another."""

    work: Callable[[Archive], Any]
    budget: int
    into: Archive


class _Stopped(Exception):
    """Ends a task whose result is no longer wanted."""


class Workers:
    def __init__(self, jobs: int | None, progress: Progress | None) -> None:
        self._jobs, self._progress = checked_jobs(jobs), progress
        self._lock = threading.Lock()
        self._done = 0.0

    def run(self, tasks: Sequence[Task], until: float) -> list[Any]:
        """Do the tasks, and log what they measured in an order that never varies.

        Progress moves on to the share `until`. After an error or Ctrl-C, every task ends at its
        next batch.
        """
        stop = threading.Event()
        worth = (until - self._done) / max(1, sum(task.budget for task in tasks))

        def tick(count: int) -> None:
            if stop.is_set():
                raise _Stopped
            self._advance(min(until, self._done + count * worth))

        books = [task.into.blank(tick) for task in tasks]
        jobs = self._jobs if len(tasks) > 1 else 1
        try:
            results = Parallel(jobs, backend="threading", batch_size=1, pre_dispatch="all")(
                delayed(task.work)(archive) for task, archive in zip(tasks, books, strict=True)
            )
        finally:
            stop.set()
        for task, archive in zip(tasks, books, strict=True):
            task.into.add(archive)
        self._advance(until)
        return results

    def _advance(self, done: float) -> None:
        with self._lock:
            self._done = max(self._done, done)
            if self._progress:
                self._progress(int(self._done * _STEPS), _STEPS)
