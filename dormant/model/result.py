"""What all results share: attributes that mirror their JSON, and a table in a notebook."""

import math
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any, ClassVar

NOT_IN_JSON = {"json": "never"}
"""Field metadata for what a result carries only for its views, such as its model."""
IF_SET = {"json": "if set"}
"""Field metadata for a key that is left out of the JSON while it is None."""


class Result:
    """The base of each study's frozen dataclass."""

    as_html: ClassVar[Callable[[Any], str]]  # given by the package, which alone may see `report`

    def to_dict(self) -> dict[str, Any]:
        """The result as ``--json`` prints it."""
        return jsonable(self)

    def _repr_html_(self) -> str:
        return Result.as_html(self)


def jsonable(value: Any) -> Any:
    """Plain data. The field ``class_`` gives the key ``class``, and infinity gives None."""
    if is_dataclass(value):
        pairs = ((f, getattr(value, f.name)) for f in fields(value))
        return {
            f.name.rstrip("_"): jsonable(item)
            for f, item in pairs
            if f.metadata != NOT_IN_JSON and not (f.metadata == IF_SET and item is None)
        }
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
