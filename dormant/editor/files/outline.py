"""Where each value stands in a YAML or JSON text, and how a new value is spelled there."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML, events

_LONGEST_LINE = 130
_PLAIN = re.compile(r"[\w$][\w ./+()%$-]*(?<! )|-[0-9][\w.+-]*")
_LITERAL = re.compile(r"true|false|-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")
_UNSAFE = re.compile("[\x7f-\xa0\u2028\u2029\ufeff\ufffe\uffff]")


@dataclass
class Span:
    """One value in the text. A mapping's `items` are its keys and values in turn."""

    kind: str  # scalar, alias, mapping or list
    start: int
    end: int
    anchor: str | None = None
    text: str = ""
    is_flow: bool = False
    items: list["Span"] = field(default_factory=list)

    @property
    def pairs(self) -> list[tuple["Span", "Span"]]:
        return list(zip(self.items[::2], self.items[1::2], strict=True))


def outline(text: str) -> Span:
    """Tabs and hard spaces count as spaces, as they do for the reader of models."""
    stack = [Span("list", 0, 0)]
    for event in YAML(typ="safe", pure=True).parse(re.sub("[\t\xa0]", " ", text)):
        start, end = event.start_mark.index, event.end_mark.index
        if isinstance(event, events.CollectionEndEvent):
            done = stack.pop()
            done.end = end if done.is_flow else done.items[-1].end
        elif isinstance(event, events.CollectionStartEvent):
            kind = "mapping" if isinstance(event, events.MappingStartEvent) else "list"
            span = Span(kind, start, end, event.anchor, is_flow=bool(event.flow_style))
            stack[-1].items.append(span)
            stack.append(span)
        elif isinstance(event, events.AliasEvent):
            stack[-1].items.append(Span("alias", start, end, event.anchor))
        elif isinstance(event, events.ScalarEvent):
            if start == end and len(stack[-1].items) % 2:  # an empty value: just after its colon
                after = stack[-1].items[-1].end
                start = end = after + (text[after : after + 1] == ":")
            end = start + len(text[start:end].rstrip())
            stack[-1].items.append(Span("scalar", start, end, event.anchor, event.value))
    return stack[0].items[0]


def inline(value: Any, as_json: bool) -> str:
    """A draft's value on one line."""
    if isinstance(value, dict):
        pairs = (f"{spelled_key(k, as_json)}: {inline(x, as_json)}" for k, x in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(inline(item, as_json) for item in value)}]"
    if value is None:
        return "null"
    return value if _LITERAL.fullmatch(value) else spelled_key(value, as_json)


def on_lines(key: str, value: Any, indent: str) -> str:
    """A key of a YAML block with its value: on one line, or if long, a line for each item."""
    head, line = f"{spelled_key(key, False)}:", inline(value, False)
    if not isinstance(value, dict) or len(indent + head + line) < _LONGEST_LINE:
        return f"{head} {line}"
    inner = indent + "  "
    return head + "".join(f"\n{inner}{on_lines(k, x, inner)}" for k, x in value.items())


def spelled_key(text: str, as_json: bool) -> str:
    if not as_json and _PLAIN.fullmatch(text) and text.lower() != "null":
        return text
    return _UNSAFE.sub(lambda char: f"\\u{ord(char[0]):04x}", json.dumps(text, ensure_ascii=False))
