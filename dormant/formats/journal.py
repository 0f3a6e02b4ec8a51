"""The finished searches of a sweep or a budget, one small file each, so that a run can resume."""

import json
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dormant.formats.files import write_file

_COMMANDS = ("sweep", "budget")


@dataclass(frozen=True)
class Journal:
    """It lies in a folder of its own within `out`. With no `out`, it keeps nothing."""

    out: Path | None
    command: str

    @property
    def tables(self) -> list[str]:
        """The names of the tables that the command writes beside it."""
        return [f"{self.command}.{suffix}" for suffix in ("csv", "md", "xlsx", "json")]

    def has_run(self) -> bool:
        """Whether the command has written here before, even if the journal is deleted since."""
        if self.out and os.path.isdir(self._path("")):
            return True
        with suppress(OSError), (self._path("").parent / self.tables[-1]).open("rb") as file:
            return b'"model_hash"' in file.read(1_000_000)
        return False

    def open(self) -> None:
        """Find out before the work begins whether it can be kept."""
        if self.out:
            note = f"Finished rows of dormant {self.command}. Delete this folder to redo them all."
            write_file(self._path("README.txt"), f"{note}\n")

    def read(self, key: str) -> Any:
        """What was kept under a key; None if there is nothing, or it is damaged."""
        try:
            return self.out and json.loads(self._path(f"{key}.json").read_bytes())
        except (OSError, ValueError):
            return None

    def write(self, key: str, data: Any) -> None:
        if self.out:
            write_file(self._path(f"{key}.json"), json.dumps(data))

    def _path(self, name: str) -> Path:
        assert self.out
        return self.out / f".dormant-{self.command}" / name


def is_result_table(path: Path) -> bool:
    """Whether a sweep or a budget wrote this file."""
    journals = (Journal(path.parent, command) for command in _COMMANDS)
    return any(path.name in journal.tables and journal.has_run() for journal in journals)
