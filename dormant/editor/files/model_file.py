"""The file behind a draft: what it held when it was opened, and what saving would write to it."""

import codecs
import os
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import chain, count
from pathlib import Path

from ruamel.yaml.error import YAMLError

from dormant.editor.edits import blank
from dormant.editor.fields import Draft, draft_of, mapping, without
from dormant.editor.files.patch import patched
from dormant.formats.files import file_error, read_bytes, read_text
from dormant.formats.load import path_of, read_document, read_model
from dormant.formats.tables.grids import WORKBOOKS
from dormant.formats.yaml.reader import read_yaml
from dormant.model.errors import InputError
from dormant.model.model import to_data

_EMPTY = {".yaml": "format: 1\n", ".json": '{\n  "format": 1\n}\n'}


@dataclass
class ModelFile:
    """`path` is None until a blank, an example or an import is first saved, as `stem`.yaml.

    `saved` is the draft that the file holds, and `digest` that of its bytes. `text` is its YAML
    or JSON, if it has any. `notes` are its reader's remarks on what a copy would not have.
    """

    saved: Draft
    path: str | None = None
    stem: str = "model"
    digest: str | None = None
    text: str | None = None
    encoding: str = "utf-8"
    newline: str = "\n"
    notes: list[str] = field(default_factory=list)

    @property
    def suffix(self) -> str:
        return Path(self.path).suffix.lower() if self.path else ".yaml"

    def has_changed(self) -> bool:
        """Whether something else has written the file. One that has gone has nothing to lose."""
        if not self.path or not os.path.exists(self.path):
            return False
        return digest_of(read_bytes(Path(self.path))) != self.digest

    def encoded(self, text: str) -> bytes:
        """Text with the file's own line endings, and its encoding if that can hold it."""
        text = text.replace("\n", self.newline)
        with suppress(UnicodeError):
            return text.encode(self.encoding)
        return text.encode()

    def rewritten(self, draft: Draft) -> tuple[str, list[str]]:
        """The text that holds a draft, and what it loses of the file's own."""
        text = self.text or _EMPTY.get(self.suffix, _EMPTY[".yaml"])
        own = _read(text)
        if self.text and draft == self.saved:
            return text, []
        losses, schema = [], {"$schema": own["$schema"]} if "$schema" in own else {}
        wanted = schema | draft
        if isinstance(parts := own.get("components"), str):
            supplied = [key for key in self.saved if self.saved[key] != own.get(key)]
            if all(draft.get(key) == self.saved[key] for key in supplied):
                both = {key: own[key] for key in supplied if key in own}
                wanted = without(wanted, *(k for k in supplied if k not in own)) | both
            else:
                losses.append(
                    f"The components come from {parts}. They will be written into the model file, "
                    "which then no longer reads that list. The list itself is left as it is."
                )
        with suppress(InputError, YAMLError, ValueError):
            if _read(result := patched(text, own, wanted)) == draft_of(wanted):
                return result, losses
        empty = _EMPTY.get(self.suffix, _EMPTY[".yaml"])
        losses.append("The file's layout cannot be kept. Its comments and anchors will be lost.")
        return patched(empty, _read(empty), wanted), losses


def _read(text: str) -> Draft:
    return draft_of(mapping(read_yaml(text, "model").data))


def digest_of(content: bytes) -> str:
    return sha256(content).hexdigest()


def free_path(folder: Path, stem: str, suffix: str) -> Path:
    """The first of model.yaml, model-2.yaml and so on that does not exist."""
    names = chain([stem], (f"{stem}-{number}" for number in count(2)))
    return next(path for n in names if not os.path.lexists(path := folder / f"{n}{suffix}"))


def open_model_file(source: str) -> ModelFile:
    """A model, sound or not: ``example:NAME``, a file, or a file that is yet to be made.

    Raises `InputError` for what a draft could not hold without loss, such as a repeated key.
    """
    path = path_of(source)
    if source.startswith("example:"):
        return ModelFile(_read(text := read_text(path)), stem=path.stem, text=text)
    file = ModelFile(blank(), os.path.abspath(path), path.stem)
    if not os.path.lexists(path):
        if file.suffix not in (".yaml", ".yml", ".json"):
            raise file_error(source, "there is no such file. For a new model, end it in .yaml.")
        return file
    content = read_bytes(path)
    file.digest = digest_of(content)
    if file.suffix == ".xml":
        model = read_model(source)
        file.saved, file.notes = draft_of(to_data(model)), list(model.source.notes)
        return file
    document = read_document(path, source)
    if document.faults or not isinstance(document.data, dict | None):
        document.to_model(source)
    file.saved, file.notes = draft_of(document.data or blank()), document.notes
    if file.suffix in WORKBOOKS:
        file.notes = [*document.notes, *document.left_out]
        with suppress(InputError):
            file.saved = draft_of(to_data(document.to_model(source)))
    elif document.data:
        file.text = read_text(path)
        file.encoding = _encoding(content)
        file.newline = "\r\n" if b"\r\n" in content.replace(b"\0", b"") else "\n"
    return file


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    try:
        content.decode()
    except UnicodeError:
        return "utf-8" if b"\0" in content else "cp1252"
    return "utf-8-sig" if content.startswith(codecs.BOM_UTF8) else "utf-8"
