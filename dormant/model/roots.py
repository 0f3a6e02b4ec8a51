"""Where the events and components that count in an assessment begin."""

from dormant.model.model import Model
from dormant.model.tree import under


def roots(model: Model) -> list[str]:
    """The top; and the flood's gates, where floods are priced and the gates lie outside it."""
    gates = [model.flood.gates] if model.flood and model.objective.measure == "flood" else []
    return [model.top, *(name for name in gates if name not in under(model.events, model.top))]
