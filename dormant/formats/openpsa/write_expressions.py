"""A piece's expression as XML, with the lognormal parameter that its error factor becomes."""

from xml.etree.ElementTree import Element

from dormant.formats.openpsa.deviates import LEVEL, NO_FLOOR
from dormant.formats.openpsa.pieces import Piece

_RATES = {"exponential": 0, "GLM": 1, "periodic-test": 0}  # where each law has its failure rate


def lognormal_factor(error_factor: float) -> Element:
    """A lognormal with a mean of 1."""
    return _operation("lognormal-deviate", 1, error_factor, LEVEL)


def expression_of(piece: Piece, parameter: str | None) -> Element:
    """With the name of a `parameter`, the probability or cumulative hazard is multiplied by it."""
    arguments: list[Element | float] = list(piece.arguments)
    factor = Element("parameter", name=parameter or "")
    if piece.tag == "float":
        (value,) = arguments
        return (
            _operation("min", 1, _operation("mul", value, factor)) if parameter else _float(value)
        )
    if parameter and piece.tag == "Weibull":
        scale, shape, _ = piece.arguments
        arguments[0] = _operation("mul", scale, _operation("pow", factor, -1 / shape))
    elif parameter:
        place = _RATES[piece.tag]
        # SCRAM wants to see that a drawn rate cannot be 0.
        arguments[place] = _operation("max", NO_FLOOR, _operation("mul", arguments[place], factor))
    return _operation(piece.tag, *arguments, Element("system-mission-time"))


def _operation(tag: str, *arguments: Element | float) -> Element:
    element = Element(tag)
    element.extend(map(_float, arguments))
    return element


def _float(value: Element | float) -> Element:
    return value if isinstance(value, Element) else Element("float", value=f"{value:.15g}")
