"""Graphviz's DOT. pydot leaves defaults, subgraph ends and `strict` to its caller, and parses in exponential time."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any, NamedTuple

from graphiso.errors import InputError
from graphiso.formats.builder import Builder
from graphiso.formats.source import Source
from graphiso.formats.values import number_or_text
from graphiso.graph import Graph

_SKIP = re.compile(r"(?:\s+|//[^\n]*|#[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|--|->|-?(?:\.\d+|\d+\.?\d*)|(?:\w|[^\x00-\x7f])+|[{}\[\];,=:+<]', re.DOTALL)
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_MAX_DEPTH = 200  # subgraphs are parsed by recursion


class _Token(NamedTuple):
    kind: str  # "id", a keyword, a mark, or "end"
    text: str
    line: int


def read(source: Source) -> Iterator[Graph]:
    parser = _Parser(source)
    while parser.next.kind != "end":
        yield parser.graph()


def _tokens(source: Source) -> Iterator[_Token]:
    text, at, line = source.text(), 0, 1
    while True:
        start = _SKIP.match(text, at).end()  # type: ignore[union-attr]
        line += text.count("\n", at, start)
        match = _TOKEN.match(text, start)
        if match is None:
            if start < len(text):
                raise source.error(f"this is not DOT, or it is cut off, at: {text[start : start + 20]}", line)
            yield _Token("end", "the end of the file", line)
            continue
        at, word = _html_end(source, text, start, line) if match[0] == "<" else match.end(), match[0]
        if word == "<":
            yield _Token("id", text[start + 1 : at - 1], line)
        elif word[0] == '"':
            yield _Token(
                "id",
                re.sub(r"\\.", lambda m: {'\\"': '"', "\\\n": ""}.get(m[0], m[0]), word[1:-1], flags=re.DOTALL),
                line,
            )
        else:
            is_mark = word in ("--", "->") or word in "{}[];,=:+"
            yield _Token(word.lower() if is_mark or word.lower() in _KEYWORDS else "id", word, line)
        line += text.count("\n", start, at)


def _html_end(source: Source, text: str, start: int, line: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    raise source.error("the file is cut off: an HTML label is never closed", line)


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source, self.tokens = source, _tokens(source)
        self.next = next(self.tokens)

    def graph(self) -> Graph:
        self.strict = self.accept("strict")
        self.directed = self.accept("digraph")
        if not self.directed:
            self.expect("graph")
        if self.next.kind == "id":
            self.name()
        self.builder = Builder(self.source, implicit=True)
        self.merged: dict[Any, dict[str, Any]] = {}  # in a strict graph: the attributes of each pair's one edge
        self.subgraphs: dict[str, dict[str, None]] = {}
        self.block({"node": {}, "edge": {}}, 0)
        return self.builder.graph()

    def block(self, inherited: dict[str, dict[str, Any]], depth: int) -> dict[str, None]:
        """Parse { ... } and return the nodes named in it."""
        self.source.limit("depth", depth, self.next.line)
        if depth > _MAX_DEPTH:
            raise self.source.error(f"subgraphs cannot nest more than {_MAX_DEPTH} deep", self.next.line)
        defaults, members = {kind: dict(attrs) for kind, attrs in inherited.items()}, dict[str, None]()
        self.expect("{")
        while not self.accept("}"):
            if self.next.kind in ("graph", "node", "edge"):
                defaults.get(self.take().kind, {}).update(self.attributes())
            elif not self.accept(";"):
                self.statement(defaults, members, depth)
        return members

    def statement(self, defaults: dict[str, dict[str, Any]], members: dict[str, None], depth: int) -> None:
        groups, is_block = list[list[str]](), self.next.kind != "id"
        while not groups or self.accept("->" if self.directed else "--"):
            if self.next.kind != "id":
                groups.append(self.subgraph(defaults, depth))
                continue
            name = self.name()
            if not groups and self.accept("="):  # an attribute of the graph
                self.name()
                return
            groups.append([self.node(name, defaults)])
            while self.accept(","):
                groups[-1].append(self.node(self.name(), defaults))
        attrs = self.attributes()
        members.update(dict.fromkeys(name for group in groups for name in group))
        for name in groups[0] if len(groups) == 1 and not is_block else ():
            self.builder.node(name, attrs)
        for tails, heads in pairwise(groups):
            self.source.limit("edges", 20 * (len(self.builder.edges) + len(tails) * len(heads)), self.next.line)
            for tail, head in product(tails, heads):
                self.edge(tail, head, defaults["edge"], attrs)

    def subgraph(self, defaults: dict[str, dict[str, Any]], depth: int) -> list[str]:
        name = self.name() if self.accept("subgraph") and self.next.kind == "id" else None
        members = {} if name is None else self.subgraphs.setdefault(name, {})
        if name is None or self.next.kind == "{":
            members.update(self.block(defaults, depth + 1))
        if name is not None and name.startswith("cluster"):
            self.source.note("its clusters were flattened: all nodes and edges count, but not the grouping")
        return list(members)

    def node(self, name: str, defaults: dict[str, dict[str, Any]]) -> str:
        while self.accept(":"):
            self.name()
            self.source.note("edges join the nodes; their ports do not count")
        if name not in self.builder.nodes:
            self.builder.node(name, defaults["node"])
        return name

    def edge(self, tail: str, head: str, defaults: dict[str, Any], attrs: dict[str, Any]) -> None:
        key = (tail, head) if self.directed else frozenset((tail, head))
        if key in self.merged:
            self.merged[key].update(attrs)
            return
        values = defaults | attrs
        self.builder.edge(tail, head, self.directed, values)
        if self.strict:
            self.merged[key] = values

    def attributes(self) -> dict[str, Any]:
        attrs = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name()
                attrs[key] = number_or_text(self.name()) if self.accept("=") else True
                self.accept(",") or self.accept(";")
        return attrs

    def name(self) -> str:
        parts = [self.expect("id").text]
        while self.accept("+"):
            parts.append(self.expect("id").text)
        return "".join(parts)

    def take(self) -> _Token:
        token, self.next = self.next, next(self.tokens)
        return token

    def accept(self, kind: str) -> bool:
        return self.next.kind == kind and bool(self.take())

    def expect(self, kind: str) -> _Token:
        if self.next.kind != kind:
            raise self.unexpected(kind)
        return self.take()

    def unexpected(self, kind: str) -> InputError:
        wanted = {"id": "a name", "graph": '"graph" or "digraph"', "{": "a statement"}[kind]
        return self.source.error(f"DOT needs {wanted} here, not {self.next.text[:20]}", self.next.line)
