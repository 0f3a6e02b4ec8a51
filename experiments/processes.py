"""The time and memory of a whole process. Unix only."""

import os
import subprocess
import sys
import time
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float


def run(*args: object, environment: Mapping[str, str] | None = None) -> Usage:
    """Run a `dormant` command."""
    return run_python("-m", "dormant", *args, environment=environment)


def run_python(*args: object, environment: Mapping[str, str] | None = None) -> Usage:
    start, command = time.perf_counter(), [sys.executable, *map(str, args)]
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, stdout=quiet, stderr=quiet, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    unit = 1 if sys.platform == "darwin" else 1024
    return Usage(time.perf_counter() - start, usage.ru_maxrss * unit / 1e6)
