"""A model from any file that we read, or from a bundled example."""

import os
from pathlib import Path

from dormant.formats.files import file_error, read_text
from dormant.formats.yaml_reader import read_yaml
from dormant.model.errors import InputError, Source, unknown
from dormant.model.model import Model, from_data

EXAMPLES = ("gate", "spillway", "hoist", "valves", "kinds", "tainter")


def load(source: str | os.PathLike[str]) -> Model:
    """Read and check a model: a path, or ``example:NAME``.

    Raises `InputError`, which lists every fault with its place and its cure.
    """
    name = os.fspath(source)
    document = read_yaml(read_text(_path_of(name)), name)
    try:
        model = from_data(document.data, Source(name, document.places))
    except InputError as error:
        raise InputError(*document.faults, *error.faults) from None
    if document.faults:
        raise InputError(*document.faults)
    return model


def _path_of(name: str) -> Path:
    if not name.startswith("example:"):
        return Path(name)
    example = name.removeprefix("example:")
    if example not in EXAMPLES:
        raise file_error(name, unknown("example", example, EXAMPLES))
    return Path(__file__).with_name("examples") / f"{example}.yaml"
