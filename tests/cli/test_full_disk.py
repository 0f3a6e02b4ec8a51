"""A full disk gives one line and exit status 2, and leaves no half-written file."""

import subprocess
import sys
from pathlib import Path

import pytest

import dormant

resource = pytest.importorskip("resource")


def run(folder, arguments, room):
    """Run the command, with its output added to out.txt and no file longer than `room`."""
    start = (
        f"import resource, sys; sys.path.insert(0, {str(Path(dormant.__file__).parents[1])!r}); "
        f"resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room})); "
        "from dormant.cli.main import main; main()"
    )
    with (folder / "out.txt").open("a") as out:
        command = [sys.executable, "-B", "-c", start, *arguments.split()]
        return subprocess.run(command, cwd=folder, stdout=out, stderr=subprocess.PIPE, text=True)


@pytest.mark.parametrize(
    "arguments",
    ["convert example:gate m.yaml", "convert example:gate m.xlsx", "schema", "catalog"],
)
def test_a_full_disk(tmp_path, arguments):
    before = {"out.txt": "earlier output\n", "m.yaml": "the old model"}
    for name, text in before.items():
        (tmp_path / name).write_text(text)
    result = run(tmp_path, arguments, room=1024)
    (line,) = result.stderr.splitlines()
    assert result.returncode == 2 and "Make room on the disk" in line
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == before


def test_with_room_the_output_is_whole(tmp_path, cli):
    assert run(tmp_path, "schema", room=10**7).returncode == 0
    assert (tmp_path / "out.txt").read_text(encoding="utf-8") == cli("schema").stdout
