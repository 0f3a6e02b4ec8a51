"""Life laws as lines that can be pasted into a model file."""

import json
import re
from collections.abc import Mapping, Sequence

from dormant.report.blocks import Code


def weibull_line(scale: float, shape: float) -> str:
    return f"weibull: {{scale: {scale:.6g} y, shape: {shape:.6g}}}"


def components_block(lines: Mapping[str, Sequence[str]]) -> Code:
    """A model's `components` section, from the lines of each component."""
    text = ["components:"]
    for name, own in lines.items():
        text += [f"  {_key(name)}:", *(f"    {line}" for line in own)]
    return Code("\n".join(text))


def _key(name: str) -> str:
    is_plain = re.fullmatch(r"[^\W\d][\w -]*", name) and name.lower() not in _NOT_TEXT
    return name if is_plain else json.dumps(name, ensure_ascii=False)


_NOT_TEXT = ("null", "true", "false")
