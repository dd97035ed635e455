"""GML. NetworkX's reader refuses parallel edges, repeated labels and text that is not ASCII, which real files have."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from typing import Any

from graphiso.formats.builder import Builder
from graphiso.formats.source import Source
from graphiso.formats.values import number_or_text
from graphiso.graph import Graph

_TOKEN = re.compile(r'\n|#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_Items = list[tuple[str, Any, int]]  # key, value, line


def read(source: Source) -> Iterator[Graph]:
    for key, value, _ in _parse(source):
        if key.lower() == "graph" and isinstance(value, list):
            yield _graph(source, value)


def _parse(source: Source) -> _Items:
    stack: list[_Items] = [[]]
    key, line = None, 1
    for token in _TOKEN.findall(source.text()):
        if token[0] in "\n#":
            line += token == "\n"
        elif key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None:
            if not re.fullmatch(r"[^\W\d][\w.:-]*", token):
                raise source.error(f"this is not GML: a key should stand where there is {token[:20]}", line)
            key = token
        elif token == "]":
            raise source.error(f'"{key}" has no value', line)
        else:
            value: Any = [] if token == "[" else _scalar(source, token, line)
            stack[-1].append((key, value, line))
            if token == "[":
                stack.append(value)
                source.limit("depth", len(stack), line)
            key, line = None, line + token.count("\n")
    if key is not None or len(stack) > 1:
        raise source.error("the file is cut off: a list is still open", line)
    return stack[0]


def _scalar(source: Source, token: str, line: int) -> Any:
    if token[0] != '"':
        return number_or_text(token)
    if len(token) < 2 or token[-1] != '"':
        raise source.error("the file is cut off: a quotation mark is never closed", line)
    return re.sub(r"&#?\w{1,12};", lambda entity: html.unescape(entity[0]), token[1:-1])


def _graph(source: Source, items: _Items) -> Graph:
    builder = Builder(source)
    default = any(key == "directed" and value == 1 for key, value, _ in items)
    for key, value, line in items:
        if key not in ("node", "edge"):
            continue
        attrs = _attributes(value) if isinstance(value, list) else {}
        needed = ("id",) if key == "node" else ("source", "target")
        if not all(isinstance(attrs.get(name), int | float | str) for name in needed):
            raise source.error(f"this {key} needs one {' and one '.join(needed)}", line)
        if key == "node":
            builder.node(attrs.pop("id"), attrs, line)
        else:
            builder.edge(attrs.pop("source"), attrs.pop("target"), attrs.pop("directed", default) == 1, attrs, line)
    return builder.graph()


def _attributes(items: _Items) -> dict[str, Any]:
    """A nested list gives dotted names, as in graphics.fill; a key that repeats gives a tuple."""
    values: dict[str, list[Any]] = {}
    stack = [("", iter(items))]
    while stack:
        prefix, rest = stack.pop()
        for key, value, _ in rest:
            if isinstance(value, list):
                stack += [(prefix, rest), (f"{prefix}{key}.", iter(value))]
                break
            values.setdefault(prefix + key, []).append(value)
    return {key: own[0] if len(own) == 1 else tuple(own) for key, own in values.items()}
