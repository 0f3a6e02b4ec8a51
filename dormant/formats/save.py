"""A model to any file that we write."""

import os
from pathlib import Path

from dormant.formats.files import file_error, log_warnings, write_file
from dormant.formats.yaml.writer import write_json, write_yaml
from dormant.model.model import Model, to_data


def save(model: Model, path: str | os.PathLike[str]) -> None:
    """Write a model as .yaml, .json, .xlsx or Open-PSA .xml, by the path's extension.

    Raises `InputError` where the format cannot express the model. What an Open-PSA file leaves
    out without changing the top's probability is logged as a warning.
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
