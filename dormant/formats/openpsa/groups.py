"""Common-cause groups: which members fail together, and with what share of the probability.

The formulas are those of the Open-PSA Model Exchange Format 2.0, "Meta-Logical Layer". Its
alpha-factor model is the one for tests that are not staggered.
"""

import math
from collections.abc import Callable, Sequence

from dormant.formats.openpsa.definitions import Definition
from dormant.formats.openpsa.elements import Element
from dormant.model.errors import quoted, unknown

_MOST_EVENTS = 5000
_PHI_TOLERANCE = 1e-4


def _beta(factors: Sequence[float], members: int) -> dict[int, float]:
    return {1: 1 - factors[0], members: factors[0]} if members > 1 else {1: 1.0}


def _greek_letters(factors: Sequence[float], members: int) -> dict[int, float]:
    return {
        size: math.prod(factors[: size - 1]) * (1 - further) / math.comb(members - 1, size - 1)
        for size, further in enumerate([*factors, 0.0], 1)
    }


def _alpha(factors: Sequence[float], members: int) -> dict[int, float]:
    total = sum(size * factor for size, factor in enumerate(factors, 1))
    return {
        size: size * factor / total / math.comb(members - 1, size - 1)
        for size, factor in enumerate(factors, 1)
    }


def _phi(factors: Sequence[float], members: int) -> dict[int, float]:
    return dict(enumerate(factors, 1))


_MODELS = {"beta-factor": _beta, "mgl": _greek_letters, "alpha-factor": _alpha, "phi-factor": _phi}


def distribution_of(group: Definition) -> Element:
    """The expression for a member's whole probability."""
    found = [child for child in group.element.children if child.tag == "distribution"]
    if len(found) != 1:
        raise group.element.error(f"a group needs one <distribution>, and this has {len(found)}.")
    return found[0].only("expression")


def shares_of(group: Definition, number: Callable[[Element], float]) -> dict[int, float]:
    """For each number of members, the share of the distribution with which just those fail."""
    element, members = group.element, len(group.members)
    model = element.required("model").lower()
    if model not in _MODELS:
        raise element.error(unknown("common-cause model", model, _MODELS))
    others = sorted(element.attributes.keys() - {"name", "model", "role"})
    if others and model != "beta-factor":  # such as a testing scheme, which changes the formula
        raise element.error(f"{others[0]} is not part of the format's groups. Remove it.")
    factors = [number(factor.only("expression")) for factor in _factors(group, model)]
    if model == "alpha-factor" and not any(factors):
        raise element.error(f"the factors of {quoted(group.name)} are all 0. Correct them.")
    if model == "phi-factor" and abs(sum(factors) - 1) > _PHI_TOLERANCE:
        message = f"the factors of {quoted(group.name)} add up to {sum(factors):g}. Make that 1."
        raise element.error(message)
    shares = _MODELS[model](factors, members)
    count = sum(math.comb(members, size) for size in shares if size > 1)
    if count > _MOST_EVENTS:
        raise element.error(
            f"the group {quoted(group.name)} would need {count:,} common events, and the limit is "
            f"{_MOST_EVENTS:,}. Give fewer levels, or use beta-factor."
        )
    return shares


def _factors(group: Definition, model: str) -> list[Element]:
    """The group's factors, by rising level. Where one gives no level, it follows the one before."""
    element = group.element
    inside = [e for c in element.children for e in (c.children if c.tag == "factors" else [c])]
    found = [factor for factor in inside if factor.tag == "factor"]
    if model == "beta-factor":
        if len(found) != 1:
            raise element.error(f"a beta-factor group needs one <factor>, and has {len(found)}.")
        return found
    first = 2 if model == "mgl" else 1
    levels = [first - 1]
    for factor in found:
        levels.append(factor.count("level") if "level" in factor.attributes else levels[-1] + 1)
    wanted = range(first, first + len(found))
    if not found or sorted(levels[1:]) != list(wanted) or wanted[-1] > len(group.members):
        given = ", ".join(map(str, levels[1:])) or "none"
        raise element.error(
            f"the levels of the factors of {quoted(group.name)} are {given}. They must run from "
            f"{first} without a gap, up to at most its {len(group.members)} members."
        )
    return [found[levels.index(level) - 1] for level in wanted]
