"""How well each component's law is known, and which components' errors go together."""

import math
from dataclasses import dataclass

from dormant.model.errors import plain_key
from dormant.model.model import Model

Z_95 = 1.6448536
"""The 95th percentile of the normal law: an error factor is exp(Z_95 * sigma)."""


@dataclass(frozen=True)
class Family:
    """Components whose factors share one quantile, or a lone one; with the sigma of each.

    At the normal score z, a component's hazard is multiplied by exp(sigma z - sigma^2 / 2).
    """

    name: str
    sigmas: dict[str, float]


def sigma_of(model: Model, component: str) -> float:
    """The deviation of the logarithm of a component's factor; 0 if it has no error factor."""
    return math.log(model.components[component].error_factor or model.error_factor or 1) / Z_95


def families(model: Model) -> list[Family]:
    """The independent inputs in doubt, in file order. Each has a name of its own."""
    found: dict[tuple[str, str], Family] = {}
    for name, component in model.components.items():
        if not (sigma := sigma_of(model, name)):
            continue
        if component.family:
            key, label = ("family", plain_key(component.family)), component.family
        elif component.catalog:
            key, label = ("family", plain_key(component.catalog.name)), component.catalog.name
        else:
            key, label = ("component", name), name
        found.setdefault(key, Family(label, {})).sigmas[name] = sigma
    return [Family(_label(family, model), family.sigmas) for family in found.values()]


def _label(family: Family, model: Model) -> str:
    """A component that is alone in naming its catalog law goes by its own name."""
    first, *others = family.sigmas
    if not others and not model.components[first].family:
        return first
    is_taken = family.name in model.components and family.name not in family.sigmas
    return f"{family.name} (family)" if is_taken else family.name
