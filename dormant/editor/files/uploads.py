"""Files that the page sends. They are read from a scratch folder, and can name no other file."""

import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from dormant.editor.edits import with_entry
from dormant.editor.fields import Draft, draft_of, mapping, names_in, without
from dormant.editor.files.model_file import ModelFile, open_model_file
from dormant.editor.tree_edits import linked, parents_of
from dormant.formats.document import Document
from dormant.formats.files import file_error, read_text
from dormant.formats.openpsa.read import read_openpsa
from dormant.formats.tables.grids import WORKBOOKS
from dormant.formats.workbook.reader import read_parts_list
from dormant.formats.yaml.reader import read_yaml
from dormant.model.errors import InputError, plain_key
from dormant.model.model import to_data
from dormant.model.records import LAWS

_TEXTS = (".yaml", ".yml", ".json")


@contextmanager
def _unpacked(files: Mapping[str, bytes]) -> Iterator[list[Path]]:
    """The files in a scratch folder, which messages do not mention."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, _safe(name)) for name in files]
        for path, content in zip(paths, files.values(), strict=True):
            path.write_bytes(content)
        try:
            yield paths
        except InputError as error:
            raise InputError(*_local(str(error), paths).splitlines()) from None


def _safe(name: str) -> str:
    name = re.sub(r"[^\w .()-]", "_", PureWindowsPath(name).name[-60:]).strip(" .")
    is_device = re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name, re.IGNORECASE)
    return f"_{name}" if is_device or not name else name


def _local(message: str, paths: list[Path]) -> str:
    return message.replace(str(paths[0]).removesuffix(paths[0].name), "")


def imported(files: Mapping[str, bytes]) -> ModelFile:
    """A model from one file; from several Open-PSA files; or from a file and its parts list."""
    with _unpacked(files) as paths:
        texts = [path for path in paths if path.suffix.lower() in _TEXTS]
        if all(path.suffix.lower() == ".xml" for path in paths):
            model = read_openpsa(paths, includes=False)
            file = ModelFile(draft_of(to_data(model)), notes=list(model.source.notes))
        else:
            main, *others = sorted(paths, key=lambda path: path not in texts)
            parts = _parts_list(main)
            if [path.name for path in others] != parts:
                cure = "Choose one model file."
                if parts:
                    cure = f"Choose {parts[0]} together with it, or run: dormant edit {main.name}"
                reason = "its components are in a parts list" if parts else "it stands alone"
                raise file_error(main, f"{reason}. {cure}")
            file = open_model_file(str(main))
            file.text = None if parts or file.suffix == ".json" else file.text
    notes = [_local(note, paths) for note in file.notes]
    return replace(file, path=None, stem="model", digest=None, notes=notes)


def _parts_list(path: Path) -> list[str]:
    """The file that a model names, if any. A workbook names none."""
    if path.suffix.lower() in WORKBOOKS:
        return []
    if path.suffix.lower() not in _TEXTS:
        raise file_error(path, "this is no model file. Choose .yaml, .json, .xlsx or .xml.")
    data = mapping(read_yaml(read_text(path), str(path)).data)
    return [x for key, x in data.items() if plain_key(key) == "components" and type(x) is str]


def with_parts_list(draft: Draft, name: str, content: bytes) -> tuple[Draft, list[str]]:
    """The draft with a table's components added or brought up to date, and the reader's remarks."""
    document = Document({"tests": mapping(draft.get("tests"))})
    with _unpacked({name: content}) as paths:
        read_parts_list(paths[0], list(document.data["tests"]), document)
        if document.faults:
            raise InputError(*document.faults)
    found, known = draft_of(document.data), set(names_in(draft, "nodes"))
    events, top = mapping(draft.get("events")), draft.get("top")
    for part, component in mapping(found.get("components")).items():
        if part in events:
            raise InputError(f'an event has the name "{part}" already. Rename one.')
        old = mapping(mapping(draft.get("components")).get(part))
        for rivals in (LAWS, ("detection", "coverage"), ("age", "installed")):
            if any(key in component for key in rivals):
                old = without(old, *(key for key in rivals if key not in component))
        draft = with_entry(draft, "components", part, old | component)
    is_or = isinstance(top, str) and "or" in mapping(events.get(top))
    for part in (n for n in mapping(found.get("components")) if is_or and n not in known):
        if not parents_of(draft, part):
            draft = linked(draft, part, str(top))
    return draft, [_local(note, paths) for note in (*document.notes, *document.left_out)]
