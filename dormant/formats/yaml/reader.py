"""YAML or JSON text to plain data, with the line of every value.

Scalars stay text, so that ``no`` and ``007`` can be names; the model's kinds read the numbers.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from dormant.formats.document import Document
from dormant.formats.files import file_error
from dormant.model import size_limits
from dormant.model.errors import Fault, InputError, KeyPath, plain_key, quoted

_NULLS = ("", "~", "null", "Null", "NULL")
_PROSE = ("name", "description", "source")
_DEEPEST = 30
_HARD_SPACES = re.compile(r"(?:^|(?<=:))[ \xa0]+", re.MULTILINE)  # as pasted from a web page
_SURROGATE_PAIR = re.compile(r"(?<!\\)\\ud[89ab]..\\ud[c-f]..", re.IGNORECASE)


@dataclass
class _Open:
    """A list or mapping whose end has not come yet."""

    items: Any
    path: KeyPath
    anchor: str | None
    values_before: int
    key: str | None = None
    merging: bool = False
    merged: dict[str, Any] = field(default_factory=dict)


def read_yaml(text: str, name: str) -> Document:
    if text.lstrip().startswith("{"):  # JSON spells some characters as pairs that YAML forbids
        text = _SURROGATE_PAIR.sub(lambda pair: json.loads(f'"{pair[0]}"'), text)
    text = _HARD_SPACES.sub(lambda spaces: " " * len(spaces[0]), text)
    if "\t" in text:  # YAML allows them but as indentation; the parsers are stricter
        text = "\n".join(map(_without_tabs, text.split("\n")))
    text = (
        re.sub(r"\A((?:#.*\n|\s)*)%YAML +1\.\d+", r"\1%YAML 1.2", text) if "%YAML" in text else text
    )
    try:
        builder = _parse(text, name)
    except MarkedYAMLError as error:
        line = error.problem_mark.line
        source = text.split("\n")[line:][:1]
        cure = "Check the indentation, brackets and quotes here and on the line before."
        if source and re.match(r" *\t", source[0]):
            cure = "Indent with spaces, not tabs."
        elif any(
            re.search(r"[{\[][^}\]#]* #.*[}\]]", x) for x in text.split("\n")[: line + 1][-20:]
        ):
            cure = "A # after a space begins a comment. Put the text that holds it in quotes."
        raise file_error(f"{name}:{line + 1}", f"not valid YAML: {error.problem}. {cure}") from None
    except YAMLError:
        control = re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]", text)
        line = text.count("\n", 0, control.start() if control else 0)
        message = "not valid YAML: it holds a control character. Save it as plain UTF-8 text."
        raise file_error(f"{name}:{line + 1}", message) from None
    if text.count("#") > builder.hashes:
        builder.document.left_out.append(
            f"The comments in {name} are left out. To keep one, make it a description."
        )
    return builder.document


def _without_tabs(line: str) -> str:
    rest = line.lstrip(" \t")
    indent = line[: len(line) - len(rest)]
    is_empty = not rest or rest.startswith("#")
    return (indent.replace("\t", " ") if is_empty else indent) + rest.replace("\t", " ")


def _parse(text: str, name: str) -> "_Builder":
    """The parser in C is optional, and far quicker. It knows only YAML 1.1, so the one in Python
    has the last word on whatever it refuses."""
    try:
        return _Builder(name, text).take_all(YAML(typ="safe").parse(text))
    except YAMLError:
        return _Builder(name, text).take_all(YAML(typ="safe", pure=True).parse(text))


class _Builder:
    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.lines = re.split("[\n\x85\u2028\u2029]", text) if " #" in text else []
        self.document = Document()
        self.stack: list[_Open] = []
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = 0
        self.line = 0
        self.hashes = 0  # those within values; any other begins a comment

    def take_all(self, stream: Iterable[events.Event]) -> "_Builder":
        for event in stream:
            self.take(event)
        return self

    def take(self, event: events.Event) -> None:
        if isinstance(event, events.CollectionEndEvent):
            done = self.stack.pop()
            for key, value in done.merged.items():
                done.items.setdefault(key, value)
            self._add(done.items, done.anchor, self.values - done.values_before)
            return
        if not isinstance(event, events.NodeEvent):
            return
        self.line = event.start_mark.line + 1
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                raise self._error(f"*{event.anchor} has no anchor. Put &{event.anchor} above it.")
            value, size = self.anchors[event.anchor]
            self._begin(size)
            self._add(value, None, size)
        elif isinstance(event, events.ScalarEvent):
            size = 1 + len(event.value) // 100  # a long text costs as much as many values
            self._begin(size)
            self.hashes += event.value.count("#")
            if not event.style and not self._wants_key():
                self._check_cut(event)
            if self._wants_key():
                self.stack[-1].merging = event.value == "<<" and not event.style
            is_null = not event.style and event.value in _NULLS and not self._wants_key()
            self._add(None if is_null else event.value, event.anchor, size)
        else:
            path = self._begin(1)
            if len(self.stack) > _DEEPEST:
                raise self._error("lists and mappings are nested too deep. Name each event.")
            items: Any = {} if isinstance(event, events.MappingStartEvent) else []
            self.stack.append(_Open(items, path, event.anchor, self.values - 1))

    def _check_cut(self, event: events.ScalarEvent) -> None:
        """Warn where a # was likelier meant as part of the text than as the start of a comment."""
        end = event.end_mark
        rest = self.lines[end.line][end.column :] if end.line < len(self.lines) else ""
        if not rest.startswith(" #") or not self.stack:
            return
        is_prose = plain_key(self.stack[-1].key) in _PROSE
        is_number = re.match(r"[-+$€£.]?\d", event.value)
        if (
            re.match(r" #(\S| \d)", rest)
            if is_prose
            else not is_number and re.match(r" # ?\d", rest)
        ):
            whole = f"{event.value}{rest}".strip()
            self.document.notes.append(
                f"{self.name}:{end.line + 1}: a # begins a comment, so {quoted(whole)} is read as "
                f"{quoted(event.value)}. To keep it whole, put it in quotes."
            )

    def _wants_key(self) -> bool:
        around = self.stack[-1] if self.stack else None
        return bool(around and isinstance(around.items, dict) and around.key is None)

    def _begin(self, size: int) -> KeyPath:
        """Count a value that starts here, and give its path."""
        self.values += size
        if self.values > size_limits.VALUES:
            raise self._error(
                "with its aliases written out, the file passes "
                f"the limit of {size_limits.VALUES:,} "
                "values. Remove the aliases that repeat other aliases."
            )
        if not self.stack:
            return ()
        around = self.stack[-1]
        if isinstance(around.items, dict):
            return (*around.path, around.key or "")
        path = (*around.path, len(around.items))
        self.document.places[path] = f"{self.name}:{self.line}"
        return path

    def _add(self, value: Any, anchor: str | None, size: int) -> None:
        if anchor:
            self.anchors[anchor] = (value, size)
        if not self.stack:
            if value is not None and self.document.data is not None:
                raise self._error("the file holds a second document. Remove it, with its ---.")
            self.document.data = self.document.data or value
            return
        around = self.stack[-1]
        if isinstance(around.items, list):
            around.items.append(value)
        elif around.key is None:
            self._add_key(around, value)
        else:
            if around.merging:
                self._merge(around, value)
            else:
                around.items.setdefault(around.key, value)
            around.key, around.merging = None, False

    def _add_key(self, around: _Open, key: Any) -> None:
        if not isinstance(key, str):
            raise self._error("a key must be a word or a name. Check the brackets and colons.")
        around.key, path, here = key, (*around.path, key), f"{self.name}:{self.line}"
        if key in around.items:
            first = self.document.places[path].rpartition(":")[2]
            message = f"this key is repeated; it is first given on line {first}. Keep one."
            self.document.faults.append(Fault(message, path, here))
        else:
            self.document.places[path] = here

    def _merge(self, around: _Open, value: Any) -> None:
        for mapping in value if isinstance(value, list) else [value]:
            if not isinstance(mapping, dict):
                raise self._error("<< takes a mapping. Give it an alias of one.")
            around.merged = mapping | around.merged

    def _error(self, message: str) -> InputError:
        return file_error(f"{self.name}:{self.line}", message)
