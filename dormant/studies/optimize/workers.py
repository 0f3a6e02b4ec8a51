"""Searches side by side, on threads: the evaluator's inner loop runs without Python's lock.

Threads share the compiled evaluator, where each new process would spend longer on its imports
than on its share of a search.
"""

import threading
from collections.abc import Callable, Sequence
from typing import Any

from joblib import Parallel, delayed

from dormant.model.values.arguments import checked_jobs

Progress = Callable[[int, int], None]
_STEPS = 1000


class _Stopped(Exception):
    """Ends a task whose result is no longer wanted."""


class Workers:
    def __init__(self, jobs: int | None, progress: Progress | None) -> None:
        self._jobs, self._progress = checked_jobs(jobs), progress
        self._lock, self._stop = threading.Lock(), threading.Event()
        self._done = self._until = self._worth = 0.0

    def run(self, tasks: Sequence[Callable[[], Any]], plans: int, until: float) -> list[Any]:
        """The results of tasks that measure about so many `plans` in all.

        Progress moves on to the share `until`. After an error or Ctrl-C, every task ends at its
        next batch.
        """
        self._until, self._worth = until, (until - self._done) / max(1, plans)
        jobs = self._jobs if len(tasks) > 1 else 1
        try:
            results: list[Any] = Parallel(
                jobs, backend="threading", batch_size=1, pre_dispatch="all"
            )(delayed(task)() for task in tasks)
        except BaseException:
            self._stop.set()
            raise
        self._advance(until)
        return results

    def tick(self, plans: int) -> None:
        """Called before so many plans are measured."""
        if self._stop.is_set():
            raise _Stopped
        self._advance(min(self._until, self._done + plans * self._worth))

    def _advance(self, done: float) -> None:
        with self._lock:
            self._done = max(self._done, done)
            if self._progress:
                self._progress(int(self._done * _STEPS), _STEPS)
