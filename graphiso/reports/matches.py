"""The pictures of a pattern in a graph, and of the part that two graphs share."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from graphiso._base import counted
from graphiso.errors import InputError
from graphiso.graph import Graph, Node, token
from graphiso.reports import networks
from graphiso.reports.canvas import caption, colour
from graphiso.reports.geometry import Places

if TYPE_CHECKING:
    from graphiso.subgraphs import CommonSubgraph, SubgraphResult

_SURROUNDINGS = 30  # nodes beside the match; more would bury a small one
_WHOLE = 80  # nodes up to which a graph is drawn whole, though the match is small


class _Part(NamedTuple):
    graph: Graph
    edges: Sequence[int]
    """The index of each of its edges in the whole."""


def draw_subgraph(figure: Any, result: SubgraphResult) -> None:
    if result.pattern is None or result.target is None:
        raise InputError("the graphs were not read in time, so there is nothing to draw")
    manner = "induced" if result.induced else "not necessarily induced"
    graphs = (result.pattern, result.target)
    mapping = result.mapping or {}
    detail = _pair(figure, graphs, ("pattern", "target"), mapping, _paired_edges(*graphs, mapping, result.edge_attrs))
    caption(figure, f"{result.verdict} ({manner})", detail or result.reason)


def draw_common_subgraph(figure: Any, result: CommonSubgraph) -> None:
    detail = _pair(figure, result.graphs, ("A", "B"), result.mapping, result.edge_mapping)
    proof = "no common part is larger" if result.optimal else f"none has more than {result.upper_bound:,}"
    size = counted(result.size, result.maximise.removesuffix("s"))
    caption(figure, f"{size} in common", "; ".join(filter(None, (proof, detail))))


def _pair(
    figure: Any, graphs: Sequence[Graph], sides: Sequence[str], mapping: Mapping[Node, Node], edges: Mapping[int, int]
) -> str:
    """`edges` pairs the matched edges by their indices. Returns what the caption should say of the colours."""
    partners = (list(mapping), list(mapping.values()))
    parts = [_excerpt(graph, own) for graph, own in zip(graphs, partners, strict=True)]
    panels = figure.subplots(1, 2)
    first, second = parts
    if first is None or second is None:
        for axes, graph, part, side, own in zip(panels, graphs, parts, sides, partners, strict=True):
            if part is None or mapping:
                networks.summarise(axes, graph, side, own)
            else:
                networks.draw(axes, graph, side, networks.own_layout(graph), {})
        return "too large to draw node by node; the matched nodes are in orange" if mapping else ""
    places = [networks.own_layout(first.graph), networks.own_layout(second.graph)]
    places[0] = _turned(places[0], {v: places[1][w] for v, w in mapping.items()})
    for i, (axes, part, matched) in enumerate(zip(panels, (first, second), (edges, set(edges.values())), strict=True)):
        colours = {node: colour(number) for number, node in enumerate(partners[i])}
        marked = {place for place, edge in enumerate(part.edges) if edge in matched}
        networks.draw(axes, part.graph, sides[i], places[i], colours, marked_edge_indices=marked)
        if part.graph is not graphs[i]:
            sizes = f"{part.graph.node_count} of {counted(graphs[i].node_count, 'node')}"
            axes.set_title(f"{axes.get_title()}\nthe match and its surroundings: {sizes}")
    return "nodes of one colour correspond, and the matched edges are in orange" if mapping else ""


def _excerpt(graph: Graph, matched: Collection[Node]) -> _Part | None:
    """The graph if it is small, or else the matched nodes and the nearest others. None if that is too large too."""
    room = min(len(matched) + _SURROUNDINGS, networks.MAX_DRAWN)
    if networks.is_drawable(graph) and (not matched or graph.node_count <= max(room, _WHOLE)):
        return _Part(graph, range(graph.edge_count))
    if not matched or len(matched) > room:
        return None
    core = _among(graph, matched)
    parts = (_restricted(graph, kept) for kept in (_grown(graph, core, room), core))
    return next((part for part in parts if networks.is_drawable(part.graph)), None)


def _grown(graph: Graph, core: Any, room: int) -> Any:
    """Layer by layer. Where a layer does not fit, each inner node gets a neighbour before any gets a second."""
    kept = core.copy()
    while (left := room - int(kept.sum())) > 0:
        crossing = kept[graph.sources] != kept[graph.targets]
        tails, heads = graph.sources[crossing], graph.targets[crossing]
        if not len(tails):
            break
        inner, outer = np.where(kept[tails], (tails, heads), (heads, tails))
        order = np.argsort(inner, kind="stable")
        turn = np.arange(len(order)) - np.searchsorted(inner[order], inner[order])
        kept[outer[order[np.argsort(turn, kind="stable")[:left]]]] = True
    return kept


def _restricted(graph: Graph, kept: Any) -> _Part:
    edges = np.flatnonzero(kept[graph.sources] & kept[graph.targets])
    place = np.cumsum(kept) - 1
    part = Graph(
        [graph.nodes[v] for v in np.flatnonzero(kept).tolist()],
        place[graph.sources[edges]],
        place[graph.targets[edges]],
        directed=graph.directed[edges],
        name=graph.name,
    )
    return _Part(part, edges.tolist())


def _turned(places: Places, wanted: Places) -> Places:
    """Turned or flipped, so that the nodes lie round their centre as their partners do."""
    if len(wanted) < 2:
        return places
    own, theirs = (np.array([where[node] for node in wanted]) for where in (places, wanted))
    left, _, right = np.linalg.svd((own - own.mean(axis=0)).T @ (theirs - theirs.mean(axis=0)))
    turned = np.array(list(places.values())) @ left @ right
    return dict(zip(places, turned / max(1.0, np.abs(turned).max()), strict=True))


def _paired_edges(a: Graph, b: Graph, mapping: Mapping[Node, Node], attrs: Sequence[str]) -> dict[int, int]:
    """An edge of the target for each of the pattern, so that a parallel edge without a partner stays grey."""
    if not mapping or not networks.is_drawable(a):
        return {}
    inside = _among(b, mapping.values())
    unpaired: dict[Hashable, list[int]] = {}
    for j in np.flatnonzero(inside[b.sources] & inside[b.targets]).tolist():
        unpaired.setdefault(_edge_key(b, j, b.nodes[b.sources[j]], b.nodes[b.targets[j]], attrs), []).append(j)
    pairs = {}
    for i, (v, w) in enumerate(a.edges()):
        if own := unpaired.get(_edge_key(a, i, mapping[v], mapping[w], attrs)):
            pairs[i] = own.pop(0)
    return pairs


def _among(graph: Graph, nodes: Iterable[Node]) -> Any:
    chosen = set(nodes)
    return np.fromiter((node in chosen for node in graph.nodes), bool, graph.node_count)


def _edge_key(graph: Graph, edge: int, tail: Node, head: Node, attrs: Sequence[str]) -> Hashable:
    values = (graph.edge_attrs[key][edge] if key in graph.edge_attrs else None for key in attrs)
    return (tail, head) if graph.directed[edge] else frozenset((tail, head)), *map(token, values)
