"""YAML 1.2 is read alike with and without the optional parser in C."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

import dormant
from dormant import InputError
from dormant.formats.yaml import reader


def both_ways(text):
    found = []
    for pure in (False, True):
        with pytest.MonkeyPatch.context() as patch:
            if pure:
                patch.setattr(reader, "YAML", lambda **given: YAML(typ="safe", pure=True))
            try:
                found.append(reader.read_yaml(text, "m.yaml"))
            except InputError as error:
                found.append(str(error))
    assert found[0] == found[1]
    return found[0]


@pytest.mark.parametrize(
    ("text", "data"),
    [
        (
            "a: {b: see https://x.org/y?z=1, c: 12:30}",
            {"a": {"b": "see https://x.org/y?z=1", "c": "12:30"}},
        ),
        ("a:\t1\t# one\n\t\nb: [x,\ty]", {"a": "1", "b": ["x", "y"]}),
        ("%YAML 1.3\n---\na: no\n...\n", {"a": "no"}),
        ("a: &x.y 1\nb: *x.y", {"a": "1", "b": "1"}),
        ("name: é😀 #2", {"name": "é😀"}),
    ],
)
def test_valid_yaml(text, data):
    assert both_ways(text).data == data


def test_an_address_in_a_description():
    model = dormant.load(Path(__file__).parents[1] / "data" / "cases" / "url.yaml")
    assert model.components["brake"].description == "see https://example.org/report"


def test_a_hash_within_braces_is_named():
    assert "A # after a space begins a comment" in both_ways("a: {b: Gate #2}\nc: 1\n")


def test_the_examples():
    for path in (Path(reader.__file__).parents[1] / "examples").glob("*.yaml"):
        assert both_ways(path.read_text(encoding="utf-8")).data["top"]


PIECES = [*"ab1 \n\t:,-#{}[]'\"", ": ", "\n  ", "name: ", " #2", "- "]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text(text):
    both_ways(f"top: {text}")
