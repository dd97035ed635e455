"""The picture of each kind of result."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from graphiso._base import PathLike, counted
from graphiso.errors import InputError
from graphiso.graph import Graph, Node
from graphiso.isomorphism import Automorphisms, CheckResult
from graphiso.matching import Edit, Match, match
from graphiso.reports import matches, networks
from graphiso.reports.canvas import SECOND_MARK, caption, colour, drawing, orbit_colours, symmetry_caption
from graphiso.subgraphs import CommonSubgraph, SubgraphResult

# The match only arranges the picture of a "no", so it gets little time.
_MATCH_EFFORT = 0.05
_MATCH_SECONDS = 5


def draw_result(result: Any, path: PathLike | None) -> Any:
    with drawing(path) as figure:
        if isinstance(result, CheckResult):
            _check(figure, result)
        elif hasattr(result, "apply"):
            from graphiso.reports.differences import draw_diff

            draw_diff(figure, result)
        elif hasattr(result, "shapes"):
            from graphiso.reports.shapes import draw_shapes

            draw_shapes(figure, result)
        elif hasattr(result, "molecules") or hasattr(result, "molecule"):
            from graphiso.reports.chemical_plots import draw_chemical_result  # it needs RDKit

            draw_chemical_result(figure, result)
        elif isinstance(result, SubgraphResult):
            matches.draw_subgraph(figure, result)
        elif isinstance(result, CommonSubgraph):
            matches.draw_common_subgraph(figure, result)
        elif isinstance(result, Match):
            proof = "optimal" if result.optimal else f"the optimum is at least {result.lower_bound:.4g}"
            caption(figure, f"distance {result.value:.4g}", f"{counted(len(result.edits), 'edit')}, in orange; {proof}")
            _pair(figure, result.graphs, result.mapping, result.edits)
        elif isinstance(result, Automorphisms):
            _symmetry(figure, result)
        else:
            raise InputError(f"there is no picture of a {type(result).__name__}")
    return figure


def _check(figure: Any, result: CheckResult) -> None:
    if result.graphs is None:
        raise InputError("the graphs were not read in time, so there is nothing to draw")
    mapping = result.mapping
    edits: Sequence[Edit] = ()
    detail = result.reason
    drawable = networks.is_drawable(*result.graphs)
    if mapping is not None and drawable:
        detail = "nodes of one colour and place correspond"
    elif drawable and not any(graph.hyperedges for graph in result.graphs):
        options = {"weight": result.weight, "node_attrs": result.node_attrs, "edge_attrs": result.edge_attrs}
        near = match(*result.graphs, effort=_MATCH_EFFORT, timeout=_MATCH_SECONDS, **options)  # type: ignore[arg-type]
        mapping = near.mapping
        edits = near.edits
        if any(result.witnesses):
            detail += " (ringed)"
        if edits:
            detail += ". Orange edges differ under the closest match found"
    caption(figure, result.verdict, detail)
    _pair(figure, result.graphs, mapping or {}, edits, result.witnesses)


def _pair(
    figure: Any,
    graphs: tuple[Graph, Graph],
    mapping: Mapping[Node, Node],
    edits: Sequence[Edit],
    witnesses: tuple[Collection[Node], Collection[Node]] = ((), ()),
) -> None:
    drawable = networks.is_drawable(*graphs)
    panels = figure.subplots(1, 2, sharex=not drawable, sharey=not drawable)
    places = networks.shared_layout(*graphs, mapping) if drawable else None
    for side, (axes, graph, partners) in enumerate(zip(panels, graphs, (mapping, mapping.values()), strict=True)):
        changed = _changed(edits, side)
        if places is None:
            marked = {*witnesses[side], *(node for ends in changed for node in ends)}
            networks.summarise(axes, graph, "AB"[side], marked)
        else:
            marked = {*witnesses[side], *(ends[0] for ends in changed if len(ends) == 1)}
            colours = {node: colour(i) for i, node in enumerate(partners)}
            networks.draw(axes, graph, "AB"[side], places[side], colours, marked_edges=changed, marked_nodes=marked)


def _changed(edits: Sequence[Edit], side: int) -> set[tuple[Node, ...]]:
    """The edges and nodes that the edits touch in A (side 0) or B. An edge that is added is not yet in A."""
    if side == 0:
        return {edit.a for edit in edits if edit.a and edit.kind != "add"}
    return {edit.b for edit in edits if edit.b and edit.kind != "remove"}


def _symmetry(figure: Any, group: Automorphisms) -> None:
    graph = group.graph
    if networks.is_drawable(graph):
        figure.set_size_inches(6.5, 6.5)
        symmetry_caption(figure, group.order, group.orbits, "one colour is one orbit; grey nodes never move")
        places = networks.own_layout(graph)
        networks.draw(figure.subplots(), graph, "A", places, orbit_colours(group.orbits))
        return
    symmetry_caption(figure, group.order, group.orbits, "too large to draw node by node")
    left, right = figure.subplots(1, 2)
    networks.summarise(left, graph, "A")
    networks.counts(right, [len(orbit) for orbit in group.orbits], "size of orbit", "orbits", SECOND_MARK)
