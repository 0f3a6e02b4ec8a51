"""The JSON Schema against the examples and the reader."""

import json
from pathlib import Path

import jsonschema
import pytest
from ruamel.yaml import YAML

import dormant
from dormant import InputError
from dormant.model.model import to_data
from tests.support.workbooks import (
    FORMAT_1,
    SERIES,
    VALIDATOR,
)

pytestmark = pytest.mark.usefixtures("in_empty_folder")


def test_the_schema_takes_the_examples_as_written(cli):
    schema = json.loads(cli("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    assert schema == VALIDATOR.schema
    folder = Path(dormant.__file__).parent / "formats" / "examples"
    for path in [*folder.glob("*.yaml"), FORMAT_1 / "model.yaml"]:
        VALIDATOR.validate(json.loads(json.dumps(YAML(typ="safe").load(path), default=str)))
    Path("m.json").write_text(json.dumps({"$schema": "schema.json"} | to_data(SERIES)))
    assert dormant.load("m.json") == SERIES


@pytest.mark.parametrize(
    "change",
    [
        {"service_life": 50},
        {"service_life": "6 m"},
        {"format": 2},
        {"top": None},
        {"tests": {"lift": {"cost": 5}}},
        {"components": {"motor": {"rate": "0.1 /y", "dutty": 1}}},
        {"components": {"motor": {"probability": 1.5}}},
    ],
)
def test_the_schema_refuses_what_the_reader_refuses(change):
    data = {key: value for key, value in (to_data(SERIES) | change).items() if value}
    assert not VALIDATOR.is_valid(data)
    Path("m.json").write_text(json.dumps(data))
    with pytest.raises(InputError):
        dormant.load("m.json")
