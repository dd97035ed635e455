"""graphiso info"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

import graphiso
from graphiso._base import printable
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.declarations import Argument
from graphiso.cli.facts import describe
from graphiso.cli.molecules import as_molecules
from graphiso.cli.status import Exit

if TYPE_CHECKING:
    from graphiso import Graph
    from graphiso.chemistry import Molecule

_EDGES_SHOWN = 10
_ATTRIBUTES_SHOWN = 4


def info(
    file: Annotated[str, Argument("FILE", "A file. - is standard input, and FILE#3 the third record in FILE.")],
    *,
    verbose: shared.Verbose = False,
    as_json: shared.Json = False,
    reading: shared.Reading = shared.DETECTED,
) -> Exit:
    """Show how a file is read, and its first edges.

    Exit status: 0 it can be read, 2 it cannot.

    Examples:
        graphiso info edges.csv
        graphiso info flights.csv --source origin --target dest --directed
    """
    molecules = as_molecules([file], reading)
    if molecules is not None:
        return _show_molecule(molecules[0], as_json)
    graph = graphiso.read(file, **vars(reading))
    edges = list(islice(_edges(graph), None if verbose else _EDGES_SHOWN))
    if as_json:
        terminal.say_json(_as_data(graph, edges))
        return Exit.YES
    terminal.headline(describe(graph), Exit.YES)
    terminal.facts(("read as", part) for part in (graph.reading.parts() if graph.reading else ()))
    for kind, columns in (("node", graph.node_attrs), ("edge", graph.edge_attrs)):
        if columns:
            names = [printable(name, 40) for name in columns]
            terminal.facts(terminal.listing(f"{kind} attrs", names, len(names), "--json shows all"))
    terminal.facts(("note", note) for note in graph.notes)
    terminal.facts(("edges", _edge_text(edge)) for edge in edges)
    if len(edges) < graph.edge_count:
        terminal.facts([("", f"and {graph.edge_count - len(edges):,} more (--verbose shows all)")])
    return Exit.YES


def _edges(graph: Graph) -> Iterator[dict[str, Any]]:
    for i in range(graph.edge_count):
        values = {name: column[i] for name, column in graph.edge_attrs.items() if column[i] is not None}
        yield {
            "source": str(graph.nodes[graph.sources[i]]),
            "target": str(graph.nodes[graph.targets[i]]),
            "directed": bool(graph.directed[i]),
            "attributes": {name: v if isinstance(v, str | int | float) else str(v) for name, v in values.items()},
        }


def _edge_text(edge: dict[str, Any]) -> str:
    """Text values are quoted, so that "1" and 1 look different."""
    text = f"{printable(edge['source'], 40)} {'->' if edge['directed'] else '--'} {printable(edge['target'], 40)}"
    values = []
    for name, value in islice(edge["attributes"].items(), _ATTRIBUTES_SHOWN):
        shown = f'"{printable(value, 30)}"' if isinstance(value, str) else printable(value, 30)
        values.append(f"{printable(name, 30)} = {shown}")
    if len(edge["attributes"]) > _ATTRIBUTES_SHOWN:
        values.append("...")
    return f"{text}  ({', '.join(values)})" if values else text


def _as_data(graph: Graph, edges: list[dict[str, Any]]) -> dict[str, Any]:
    return {
        "name": graph.name,
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "directed_edges": int(graph.directed.sum()),
        "hyperedges": len(graph.hyperedges),
        "node_attrs": list(graph.node_attrs),
        "edge_attrs": list(graph.edge_attrs),
        "reading": graph.reading and graph.reading.to_dict(),
        "notes": list(graph.notes),
        "first_edges": edges,
    }


def _show_molecule(molecule: Molecule, as_json: bool) -> Exit:
    atoms = molecule.mol.GetNumAtoms()
    bonds = molecule.mol.GetNumBonds()
    if as_json:
        terminal.say_json({"name": molecule.name, "atoms": atoms, "bonds": bonds, "notes": list(molecule.warnings)})
    else:
        terminal.headline(f"{molecule.name}: a molecule with {atoms:,} atoms and {bonds:,} bonds", Exit.YES)
        terminal.facts(("note", warning) for warning in molecule.warnings)
    return Exit.YES
