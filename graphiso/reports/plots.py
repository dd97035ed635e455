"""The picture of each kind of result."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from graphiso._base import PathLike, big_number, counted, printable
from graphiso.errors import InputError
from graphiso.graph import Graph, Node
from graphiso.isomorphism.result import CheckResult
from graphiso.isomorphism.symmetry import Automorphisms
from graphiso.matching import Edit, Match, match
from graphiso.reports import networks
from graphiso.reports.canvas import SECOND_MARK, caption, colour, drawing, panel_title


def draw_result(result: Any, path: PathLike | None) -> Any:
    with drawing(path) as figure:
        if isinstance(result, CheckResult):
            _check(figure, result)
        elif isinstance(result, Match):
            proof = "optimal" if result.optimal else f"the optimum is at least {result.lower_bound:.4g}"
            caption(figure, f"distance {result.value:.4g}", f"{counted(len(result.edits), 'edit')}, in orange; {proof}")
            _pair(figure, result.graphs, result.mapping, result.edits)
        elif isinstance(result, Automorphisms):
            _symmetry(figure, result)
        elif hasattr(result, "molecules"):
            _molecules(figure, result)
        else:
            raise InputError(f"there is no picture of a {type(result).__name__}")
    return figure


def _check(figure: Any, result: CheckResult) -> None:
    if result.graphs is None:
        raise InputError("the graphs were not read in time, so there is nothing to draw")
    mapping, edits, detail = result.mapping, tuple[Edit, ...](), result.reason
    drawable = networks.is_drawable(*result.graphs)
    if mapping is not None and drawable:
        detail = "nodes of one colour and place correspond"
    elif drawable and not any(graph.hyperedges for graph in result.graphs):
        options = {"weight": result.weight, "node_attrs": result.node_attrs, "edge_attrs": result.edge_attrs}
        near = match(*result.graphs, effort=0.05, timeout=5, **options)  # type: ignore[arg-type]
        mapping, edits = near.mapping, near.edits
        detail += " (ringed)" * any(result.witnesses) + ". Orange edges differ under the closest match found" * bool(
            edits
        )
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
        changed = {ends for edit in edits if (ends := (edit.a, edit.b)[side]) and edit.kind != ("add", "remove")[side]}
        if places is None:
            networks.summarise(
                axes, graph, "AB"[side], {*witnesses[side], *(node for ends in changed for node in ends)}
            )
        else:
            marked = {*witnesses[side], *(ends[0] for ends in changed if len(ends) == 1)}
            colours = {node: colour(i) for i, node in enumerate(partners)}
            networks.draw(axes, graph, "AB"[side], places[side], colours, marked_edges=changed, marked_nodes=marked)


def orbit_colours(orbits: list[list[Node]]) -> dict[Node, Any]:
    return {node: colour(i) for i, orbit in enumerate(o for o in orbits if len(o) > 1) for node in orbit}


def symmetry_caption(figure: Any, order: int, orbits: list[list[Node]], detail: str) -> None:
    caption(figure, f"{big_number(order)} automorphism{'s' * (order != 1)}, {counted(len(orbits), 'orbit')}", detail)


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


def _molecules(figure: Any, result: Any) -> None:
    first, second = ({m._id(i): i for i in range(m.mol.GetNumAtoms())} for m in result.molecules)
    mapping = {first[v]: second[w] for v, w in (result.mapping or {}).items()}
    marked = [first[v] for atoms in (*result.differing, *result.unspecified) for v in atoms]
    caption(figure, result.relation, result.reason + ". The stereo that differs is in orange" * bool(marked))
    draw_molecules(figure, result.molecules, mapping, (marked, [mapping[v] for v in marked]))


def draw_molecules(
    figure: Any, pair: Sequence[Any], mapping: Mapping[int, int], marked: Sequence[Collection[int]]
) -> None:
    from graphiso.reports import molecules

    mols = molecules.flattened([molecule.mol for molecule in pair], mapping)
    for side, (axes, partners) in enumerate(zip(figure.subplots(1, 2), (mapping, mapping.values()), strict=True)):
        name = pair[side].name
        title = printable(f"{'AB'[side]}: {name}", 50) if pair[side]._text else panel_title("AB"[side], name)
        molecules.draw(axes, mols[side], title, {atom: colour(i) for i, atom in enumerate(partners)}, marked[side])


def plot_molecule_match(result: Match, pair: Sequence[Any], path: PathLike) -> None:
    with drawing(path) as figure:
        caption(
            figure, f"distance {result.value:.4g}", f"{counted(len(result.edits), 'edit')}; their atoms are in orange"
        )
        marked = [{atom for edit in result.edits for atom in (edit.a, edit.b)[side] or ()} for side in (0, 1)]
        draw_molecules(figure, pair, result.mapping, marked)


def plot_molecule_symmetry(molecule: Any, order: int, orbits: list[list[int]], path: PathLike) -> None:
    from graphiso.reports import molecules

    with drawing(path) as figure:
        figure.set_size_inches(6.5, 6.5)
        symmetry_caption(figure, order, orbits, "atoms of one colour are equivalent")
        (mol,) = molecules.flattened([molecule.mol], {})
        molecules.draw(figure.subplots(), mol, printable(molecule.name, 50), orbit_colours(orbits))
