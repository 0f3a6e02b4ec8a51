"""The time and memory of a whole process. Unix only."""

import resource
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
    """A process's peak memory counts its parent's, so a small one in between starts it."""
    command = [sys.executable, __file__, *map(str, args)]
    report = subprocess.run(command, capture_output=True, text=True, check=True, env=environment)
    return Usage(*map(float, report.stdout.split()))


if __name__ == "__main__":
    start = time.perf_counter()
    subprocess.run([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL, check=True)
    seconds, unit = time.perf_counter() - start, 1 if sys.platform == "darwin" else 1024
    print(seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit / 1e6)
