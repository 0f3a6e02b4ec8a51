"""How likely is a flood that the working gates cannot pass?"""

from dataclasses import dataclass, field

from dormant.availability import floods
from dormant.availability.compile.compiler import Compiler
from dormant.model.errors import Fault
from dormant.model.model import Model
from dormant.model.planning.plan import Firsts, Intervals, Plan, full_plan, stacked
from dormant.model.result import NOT_IN_JSON, Result


@dataclass(frozen=True)
class Need:
    """A flood that needs just so many gates: its yearly probability, and the chance of fewer."""

    gates: int
    probability: float
    average: float
    peak: float


@dataclass(frozen=True)
class SeasonRisk:
    """Yearly chances of a flood that failed gates do not pass, and of one beyond all gates."""

    not_passed: float
    beyond_capacity: float
    needs: tuple[Need, ...]


@dataclass(frozen=True)
class FloodRisk(Result):
    """The floods that a plan does not pass.

    Attributes
    ----------
    plan : dict
        Each test's interval, in years.
    yearly : float
        The chance in a year of a flood that failed gates do not pass, over all seasons.
    seasons : dict
        For each season: its part of that, `not_passed`; the chance of a flood beyond all the
        gates, `beyond_capacity`; and `needs`, the figures for each number of gates.

    Examples
    --------
    >>> round(dormant.flood(dormant.load("example:dam")).yearly, 6)
    0.003508
    """

    plan: Plan
    yearly: float
    seasons: dict[str, SeasonRisk]
    model: Model = field(metadata=NOT_IN_JSON, repr=False, compare=False)


def flood(
    model: Model, intervals: Intervals | None = None, first: Firsts | None = None
) -> FloodRisk:
    """The yearly chance of a flood that the working gates cannot pass, season by season.

    Parameters
    ----------
    model : Model
        One with a `flood` section.
    intervals, first : dict, optional
        Changes to the file's plan, as for `evaluate`.

    Returns
    -------
    FloodRisk

    Notes
    -----
    Each size of flood is weighed by the chance that too few gates work in its season, as in
    chapter 5 of Kalantarnia's thesis. There is no storage or routing.

    Examples
    --------
    >>> import dormant
    >>> dam = dormant.load("example:dam")
    >>> round(dormant.flood(dam, first={"lift": "2027-04"}).yearly, 5)
    0.00239
    """
    model = model.checked()
    if not model.flood:
        message = "the model has no flood section. Add one, with gates, capacity and seasons."
        raise model.source.error(Fault(message))
    plan, compiler = full_plan(model, intervals, first), Compiler(model)
    lacking, tape = floods.shortfalls(compiler, model.flood)[1], compiler.tape
    outputs = [
        tape.times(floods.in_season(compiler, season), shortfall)
        for season in model.flood.seasons.values()
        for shortfall in lacking
    ]
    found = compiler.integrator(outputs).integrate(stacked(model, [plan]), extremes=True)
    figures = zip(found.averages[0].tolist(), found.peaks[0].tolist(), strict=False)
    seasons = {}
    for name, season in model.flood.seasons.items():
        share = floods.season_share(model, season, model.service_life)
        needs = tuple(
            Need(k, floods.needing(model.flood, season, k), min(average / share, peak), peak)
            for k, (average, peak) in zip(range(1, len(lacking) + 1), figures, strict=False)
        )
        not_passed = sum(need.probability * need.average for need in needs)
        beyond = floods.exceeded(season, model.flood.flow_passed(len(lacking)))
        seasons[name] = SeasonRisk(not_passed, beyond, needs)
    return FloodRisk(plan, sum(s.not_passed for s in seasons.values()), seasons, model)
