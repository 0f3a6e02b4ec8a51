"""Time large Open-PSA fault trees beside SCRAM.

    python experiments/benchmark_trees.py FOLDER

Every .xml file under FOLDER is one tree; NAME-basic-events.xml holds the data of NAME.xml. Times
are CPU seconds: the least of three runs, or of two if both take over five seconds. Ours leaves
start-up out, and `ratio` compares it with SCRAM's whole run. `scram_start_up` is SCRAM's time on a
tree of one component. The target for das9701, of the Aralia set, is a ratio of 0.5 or less; that
tree alone takes over a minute.
"""

import argparse
import re
import resource
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import dormant
from dormant.availability.fault_tree.bdd import remembered_table

RUNS = 3
LONG = 5.0  # seconds
TARGETS = {"das9701": 0.5}  # for the ratio
DATA = "-basic-events"
SCRAM_COLUMNS = ("scram_probability", "scram_seconds", "scram_start_up", "ratio")


def rows(folder: Path) -> list[dict[str, Any]]:
    """A row for each tree, SCRAM's slowest first. Without SCRAM, its columns are None."""
    trees = [path for path in sorted(folder.rglob("*.xml")) if not path.stem.endswith(DATA)]
    start_up = _start_up() if shutil.which("scram") else None
    found = [_row(tree, start_up) for tree in trees]
    return sorted(found, key=lambda row: row["scram_seconds"] or row["seconds"], reverse=True)


def _row(tree: Path, start_up: float | None) -> dict[str, Any]:
    paths = [path for path in (tree, tree.with_stem(tree.stem + DATA)) if path.exists()]
    seconds, (components, probability) = cpu_timed(partial(_ours, paths))
    theirs: list[float | None] = [None] * len(SCRAM_COLUMNS)
    if start_up is not None:
        total, answer = cpu_timed(partial(_theirs, paths))
        theirs = [answer, total, start_up, seconds / total]
    row = {"tree": tree.stem, "components": components, "probability": probability}
    row |= {"seconds": seconds} | dict(zip(SCRAM_COLUMNS, theirs, strict=True))
    return row | {"target": TARGETS.get(tree.stem)}


def _start_up() -> float:
    """SCRAM's time on a tree of one component."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "one.xml")
        one = {"a": dormant.Component(probability=0.5)}
        dormant.save(dormant.Model(service_life=1, top="a", components=one), path)
        return cpu_timed(partial(_theirs, [path]))[0]


def _ours(paths: list[Path]) -> tuple[int, float | None]:
    remembered_table.cache_clear()  # so that every run compiles afresh
    model = dormant.load(*paths)
    return len(model.components), dormant.evaluate(model, at=model.service_life).point


def _theirs(paths: list[Path]) -> float:
    command = ["scram", "--bdd", "--probability", "true", "-l", "1", *map(str, paths)]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return float(re.findall(r'<sum-of-products[^>]* probability="([^"]+)"', report)[0])


def cpu_timed(work: Callable[[], Any], runs: int = RUNS) -> tuple[float, Any]:
    """The least CPU seconds of so many runs, with those of child processes, and the result."""
    times = []
    for _ in range(runs):
        start = _cpu()
        result = work()
        times.append(_cpu() - start)
        if len(times) > 1 and min(times) > LONG:
            break
    return min(times), result


def _cpu() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description="Time Open-PSA fault trees beside SCRAM.")
    parser.add_argument("folder", type=Path, help="a folder of .xml fault trees")
    table = rows(parser.parse_args().folder)
    if not table:
        parser.error("the folder has no .xml file")
    print(*(f"{key:>17}" for key in table[0]))
    for row in table:
        print(*(f"{x:17.6g}" if isinstance(x, float) else f"{x!s:>17}" for x in row.values()))


if __name__ == "__main__":
    main()
