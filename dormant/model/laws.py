"""Every life law as cumulative hazards of one form, with the component's factors folded in."""

import math
from dataclasses import dataclass

from dormant.model.errors import InputError
from dormant.model.published.ratings import band_of, scale_for
from dormant.model.records import Component, Weibull
from dormant.model.values.quantities import SAME_INSTANT

DEFAULT_SKIP = 0.05


@dataclass(frozen=True)
class CumulativeHazard:
    """H(age) = factor * (pace * max(age - location, 0)) ** shape, with age in years."""

    factor: float
    pace: float
    shape: float = 1.0
    location: float = 0.0

    @property
    def ages(self) -> bool:
        """Whether a new unit differs from an old one that works."""
        return self.shape != 1 or self.location > 0

    def exceeds(self, bound: float, age: float) -> bool:
        """Whether H(age) is above `bound`; safe where H would overflow."""
        worn = self.pace * (age - self.location)
        if worn <= 0 or self.factor == 0:
            return False
        return math.log(self.factor) + self.shape * math.log(worn) > math.log(bound)


def hazards(component: Component) -> tuple[CumulativeHazard, ...]:
    """One hazard; or one for each stage; or none for a constant probability."""
    factor = math.prod(component.k_factors, start=1.0)
    use = math.prod((x for x in (component.duty, component.load) if x is not None), start=1.0)
    if component.probability is not None:
        return ()
    if component.rate is not None:
        return (CumulativeHazard(factor, use * component.rate),)
    if component.stages:
        return tuple(CumulativeHazard(factor, use / s.scale, s.shape) for s in component.stages)
    law = weibull_of(component)
    return (CumulativeHazard(factor, use / law.scale, law.shape, law.location),)


def weibull_of(component: Component) -> Weibull:
    """The Weibull law of a component that has one: its own, the catalog's or its rating's."""
    if component.catalog:
        from dormant.model.published.catalog import catalog_law

        return catalog_law(component.catalog)
    if rating := component.condition:
        if component.age < SAME_INSTANT:
            raise InputError(
                "a rating gives a law only with the age at which it was made. "
                "Add the component's age, above 0, as in age: 20 y."
            )
        failed = band_of(rating.index).failure_probability()
        return Weibull(scale=scale_for(failed, component.age, rating.shape), shape=rating.shape)
    assert component.weibull
    return component.weibull
