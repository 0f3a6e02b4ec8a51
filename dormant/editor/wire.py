"""Drafts in JSON. A mapping travels as pairs, since JavaScript reorders keys that are numbers."""

from typing import Any

_DEEPEST = 8


def packed(value: Any) -> Any:
    if isinstance(value, dict):
        return {"pairs": [[key, packed(item)] for key, item in value.items()]}
    return [packed(item) for item in value] if isinstance(value, list) else value


def unpacked(value: Any, depth: int = 0) -> Any:
    """A value that the page sent. Raises `ValueError` for all that a draft cannot hold."""
    if depth > _DEEPEST:
        raise ValueError("the value is nested too deep")
    if isinstance(value, dict):
        return {str(key): unpacked(item, depth + 1) for key, item in value["pairs"]}
    if isinstance(value, list):
        return [unpacked(item, depth + 1) for item in value]
    if value is not None and not isinstance(value, str):
        raise ValueError("a value must be text")
    return value
