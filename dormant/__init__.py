"""How often to test standby equipment: exact unavailability, and the cheapest test plan.

The names in `__all__` are the public API. Each is imported when it is first used.
"""

from importlib import import_module
from typing import Any

from dormant.model.result import Result as _Result
from dormant.version import __version__

_HOMES = {
    "model.errors": ("InputError",),
    "model.model": ("Model",),
    "model.records": ("Component", "Event", "Objective", "Test", "Weibull"),
    "formats.load": ("load",),
    "formats.save": ("save",),
    "costs.function": ("CostFunction",),
    "studies.evaluate": ("evaluate",),
    "studies.optimize.study": ("optimize",),
    "studies.sweep.study": ("sweep",),
    "studies.explain": ("explain",),
    "studies.longest": ("longest",),
    "studies.flood": ("flood",),
    "studies.states": ("states",),
    "studies.simulate": ("simulate",),
    "studies.fit.study": ("fit",),
    "studies.condition.study": ("condition",),
    "studies.hazard": ("hazard",),
    "studies.rank": ("rank",),
    "studies.risk.study": ("risk",),
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}
__all__ = ["__version__", *_HOME_OF]


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module("dormant.plots")
    if name not in _HOME_OF:
        raise AttributeError(f"module 'dormant' has no attribute {name!r}")
    return getattr(import_module(f"dormant.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)


def _as_html(result: _Result) -> str:
    from dormant.report.views.dispatch import view
    from dormant.report.writers.markup import to_html

    return to_html(view(result))


_Result.as_html = _as_html
