"""How often to test standby equipment: exact unavailability, and the cheapest test plan.

Start with `load`, `evaluate` and `optimize`. The public names are listed in ``__init__.pyi``, and
each is imported when it is first used, so that the command line starts quickly.

Examples
--------
>>> import dormant
>>> gate = dormant.load("example:gate")
>>> round(dormant.evaluate(gate).average, 4)
0.1158
"""

import ast
from importlib import import_module
from pathlib import Path
from typing import Any

from dormant.model.result import Result as _Result

_HOME_OF = {
    alias.name: line.module
    for line in ast.parse(Path(__file__).with_suffix(".pyi").read_bytes()).body
    if isinstance(line, ast.ImportFrom) and line.module != __name__
    for alias in line.names
}
__all__ = list(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module("dormant.plots")
    if name not in _HOME_OF:
        raise AttributeError(f"module 'dormant' has no attribute {name!r}")
    return getattr(import_module(_HOME_OF[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)


def _as_html(result: _Result) -> str:
    from dormant.report.views.dispatch import view
    from dormant.report.writers.markup import to_html

    return to_html(view(result))


_Result.as_html = _as_html
