"""Different ways to say the same thing give the same figures, on random models."""

import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dormant
from dormant import Event
from dormant.model.model import from_data, to_data
from dormant.model.tree import copied_by, under
from tests.support.random_dated_models import random_dated_model
from tests.support.random_models import random_model

models = st.integers(0, 10**6).map(random_model)
PER_YEAR = {"y": 1, "mo": 12, "w": 365 / 7, "d": 365, "h": 8760}


def figures(model):
    found = dormant.evaluate(model)
    return [found.average, found.worst_year, found.peak, found.cost.upkeep, found.cost.total]


def assert_alike(one, other):
    assert figures(one) == pytest.approx(figures(other), rel=1e-6, abs=1e-15)


@given(models, st.booleans())
def test_one_copy_equals_the_original(model, staggered):
    coupled = any(event.stagger or event.common_cause for event in model.events.values())
    stagger = list(model.tests) if staggered and not coupled else []
    copy = Event(copies=1, atleast=1, of=[model.top], stagger=stagger)
    assert_alike(replace(model, top="copy", events={**model.events, "copy": copy}), model)


@given(models)
def test_no_common_cause_changes_nothing(model):
    def with_common_cause(share):
        events = {**model.events, "pair": Event(copies=2, atleast=2, of=[model.top])}
        events = {n: replace(e, common_cause=share) if e.copies else e for n, e in events.items()}
        return replace(model, top="pair", events=events)

    assert_alike(with_common_cause(0), with_common_cause(None))


@given(models)
def test_full_coverage_equals_certain_detection(model):
    def with_certain(key):
        components = {
            name: replace(
                c,
                **{"detection": {}, "coverage": {}, key: dict.fromkeys(c.tests, 1)},
                repair=None,
                replace=c.replace if c.replace and c.replace.above is None else None,
            )
            for name, c in model.components.items()
            if not c.stages
        }
        return replace(model, components={**model.components, **components})

    assert_alike(with_certain("coverage"), with_certain("detection"))


@given(models, st.sampled_from(list(PER_YEAR)))
def test_changing_the_units_changes_nothing(model, unit):
    def rewritten(value):
        if isinstance(value, dict):
            return {key: rewritten(item) for key, item in value.items()}
        if isinstance(value, list):
            return [rewritten(item) for item in value]
        if match := re.fullmatch(r"([\d.e+-]+) (/?)(y|mo|w|d|h)", str(value)):
            number, per, old = match.groups()
            ratio = PER_YEAR[unit] / PER_YEAR[old]
            return f"{float(number) / ratio if per else float(number) * ratio!r} {per}{unit}"
        return value

    data = rewritten(to_data(model))
    assert data["service_life"].endswith(f" {unit}")
    assert_alike(from_data(data), model)


def test_random_models_use_every_option():
    used = set()
    for model in [*map(random_model, range(80)), *map(random_dated_model, range(20))]:
        names = under(model.events, model.top)
        entries = [model.events.get(name) or model.components[name] for name in names]
        entries += [entry.replace for entry in entries if getattr(entry, "replace", None)]
        used |= {key for entry in entries for key, value in vars(entry).items() if value}
        for event in (e for e in model.events.values() if e.copies):
            inner = [model.events[n] for n in copied_by(model.events, event) if n in model.events]
            used |= {"nesting"} if any(e.copies for e in inner) else set()
    offered = {*vars(dormant.Component()), *vars(Event()), "every", "at_test", "above", "nesting"}
    only_for_sampling = {"error_factor", "family"}
    assert offered - used == {"description", "catalog", "condition", *only_for_sampling}
