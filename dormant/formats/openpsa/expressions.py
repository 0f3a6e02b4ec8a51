"""Expressions and parameters, worked out to a number or to a law of time."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from statistics import fmean

from dormant.formats.openpsa.definitions import Definition, Definitions
from dormant.formats.openpsa.deviates import Deviate, lognormal, passed_on
from dormant.formats.openpsa.elements import Element
from dormant.formats.openpsa.laws import (
    BUILT_INS,
    FallingLaw,
    Law,
    MissionTime,
    TimeLaw,
    exponential,
)
from dormant.model.errors import InputError, quoted, unknown
from dormant.model.values.quantities import parse_number


@dataclass(frozen=True)
class _Time:
    """The mission time, times `share`."""

    share: float


@dataclass(frozen=True)
class _Growth:
    """exp(rate t)."""

    rate: float


class _NotInHours(float):
    """The value of a parameter whose unit is years, years-1 or fit."""


_Value = Law | _Time | _Growth


def _remainder(number: float, divisor: float) -> float:
    if number % 1 or divisor % 1:
        raise InputError("has no agreed meaning for fractions. Give it whole numbers.")
    return math.fmod(number, divisor)


_UNARY = "acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor"
_COMPARISONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}
_OPERATIONS: dict[str, dict[int, Callable[..., float]]] = {
    **{name: {1: getattr(math, name)} for name in _UNARY.split()},
    **{name: {2: getattr(operator, ours)} for name, ours in _COMPARISONS.items()},
    "pi": {0: lambda: math.pi},
    "neg": {1: operator.neg},
    "abs": {1: abs},
    "not": {1: operator.not_},
    "mod": {2: _remainder},
    "pow": {2: math.pow},
    "uniform-deviate": {2: lambda low, high: (low + high) / 2},
    "normal-deviate": {2: lambda mean, deviation: mean},
    "lognormal-deviate": {
        2: lambda mu, sigma: math.exp(mu + sigma**2 / 2),
        3: lambda mean, error_factor, level: mean,
    },
    "gamma-deviate": {2: operator.mul},
    "beta-deviate": {2: lambda alpha, beta: alpha / (alpha + beta)},
}
_OF_MANY: dict[str, Callable[[list[float]], float]] = {
    "add": math.fsum,
    "sub": lambda numbers: reduce(operator.sub, numbers),
    "mul": math.prod,
    "div": lambda numbers: reduce(operator.truediv, numbers),
    "min": min,
    "max": max,
    "mean": fmean,
    "and": all,
    "or": any,
}
_OTHER_UNITS = ("years", "years-1", "fit")


class Expressions:
    """Works out expressions, and each parameter once."""

    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._values: dict[Definition, _Value] = {}
        self._open: list[Definition] = []
        self._deviates: dict[Element, Deviate | None] = {}

    def law(self, expression: Element, owner: Definition) -> Law:
        """The probability that an expression gives."""
        try:
            value = self._value(expression, owner)
        except RecursionError:
            raise expression.error("this expression is nested too deep. Simplify it.") from None
        if isinstance(value, _Time | _Growth):
            raise expression.error(f"{quoted(owner.name)} {_OF_TIME}")
        share = value if isinstance(value, float) else value.share
        if not 0 <= share <= 1:
            message = f"{quoted(owner.name)} has {share:g} for a probability. Give one from 0 to 1."
            raise expression.error(message)
        return value

    def deviate(self, expression: Element) -> Deviate | None:
        """The lognormal factor on the probability or hazard that `law` gave, if it has one."""
        deviate = self._deviates.get(expression)
        if deviate and not math.isclose(deviate.power, 1):
            self._take_mean(expression)
            return None
        return deviate

    def factor(self, expression: Element, owner: Definition) -> float:
        """A share from 0 to 1 that neither changes with time nor is drawn."""
        value = self.law(expression, owner)
        if not isinstance(value, float):
            raise expression.error("the factor depends on time. Give it as a number.")
        self._take_mean(expression)
        return value

    def _take_mean(self, element: Element) -> None:
        if deviate := self._deviates.get(element):
            self._definitions.note(_AT_MEAN, deviate.owner.name)

    def _value(self, element: Element, owner: Definition) -> _Value:
        tag = element.tag
        if tag in ("float", "int"):
            return _number(element)
        if tag in ("bool", "constant"):
            return float(element.truth())
        if tag in ("system-mission-time", "mission-time"):
            if element.attributes.get("unit", "hours") != "hours":
                raise element.error("the mission time is in hours. Remove its unit.")
            return _Time(1.0)
        if tag == "parameter":
            return self._parameter(element, owner)
        if tag in ("ite", "switch"):
            value = self._value(chosen := self._chosen(element, owner), owner)
            self._deviates[element] = self._deviates.get(chosen)
            return value
        if tag == "histogram":
            return self._histogram(element, owner)
        if tag not in BUILT_INS and tag not in _OPERATIONS and tag not in _OF_MANY:
            known = [*BUILT_INS, *_OPERATIONS, *_OF_MANY, "float", "parameter"]
            guess = unknown("expression", tag, known).partition('". ')[2]
            cure = guess if guess.startswith("Did") else "Put a number or a built-in law there."
            raise element.error(f"<{tag}> in {quoted(owner.name)} cannot be represented. {cure}")
        arguments = [self._value(child, owner) for child in element.children]
        try:
            value = _apply(tag, arguments)
        except InputError as error:
            raise element.error(f"<{tag}> in {quoted(owner.name)} {error}") from None
        except (ArithmeticError, ValueError):
            message = f"<{tag}> in {quoted(owner.name)} has no finite value. Check its arguments."
            raise element.error(message) from None
        self._deviates[element] = self._deviate_in(element, owner, arguments, value)
        return value

    def _deviate_in(
        self, element: Element, owner: Definition, arguments: list[_Value], value: _Value
    ) -> Deviate | None:
        """The one lognormal that an operation passes on. All other deviates get a note."""
        tag, inner = element.tag, [self._deviates.get(child) for child in element.children]
        if tag == "periodic-test" and len(inner) == 11:
            inner[1] = None  # the rate during the test is not used
        found = {place: deviate for place, deviate in enumerate(inner) if deviate}
        for place, deviate in found.items():
            if len(found) == 1 and (passed := passed_on(deviate, place, tag, arguments, value)):
                if passed.is_final and tag in BUILT_INS:
                    self._definitions.note(_AT_FIXED_TIME, owner.name)
                return passed
            self._take_mean(element.children[place])
        numbers = [argument for argument in arguments if isinstance(argument, float)]
        if tag == "lognormal-deviate" and (new := lognormal(element, owner, numbers)):
            return new
        if tag.endswith("-deviate"):
            self._definitions.note(_AT_MEAN, owner.name)
        return None

    def _parameter(self, reference: Element, owner: Definition) -> _Value:
        parameter = self._definitions.find(reference, owner.scope)
        parameter.check_unique()
        unit = parameter.element.attributes.get("unit", reference.attributes.get("unit", ""))
        if reference.attributes.get("unit", unit) != unit:
            raise reference.error(f"{quoted(parameter.name)} is defined in {unit}. Use that unit.")
        if parameter in self._open:
            loop = " -> ".join(p.name for p in self._open[self._open.index(parameter) :])
            message = f"the parameters have a cycle: {loop} -> {parameter.name}. Break it."
            raise reference.error(message)
        if parameter not in self._values:
            self._open.append(parameter)
            try:
                expression = parameter.element.only("expression")
                self._values[parameter] = self._value(expression, parameter)
            finally:
                self._open.pop()
        value = self._values[parameter]
        self._deviates[reference] = self._deviates.get(parameter.element.only("expression"))
        if unit.lower() in _OTHER_UNITS and isinstance(value, float):
            self._definitions.note(_AS_WRITTEN, parameter.name)
            return _NotInHours(value)
        return value

    def _constant(self, element: Element, owner: Definition) -> float:
        value = self._value(element, owner)
        if not isinstance(value, float):
            raise element.error(f"<{element.tag}> in {quoted(owner.name)} {_OF_TIME}")
        self._take_mean(element)
        return value

    def _chosen(self, element: Element, owner: Definition) -> Element:
        """The branch of a conditional that applies."""
        cases = element.children[:-1]
        pairs = [cases] if element.tag == "ite" else [case.children for case in cases]
        if not element.children or any(len(pair) != 2 for pair in pairs):
            message = f"<{element.tag}> needs conditions with their values, then one last value."
            raise element.error(message)
        met = (value for condition, value in pairs if self._constant(condition, owner))
        return next(met, element.children[-1])

    def _histogram(self, element: Element, owner: Definition) -> float:
        bins = [child.children for child in element.children[1:]]
        if not bins or any(len(pair) != 2 for pair in bins):
            raise element.error(
                "<histogram> needs a lower bound, then bins of a bound and a value."
            )
        bounds = [self._constant(e, owner) for e in (element.children[0], *(b for b, _ in bins))]
        widths = list(map(operator.sub, bounds[1:], bounds))
        if min(widths) <= 0:
            raise element.error("the bounds of <histogram> must rise. Put them in order.")
        self._definitions.note(_HISTOGRAM, owner.name)
        values = [self._constant(value, owner) for _, value in bins]
        return sum(map(operator.mul, values, widths)) / sum(widths)


_AT_MEAN = (
    "The random deviates in {} are taken at their mean, with no doubt about it. Only a lognormal "
    "that is a basic event's rate or probability becomes an error_factor."
)
_AT_FIXED_TIME = (
    "The error factor of the rate in {} is put on its probability at the fixed time. That is "
    "close while the probability stays small, and changes only the results of uncertainty."
)
_HISTOGRAM = (
    "The histograms in {} are taken at their mean as the format defines it: each bin's value, "
    "weighted by its width. SCRAM reads them otherwise."
)
_AS_WRITTEN = "The units of {} are not hours. Their numbers are used as written, unconverted."
_OF_TIME = (
    "depends on time in a way that cannot be represented. "
    "Use exponential, Weibull, GLM or periodic-test, with <system-mission-time/> as its time."
)


def _number(element: Element) -> float:
    text = element.required("value")
    try:
        return math.inf if text == "INF" else parse_number(text)
    except InputError as error:
        raise element.error(str(error)) from None


def _apply(tag: str, arguments: list[_Value]) -> _Value:
    forms = BUILT_INS.get(tag) or _OPERATIONS.get(tag)
    if not (len(arguments) in forms if forms else arguments):
        wanted = " or ".join(map(str, forms)) if forms else "some"
        raise InputError(f"has {len(arguments)} arguments. Give it {wanted}.")
    if tag in BUILT_INS:
        return _built_in(BUILT_INS[tag][len(arguments)], arguments)
    numbers = [argument for argument in arguments if isinstance(argument, float)]
    if len(numbers) < len(arguments):
        return _of_time(tag, arguments, numbers)
    return float(
        _OF_MANY[tag](numbers) if tag in _OF_MANY else _OPERATIONS[tag][len(numbers)](*numbers)
    )


def _built_in(law: Callable[..., Law], arguments: list[_Value]) -> Law:
    *numbers, time = arguments
    if not isinstance(time, float | _Time) or not all(isinstance(x, float) for x in numbers):
        raise InputError(_OF_TIME)
    hours = time if isinstance(time, float) else time.share
    if not hours >= 0:
        raise InputError("has a time below 0. Correct it.")
    in_hours = time == _Time(1.0) or type(time) is float
    if in_hours and any(isinstance(number, _NotInHours) for number in numbers):
        raise InputError(
            "takes hours, and is given a parameter in years, years-1 or fit, which is not "
            "converted. Give that parameter in hours or hours-1."
        )
    if isinstance(time, _NotInHours) and not any(isinstance(x, _NotInHours) for x in numbers):
        raise InputError("takes hours, and is given a time in years. Give that time in hours.")
    return law(*numbers, MissionTime(hours, runs=isinstance(time, _Time) and hours > 0))


def _of_time(tag: str, arguments: list[_Value], numbers: list[float]) -> _Value:
    """The little arithmetic on time that still gives a law of ours."""
    varying, *others = (argument for argument in arguments if not isinstance(argument, float))
    if not others and isinstance(varying, _Time | TimeLaw | FallingLaw):
        if tag in ("mul", "neg"):
            factor = -1 if tag == "neg" else math.prod(numbers)
            return replace(varying, share=varying.share * factor)
        if tag == "div" and varying is arguments[0]:
            return replace(varying, share=varying.share / math.prod(numbers))
    if tag == "exp" and isinstance(varying, _Time):
        return _Growth(varying.share)
    if tag == "sub" and isinstance(varying, _Growth) and arguments == [1.0, varying]:
        return exponential(-varying.rate, MissionTime(1.0, runs=True))
    raise InputError(_OF_TIME)
