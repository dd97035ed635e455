"""Edits in the user's ids and attributes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, overload

from graphiso.graph import AttributeValue, Graph, Node, token
from graphiso.matching.edits.question import Question
from graphiso.matching.edits.script import Places, Script, Steps


class Change(NamedTuple):
    """One edit on the way from A to B.

    Attributes
    ----------
    kind : str
        "delete", "insert" or "relabel".
    part : str
        "node", "edge" or "hyperedge".
    a, b : tuple or None
        The node, or the ends of the edge, by their ids in A and in B. None if one of them is not in that graph.
    old, new : dict or None
        The compared attributes before and after. `old` is None for an insertion, and `new` for a deletion.
    directed : bool
        Whether an edge leads from its first end to its second.
    roles : tuple of str
        Of a hyperedge's ends.

    Examples
    --------
    >>> from graphiso import Graph, diff
    >>> (change,) = diff(Graph.from_edges(["xy", "yz"]), Graph.from_edges(["xy", "yz", "zx"])).edits
    >>> change.kind, change.part, change.b
    ('insert', 'edge', ('z', 'x'))
    >>> print(change)
    + edge z -- x
    """

    kind: str
    part: str
    a: tuple[Node, ...] | None
    b: tuple[Node, ...] | None
    old: Mapping[str, AttributeValue] | None
    new: Mapping[str, AttributeValue] | None
    directed: bool = False
    roles: tuple[str, ...] = ()

    def __str__(self) -> str:
        """A line of the report. What is inserted has the ids of B, and the rest those of A."""
        own, other, side = (self.b, self.a, "A") if self.kind == "insert" else (self.a, self.b, "B")
        line = f"{_SIGNS[self.kind]} {self.part} {self._ends(own or ())}"
        if other is not None and self._ends(other) != self._ends(own or ()):
            line += f" (in {side}: {self._ends(other)})"
        if self.old is not None and self.new is not None:
            changed = [key for key in self.old if token(self.old[key]) != token(self.new[key])]
            values = [f"{key}: {_shown(self.old[key])} => {_shown(self.new[key])}" for key in changed]
        else:
            values = [f"{key}: {_shown(v)}" for key, v in (self.old or self.new or {}).items() if v is not None]
        return f"{line}  {', '.join(values)}" if values else line

    def _ends(self, ends: tuple[Node, ...]) -> str:
        if self.part == "hyperedge":
            named = zip(ends, self.roles, strict=True)
            return ", ".join(str(node) if role == "undir" else f"{node} ({role})" for node, role in named)
        return (" -> " if self.directed else " -- ").join(map(str, ends))


_SIGNS = {"delete": "-", "insert": "+", "relabel": "~"}


def _shown(value: AttributeValue) -> str:
    """Text is in quotes, so that "1" is told from 1."""
    if value is None:
        return "none"
    return f'"{value}"' if isinstance(value, str) else str(value)


class Changes(Sequence[Change]):
    """A script's edits, each made when it is asked for: millions would take longer than the search.

    They can be made in this order: edges go before their nodes, and come after them.
    """

    def __init__(self, question: Question, script: Script, mapping: Mapping[Node, Node]) -> None:
        self._graphs = question.graphs
        self._attributes = question.attributes
        self._mapping = mapping
        parts: dict[str, Steps] = {"node": script.nodes, "edge": script.edges, "hyperedge": script.hyperedges}
        self._runs = [_Run("delete", part, parts[part].deleted) for part in reversed(parts)]
        self._runs += [_Run("insert", part, steps.inserted) for part, steps in parts.items()]
        self._runs += [_Run("relabel", part, *steps.relabelled) for part, steps in parts.items()]

    def __len__(self) -> int:
        return sum(len(run.places) for run in self._runs)

    def __iter__(self) -> Iterator[Change]:
        return (self._change(run, number) for run in self._runs for number in range(len(run.places)))

    @overload
    def __getitem__(self, index: int) -> Change: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Change, ...]: ...
    def __getitem__(self, index: int | slice) -> Change | tuple[Change, ...]:
        if isinstance(index, slice):
            return tuple(self[number] for number in range(len(self))[index])
        number = range(len(self))[index]
        for run in self._runs:
            if number < len(run.places):
                break
            number -= len(run.places)
        return self._change(run, number)

    def __repr__(self) -> str:
        return f"<{len(self):,} edits>"

    def tally(self) -> dict[tuple[str, str], int]:
        """The number of edits of each part and kind that occurs."""
        return {(run.part, run.kind): len(run.places) for run in self._runs if len(run.places)}

    @cached_property
    def _back(self) -> dict[Node, Node]:
        return {w: v for v, w in self._mapping.items()}

    def _change(self, run: _Run, number: int) -> Change:
        kind, part = run.kind, run.part
        keys = self._attributes.node if part == "node" else self._attributes.edge
        item = _item(self._graphs[kind == "insert"], part, run.places.item(number), keys)
        if kind == "insert":
            return Change(kind, part, _images(item.ends, self._back), item.ends, None, item.values, *item[2:])
        new = None if run.partners is None else _item(self._graphs[1], part, run.partners.item(number), keys).values
        return Change(kind, part, item.ends, _images(item.ends, self._mapping), item.values, new, *item[2:])


class _Run(NamedTuple):
    """The edits of one kind to one part. Only relabellings have partners, in the second graph."""

    kind: str
    part: str
    places: Places
    partners: Places | None = None


class _Item(NamedTuple):
    ends: tuple[Node, ...]
    values: dict[str, AttributeValue]
    directed: bool = False
    roles: tuple[str, ...] = ()


def _item(graph: Graph, part: str, index: int, keys: tuple[str, ...]) -> _Item:
    if part == "hyperedge":
        hyperedge = graph.hyperedges[index]
        ends = tuple(graph.nodes[v] for v, _ in hyperedge.ends)
        roles = tuple(role for _, role in hyperedge.ends)
        return _Item(ends, {key: hyperedge.attrs.get(key) for key in keys}, False, roles)
    columns = graph.node_attrs if part == "node" else graph.edge_attrs
    values = {key: columns[key][index] if key in columns else None for key in keys}
    if part == "node":
        return _Item((graph.nodes[index],), values)
    ends = graph.nodes[graph.sources.item(index)], graph.nodes[graph.targets.item(index)]
    return _Item(ends, values, graph.directed.item(index))


def _images(ends: tuple[Node, ...], mapping: Mapping[Node, Node]) -> tuple[Node, ...] | None:
    try:
        return tuple(map(mapping.__getitem__, ends))
    except KeyError:
        return None
