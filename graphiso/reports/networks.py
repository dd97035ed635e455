"""Drawing graphs: one by itself, or two in one layout."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.ticker import MaxNLocator

from graphiso._base import Vector, counted, printable
from graphiso.graph import Graph, Node
from graphiso.reports.canvas import FAINT, INK, MARK, SECOND_MARK, panel_title
from graphiso.reports.geometry import FRAME, Places, Router, disc_radius, layout, loop_side

MAX_DRAWN = 150  # nodes; a larger graph is summarised
_MAX_DRAWN_EDGES = 1500
_MAX_LABELLED = 60  # nodes; more labels would overlap
_LARGEST_RADIUS = 0.085  # of a node's disc
_EDGE = "#8a8a8a"


def is_drawable(*graphs: Graph) -> bool:
    return all(graph.node_count <= MAX_DRAWN and graph.edge_count <= _MAX_DRAWN_EDGES for graph in graphs)


def own_layout(graph: Graph) -> Places:
    return layout(graph.nodes, _links(graph))


def shared_layout(a: Graph, b: Graph, mapping: Mapping[Node, Node]) -> tuple[Places, Places]:
    """Partners share a place. The layout suits the edges of A, and those of B's nodes that have no partner."""
    if not mapping:
        return own_layout(a), own_layout(b)
    back = {w: ("a", v) for v, w in mapping.items()}
    name_of_b = {w: back.get(w, ("b", w)) for w in b.nodes}
    edges = [(("a", v), ("a", w)) for v, w in _links(a)]
    edges += [(name_of_b[v], name_of_b[w]) for v, w in _links(b) if v not in back or w not in back]
    further = [(name_of_b[v], name_of_b[w]) for v, w in b.edges()]
    places = layout(dict.fromkeys([*(("a", v) for v in a.nodes), *name_of_b.values()]), edges, further)
    return {v: places["a", v] for v in a.nodes}, {w: places[name] for w, name in name_of_b.items()}


def draw(
    axes: Any,
    graph: Graph,
    side: str,
    places: Places,
    colours: Mapping[Node, Any],
    *,
    marked_edges: Collection[tuple[Node, ...]] = (),
    marked_nodes: Collection[Node] = (),
    marked_edge_indices: Collection[int] = (),
) -> None:
    radius = disc_radius(places, _LARGEST_RADIUS)
    discs = {
        node: Circle(at, radius, facecolor=colours.get(node, FAINT), edgecolor=INK, linewidth=0.6, zorder=3)
        for node, at in places.items()
    }
    for node, disc in discs.items():
        axes.add_patch(disc)
        if node in marked_nodes:
            disc.set(edgecolor=MARK, linewidth=3)
        if graph.node_count <= _MAX_LABELLED:
            label = printable(node, 16)
            size = max(5.5, min(9, 370 * radius / max(len(label), 2)))
            axes.text(*disc.center, label, ha="center", va="center", fontsize=size, zorder=4)
    router = Router(places, radius)
    links = _links(graph)
    loops: Counter[Node] = Counter()
    for edge, ((v, w), directed) in enumerate(zip(graph.edges(), graph.directed, strict=True)):
        style = {"color": _EDGE, "linewidth": 1.0, "zorder": 1}
        if edge in marked_edge_indices or (v, w) in marked_edges or (not directed and (w, v) in marked_edges):
            style = {"color": MARK, "linewidth": 2.4, "zorder": 2}
        if v == w:
            axes.add_patch(loop(places[v], loop_side(places, links, v), radius, loops[v], style))
            loops[v] += 1
        else:
            axes.add_patch(_arrow(discs[v], discs[w], router.bend(v, w), directed, style))
    for hyperedge in graph.hyperedges:
        ends = np.array([places[graph.nodes[v]] for v, _ in hyperedge.ends]).reshape(-1, 2)
        for end in ends:
            spoke = np.stack([ends.mean(axis=0), end])
            axes.plot(*spoke.T, color=SECOND_MARK, linestyle=":", marker="s", markersize=4, zorder=1)
    top = FRAME + 0.1  # loops mostly stand above their nodes
    axes.set(xlim=(-FRAME, FRAME), ylim=(-FRAME, top), aspect="equal", title=panel_title(side, graph.name))
    axes.set_axis_off()


def loop(centre: Vector, side: Vector, radius: float, earlier: int, style: Mapping[str, Any]) -> Circle:
    """On that side of a node's disc, and larger than the node's `earlier` loops."""
    size = radius * (0.7 + 0.3 * earlier)
    return Circle(centre + side * (radius + size / 2), size, fill=False, clip_on=False, **style)


def _arrow(tail: Circle, head: Circle, bend: float, directed: bool, style: Mapping[str, Any]) -> FancyArrowPatch:
    rims = {"patchA": tail, "patchB": head, "shrinkA": 0, "shrinkB": 0}
    shape = {"arrowstyle": "-|>" if directed else "-", "mutation_scale": 11, "connectionstyle": f"arc3,rad={bend}"}
    return FancyArrowPatch(tail.center, head.center, **rims, **shape, **style)


def summarise(axes: Any, graph: Graph, side: str, marked_nodes: Collection[Node] = ()) -> None:
    """How many nodes have each degree; and apart, how many of the marked ones."""
    degrees = np.bincount(np.r_[graph.sources, graph.targets], minlength=graph.node_count)
    counts(axes, degrees, "degree", "nodes", SECOND_MARK, "all nodes")
    if marked_nodes:
        chosen = set(marked_nodes)
        counts(axes, degrees[[node in chosen for node in graph.nodes]], "degree", "nodes", MARK, "marked nodes")
        axes.legend(frameon=False)
    sizes = f"{counted(graph.node_count, 'node')}, {counted(graph.edge_count, 'edge')}"
    axes.set_title(f"{panel_title(side, graph.name)}\n{sizes}")


def counts(axes: Any, values: Any, x: str, y: str, colour: str, label: str | None = None) -> None:
    distinct, numbers = np.unique(values, return_counts=True)
    axes.vlines(distinct, 0.7, numbers, color=colour, linewidth=1)
    axes.plot(distinct, numbers, "o", color=colour, markersize=4, label=label)
    axes.set(xlabel=x, ylabel=y, yscale="log", xscale="symlog" if distinct.max(initial=0) > 200 else "linear")
    for axis in (axes.xaxis, axes.yaxis):  # the default labels of a log axis are formulas
        axis.set_major_formatter("{x:,.0f}")
        axis.set_minor_formatter("")
    if axes.get_xscale() == "linear":
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.spines[["top", "right"]].set_visible(False)


def _links(graph: Graph) -> list[tuple[Node, Node]]:
    groups = ([graph.nodes[v] for v, _ in hyperedge.ends] for hyperedge in graph.hyperedges)
    return [*graph.edges(), *((v, w) for group in groups for v in group for w in group)]
