"""The model on screen: its draft, its file, and the steps of undo and redo."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dormant.editor.edits import blank
from dormant.editor.fields import Draft
from dormant.editor.figures import Figures
from dormant.editor.files.model_file import ModelFile, free_path, open_model_file
from dormant.editor.files.recovery import Recovery
from dormant.editor.files.saving import SaveQuestion, save_draft
from dormant.model.errors import InputError

_MOST_STEPS = 1000


@dataclass(frozen=True)
class Version:
    """A draft, and the change that made it. Changes with one `run`, such as keys typed, are one."""

    draft: Draft
    file: ModelFile
    label: str = ""
    run: str | None = None


@dataclass
class EditorWorkspace:
    """`revision` counts the changes, so that a page can tell when it is out of date."""

    recovery: Recovery
    folder: Path
    done: list[Version]
    undone: list[Version] = field(default_factory=list)
    revision: int = 0
    is_open: bool = True
    recovered: str = ""
    trouble: str = ""

    def __post_init__(self) -> None:
        self.figures = Figures(self.draft)

    @property
    def draft(self) -> Draft:
        return self.done[-1].draft

    @property
    def file(self) -> ModelFile:
        return self.done[-1].file

    def change(self, draft: Draft, label: str, run: str | None = None) -> None:
        if draft == self.draft:
            return
        if run and run == self.done[-1].run and self.draft != self.file.saved:
            self.done[-1] = Version(draft, self.file, label, run)
            self.undone.clear()
            self._refresh()
        else:
            self._push(Version(draft, self.file, label, run))

    def open(self, file: ModelFile) -> None:
        """Put another model on screen. Undo brings back the one before."""
        if not self.is_open:
            self.done.clear()
        self.is_open, self.recovered = True, ""
        self._push(Version(file.saved, file, "open a model"))

    def reload(self) -> None:
        """Set aside the changes, and take the file as it is now."""
        self.open(open_model_file(self.file.path) if self.file.path else self.file)

    def undo(self) -> None:
        if len(self.done) > 1:
            self.undone.append(self.done.pop())
            self._refresh()

    def redo(self) -> None:
        if self.undone:
            self.done.append(self.undone.pop())
            self._refresh()

    def save(self, answer: str = "") -> SaveQuestion | None:
        question = save_draft(self.file, self.draft, self.folder, answer)
        if not question:
            self.recovered = ""
            self._keep()
        return question

    def _push(self, version: Version) -> None:
        self.done = [*self.done[-_MOST_STEPS:], version]
        self.undone.clear()
        self._refresh()

    def _refresh(self) -> None:
        self.revision += 1
        self.figures = Figures(self.draft)
        self._keep()

    def _keep(self) -> None:
        try:
            self.recovery.keep(self.file, self.draft if self.draft != self.file.saved else None)
            self.trouble = ""
        except InputError as error:
            self.trouble = f"Unsaved work cannot be kept safe, so save often. {error}"

    def state(self) -> dict[str, Any]:
        """All that the page shows, but for the figures."""
        file = self.file
        path = Path(file.path) if file.path else free_path(self.folder, file.stem, ".yaml")
        return {
            "revision": self.revision,
            "isOpen": self.is_open,
            "faults": self.figures.faults,
            "file": {"name": path.name, "path": str(path), "exists": file.digest is not None},
            "isChanged": self.draft != file.saved,
            "undo": self.done[-1].label if len(self.done) > 1 else None,
            "redo": self.undone[-1].label if self.undone else None,
            "recovered": self.recovered,
            "notes": [*filter(None, [self.trouble]), *file.notes],
        }


def open_workspace(source: str | None, folder: Path) -> EditorWorkspace:
    """The workspace for a command's MODEL, with any work on it that was left unsaved."""
    recovery = Recovery(source, folder)
    if found := recovery.recover():
        file, draft, when = found
        done = [Version(file.saved, file), Version(draft, file, "recover unsaved work")]
        return EditorWorkspace(recovery, folder, done, recovered=f"{when:%Y-%m-%d %H:%M}")
    file = open_model_file(source) if source else ModelFile(blank())
    return EditorWorkspace(
        recovery, folder, [Version(file.saved, file)], is_open=source is not None
    )
