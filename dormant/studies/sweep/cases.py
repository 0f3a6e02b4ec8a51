"""What a sweep has to answer: a case for each model and setting, with the terms of each class."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from dormant.costs.classes import ConsequenceClass
from dormant.costs.terms import LIMITS, Terms, class_of, terms_of
from dormant.formats.folders import files_of, identity
from dormant.formats.journal import is_sweep_table
from dormant.formats.load import read_model
from dormant.model.changes import find_slot, with_values
from dormant.model.checks.cautions import cautions
from dormant.model.errors import Fault, InputError
from dormant.model.fingerprint import fingerprint
from dormant.model.model import Model
from dormant.studies.sweep.answers import Question, packed
from dormant.studies.sweep.portfolio import Member, Setting, settings_of, variant

_OF_A_CLASS = ("failure_cost", "max_average")


@dataclass(frozen=True, kw_only=True)
class Brief:
    """What is asked of every model."""

    classes: Sequence[ConsequenceClass]
    limits: bool
    own_class: bool
    vary: Mapping[str, list[Any]]
    top: str | None
    service_life: float | str | None
    methods: tuple[str, ...]
    seed: int


@dataclass(frozen=True)
class Outline:
    """As much of a model as its tables need."""

    currency: str
    service_life: float
    searched: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Case:
    """Either a `question` about the `packed` model, with `terms` by class; or an `error`."""

    member: int
    title: str
    file: str | None
    loaded: bool = False
    model_hash: str | None = None
    settings: tuple[Setting, ...] = ()
    terms: Mapping[str, Terms] = field(default_factory=dict)
    question: Question | None = None
    packed: bytes = b""
    outline: Outline | None = None
    warnings: Sequence[str] = ()
    error: str | None = None


def cases_of(members: Sequence[Member], brief: Brief) -> list[Case]:
    """Every case, with a title that no other model has."""
    cases: list[Case] = []
    read: set[str] = set()
    for number, member in enumerate(members):
        source = member.source
        file = source if isinstance(source, str) else source.source.name or None
        blank = Case(member=number, title=source if isinstance(source, str) else "", file=file)
        try:
            model = read_model(source, top=brief.top) if isinstance(source, str) else source
            blank, read = replace(blank, title=model.title, loaded=True), read | files_of(model)
            cases += _cases(_overridden(model, brief), blank, brief)
        except InputError as error:
            cases.append(replace(blank, error=str(error)))

    return _told_apart([case for case in cases if not _is_no_model(case, members, read)])


def _is_no_model(case: Case, members: Sequence[Member], read: set[str]) -> bool:
    """Whether a file found in a folder is another model's parts list, or a sweep's own table."""
    if case.loaded or members[case.member].named:
        return False
    return identity(case.title) in read or is_sweep_table(Path(case.title))


def _overridden(model: Model, brief: Brief) -> Model:
    for key, value in (("top", brief.top), ("service_life", brief.service_life)):
        if value not in (None, getattr(model, key)):
            flag = f"--{key.replace('_', '-')}"
            model = with_values(model, [(find_slot(model, key), value)], flag)
    return model


def _cases(model: Model, blank: Case, brief: Brief) -> Iterator[Case]:
    blank = replace(blank, model_hash=fingerprint(model))
    for settings in settings_of(model, brief.vary):
        try:
            changed = variant(model, settings)
            terms = _terms_by_class(changed, settings, brief)
        except InputError as error:
            yield replace(blank, settings=settings, error=str(error))
            continue
        distinct = sorted(set(terms.values()), key=lambda t: (t.failure_cost, repr(t)))
        yield replace(
            blank,
            settings=settings,
            terms=terms,
            question=Question(fingerprint(changed), tuple(distinct), brief.methods, brief.seed),
            packed=packed(changed),
            outline=Outline(changed.currency, changed.service_life, changed.searched),
            warnings=[*cautions(changed), *(_set_aside(changed, terms) if brief.own_class else ())],
        )


def _terms_by_class(model: Model, settings: Iterable[Setting], brief: Brief) -> dict[str, Terms]:
    """A class's figures replace the model's own, unless they are the ones being varied."""
    varied = {s.slot.path[1]: s.value for s in settings if s.slot.path[0] == "objective"}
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
    base = terms_of(replace(model, objective=replace(model.objective, class_=None)))
    dropped: dict[str, Any] = {} if brief.limits else dict.fromkeys(LIMITS)
    return {
        each.name: replace(
            base, **{key: varied.get(key, getattr(each, key)) for key in _OF_A_CLASS} | dropped
        )
        for each in classes
    }


def _set_aside(model: Model, terms: Mapping[str, Terms]) -> Iterator[str]:
    """At its own class, a model might be taken to keep the figures that it states itself."""
    (used,) = terms.values()
    for key in _OF_A_CLASS:
        if getattr(model.objective, key) not in (None, getattr(used, key)):
            yield f"The model's own {key} is set aside: its row is on the terms of its class."


def _told_apart(cases: Sequence[Case]) -> list[Case]:
    """Models of one name gain their file; and failing that, their place in the list."""
    files = {case.member: case.file for case in cases}
    titles = {case.member: case.title for case in cases}
    for marks in (files, {member: member + 1 for member in files}):
        uses = Counter(titles.values())
        for member, title in titles.items():
            if uses[title] > 1 and marks[member] not in (None, title):
                titles[member] = f"{title} ({marks[member]})"
    return [replace(case, title=titles[case.member]) for case in cases]
