"""A model file that has been read but not yet checked."""

import re
from dataclasses import dataclass, field
from typing import Any

from dormant.formats.files import log_warnings
from dormant.model.errors import Fault, InputError, KeyPath, Source
from dormant.model.model import Model, from_data


@dataclass
class Document:
    """The data, each value's place, and what its reader has to say.

    `faults` stop no reading, and `reported` holds the values that they concern. `notes` are
    warnings. `left_out` tells of remarks for people, which matter only to a copy of the file.
    """

    data: Any = None
    places: dict[KeyPath, str] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    reported: set[KeyPath] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)

    def to_model(self, name: str) -> Model:
        """The checked model. Raises `InputError` with the reader's faults and the model's."""
        files = (name, *self.files)
        source = Source(name, self.places, tuple(self.notes), tuple(self.left_out), files)
        try:
            model = from_data(self.data, source)
        except InputError as error:
            log_warnings(self.notes)  # a column that was not read may be the cause
            new = [f for f in error.faults if not self.reported & {f.path, f.path[:-1]}]
            raise InputError(*sorted([*self.faults, *new], key=_position)) from None
        if self.faults:
            raise InputError(*self.faults)
        return model


def _position(fault: Fault) -> tuple[str, int]:
    """The file and sheet, and the line or row."""
    match = re.fullmatch(r"(.*)(?::|![A-Z]+)([0-9]+)", fault.place)
    return (match[1], int(match[2])) if match else (fault.place, 0)
