"""Time the editor as its user sees it: the whole command, and its page in headless Chromium.

    python -m experiments.benchmark_editor

Each time is the median of several, on the clock, in units of P. It needs the test extra too.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import dormant
from experiments import peer
from tests.support.browser import chromium
from tests.support.editor import User
from tests.support.pages import plant

Row = tuple[str, str, str]
ROUNDS = 5


def rows() -> Iterator[Row]:
    hoist = dormant.load("example:hoist")
    dormant.evaluate(hoist)  # compiles the evaluator, if that is still to do
    unit = peer.unit()

    def row(measure: str, timed: Callable[[int], object], target: str = "") -> Row:
        return measure, f"{statistics.median(_seconds(timed)) / unit:.2f}", target

    with contextmanager(chromium)() as browser, tempfile.TemporaryDirectory() as folder:
        with _editing(browser, "example:gate", folder) as user:
            _find(user, "motor")
            yield row("Gate: from a key to the new figures", _typist(user), "at most 1")
        dormant.save(plant(1000), path := Path(folder, "plant.yaml"))

        def open_plant(_: int) -> None:
            with _editing(browser, path, folder):
                pass

        yield row("1,000 components: from the command to the figures", open_plant, "at most 15")
        with _editing(browser, path, folder) as user:
            yield row(
                "1,000 components: finding one, with its curve", lambda i: _find(user, f"_00{i}1")
            )
            yield row("1,000 components: from a key to the new figures", _typist(user))


@contextmanager
def _editing(browser: Any, model: object, folder: str) -> Iterator[User]:
    command = [sys.executable, "-m", "dormant", "edit", str(model), "--no-browser"]
    environment = os.environ | {"XDG_STATE_HOME": folder}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=environment, text=True, **pipes) as server:
        try:
            user = User(browser, server.stdout.readline().strip())
            yield user
            user.tab.close()
        finally:
            server.kill()


def _find(user: User, name: str) -> None:
    user.tab.fill("#find", name)
    user.press("Enter")


def _typist(user: User) -> Callable[[int], None]:
    """Each call types one more digit of the selected component's shape."""
    user.fill({"Shape": "3."})
    return lambda i: user.press(str(i + 1))


def _seconds(timed: Callable[[int], object]) -> Iterator[float]:
    for i in range(ROUNDS):
        start = time.perf_counter()
        timed(i)
        yield time.perf_counter() - start


if __name__ == "__main__":
    for found in rows():
        print(*found, sep=" | ", flush=True)
