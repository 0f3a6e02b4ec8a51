"""Other processes for a test: the program itself, and a Dask cluster on this machine."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import dormant

ROOT = Path(dormant.__file__).parents[1]


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def start(*args, **options):
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [sys.executable, "-m", *map(str, args)]
    return subprocess.Popen(command, env=os.environ | {"PYTHONPATH": path}, **options)


@contextmanager
def local_cluster(tmp_path):
    """A scheduler's address and two workers: separate processes, with every port on 127.0.0.1."""
    local = ("--host", "127.0.0.1", "--protocol", "tcp", "--no-dashboard")
    local += ("--dashboard-address", "127.0.0.1:0")
    quiet = {"cwd": tmp_path, "stderr": subprocess.DEVNULL}
    file = tmp_path / "scheduler.json"
    args = ("--port", 0, "--scheduler-file", file)
    processes = [start("distributed.cli.dask_scheduler", *local, *args, **quiet)]
    try:
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")
        args = (address, "--no-nanny", "--nthreads", 1, "--local-directory", tmp_path)
        processes += [start("distributed.cli.dask_worker", *local, *args, **quiet) for _ in "12"]
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()
