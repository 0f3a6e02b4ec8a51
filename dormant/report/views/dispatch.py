"""Which view describes which result."""

from importlib import import_module

from dormant.model.result import Result
from dormant.report.blocks import Block

VIEWS = {
    "Optimum": "planning.optimize",
    "Trust": "planning.trust",
    "Sweep": "planning.sweep",
    "Schedule": "planning.schedule",
    "Budget": "planning.budget",
    "Assessment": "assessing.assessment",
    "Explanation": "assessing.explain",
    "Longest": "assessing.longest",
    "FloodRisk": "assessing.flood",
    "Simulation": "assessing.simulate",
    "States": "assessing.states",
    "Uncertainty": "assessing.uncertainty",
    "Check": "modelling.check",
    "Matches": "modelling.catalog",
    "Fit": "modelling.fit",
    "ConditionStudy": "modelling.condition",
    "Hazard": "renewing.hazard",
    "Ranking": "renewing.rank",
    "Risk": "renewing.risk",
}
"""For each class of result, the module whose `describe` shows it. Each is imported when needed."""


def view(result: Result) -> list[Block]:
    """A result as headings, paragraphs and tables. A subclass is shown as its base is."""
    module = next(VIEWS[c.__name__] for c in type(result).__mro__ if c.__name__ in VIEWS)
    return import_module(f"dormant.report.views.{module}").describe(result)
