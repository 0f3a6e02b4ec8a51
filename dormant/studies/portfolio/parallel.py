"""Whole searches spread over this machine's processes, or over a cluster."""

import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import AbstractContextManager
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs, parallel_config

from dormant.model.errors import Fault, InputError
from dormant.model.values.arguments import checked_jobs

Outcome = TypeVar("Outcome")


def process_count(jobs: int | None, pieces: int) -> int:
    """How many processes share so many pieces of work. One means the present process."""
    with parallel_config("loky"):
        return max(1, min(effective_n_jobs(checked_jobs(jobs)), pieces))


def in_parallel(
    work: Callable[..., Outcome],
    pieces: Sequence[tuple[Any, ...]],
    jobs: int | None,
    scheduler: str | None = None,
) -> Iterator[Outcome]:
    """``work(*piece)`` for each piece, as soon as each is done."""
    count = process_count(jobs, len(pieces))
    backend: AbstractContextManager[Any]
    if not pieces:
        return
    if scheduler is not None:
        backend, count = _cluster(scheduler), -1
    else:
        backend = parallel_config(
            "loky", inner_max_num_threads=1, initializer=_follow, initargs=(os.getpid(),)
        )
    with backend:
        ahead = "2*n_jobs" if scheduler is None else "all"  # a cluster may yet grow
        run = Parallel(count, return_as="generator_unordered", batch_size=1, pre_dispatch=ahead)
        try:
            yield from run(delayed(work)(*piece) for piece in pieces)
        except BrokenExecutor:
            message = "a worker was killed, perhaps for lack of memory. Run again with fewer."
            raise InputError(Fault(message, place="jobs")) from None


def _cluster(scheduler: str) -> AbstractContextManager[Any]:
    try:
        import distributed  # noqa: F401
    except ImportError:
        message = 'a cluster needs Dask. Install it with: pip install "dask[distributed]"'
        raise InputError(Fault(message, place="scheduler")) from None
    from dormant.studies.portfolio.cluster import connected

    return connected(scheduler)


def _follow(parent: int) -> None:
    """End this worker when its parent is killed, which would otherwise leave it waiting."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
