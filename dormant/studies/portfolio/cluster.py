"""joblib's Dask backend, on a scheduler that is already running. Needs the ``cluster`` extra."""

import logging
import re
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from typing import Any

from distributed import Client
from joblib import parallel_config
from joblib._dask import DaskDistributedBackend

from dormant.model.errors import Fault, InputError, quoted
from dormant.version import __version__

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60
_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[\w:.%]+\]):(?P<port>[0-9]{1,5})/?")
_INSTALL = f"Install dormant {__version__} on the scheduler and on every worker."


class _Backend(DaskDistributedBackend):
    """joblib's own has two traps.

    It keeps the work at home where a cluster has only one thread. And it waits for ever on a task
    that Dask gives up, as when the task has killed several workers.
    """

    def effective_n_jobs(self, n_jobs: int) -> int:
        return max(2, super().effective_n_jobs(n_jobs))

    def submit(self, func: Any, callback: Callable[[Any], None]) -> Future[Any]:
        def pass_on_failure(done: Future[Any]) -> None:
            if failure := done.exception():
                callback(failure)

        future = super().submit(func, callback)
        future.add_done_callback(pass_on_failure)
        return future

    def retrieve_result_callback(self, out: Any) -> Any:
        if isinstance(out, BaseException):
            cause = "the scheduler was lost" if isinstance(out, CancelledError) else quoted(out)
            raise _error(f"the cluster gave up its work: {cause}. See its logs, and run again.")
        return super().retrieve_result_callback(out)


@contextmanager
def connected(address: str) -> Iterator[None]:
    """Within this, joblib sends its work to the scheduler's workers."""
    match = _ADDRESS.fullmatch(address)
    if not match or not 0 < int(match["port"]) < 2**16:
        raise _error(f"{quoted(address)} is not an address. Write it as tcp://HOST:PORT.")
    try:
        client = Client(address.rstrip("/"), timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, RuntimeError, TypeError) as error:
        cure = "Check the address" if isinstance(error, OSError) else "Check Dask's TLS settings"
        raise _error(f"no Dask scheduler answers at {address}. {cure}.") from None
    with _without_tracebacks(), client:
        _check_workers(client)
        with parallel_config(_Backend(client=client)):
            yield


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask logs several when its scheduler goes, which we report in a line."""

    def is_plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_plain)
    try:
        yield
    finally:
        logger.removeFilter(is_plain)


def _check_workers(client: Client) -> None:
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        raise _error(f"no worker joined in {_WORKER_SECONDS} s. Start some.") from None
    # A lambda travels by value, so a worker that lacks the package can still answer.
    found = client.run(lambda: __import__("dormant").__version__, on_error="return")
    for worker, version in found.items():
        if version != __version__ and not isinstance(version, OSError):
            has = f"version {version}" if isinstance(version, str) else "no dormant"
            raise _error(f"the worker at {worker} has {has}. {_INSTALL}")


def _error(message: str) -> InputError:
    return InputError(Fault(message, place="scheduler"))
