"""What a sweep has to answer: a case for each model and setting, with the terms of each class."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dormant.costs.classes import ConsequenceClass
from dormant.costs.terms import LIMITS, Terms, class_of, terms_of
from dormant.formats.portfolio import Member, PackedModel
from dormant.model.checks.cautions import cautions
from dormant.model.errors import Fault, InputError
from dormant.model.model import Model
from dormant.studies.portfolio.searches import Question
from dormant.studies.sweep.variants import Setting, past_notes, settings_of, variant


@dataclass(frozen=True, kw_only=True)
class Brief:
    """What is asked of every model."""

    classes: Sequence[ConsequenceClass]
    limits: bool
    own_class: bool
    vary: Mapping[str, list[Any]]
    methods: tuple[str, ...]
    seed: int


@dataclass(frozen=True)
class Outline:
    """What every table needs of a model, and the model itself for those that need more."""

    currency: str
    service_life: float
    searched: tuple[str, ...]
    is_dated: bool
    packed: PackedModel


@dataclass(frozen=True, kw_only=True)
class Case:
    """Either a `question` about the model in `outline`, with `terms` by class; or an `error`."""

    member: Member
    settings: tuple[Setting, ...] = ()
    terms: Mapping[str, Terms] = field(default_factory=dict)
    question: Question | None = None
    outline: Outline | None = None
    warnings: Sequence[str] = ()
    error: str | None = None


def cases_of(member: Member, brief: Brief) -> list[Case]:
    if not member.packed:
        return [Case(member=member, error=member.error)]
    try:
        every_setting = settings_of(member.packed.open(), brief.vary)
    except InputError as error:
        return [Case(member=member, error=str(error))]
    return [_case(member, member.packed, settings, brief) for settings in every_setting]


def _case(member: Member, packed: PackedModel, settings: tuple[Setting, ...], brief: Brief) -> Case:
    try:
        model = variant(packed.open(), settings)
        terms = _terms_by_class(model, settings, brief)
    except InputError as error:
        return Case(member=member, settings=settings, error=str(error))
    packed = PackedModel.of(model) if settings else packed
    distinct = sorted(set(terms.values()), key=lambda t: (t.failure_cost, repr(t)))
    return Case(
        member=member,
        settings=settings,
        terms=terms,
        question=Question(packed.model_hash, tuple(distinct), brief.methods, brief.seed),
        outline=Outline(
            model.currency, model.service_life, model.searched, bool(model.start), packed
        ),
        warnings=[*cautions(model), *past_notes(model, settings), *_set_aside(model, terms, brief)],
    )


def _terms_by_class(model: Model, settings: Iterable[Setting], brief: Brief) -> dict[str, Terms]:
    """A class's figures replace the model's own, unless they are the ones being varied."""
    varied = {s.slot.path[1] for s in settings if s.slot.path[0] == "objective"}
    if not brief.limits and (names := [name for name in LIMITS if name in varied]):
        message = "this limit is varied, but the limits are dropped. Ask for one of the two."
        raise model.source.error(Fault(message, ("objective", names[0])))
    if "class" in varied and not brief.own_class:
        message = "every class is swept already. To vary the model's own, add --own-class."
        raise model.source.error(Fault(message, ("objective", "class")))
    classes = brief.classes
    if brief.own_class:
        if not (own := class_of(model, classes)):
            message = f"the model names no class. Add objective: {{class: {classes[0].name}}}."
            raise model.source.error(Fault(message, ("objective",)))
        classes = [own]
    objective = model.objective
    base = terms_of(
        replace(model, objective=replace(objective, class_=None)) if objective.class_ else model
    )
    dropped: dict[str, Any] = {} if brief.limits else dict.fromkeys(LIMITS)
    found = {}
    for each in classes:
        figures = {key: x for key, x in each.figures(objective).items() if key not in varied}
        found[each.name] = replace(base, **figures | dropped)
    return found


def _set_aside(model: Model, terms: Mapping[str, Terms], brief: Brief) -> Iterator[str]:
    """The figures that a reader might take to be in force, and that are not."""
    if model.objective.measure != "flood" and any(each.max_yearly for each in brief.classes):
        yield "The classes' max_yearly is not used: it needs measure: flood in the objective."
    if brief.own_class:
        ((name, used),) = terms.items()
        for key in next(c for c in brief.classes if c.name == name).figures(model.objective):
            if getattr(model.objective, key) not in (None, getattr(used, key)):
                yield f"The model's own {key} is set aside: its row is on the terms of its class."
