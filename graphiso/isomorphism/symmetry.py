"""Automorphism groups, and all the isomorphisms between two graphs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from graphiso._base import Monitor, Progress, big_number, counted
from graphiso.formats import ReadOptions, load, load_and_warn
from graphiso.graph import Attributes, Graph, GraphLike, Node, name_attributes, require_attributes
from graphiso.search import Group, compare, encode, group_of

_SHOWN_IMAGES = 1000  # of all generators together; from here on, `repr` only counts them


def automorphisms(
    graph: GraphLike,
    *,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    timeout: float | None = None,
    reading: ReadOptions | None = None,
    progress: Progress | None = None,
) -> Automorphisms:
    """Find the group of all permutations of the nodes that take the graph to itself, exactly.

    Parameters
    ----------
    graph : GraphLike
        Anything that `as_graph` takes.
    node_attrs, edge_attrs : str or iterable of str
        The attributes that must be kept.
    timeout : float, optional
        In seconds.
    reading : ReadOptions, optional
        For a graph that is given by its path or as a data frame.
    progress : callable, optional
        Called now and then with the step and a detail.

    Returns
    -------
    Automorphisms
        The group's order, orbits and generators.

    Raises
    ------
    InputError
        If the graph cannot be read, or lacks a named attribute.
    TimedOutError
        Past `timeout`.

    Examples
    --------
    >>> import graphiso
    >>> group = graphiso.automorphisms(graphiso.Graph.from_edges(["ab", "bc"]))
    >>> group.order, group.orbits
    (2, [['a', 'c'], ['b']])
    """
    monitor = Monitor(timeout, progress)
    graph, attributes = load(graph, reading, monitor), name_attributes(node_attrs, edge_attrs)
    require_attributes(attributes, graph)
    monitor.begin("search")
    return Automorphisms(graph, attributes, monitor)


def isomorphisms(
    a: GraphLike,
    b: GraphLike,
    *,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Iterator[dict[Node, Node]]:
    """Give every isomorphism from `a` to `b`, once each, made as it is asked for.

    Parameters
    ----------
    a, b, node_attrs, edge_attrs, progress
        As for `is_isomorphic`.
    timeout : float, optional
        In seconds from this call, for all the mappings together.

    Returns
    -------
    iterator of dict
        Each from the nodes of `a` to those of `b`.

    Raises
    ------
    TimedOutError
        When a mapping is asked for past `timeout`.

    Examples
    --------
    >>> import graphiso
    >>> list(graphiso.isomorphisms([[0, 1], [0, 0]], [[0, 0], [1, 0]]))
    [{0: 1, 1: 0}]
    """
    monitor = Monitor(timeout, progress)
    a, b = load_and_warn(a, monitor), load_and_warn(b, monitor)
    attributes = name_attributes(node_attrs, edge_attrs)
    require_attributes(attributes, a, b)
    return _isomorphisms(a, b, attributes, monitor)


class Automorphisms:
    """A graph's automorphism group, as `automorphisms` returns it. Iterating over it gives every element.

    Attributes
    ----------
    graph : Graph
    order : int
        How many elements it has.
    orbits : list of list
        The classes of nodes that some automorphism exchanges.
    generators : sequence of dict
        Elements of which all others are products.
    cycles : list of list of tuple
        The generators in cycle notation.
    notes : tuple of str
        Remarks on how the graph was read.

    Examples
    --------
    >>> import graphiso
    >>> group = graphiso.automorphisms(graphiso.Graph.from_edges(["ab"]))
    >>> list(group)
    [{'a': 'a', 'b': 'b'}, {'a': 'b', 'b': 'a'}]
    >>> group.cycles
    [[('a', 'b')]]
    """

    def __init__(self, graph: Graph, attributes: Attributes, monitor: Monitor) -> None:
        self.graph, self._nodes = graph, graph.nodes
        self._group = group_of(encode(graph, attributes), monitor)

    @property
    def notes(self) -> tuple[str, ...]:
        """Remarks on how the graph was read. `graph.reading` has the rest."""
        return self.graph.notes

    @cached_property
    def order(self) -> int:
        """How many automorphisms there are, exactly."""
        factors = [*self._group.orbit_lengths, 1]
        while len(factors) > 1:  # in pairs, since a running product of huge numbers is quadratic
            factors = [math.prod(factors[i : i + 2]) for i in range(0, len(factors), 2)]
        return factors[0]

    @cached_property
    def orbits(self) -> list[list[Node]]:
        """The classes of nodes that some automorphism exchanges, in the graph's order."""
        orbits = defaultdict(list)
        for node, name in zip(self._nodes, self._group.orbit_names, strict=False):
            orbits[name].append(node)
        return list(orbits.values())

    @property
    def generators(self) -> Sequence[dict[Node, Node]]:
        """Each as a mapping of every node. They are made on access; `cycles` is smaller for a large graph."""
        return _Generators(self._group, self._nodes)

    @cached_property
    def cycles(self) -> list[list[tuple[Node, ...]]]:
        """The generators in cycle notation."""
        return [
            [tuple(map(self._nodes.__getitem__, cycle)) for cycle in cycles if cycle[0] < len(self._nodes)]
            for cycles in map(self._group.cycles, range(len(self._group.levels)))
        ]

    def __iter__(self) -> Iterator[dict[Node, Node]]:
        return self._mappings(self._nodes, range(len(self._nodes)))

    def __repr__(self) -> str:
        return f"<Automorphisms: order {big_number(self.order)}, {counted(len(self.orbits), 'orbit')}>"

    def _repr_html_(self) -> str:
        from graphiso._base import as_html

        detail = f"order {big_number(self.order)}, {counted(len(self.orbits), 'orbit')}"
        return as_html(self, "automorphism group", f"{detail}, {counted(len(self.generators), 'generator')}")

    def _mappings(self, keys: Sequence[Node], image: Sequence[int]) -> Iterator[dict[Node, Node]]:
        """`image` followed by each element. An element is a product of one coset representative a level."""
        levels = [level for level, length in enumerate(self._group.orbit_lengths) if length > 1]
        stack: list[Iterator[Sequence[int]]] = [iter([image])]  # the deepest level's representative acts first
        while stack:
            current = next(stack[-1], None)
            if current is None:
                stack.pop()
            elif len(stack) > len(levels):
                yield dict(zip(keys, map(self._nodes.__getitem__, current), strict=True))
            else:
                level = levels[-len(stack)]
                stack.append(self._followed_by_representatives(current, self._group.base[level], level))

    def _followed_by_representatives(self, image: Sequence[int], point: int, level: int) -> Iterator[Sequence[int]]:
        """One product for each place that the level's group can take `point` to, by depth-first search."""
        yield image
        seen = {point}
        stack = [(point, image, iter(self._movers[point]))]
        while stack:
            at, product, movers = stack[-1]
            move = next((move for own, move in movers if own >= level and move[at] not in seen), None)
            if move is None:
                stack.pop()
            else:
                seen.add(move[at])
                stack.append((move[at], [move.get(v, v) for v in product], iter(self._movers[move[at]])))
                yield stack[-1][1]

    @cached_property
    def _movers(self) -> dict[int, list[tuple[int, dict[int, int]]]]:
        """For each vertex, the generators that move it, each with its level."""
        movers = defaultdict(list)
        for g, level in enumerate(self._group.levels):
            move = self._group.moves(g)
            for v in move:
                movers[v].append((level, move))
        return movers


class _Generators(Sequence[dict[Node, Node]]):
    def __init__(self, group: Group, nodes: Sequence[Node]) -> None:
        self._group = group
        self._nodes = nodes

    def __len__(self) -> int:
        return len(self._group.levels)

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[i] for i in chosen]
        move = self._group.moves(chosen)
        return {node: self._nodes[move.get(v, v)] for v, node in enumerate(self._nodes)}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self)) if len(self) * len(self._nodes) < _SHOWN_IMAGES else f"<{len(self):,} generators>"


def _isomorphisms(a: Graph, b: Graph, attributes: Attributes, monitor: Monitor) -> Iterator[dict[Node, Node]]:
    monitor.begin("search")
    image = compare(encode(a, attributes), encode(b, attributes), monitor).find_isomorphism()
    if image is None:
        return
    mappings = Automorphisms(b, attributes, monitor)._mappings(a.nodes, image.tolist()[: a.node_count])
    monitor.begin("listing")
    for count, mapping in enumerate(mappings):
        monitor.poll(f"{count:,} mappings")
        yield mapping
