"""A portfolio: the models that a list of models, files and folders stands for."""

import os
import pickle
import re
import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from dormant.formats.files import file_error
from dormant.formats.journal import is_result_table
from dormant.formats.load import read_model
from dormant.formats.tables.grids import WORKBOOKS
from dormant.model.changes import find_slot, with_values
from dormant.model.errors import InputError, quoted
from dormant.model.fingerprint import fingerprint
from dormant.model.model import Model

Models = Model | str | os.PathLike[str] | Iterable[Model | str | os.PathLike[str]]

_SUFFIXES = (".yaml", ".yml", ".json", ".xml", *WORKBOOKS)


@dataclass(frozen=True)
class PackedModel:
    """A model in few bytes, so that a portfolio can hold thousands, and send one with each task."""

    model_hash: str
    data: bytes = field(repr=False, compare=False)

    @staticmethod
    def of(model: Model) -> "PackedModel":
        return PackedModel(fingerprint(model), zlib.compress(pickle.dumps(model)))

    def open(self) -> Model:
        return _opened(self.data)


@lru_cache(maxsize=4)
def _opened(data: bytes) -> Model:
    return pickle.loads(zlib.decompress(data))


@dataclass(frozen=True)
class Member:
    """A model, or the `error` that kept it out. No other member has its `title`."""

    title: str
    file: str | None
    packed: PackedModel | None = None
    error: str | None = None


def read_portfolio(
    models: Models,
    top: str | None = None,
    service_life: float | str | None = None,
    skipped: object = None,
) -> list[Member]:
    """Each model once, with this top and life in place of its own.

    A folder's parts lists are left out, as are our own tables and the file `skipped`.
    """
    members, doubtful, read = [], set(), set()
    for source, is_named in _sources(models, skipped):
        file = source if isinstance(source, str) else source.source.name or None
        member, model = Member(file or "", file), None
        try:
            model = read_model(source, top=top) if isinstance(source, str) else source.checked()
            member = replace(member, title=model.title)
            read |= _files_of(model)
            member = replace(member, packed=PackedModel.of(_overridden(model, top, service_life)))
        except InputError as error:
            member = replace(member, title=member.title or "model", error=str(error))
        if not model and not is_named:
            doubtful.add(str(file))
        members.append(member)
    no_models = {f for f in doubtful if _identity(f) in read or is_result_table(Path(f))}
    if not (members := [member for member in members if member.file not in no_models]):
        raise InputError("there are no models. Give at least one.")
    return _told_apart(members)


def _sources(models: Models, skipped: object) -> list[tuple[Model | str, bool]]:
    """Each model or file, and whether it was named, rather than only found in a folder."""
    found: dict[object, tuple[Model | str, bool]] = {}
    skipped = isinstance(skipped, str | os.PathLike) and _identity(skipped)
    for item in [models] if isinstance(models, Model | str | os.PathLike) else models:
        if isinstance(item, Model):
            found[id(item)] = item, True
        elif not isinstance(item, str | os.PathLike):
            raise InputError(f"{quoted(item)} is not a model. Give models, files or folders.")
        elif not os.path.isdir(item):
            found[_identity(item)] = os.fspath(item), True
        elif names := [name for name in _files_in(Path(item)) if _identity(name) != skipped]:
            for name in names:
                found.setdefault(_identity(name), (name, False))
        else:
            raise file_error(item, "the folder holds no .yaml, .json, .xlsx or .xml model.")
    return list(found.values())


def _overridden(model: Model, top: str | None, service_life: float | str | None) -> Model:
    for key, value in (("top", top), ("service_life", service_life)):
        if value not in (None, getattr(model, key)):
            flag = f"--{key.replace('_', '-')}"
            model = with_values(model, [(find_slot(model, key), value)], flag)
    return model


def _told_apart(members: Sequence[Member]) -> list[Member]:
    """Models of one name gain their file; and failing that, their place in the list."""
    titles = [member.title for member in members]
    marks: Sequence[object]
    for marks in ([member.file for member in members], range(1, len(members) + 1)):
        uses = Counter(titles)
        titles = [
            f"{title} ({mark})" if uses[title] > 1 and mark not in (None, title) else title
            for title, mark in zip(titles, marks, strict=True)
        ]
    return [replace(member, title=title) for member, title in zip(members, titles, strict=True)]


def _files_in(folder: Path) -> list[str]:
    """What may be models directly in a folder, with dam 2 before dam 10.

    Hidden files are left out, and so are the locks that Excel keeps beside open workbooks.
    """
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() in _SUFFIXES]
    except OSError as error:
        raise file_error(folder, f"cannot be read ({error.strerror}). Check the path.") from None
    kept = (p for p in paths if not p.name.startswith((".", "~$")) and not os.path.isdir(p))
    return sorted(map(str, kept), key=lambda name: (_in_natural_order(name), name))


def _identity(name: str | os.PathLike[str]) -> str:
    """What two spellings of one file have in common."""
    name = os.fspath(name)
    return name if name.startswith("example:") else os.path.normcase(os.path.realpath(name))


def _files_of(model: Model) -> set[str]:
    """The identity of each file that a model was read from: its own, and a parts list."""
    return {_identity(name) for name in {model.source.name, *model.source.files} if name}


def _in_natural_order(name: str) -> list[str | int]:
    pieces = re.split("([0-9]+)", name.casefold())
    return [int(piece) if at % 2 else piece for at, piece in enumerate(pieces)]
