"""graphiso info"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

import graphiso
from graphiso._base import counted, printable
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.declarations import Argument
from graphiso.cli.facts import describe
from graphiso.cli.molecules import refuse_graph_columns
from graphiso.cli.status import Exit
from graphiso.errors import InputError

if TYPE_CHECKING:
    from graphiso import Graph, ReadOptions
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
    """Show how a file is read, and its first edges or molecules.

    Exit status: 0 it can be read, 2 it cannot, or it has a bad record, 4 internal error.

    Examples:
        graphiso info edges.csv
        graphiso info flights.csv --source origin --target dest --directed
    """
    if graphiso.holds_molecules(file, reading=reading):
        refuse_graph_columns(reading)
        return _show_molecules(file, reading, verbose, as_json)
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


def _show_molecules(file: str, reading: ReadOptions, verbose: bool, as_json: bool) -> Exit:
    """The first good record stands for the file, and the others are counted."""
    errors: list[InputError] = []
    molecules = graphiso.chemistry.read_all(file, on_error=errors.append, **vars(reading))
    shown = list(islice(molecules, None if verbose else _EDGES_SHOWN))
    count = len(shown) + sum(1 for _ in molecules)
    if not shown:
        raise errors[0] if errors else InputError(f"{file}: it holds no molecule")
    first = shown[0]
    is_alone = count == 1 and not errors
    name = first.name if file.endswith("#1") or not is_alone else first.name.removesuffix("#1")
    status = Exit.BAD_INPUT if errors else Exit.YES
    notes = [name + note.removeprefix(first.name) for note in first.warnings]
    if as_json:
        data = _molecule_data(first) | {
            "name": name,
            "notes": notes,
            "reading": first.reading and first.reading.to_dict(),
        }
        rest = {"molecules": count, "errors": list(map(str, errors)), "first_records": list(map(_molecule_data, shown))}
        terminal.say_json(data | rest)
        return status
    if is_alone:
        terminal.headline(f"{name}: a molecule with {_size(first)}", status)
    else:
        terminal.headline(f"{first.name.rpartition('#')[0]}: {counted(count, 'molecule')}", status)
    terminal.facts(("read as", part) for part in (first.reading.parts() if first.reading else ()))
    if first.fields:
        names = [printable(column, 40) for column in first.fields]
        terminal.facts(terminal.listing("columns", names, len(names), "--json shows all"))
    terminal.facts(("note", note) for note in notes)
    if is_alone and first.title:
        terminal.facts([("name", first.title)])
    elif not is_alone:
        terminal.facts(("records", _record_text(molecule)) for molecule in shown)
    if len(shown) < count:
        terminal.facts([("", f"and {count - len(shown):,} more (--verbose shows all)")])
    terminal.facts(terminal.first_rows("bad", list(map(str, errors)), _EDGES_SHOWN, verbose))
    return status


def _size(molecule: Molecule) -> str:
    return f"{counted(molecule.mol.GetNumAtoms(), 'atom')} and {counted(molecule.mol.GetNumBonds(), 'bond')}"


def _record_text(molecule: Molecule) -> str:
    label = f"#{molecule.name.rpartition('#')[2]} {printable(molecule.title, 40)}"
    return f"{label.rstrip()}: {_size(molecule)}"


def _molecule_data(molecule: Molecule) -> dict[str, Any]:
    return {
        "name": molecule.name,
        "title": molecule.title,
        "atoms": molecule.mol.GetNumAtoms(),
        "bonds": molecule.mol.GetNumBonds(),
        "fields": molecule.fields,
    }
