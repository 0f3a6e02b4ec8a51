"""A sweep's finished searches, one small file each, so that a second run can resume."""

import json
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dormant.formats.files import write_file

TABLES = ("sweep.csv", "sweep.md", "sweep.xlsx", "sweep.json")
_FOLDER = ".dormant-sweep"


def was_swept(folder: Path) -> bool:
    """Whether a sweep has written here before, even if its journal has been deleted since."""
    if os.path.isdir(folder / _FOLDER):
        return True
    with suppress(OSError), (folder / "sweep.json").open("rb") as file:
        return b'"model_hash"' in file.read(1_000_000)
    return False


def is_sweep_table(path: Path) -> bool:
    return path.name in TABLES and was_swept(path.parent)


@dataclass(frozen=True)
class Journal:
    """It lies in a folder of its own within `out`. With no `out`, it keeps nothing."""

    out: Path | None

    def open(self) -> None:
        """Find out before the work begins whether it can be kept."""
        if self.out:
            note = "Finished rows of dormant sweep. Delete this folder to redo them all.\n"
            write_file(self.out / _FOLDER / "README.txt", note)

    def read(self, key: str) -> Any:
        """What was kept under a key; None if there is nothing, or it is damaged."""
        try:
            return self.out and json.loads((self.out / _FOLDER / f"{key}.json").read_bytes())
        except (OSError, ValueError):
            return None

    def write(self, key: str, data: Any) -> None:
        if self.out:
            write_file(self.out / _FOLDER / f"{key}.json", json.dumps(data))
