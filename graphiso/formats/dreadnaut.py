"""The commands of nauty's dreadnaut. Each is honoured, known to leave the graph and its colours alone, or refused."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import combinations, permutations, product

from graphiso.errors import InputError
from graphiso.formats.source import BYTES_PER_CELL, Source
from graphiso.graph import Graph

_VALUE = r"\s*+=?\s*+"
_COMMAND = re.compile(
    rf"""(?P<comment> ![^\n]* | "(?:[^"\\]|\\.)*+" | [;,.] )
    | (?P<refused> PP | dd | r\s*& )
    | (?P<origin> \$\$ | \${_VALUE}\d+ )
    | (?P<order> n{_VALUE}\d+ )
    | (?P<digraph> [+-]?d )
    | (?P<mode> A[nNdDsStT]\+? )
    | (?P<edges> [ge] )
    | (?P<partition> -f | f{_VALUE}(?:\d+|\[[^\]]*+\]) )
    | (?P<converse> __ )
    | (?P<complement> _ )
    | (?P<relabel> (?:r|-?R)[\d\s:,]*+; )
    | (?P<quit> q )
    | (?P<inert>
        [lwyKGuVS*]{_VALUE}-?\d+ | k{_VALUE}\d+[\s,]+\d+ | M{_VALUE}\d+(?:/\d+)?  # settings of the search
        | [+-]?[acmpP] | -[GMVS]  # its switches
        | [xobztTv?&@\#hH] | ->>? | >>?[ \t]*\S+  # the search itself, and output
    )
    | (?P<unknown> \S )""",
    re.VERBOSE | re.DOTALL,
)
_EDGE_STEP = re.compile(r"![^\n]*|(?P<minus>-\s*)?(?P<node>\d+)(?P<colon>[ \t]*:)?|[^\s,?]")
_SPAN = re.compile(r"(\d+)(?:\s*:\s*(\d+))?|[^\s,]")
_BYTES_PER_EDGE = 128  # a pair of numbers as a key of a dict


def read(source: Source) -> Iterator[Graph]:
    """Each graph as it stands when the next one replaces it, or at the end."""
    session = _Session(source)
    found = False
    for graph in session.run():
        found = True
        yield graph
    if not found:
        raise source.error('this is not dreadnaut: it has no command "g"')


class _Session:
    """What dreadnaut keeps between commands."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text()
        self.start = 0  # of the current command or step
        self.at = 0
        self.origin = 0  # the number of the first node
        self.earlier_origin = 0
        self.directed = False
        self.size: int | None = None
        self.edges: dict[tuple[int, int], None] | None = None
        self.first_id = 0  # the origin under which the graph was read
        self.colours: list[int] | None = None
        self.colours_wait = False  # whether they were set while there was no graph
        self.spent = 0  # bytes, on commands that do much with few characters

    def run(self) -> Iterator[Graph]:
        while command := _COMMAND.search(self.text, self.at):
            self.start, self.at = command.span()
            kind, word = command.lastgroup, command[0]
            if kind == "quit":
                if self.text[self.at :].strip():
                    self.source.note('what follows the command "q" was not read, since dreadnaut stops there')
                break
            if kind in ("refused", "unknown"):
                raise self.error(f'the dreadnaut command "{word}" is not supported, or is incomplete')
            if kind in ("order", "digraph", "mode") or word == "g":
                yield from self.start_anew(word)
            elif kind not in ("comment", "inert"):
                self.change(kind, word)
        if self.colours_wait:
            raise self.source.error('the last command "f" colours no graph')
        yield from self.finish()

    def start_anew(self, word: str) -> Iterator[Graph]:
        """The commands after which dreadnaut has forgotten its graph."""
        if word == "g":
            yield from self.finish()
            self.require_size(word)
            self.edges = {}
            self.first_id = self.origin
            self.colours_wait = False
            self.edit(self.edges)
        elif word[0] == "n":
            yield from self.finish()
            self.size = self.number(word)
            self.source.limit("nodes", self.size)
            self.colours = None
        elif word[0] == "A":
            if not word.endswith("+"):  # which converts it
                yield from self.finish()
                self.colours = None
        elif self.directed != (word != "-d"):
            yield from self.finish()
            self.directed = not self.directed

    def change(self, kind: str | None, word: str) -> None:
        if word == "$$":
            self.origin = self.earlier_origin
        elif kind == "origin":
            self.earlier_origin = self.origin
            self.origin = self.number(word)
        elif kind == "partition":
            self.colour(word)
        elif self.edges is None:
            raise self.error(f'dreadnaut needs a graph before "{word[:20]}"')
        elif kind == "edges":
            self.edit(self.edges)
        elif kind == "relabel":
            self.relabel(self.edges, word)
        elif kind == "complement":
            self.complement(self.edges)
        else:
            self.spend(_BYTES_PER_EDGE * len(self.edges))
            self.edges = {self.edge(head, tail): None for tail, head in self.edges}

    def finish(self) -> Iterator[Graph]:
        if self.edges is None or self.size is None:
            return
        edges, self.edges = self.edges, None
        self.source.direction_reason = f'since the file {"has" if self.directed else "lacks"} the command "d"'
        yield Graph(
            range(self.first_id, self.first_id + self.size),
            [tail for tail, _ in edges],
            [head for _, head in edges],
            directed=self.directed,
            node_attrs={} if self.colours is None else {"color": self.colours},
        )

    def edit(self, edges: dict[tuple[int, int], None]) -> None:
        """The steps of g and e: "v:" moves to node v, ";" to the next, "w" adds an edge to w, "-w" removes it."""
        size = self.require_size("g")
        current = 0
        for step in _EDGE_STEP.finditer(self.text, self.at):
            self.start, self.at = step.span()
            if step["node"] is None:
                current += step[0] == ";"
                if step[0] == "." or current >= max(size, 1):
                    return
                if step[0][0] not in ";!":
                    raise self.error(f'"{step[0]}" cannot stand among the edges; "." ends them')
                continue
            node = self.node(step["node"], size)
            if step["colon"] and step["minus"]:
                raise self.error(f'"{step[0]}" cannot stand among the edges')
            if step["colon"]:
                current = node
            elif step["minus"]:
                edges.pop(self.edge(current, node), None)
            elif node == current and not self.directed:
                raise self.error(f'node {step["node"]} has a loop, which dreadnaut allows only after the command "d"')
            else:
                edges[self.edge(current, node)] = None
        raise self.error('the file is cut off: the graph does not end with "."')

    def colour(self, word: str) -> None:
        """Cells are parted by "|". The nodes that none names make one more."""
        self.colours_wait = self.edges is None and word != "-f"
        if word == "-f":
            self.colours = None
            return
        size = self.require_size("f")
        self.spend(BYTES_PER_CELL * size)
        named: dict[int, None] = {}
        listed = word[1:].strip().removeprefix("=").strip().removeprefix("[").removesuffix("]")
        cells = [cell for text in listed.split("|") if (cell := self.nodes(text, size, named))]
        self.colours = [len(cells)] * size
        for colour, cell in enumerate(cells):
            for node in cell:
                self.colours[node] = colour

    def relabel(self, edges: dict[tuple[int, int], None], word: str) -> None:
        """r puts the listed nodes first, R keeps only them, and -R keeps only the others."""
        size = self.require_size(word)
        self.spend(_BYTES_PER_EDGE * (size + len(edges)))
        named: dict[int, None] = {}
        listed = self.nodes(word.lstrip("-rR").removesuffix(";"), size, named)
        others = [node for node in range(size) if node not in named]
        kept = {"r": listed + others, "R": listed, "-": others}[word[0]]
        place = {node: i for i, node in enumerate(kept)}
        self.size = len(kept)
        self.edges = {self.edge(place[v], place[w]): None for v, w in edges if v in place and w in place}
        if self.colours is not None:
            colours = [self.colours[node] for node in kept]
            rank = {colour: i for i, colour in enumerate(sorted(set(colours)))}
            self.colours = [rank[colour] for colour in colours]

    def complement(self, edges: dict[tuple[int, int], None]) -> None:
        """Loops take part only if the graph has one."""
        nodes = range(self.require_size("_"))
        self.spend(_BYTES_PER_EDGE * len(nodes) ** 2 // (1 if self.directed else 2))
        pairs: Iterator[tuple[int, int]]
        if not self.directed:
            pairs = combinations(nodes, 2)
        elif any(tail == head for tail, head in edges):
            pairs = product(nodes, nodes)
        else:
            pairs = permutations(nodes, 2)
        self.edges = {pair: None for pair in pairs if pair not in edges}

    def nodes(self, text: str, size: int, named: dict[int, None]) -> list[int]:
        """A list such as "2 5:7". No node may be among those `named` before, which it joins."""
        found: list[int] = []
        for span in _SPAN.finditer(text):
            if span[1] is None:
                raise self.error(f'"{span[0]}" cannot stand in a list of nodes')
            nodes = range(self.node(span[1], size), self.node(span[2] or span[1], size) + 1)
            self.spend(_BYTES_PER_EDGE * len(nodes))
            if not named.keys().isdisjoint(nodes):
                raise self.error(f'"{span[0]}" names a node for the second time')
            named.update(dict.fromkeys(nodes))
            found += nodes
        return found

    def edge(self, tail: int, head: int) -> tuple[int, int]:
        return (tail, head) if self.directed or tail < head else (head, tail)

    def node(self, word: str, size: int) -> int:
        try:
            return self.source.node_index(word, size, 0, first=self.origin)
        except InputError:  # lines are counted only now, for the message
            return self.source.node_index(word, size, self.line(), first=self.origin)

    def number(self, word: str) -> int:
        digits = word[1:].replace("=", "").strip()
        try:
            return self.source.integer(digits, 0)
        except InputError:
            return self.source.integer(digits, self.line())

    def require_size(self, word: str) -> int:
        if self.size is None:
            raise self.error(f'dreadnaut needs "n=" before "{word}"')
        return self.size

    def spend(self, amount: int) -> None:
        self.spent += amount
        self.source.limit_memory(self.spent, "what its commands build")

    def line(self) -> int:
        return self.text.count("\n", 0, self.start) + 1

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.line())
