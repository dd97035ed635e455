"""Drawing graphs: one by itself, or two in one layout."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Mapping
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.ticker import MaxNLocator
from scipy.spatial.distance import pdist

from graphiso._base import counted, printable
from graphiso.graph import Graph, Node
from graphiso.reports.canvas import FAINT, INK, MARK, SECOND_MARK, panel_title

MAX_DRAWN = 150  # nodes; a larger graph is summarised
_MAX_DRAWN_EDGES = 1500
_MAX_LABELLED = 60  # nodes; more labels would overlap
_STARTS = 4  # of a layout, since one start often ends twisted
_FEW = 20  # nodes, up to which those starts are cheap

Places = Mapping[Node, Any]


def is_drawable(*graphs: Graph) -> bool:
    return all(graph.node_count <= MAX_DRAWN and graph.edge_count <= _MAX_DRAWN_EDGES for graph in graphs)


def layout(nodes: Collection[Node], edges: Collection[tuple[Node, Node]]) -> Places:
    """Within the square from -1 to 1. Components are held a little over their diameter apart."""
    index = {node: i for i, node in enumerate(nodes)}
    skeleton = nx.empty_graph(len(index))
    skeleton.add_edges_from((index[v], index[w]) for v, w in edges if v != w)
    if len(index) < 2:
        return dict.fromkeys(nodes, np.zeros(2))
    near = dict(nx.shortest_path_length(skeleton))
    far = 1.5 + max(max(row.values()) for row in near.values())
    distances = {v: {w: near[v].get(w, far) for w in skeleton} for v in skeleton}
    starts = (nx.spring_layout(skeleton, seed=seed) for seed in range(_STARTS if len(index) <= _FEW else 1))
    layouts = (nx.kamada_kawai_layout(skeleton, dist=distances, pos=start) for start in starts)
    wanted = np.array([distances[v][w] for v, w in combinations(skeleton, 2)])
    places = min(layouts, key=lambda own: _stress(pdist([own[v] for v in skeleton]) / wanted))
    return {node: places[i] for node, i in index.items()}


def _stress(ratios: Any) -> float:
    """How unevenly a layout stretches the distances, at any scale."""
    return float(ratios.std() / (ratios.mean() or 1))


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
    places = layout(dict.fromkeys([*(("a", v) for v in a.nodes), *name_of_b.values()]), edges)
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
    gaps = pdist(np.reshape(list(places.values()), (-1, 2)))
    radius = min(0.085, max(0.48 * gaps.min(initial=1.0), 0.3 / math.sqrt(graph.node_count or 1)))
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
    drawn: Counter[frozenset[Node]] = Counter()
    for edge, ((v, w), directed) in enumerate(zip(graph.edges(), graph.directed, strict=True)):
        marked = edge in marked_edge_indices or (v, w) in marked_edges or (not directed and (w, v) in marked_edges)
        style = {
            "color": MARK if marked else "#8a8a8a",
            "linewidth": 2.4 if marked else 1.0,
            "zorder": 2 if marked else 1,
        }
        turn = drawn[frozenset((v, w))]
        drawn[frozenset((v, w))] += 1
        if v == w:
            loop = radius * (0.7 + 0.3 * turn)
            axes.add_patch(Circle(places[v] + np.array([0, radius + loop / 2]), loop, fill=False, **style))
            continue
        bend = 0.18 * ((turn + 1) // 2) * (-1) ** turn  # parallel edges fan out to alternate sides
        if tuple(places[v]) >= tuple(places[w]):  # so that a side is the same from either end
            bend = -bend
        arrow = {"arrowstyle": "-|>" if directed else "-", "mutation_scale": 11, "connectionstyle": f"arc3,rad={bend}"}
        axes.add_patch(
            FancyArrowPatch(
                places[v], places[w], patchA=discs[v], patchB=discs[w], shrinkA=0, shrinkB=0, **arrow, **style
            )
        )
    for hyperedge in graph.hyperedges:
        ends = np.array([places[graph.nodes[v]] for v, _ in hyperedge.ends]).reshape(-1, 2)
        for end in ends:
            axes.plot(
                *np.stack([ends.mean(axis=0), end]).T,
                color=SECOND_MARK,
                linestyle=":",
                marker="s",
                markersize=4,
                zorder=1,
            )
    axes.set(xlim=(-1.15, 1.15), ylim=(-1.15, 1.25), aspect="equal", title=panel_title(side, graph.name))
    axes.set_axis_off()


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
