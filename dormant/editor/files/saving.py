"""Saving a draft, and downloading it in another format. Nothing is lost without a question."""

import os
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from dormant.editor.fields import Draft
from dormant.editor.files.model_file import ModelFile, digest_of, free_path
from dormant.formats.files import write_file
from dormant.formats.openpsa.write import omissions
from dormant.formats.save import save
from dormant.formats.tables.grids import WORKBOOKS
from dormant.model.errors import InputError
from dormant.model.model import from_data

DOWNLOADS = ("yaml", "xlsx", "json", "xml")
_WORKBOOK = (
    "Saving writes a new workbook in its place. Formulas become their values. Your own formatting, "
    "comments on cells, and any sheets and columns that the model does not use are lost."
)
_OPEN_PSA = "An Open-PSA file cannot hold all that a model can, so it is left as it is."


@dataclass(frozen=True)
class SaveQuestion:
    """Why nothing was saved yet. The answers are "copy", "replace" and "reload"."""

    title: str
    reasons: list[str]
    answers: list[str]
    copy: str


def save_draft(
    file: ModelFile, draft: Draft, folder: Path, answer: str = ""
) -> SaveQuestion | None:
    """Write the draft to its file, or to a new one in `folder` if it has none, and update `file`.

    With the answer "copy", it goes to a new YAML or JSON file beside the old.
    """
    path = Path(file.path) if file.path else None
    suffix = ".json" if file.suffix == ".json" else ".yaml"
    copy = free_path(path.parent if path else folder, file.stem, suffix)
    if path is None or answer == "copy":
        _write_text(file, draft, copy, file.rewritten(draft)[0])
        return None
    if file.has_changed():
        reason = "Something else has changed it since it was opened, so it is not written over."
        return SaveQuestion(f"{path.name} has changed", [reason], ["reload", "copy"], copy.name)
    if draft == file.saved and os.path.exists(path):
        return None
    title = f"Before you save {path.name}"
    if file.suffix == ".xml" or file.suffix in WORKBOOKS:
        reasons, can_replace = _losses(file, draft)
        if answer != "replace" or not can_replace:
            return SaveQuestion(title, reasons, ["replace", "copy"][not can_replace :], copy.name)
        save(from_data(draft), path)
        file.saved, file.digest, file.notes = draft, digest_of(path.read_bytes()), []
        return None
    text, losses = file.rewritten(draft)
    if losses and answer != "replace":
        return SaveQuestion(title, losses, ["replace", "copy"], copy.name)
    _write_text(file, draft, path, text)
    return None


def _losses(file: ModelFile, draft: Draft) -> tuple[list[str], bool]:
    """What a workbook or an Open-PSA file would lose, and whether it may be replaced at all."""
    if file.suffix == ".xml":
        return [_OPEN_PSA], False
    if file.suffix != ".xlsx":
        return [f"Only .xlsx workbooks are written, so this {file.suffix} is left as it is."], False
    try:
        from_data(draft)
    except InputError:
        return ["The model is not finished, and a workbook can hold only one that is."], False
    return [_WORKBOOK, *file.notes], True


def _write_text(file: ModelFile, draft: Draft, path: Path, text: str) -> None:
    content = file.encoded(text)
    write_file(path, content)
    file.saved, file.text, file.notes = draft, text, []
    file.path, file.digest = str(path), digest_of(content)


def download(file: ModelFile, draft: Draft, kind: str) -> tuple[bytes, list[str]]:
    """The draft as a file of its own, and what that leaves out. Only YAML can be half built."""
    if kind == "yaml":
        text = None if file.suffix == ".json" else file.text
        # With nothing known to be saved, a parts list's components are written out.
        alone = replace(file, path=None, text=text, saved={"components": None})
        return alone.rewritten(draft)[0].encode(), []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model.{kind}"
        save(model := from_data(draft), path)
        return path.read_bytes(), list(omissions(model)) if kind == "xml" else []
