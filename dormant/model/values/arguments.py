"""Arguments of Python functions, read as the same kinds of value are in a model."""

from typing import Any

from dormant.model.errors import Fault, InputError
from dormant.model.values.kinds import Kind, Number, Reading


def checked(kind: Kind, value: Any, name: str) -> Any:
    """The clean value, where a bare number means years. A fault names the argument."""
    reading = Reading(bare=True)
    clean = reading.read(kind, value, ())
    if reading.faults:
        raise InputError(*(Fault(fault.message, place=name) for fault in reading.faults))
    return clean


def checked_jobs(jobs: int | None) -> int:
    """A number of cores for joblib, whose word for all of them is -1."""
    return -1 if jobs in (None, -1) else checked(Number(low=1, whole=True), jobs, "jobs")
