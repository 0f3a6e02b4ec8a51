"""The model files that a list of files and folders stands for."""

import os
import re
from pathlib import Path

from dormant.formats.files import file_error
from dormant.formats.tables.grids import WORKBOOKS
from dormant.model.model import Model

_SUFFIXES = (".yaml", ".yml", ".json", ".xml", *WORKBOOKS)


def files_in(folder: Path) -> list[str]:
    """What may be models directly in a folder, with dam 2 before dam 10.

    Hidden files are left out, and so are the locks that Excel keeps beside open workbooks.
    """
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() in _SUFFIXES]
    except OSError as error:
        raise file_error(folder, f"cannot be read ({error.strerror}). Check the path.") from None
    kept = (p for p in paths if not p.name.startswith((".", "~$")) and not os.path.isdir(p))
    return sorted(map(str, kept), key=lambda name: (_in_natural_order(name), name))


def identity(name: str | os.PathLike[str]) -> str:
    """What two spellings of one file have in common."""
    name = os.fspath(name)
    return name if name.startswith("example:") else os.path.normcase(os.path.realpath(name))


def files_of(model: Model) -> set[str]:
    """The identity of each file from which a model took a value: its own, and a parts list."""
    names = {place.rpartition(":")[0] for place in model.source.places.values()}
    return {identity(name) for name in {model.source.name, *names} if name}


def _in_natural_order(name: str) -> list[str | int]:
    pieces = re.split("([0-9]+)", name.casefold())
    return [int(piece) if at % 2 else piece for at, piece in enumerate(pieces)]
