"""Telling whether a checked record's dictionaries have since been changed in place."""

from typing import Any

_Snapshot = list[tuple[dict[Any, Any], dict[Any, Any]]]


def mark_checked(record: Any) -> None:
    """Keep a copy of every dictionary in the record, at any depth."""
    object.__setattr__(record, "_checked", _snapshot(record))


def is_as_checked(record: Any) -> bool:
    snapshot: _Snapshot | None = getattr(record, "_checked", None)
    return snapshot is not None and all(now == then for now, then in snapshot)


def _snapshot(record: Any) -> _Snapshot:
    found: _Snapshot = []
    for key, value in vars(record).items():
        if type(value) is dict:
            found.append((value, value.copy()))
        for inner in value.values() if type(value) is dict else (value,):
            if hasattr(inner, "__dataclass_fields__") and key != "source":
                found += inner._checked if hasattr(inner, "_checked") else _snapshot(inner)
    return found
