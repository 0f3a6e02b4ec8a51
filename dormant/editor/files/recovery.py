"""Unsaved work, kept in the user's own folder so that it outlives the editor."""

import json
import os
import secrets
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from platformdirs import user_state_path

from dormant.editor.fields import Draft
from dormant.editor.files.model_file import ModelFile, digest_of
from dormant.formats.files import write_file


class Recovery:
    """One editor's copy of its unsaved work. Two editors on one model each have their own.

    It is found again by what the command was given, and by the file to which it belongs.
    """

    def __init__(self, source: str | None, folder: Path) -> None:
        is_file = source and not source.startswith("example:")
        self._launch = _mark(str(source)) if is_file else _mark(str(folder / f"<{source}>"))
        self._folder = user_state_path("dormant", appauthor=False) / "unsaved"
        self._token = secrets.token_hex(4)
        self._path: Path | None = None

    def recover(self) -> tuple[ModelFile, Draft, datetime] | None:
        """The latest work that was left unsaved, and when. This editor takes it over."""
        with suppress(OSError):
            paths = sorted(self._folder.glob(f"*{self._launch}*.json"), key=os.path.getmtime)
            for path in reversed(paths):
                with suppress(ValueError, TypeError, KeyError):
                    kept = json.loads(path.read_bytes())
                    found = ModelFile(**kept["file"]), kept["draft"]
                    self._path = path
                    return *found, datetime.fromtimestamp(path.stat().st_mtime)
        return None

    def keep(self, file: ModelFile, draft: Draft | None) -> None:
        """Replace what is kept with this draft, or with nothing. Raises `InputError`."""
        name = f"{self._launch}-{_mark(file.path) if file.path else 'new'}-{self._token}.json"
        path = None if draft is None else self._folder / name
        if path:
            with suppress(OSError):  # writing the file will say why
                self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_file(path, json.dumps({"file": vars(file), "draft": draft}))
        if self._path and self._path != path:
            self._path.unlink(missing_ok=True)
        self._path = path


def _mark(path: str) -> str:
    return digest_of(os.fsencode(os.path.realpath(path)))[:16]
