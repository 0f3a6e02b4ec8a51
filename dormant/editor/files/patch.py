"""A YAML or JSON text changed only where its data has changed. All else stays, to the character."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

from dormant.editor.fields import Draft, mapping
from dormant.editor.files.outline import Span, inline, on_lines, outline, spelled_key
from dormant.model.errors import plain_key

_COMMA = re.compile(r"\s*,\s*(?![\s#])|\s*,|")
_ANCHOR = re.compile(r"&\S+[ \t]*")


def patched(text: str, old: Draft, new: Draft) -> str:
    """`old` is the draft that the text holds. The caller checks that the result holds `new`.

    An edit to an anchored value leaves its aliases as they were: the anchor moves to the first.
    """
    text = text if text.endswith("\n") else text + "\n"
    root = outline(text)
    patch = _Patch(text, root, old, moved=set())
    patch.visit(root, old, new)
    if moved := patch.left_behind - patch.followed:
        patch = _Patch(text, root, old, moved)
        patch.visit(root, old, new)
    pieces, done = [], 0
    for start, end, replacement in sorted(patch.splices, key=lambda splice: splice[:2]):
        pieces += [text[done:start], replacement]
        done = max(done, end)
    return "".join([*pieces, text[done:]])


@dataclass(frozen=True)
class _Item:
    """An item of a list, or with `key` one of a mapping. `span` is None for one that is new."""

    value: Any
    key: str | None = None
    span: Span | None = None
    key_span: Span | None = None

    @property
    def extent(self) -> tuple[int, int]:
        assert self.span
        return (self.key_span or self.span).start, self.span.end


def _items(span: Span, value: Any) -> list[_Item]:
    """The items of a list or mapping in the text, each with the draft's value for it."""
    if span.kind == "list":
        values = value if isinstance(value, list) else [None] * len(span.items)
        return [_Item(x, None, item) for item, x in zip(span.items, values, strict=False)]
    entries = mapping(value)
    spellings = {plain_key(key): key for key in entries}
    keys = (
        k.text if k.text in entries else spellings.get(plain_key(k.text)) for k, _ in span.pairs
    )
    return [
        _Item(entries.get(key or ""), key or key_span.text, item, key_span)
        for key, (key_span, item) in zip(keys, span.pairs, strict=True)
    ]


def _aligned(old: Sequence[_Item], new: Sequence[_Item]) -> list[tuple[_Item | None, _Item | None]]:
    """Old and new items side by side. One that stands in the place of a like one is renamed."""
    old_marks, new_marks = ([x.key or repr(x.value) for x in items] for items in (old, new))
    pairs: list[tuple[_Item | None, _Item | None]] = []
    for tag, a, b, c, d in SequenceMatcher(None, old_marks, new_marks, False).get_opcodes():
        for was in old[a:b]:
            fits = (i for i in range(c, d) if tag == "equal" or _alike(was, new[i]))
            if (at := next(fits, None)) is None:
                pairs.append((was, None))
            else:
                pairs += [*((None, item) for item in new[c:at]), (was, new[at])]
                c = at + 1
        pairs += [(None, item) for item in new[c:d]]
    return pairs


def _alike(old: _Item, new: _Item) -> bool:
    shared = mapping(old.value).keys() & mapping(new.value).keys()
    return old.key != "<<" and (old.key is None or old.value == new.value or bool(shared))


class _Patch:
    def __init__(self, text: str, root: Span, old: Draft, moved: set[str]) -> None:
        self.text, self.root, self.moved = text, root, moved
        self.as_json = text.lstrip().startswith("{")
        self.splices: list[tuple[int, int, str]] = []
        self.was: dict[str, Any] = {}  # each anchor's value before
        self.now: dict[str, Any] = {}  # and after, for those that the new text has so far
        self.followed: set[str] = set()
        self.left_behind: set[str] = set()
        self._note_anchors(root, old)

    def _note_anchors(self, span: Span, value: Any) -> None:
        if span.anchor and span.kind != "alias":
            self.was[span.anchor] = value
        for item in _items(span, value) if span.items else ():
            assert item.span
            self._note_anchors(item.span, item.value)

    def visit(self, span: Span, old: Any, new: Any, key: Span | None = None) -> None:
        if span.kind == "alias":
            self._alias(span, old, new)
            return
        anchor = span.anchor if span.anchor not in self.moved else None
        is_same_kind = span.items and type(old) is type(new)
        if (is_same_kind and self._collection(span, old, new)) or old == new:
            if span.anchor and not anchor and (found := _ANCHOR.match(self.text, span.start)):
                self.splices.append((*found.span(), ""))
        else:
            self._replace(span, old, new, key, f"&{anchor} " if anchor else "")
        if anchor:
            self.now[anchor] = new

    def _replace(self, span: Span, old: Any, new: Any, key: Span | None, prefix: str) -> None:
        if span.kind == "scalar" and isinstance(new, list | dict) and len(new) == 1:
            if isinstance(old, list) and isinstance(new, list) and isinstance(new[0], str):
                new = new[0]  # it stood without brackets
            elif isinstance(new, dict) and mapping(old).keys() == new.keys():
                (new,) = new.values()
        if key and not prefix and self._is_section(key, new):
            self.splices.append((key.end, span.end, ":" + self._section(new)))
        elif key and (span.start == span.end or "\n" in self.text[key.end : span.start]):
            self.splices.append((key.end, span.end, f": {prefix}{inline(new, self.as_json)}"))
        else:
            self.splices.append((span.start, span.end, prefix + inline(new, self.as_json)))

    def _is_section(self, key: Span, value: Any) -> bool:
        is_outermost = any(key is item for item in self.root.items)
        return is_outermost and not self.root.is_flow and bool(mapping(value))

    def _section(self, entries: Draft) -> str:
        return "".join(f"\n  {on_lines(key, x, '  ')}" for key, x in entries.items())

    def _spelled(self, item: _Item) -> str:
        key = "" if item.key is None else f"{spelled_key(item.key, self.as_json)}: "
        return key + inline(item.value, self.as_json)

    def _alias(self, span: Span, old: Any, new: Any) -> None:
        name, text = str(span.anchor), inline(new, self.as_json)
        if name in self.now and self.now[name] == new:
            self.followed.add(name)
            return
        if old == new and name in self.now:
            self.left_behind.add(name)
        elif old == new:
            self.now[name], text = new, f"&{name} {text}"
        self.splices.append((span.start, span.end, text))

    def _collection(self, span: Span, old: Any, new: Any) -> bool:
        """Change a list or mapping item by item. False where it must be written anew."""
        before = _items(span, old)
        pairs = _aligned(before, self._wanted(before, old, new))
        line = self.text[self._line_start(before[0].extent[0]) : before[0].extent[0]]
        is_compact = not span.is_flow and line.strip() != ("-" if span.kind == "list" else "")
        keeps_first = pairs[0][0] and pairs[0][1]
        keeps_any = any(was and now for was, now in pairs)
        if not new or (is_compact and not keeps_first) or (span.is_flow and not keeps_any):
            return False
        lead = line if span.kind == "list" else " " * len(line)
        last_kept, previous = next((w for w, n in reversed(pairs) if w and n), None), None
        for was, now in pairs:
            if was and now:
                self._keep(was, now)
                if span.is_flow and was is last_kept and was is not before[-1]:
                    self._remove_comma(was.extent[1])
            elif was:
                self._remove(span, was)
            elif now and span.is_flow:
                self._add_in_flow(span, now, previous, before[0])
            elif now:
                self._add_line(span, now, previous, before[0], lead)
            previous = was if was and (now or not span.is_flow) else previous
        return True

    def _wanted(self, before: list[_Item], old: Any, new: Any) -> list[_Item]:
        """The items to write. A merge stays while none of the keys that it may give has gone."""
        if isinstance(new, list):
            return [_Item(item) for item in new]
        own = [item.key for item in before]
        if "<<" not in own or not old.keys() <= new.keys():
            return [_Item(item, key) for key, item in new.items()]
        changed = [k for k in new if k not in own and (k not in old or old[k] != new[k])]
        return [_Item(new.get(key), key) for key in (*own, *changed)]

    def _keep(self, was: _Item, now: _Item) -> None:
        assert was.span
        if was.key == "<<":
            for source in (s for s in (was.span, *was.span.items) if s.anchor):
                value = self.was.get(str(source.anchor))
                self.visit(source, value, value)
            return
        if was.key_span and now.key != was.key:
            name = spelled_key(str(now.key), self.as_json)
            self.splices.append((was.key_span.start, was.key_span.end, name))
        self.visit(was.span, was.value, now.value, was.key_span)

    def _line_start(self, at: int) -> int:
        return self.text.rfind("\n", 0, at) + 1

    def _next_line(self, at: int) -> int:
        return self.text.index("\n", at) + 1

    def _remove(self, around: Span, item: _Item) -> None:
        start, end = item.extent
        if around.is_flow:
            self.splices.append((start, end, ""))
            self._remove_comma(end)
        else:
            self.splices.append((self._line_start(start), self._next_line(end), ""))

    def _remove_comma(self, at: int) -> None:
        if comma := _COMMA.match(self.text, at):
            self.splices.append((*comma.span(), ""))

    def _add_in_flow(self, around: Span, item: _Item, after: _Item | None, first: _Item) -> None:
        start = first.extent[0]
        is_upright = "\n" in self.text[around.start : start]
        joint = ",\n" + " " * (start - self._line_start(start)) if is_upright else ", "
        at = after.extent[1] if after else start
        text = joint + self._spelled(item) if after else self._spelled(item) + joint
        self.splices.append((at, at, text))

    def _add_line(
        self, around: Span, item: _Item, after: _Item | None, first: _Item, lead: str
    ) -> None:
        at = self._next_line(after.extent[1]) if after else self._line_start(first.extent[0])
        text = lead + (on_lines(item.key, item.value, lead) if item.key else self._spelled(item))
        if around is self.root and not lead:
            if mapping(item.value):
                text = f"{spelled_key(str(item.key), False)}:{self._section(item.value)}"
            is_apart = item.key == "top" or (mapping(item.value) and item.key != "events")
            text = "\n" * bool(is_apart) + text
        self.splices.append((at, at, text + "\n"))
