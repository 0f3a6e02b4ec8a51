"""A model to any file that we write."""

import os
from pathlib import Path

from dormant.formats.files import file_error, log_warnings, write_file
from dormant.formats.yaml.writer import write_json, write_yaml
from dormant.model.model import Model, to_data


def save(model: Model, path: str | os.PathLike[str]) -> None:
    """Write a model to a file.

    What an Open-PSA file leaves out, without changing the top event's probability, is logged
    as a warning.

    Parameters
    ----------
    model : Model
        The model to write.
    path : str or path
        Its extension chooses the format: .yaml, .json, .xlsx, or .xml for Open-PSA. A file
        of that name is replaced.

    Raises
    ------
    InputError
        If the format cannot express the model, or the file cannot be written.

    Examples
    --------
    >>> gate = dormant.load("example:gate")
    >>> save(gate, "gate.yaml")
    >>> dormant.load("gate.yaml") == gate
    True
    """
    path = Path(path)
    match path.suffix.lower():
        case ".yaml" | ".yml":
            write_file(path, write_yaml(to_data(model)))
        case ".json":
            write_file(path, write_json(to_data(model)))
        case ".xlsx":
            from dormant.formats.workbook.writer import write_workbook

            write_file(path, write_workbook(model))
        case ".xml":
            from dormant.formats.openpsa.write import omissions, write_openpsa

            write_file(path, write_openpsa(model))
            log_warnings(omissions(model))
        case _:
            message = "the extension names no format. End the name in .yaml, .json, .xlsx or .xml."
            raise file_error(path, message)
