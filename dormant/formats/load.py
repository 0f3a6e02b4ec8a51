"""A model from any file that we read, or from a bundled example."""

import os
from pathlib import Path

from dormant.formats.document import Document
from dormant.formats.files import file_error, log_warnings, read_text
from dormant.formats.tables.grids import TABLES, WORKBOOKS
from dormant.formats.workbook.reader import read_parts_list, read_workbook
from dormant.formats.yaml.reader import read_yaml
from dormant.model.checks.cautions import cautions
from dormant.model.errors import InputError, plain_key, unknown
from dormant.model.model import Model

EXAMPLES = ("dam", "gate", "spillway", "hoist", "valves", "kinds", "tainter")


def load(
    source: str | os.PathLike[str], *more: str | os.PathLike[str], top: str | None = None
) -> Model:
    """Read a model from a file, and check it. Warnings go to the logger ``dormant``.

    Parameters
    ----------
    source : str or path
        A .yaml, .json, .xlsx or Open-PSA .xml file, or ``example:NAME`` for a bundled model.
    *more : str or path
        The other files of an Open-PSA model that is in several.
    top : str, optional
        The event or component to assess, in place of the file's own.

    Returns
    -------
    Model
        With every duration in years, and every rate per year.

    Raises
    ------
    InputError
        It lists every fault, with its place and its cure.

    Examples
    --------
    >>> load("example:gate").tests["stoplog"].interval
    5.0
    """
    model = read_model(source, *more, top=top)
    log_warnings(cautions(model))
    return model


def read_model(
    source: str | os.PathLike[str], *more: str | os.PathLike[str], top: str | None = None
) -> Model:
    """`load`, for a caller that will give the warnings itself."""
    name = os.fspath(source)
    paths = [path_of(name), *map(Path, more)]
    if all(path.suffix.lower() == ".xml" for path in paths):
        from dormant.formats.openpsa.read import read_openpsa

        return read_openpsa(paths, top)
    if more:
        message = "only Open-PSA .xml files can be joined into one model. Give one file."
        raise file_error(" + ".join([name, *map(str, more)]), message)
    document = read_document(paths[0], name)
    if top is not None and isinstance(document.data, dict):
        others = {key: value for key, value in document.data.items() if plain_key(key) != "top"}
        document.data = others | {"top": top}
        document.places["top",] = f"{name}: --top"
    return document.to_model(name)


def path_of(name: str) -> Path:
    """The file that a path or ``example:NAME`` stands for."""
    if not name.startswith("example:"):
        return Path(name)
    example = name.removeprefix("example:")
    if example not in EXAMPLES:
        raise file_error(name, unknown("example", example, EXAMPLES))
    return Path(__file__).with_name("examples") / f"{example}.yaml"


def read_document(path: Path, name: str) -> Document:
    """What a YAML file, a JSON file or a workbook holds, whether or not it is a sound model."""
    if path.suffix.lower() in WORKBOOKS:
        return read_workbook(path)
    if path.suffix.lower() in TABLES:
        message = (
            "a parts list is not a whole model. Name it in a YAML file that has the tests, "
            f"as in components: {path.name}"
        )
        raise file_error(name, message)
    document = read_yaml(read_text(path), name)
    if isinstance(document.data, dict):
        document.data.pop("$schema", None)  # tells an editor where to find the JSON Schema
        _add_parts_list(document, path.parent)
    return document


def _add_parts_list(document: Document, folder: Path) -> None:
    """Put the table that ``components`` names, if it names one, in the name's place."""
    data = {plain_key(key): value for key, value in document.data.items()}
    name = data.get("components")
    if not isinstance(name, str) or len(data) < len(document.data):
        return
    path = folder / name.strip().replace("\\", "/")
    if not os.path.isfile(path):
        place = next(document.places.get((k,)) for k in document.data if data[plain_key(k)] is name)
        message = f"components: there is no file {path}. Give the path from the model's folder."
        raise InputError(*document.faults, *file_error(place, message).faults)
    del data["components"]
    document.data = data
    document.files.append(str(path))
    tests = data["tests"] if isinstance(data.get("tests"), dict) else {}
    try:
        read_parts_list(path, list(tests), document)
    except InputError as error:
        raise InputError(*document.faults, *error.faults) from None
