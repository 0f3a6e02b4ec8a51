"""A model's data as YAML in the compact style of the examples, or as JSON."""

import io
import json
import re
from collections.abc import Mapping
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

_LONGEST_LINE = 150
_PLAIN = re.compile(r"\w[\w ./+()%$-]*")


def write_yaml(data: Mapping[str, Any]) -> str:
    yaml = YAML()
    yaml.width = 10**9  # a folded line would part a number from its unit
    yaml.indent(mapping=2, sequence=4, offset=2)
    out = io.StringIO()
    for key, value in data.items():
        is_section = isinstance(value, Mapping)
        if key == "top" or (is_section and key != "events"):
            out.write("\n")
        yaml.dump({key: _styled(value, in_block=is_section)}, out)
    return out.getvalue().replace("\xa0", "\\xa0")  # only ever within double quotes


def write_json(data: Mapping[str, Any]) -> str:
    text = json.dumps(data, indent=2, ensure_ascii=False)
    return re.sub("[\xa0\u2028\u2029\ufeff]", lambda char: json.dumps(char[0])[1:-1], text) + "\n"


def _styled(value: Any, in_block: bool = False) -> Any:
    """Each entry on one line, where it fits."""
    if isinstance(value, Mapping):
        mapping = CommentedMap((_styled(key), _styled(item)) for key, item in value.items())
        if not in_block and len(str(value)) <= _LONGEST_LINE:
            mapping.fa.set_flow_style()
        return mapping
    if isinstance(value, list):
        items = CommentedSeq(map(_styled, value))
        items.fa.set_flow_style()
        return items
    is_odd = isinstance(value, str) and not _PLAIN.fullmatch(value)
    return DoubleQuotedScalarString(value) if is_odd else value
