"""The entries of a model. Their fields define the model file, its checks and its JSON Schema.

Durations are in years and rates per year. Python code may also give them as text: ``"18 mo"``.
Dates are `datetime.date`, or text such as ``"2027-04"``.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from dormant.model import size_limits
from dormant.model.docstrings import Documented
from dormant.model.values.kinds import (
    Choice,
    Duration,
    Flag,
    ListOf,
    MapOf,
    Number,
    Rate,
    Record,
    Text,
    UnstatedNumber,
    UnstatedText,
    spec,
)
from dormant.model.values.planning_kinds import (
    CalendarDate,
    Discount,
    Interval,
    Limit,
    Months,
    Time,
)
from dormant.model.values.quantities import SAME_INSTANT

NAME = Text(name=True)
SHARE = Number(high=1)
POSITIVE = Number(above=True)
SHAPE = Number(low=0.05, high=100)
_TIME = Duration(above=False)
_TIME_OF_YEAR = Duration(above=False, high=1)
_INPUTS = ListOf(NAME, least=1)
_NAMES = ListOf(NAME, lone=True)
_LIMIT = Limit(above=True, high=1)
_RANGE = ListOf(Interval(), 2, 2)
ERROR_FACTOR = Number(low=1, high=1000)
_STATE = Number(low=1, high=size_limits.STAGES + 1, whole=True)

LAWS = ("rate", "weibull", "probability", "stages", "catalog", "condition")


@dataclass(frozen=True, kw_only=True)
class Entry(Documented):
    description: str = spec(Text(), "a remark for people.", "")


@dataclass(frozen=True, kw_only=True)
class Required(Entry):
    """A rule on how often a test must be run.

    Examples
    --------
    >>> lift = Test(interval="2 y", required=Required(every="5 y", source="the licence"))
    """

    every: float = spec(Duration(), "the longest gap between rounds that a rule allows.")
    source: str = spec(Text(), "where the rule comes from, such as 18 CFR 12.54(b).", "")


@dataclass(frozen=True, kw_only=True)
class Test(Entry):
    """A kind of test, with today's interval and, if it is to be optimised, those allowed.

    Examples
    --------
    >>> lift = Test(cost=400, interval="1 y", search=("1 mo", "5 y"))
    """

    __test__ = False  # not a pytest class

    cost: float = spec(Number(), "the price of one round over the whole model.", 0.0)
    interval: float | None = spec(
        Interval(), "today's time between rounds, such as 2 y; or never.", None
    )
    first: float | date | None = spec(
        Time(), "when the first round is due; one interval after the last by default.", None
    )
    search: tuple[float, float] | None = spec(
        _RANGE, "the shortest and longest interval to consider; the longest may be never.", None
    )
    choices: tuple[float, ...] | None = spec(
        ListOf(Interval(), 1), "the only intervals to consider.", None
    )
    last: date | str | None = spec(
        CalendarDate(never=True), "when it was last done, such as 2026-09-15; or never.", None
    )
    past_interval: float | None = spec(
        Interval(), "the time between its past rounds, if that was not today's interval.", None
    )
    dates: tuple[float | date, ...] | None = spec(
        ListOf(Time(listed=True), most=size_limits.INSTANTS, lone=True),
        "every round, in place of an interval. Those before the start belong to its past.",
        None,
    )
    reschedule: tuple[float, float] | None = spec(
        _RANGE, "with dates, the shortest and longest gap for a new schedule.", None
    )
    months: tuple[int, ...] | None = spec(Months(), "the only months in which it can be run.", None)
    required: Required | None = spec(
        Record(Required, "every"), "a rule on how often it must be run.", None
    )
    counts_as: tuple[str, ...] = spec(_NAMES, "tests whose rules its rounds also serve.", ())
    renews: tuple[str, ...] = spec(_NAMES, "components that each round replaces.", ())

    @property
    def bounds(self) -> tuple[float, float] | None:
        """The shortest and longest interval of a searched test; None for any other."""
        allowed = self.search or self.choices
        return (min(allowed), max(allowed)) if allowed else None


@dataclass(frozen=True, kw_only=True)
class Objective(Entry):
    """What failure costs, and the limits that a plan must meet.

    Examples
    --------
    >>> objective = Objective(failure_cost=2e6, max_average=0.01)
    """

    class_: str | None = spec(NAME, "a consequence class, for failure_cost and max_average.", None)
    failure_cost: float | None = spec(Number(), "the cost of failing on a demand.", None)
    demands: float | None = spec(Number(), "demands expected in the service life (1).", None)
    max_average: float | str | None = spec(_LIMIT, "the limit on average unavailability.", None)
    max_worst_year: float | str | None = spec(_LIMIT, "the limit on any one year's average.", None)
    max_peak: float | str | None = spec(_LIMIT, "the limit on unavailability at any instant.", None)
    count_tests: str = spec(
        Choice(("rate", "performed")),
        "pay by rate, or for the rounds performed.",
        UnstatedText("rate"),
    )
    measure: str = spec(
        Choice(("average", "flood")), "price the top's average, or floods not passed.", "average"
    )
    max_yearly: float | str | None = spec(_LIMIT, "the limit on floods not passed in a year.", None)
    max_worst_yearly: float | str | None = spec(
        _LIMIT, "the limit on floods not passed in the worst year.", None
    )
    discount: float = spec(Discount(), "the yearly discount on future money, such as 3.5%.", 0.0)
    max_spending: float | str | None = spec(
        Limit(), "the limit on the cost of tests a year, averaged over the life.", None
    )
    max_spending_in_year: float | str | None = spec(
        Limit(), "the limit on the cost of tests in any one year.", None
    )


@dataclass(frozen=True, kw_only=True)
class Event(Entry):
    """A gate of the fault tree. Python spells the keys ``or_``, ``and_`` and ``not_``.

    Examples
    --------
    >>> no_power = Event(and_=["grid", "generator"])
    """

    or_: tuple[str, ...] | None = spec(_INPUTS, "fails when any of these fails.", None)
    and_: tuple[str, ...] | None = spec(_INPUTS, "fails when all of these fail.", None)
    not_: tuple[str, ...] | None = spec(
        ListOf(NAME, 1, 1, lone=True), "occurs when this does not.", None
    )
    xor: tuple[str, ...] | None = spec(
        ListOf(NAME, 2), "occurs when an odd number of these do.", None
    )
    atleast: int | None = spec(
        Number(low=1, whole=True), "fails when this many inputs or copies have failed.", None
    )
    of: tuple[str, ...] | None = spec(
        ListOf(NAME, 1, lone=True), "the inputs of a vote, or the one name that is copied.", None
    )
    copies: int | None = spec(
        Number(low=1, high=size_limits.COPIES, whole=True), "how many independent copies.", None
    )
    shared: tuple[str, ...] = spec(_NAMES, "what exists once for all copies.", ())
    stagger: tuple[str, ...] = spec(_NAMES, "tests that the copies take in turn.", ())
    common_cause: float | None = spec(SHARE, "the share of hazard common to all copies.", None)

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.or_ or self.and_ or self.not_ or self.xor or self.of or ()


@dataclass(frozen=True, kw_only=True)
class Weibull(Entry):
    """A Weibull life: by age t, 1 - exp(-((t - location) / scale) ** shape) have failed.

    Examples
    --------
    >>> gear = Component(weibull=Weibull(scale="40 y", shape=3))
    """

    scale: float = spec(Duration(), "the characteristic life, such as 40 y.")
    shape: float = spec(SHAPE, "the shape; 1 is a constant rate.")
    location: float = spec(_TIME, "a failure-free age.", 0.0)


@dataclass(frozen=True, kw_only=True)
class Stage(Entry):
    """One step of deterioration: a Weibull law for leaving a state (Kalantarnia, chapter 4).

    Examples
    --------
    >>> seal = Component(stages=[Stage(scale="15 y", shape=2), Stage(scale="25 y", shape=3)])
    """

    scale: float = spec(Duration(), "the scale of the law for leaving this state, such as 15 y.")
    shape: float = spec(SHAPE, "the shape of that law.")


@dataclass(frozen=True, kw_only=True)
class Condition(Entry):
    """A Weibull life, from an inspector's rating at the component's present age.

    Examples
    --------
    >>> brake = Component(condition=Condition(index=62, shape=3), age="20 y")
    """

    index: int = spec(Number(high=100, whole=True), "the inspector's rating, from 0 to 100.")
    shape: float = spec(SHAPE, "the Weibull shape to assume.")


@dataclass(frozen=True, kw_only=True)
class Catalog(Entry):
    """A published life law, by its name in ``dormant catalog``.

    Examples
    --------
    >>> motor = Component(catalog=Catalog(name="field.electric_motors"))
    """

    name: str = spec(NAME, "the name of an entry in the catalog.")
    scale: float | None = spec(Duration(), "the scale, where the source gives none.", None)
    shape: float | None = spec(SHAPE, "the shape, where the source gives none.", None)


@dataclass(frozen=True, kw_only=True)
class Replace(Entry):
    """A planned new unit.

    Examples
    --------
    >>> rope = Component(rate="0.01 /y", replace=Replace(every="25 y", cost=8000))
    """

    every: float | None = spec(Duration(), "the time since the last planned replacement.", None)
    at_test: bool = spec(Flag(), "wait for the component's next test.", False)
    above: float | None = spec(SHARE, "replace at a test if failure is likelier than this.", None)
    cost: float = spec(Number(), "the price of one replacement.", 0.0)


@dataclass(frozen=True, kw_only=True)
class Component(Entry):
    """Something that fails: one life law, and what tests and repairs do to it.

    Examples
    --------
    >>> motor = Component(rate="2e-6 /h", detection={"lift": 0.9})
    """

    rate: float | None = spec(Rate(), "a constant failure rate, such as 2e-6 /h.", None)
    weibull: Weibull | None = spec(Record(Weibull), "a Weibull life.", None)
    probability: float | None = spec(SHARE, "a constant probability of failure.", None)
    stages: tuple[Stage, ...] | None = spec(
        ListOf(Record(Stage), 1, size_limits.STAGES), "deterioration through several states.", None
    )
    catalog: Catalog | None = spec(Record(Catalog, "name"), "a life from the catalog.", None)
    condition: Condition | None = spec(Record(Condition), "a life from a rating.", None)
    duty: float | None = spec(Number(high=1e6), "the share of time in use (1).", None)
    load: float | None = spec(Number(high=1e6), "the load over the design load (1).", None)
    k_factors: tuple[float, ...] = spec(
        ListOf(Number(high=1e6), most=20, lone=True), "factors that multiply the hazard.", ()
    )
    age: float = spec(
        Duration(above=False, high=size_limits.SERVICE_LIFE),
        "the age at time 0.",
        UnstatedNumber(0),
    )
    installed: date | None = spec(CalendarDate(), "when it was new, in place of age.", None)
    detection: Mapping[str, float] = spec(
        MapOf(SHARE), "for each test, its chance of finding a failure.", {}
    )
    coverage: Mapping[str, float] = spec(
        MapOf(SHARE), "for each test, the share of failure modes that it always finds.", {}
    )
    repair: str | None = spec(
        Choice(("as_old", "as_new")), "the age at which a repaired unit returns (as_old).", None
    )
    repair_time: float | None = spec(_TIME, "how long a found unit stays down (0).", None)
    repair_cost: float = spec(Number(), "the price of each failure found.", 0.0)
    replace: Replace | None = spec(Record(Replace), "planned replacement.", None)
    start_failure: float = spec(SHARE, "the chance of failing to start when called.", 0.0)
    outage: Mapping[str, float] = spec(
        MapOf(_TIME), "for each test, how long it takes the unit out.", {}
    )
    revealed: bool = spec(Flag(), "failures show at once, and need no test.", False)
    state: int | None = spec(_STATE, "with stages, the state at time 0 (1).", None)
    skip: float | None = spec(SHARE, "with stages, the share that falls two states (0.05).", None)
    restore: Mapping[int, int] | None = spec(
        MapOf(_STATE, _STATE), "with stages, the moves {from: to} that a test makes.", None
    )
    common_cause: float | None = spec(
        SHARE, "its own share of hazard common to all copies, in place of theirs.", None
    )
    error_factor: float | None = spec(
        ERROR_FACTOR, "the doubt on its hazard: the 95th percentile over the median.", None
    )
    family: str | None = spec(NAME, "a name for components whose errors go together.", None)

    @property
    def law(self) -> str:
        """The key of the life law."""
        return next(law for law in LAWS if getattr(self, law) is not None)

    @property
    def tests(self) -> dict[str, float]:
        """The component's own tests, with their detection or coverage."""
        return {test: x for test, x in (self.detection or self.coverage).items() if x > 0}


@dataclass(frozen=True, kw_only=True)
class Gumbel(Entry):
    """The law of a season's highest flow: F(x) = exp(-exp(-(x - location) / scale)).

    Examples
    --------
    >>> wet = Season(months=["Apr", "May"], gumbel=Gumbel(location=200, scale=60))
    """

    location: float = spec(Number(low=-1e100), "the most likely yearly highest flow.")
    scale: float = spec(POSITIVE, "the spread of that flow.")


@dataclass(frozen=True, kw_only=True)
class Season(Entry):
    """A part of each year. Python spells the first key ``from_``.

    Examples
    --------
    >>> wet = Season(months=["Apr", "May"], return_periods={"10 y": 330, "100 y": 560})
    """

    from_: float | None = spec(_TIME_OF_YEAR, "its start after 1 January, such as 3 mo.", None)
    to: float | None = spec(_TIME_OF_YEAR, "its end after 1 January, such as 7 mo.", None)
    months: tuple[int, ...] | None = spec(Months(), "its months, in place of from and to.", None)
    gumbel: Gumbel | None = spec(
        Record(Gumbel), "the law of its highest flow: {location, scale}.", None
    )
    return_periods: Mapping[float, float] = spec(
        MapOf(Number(), Duration(), most=200),
        "in place of gumbel, this season's flow for each return period: {10 y: 330, 100 y: 560}.",
        {},
    )

    @property
    def span(self) -> tuple[float, float]:
        """When it begins after 1 January, and how long it lasts, in years."""
        if self.months:
            first = next((m for m in self.months if (m - 2) % 12 + 1 not in self.months), 1)
            return (first - 1) / 12, len(self.months) / 12
        assert self.from_ is not None and self.to is not None
        return self.from_ % 1, (self.to % 1 - self.from_ % 1) % 1 or 1.0

    def periods(self, origin: float = 0.0) -> tuple[tuple[float, float], ...]:
        """The season as one or two periods of a year that begins `origin` after 1 January."""
        begin, length = self.span
        begin = max((begin - origin + SAME_INSTANT) % 1 - SAME_INSTANT, 0.0)
        if begin + length < 1 + SAME_INSTANT:
            return ((begin, min(begin + length, 1.0)),)
        return (0.0, begin + length - 1), (begin, 1.0)


@dataclass(frozen=True, kw_only=True)
class Flood(Entry):
    """The floods that a set of like gates must pass. All flows are in one unit.

    Examples
    --------
    >>> wet = Season(months=["Apr", "May"], gumbel=Gumbel(location=200, scale=60))
    >>> flood = Flood(gates="four_gates", capacity=150, seasons={"wet": wet})
    """

    gates: str = spec(NAME, "the copies event that stands for the gates.")
    capacity: float = spec(POSITIVE, "the flow through one gate.")
    threshold: float = spec(Number(), "the flow that passes with no gate (0).", 0.0)
    seasons: Mapping[str, Season] = spec(MapOf(Record(Season), most=366), "the seasons, by name.")

    def flow_passed(self, gates: int) -> float:
        """The highest flow that so many gates pass."""
        return self.threshold + gates * self.capacity
