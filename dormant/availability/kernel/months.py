"""The model's rule for months, compiled. Only a model that has `months` needs it."""

from dormant.availability.kernel.jit import entry
from dormant.model.planning.months import place_in_months

place = entry(place_in_months, fastmath=False)
