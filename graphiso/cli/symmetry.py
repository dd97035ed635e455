"""graphiso symmetry"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import graphiso
from graphiso._base import Monitor, big_number, counted, printable
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.declarations import OUTPUT, SOLVING, Option
from graphiso.cli.facts import input_facts, reading_facts
from graphiso.cli.molecules import as_molecules, refuse_salts_of_graphs
from graphiso.cli.saving import saved_facts
from graphiso.cli.status import Exit
from graphiso.errors import InputError

if TYPE_CHECKING:
    from graphiso import Automorphisms, Reading, ReadOptions
    from graphiso.chemistry import Molecule, Symmetry

# How much a report shows without --verbose.
_ROWS = 5
_NODES_IN_A_ROW = 12
_CYCLES_IN_A_ROW = 30
_ROW_LENGTH = 80
_ID_LENGTH = 30


class _Found(NamedTuple):
    group: Automorphisms | Symmetry
    digest: str | None
    facts: list[tuple[str, str]]
    readings: list[Reading]
    notes: tuple[str, ...]


def symmetry(
    a: shared.First,
    *,
    node_attrs: shared.NodeAttrs = (),
    edge_attrs: shared.EdgeAttrs = (),
    ignore: shared.Ignore = (),
    salts: shared.Salts = (),
    chiral_flag: shared.ChiralFlag = False,
    with_hash: Annotated[
        bool, Option("--hash/--no-hash", SOLVING, "Compute the hash, as by default. It can take longer than the group.")
    ] = True,
    timeout: shared.Timeout = None,
    canonical: Annotated[
        str | None, Option("--canonical FILE", OUTPUT, "Save the canonical form as .graphml, .g6, .s6 or .d6.")
    ] = None,
    plot: shared.Plot = None,
    verbose: shared.Verbose = False,
    as_json: shared.Json = False,
    smiles: shared.Smiles = False,
    reading: shared.Reading = shared.DETECTED,
) -> Exit:
    """Show the automorphisms, orbits and canonical hash of a graph or molecule.

    Exit status: 0 done, 2 bad input, 3 out of time, 4 internal error.

    Examples:
        graphiso symmetry petersen.graphml --plot orbits.svg
        graphiso symmetry edges.csv --canonical canonical.g6
        graphiso symmetry --smiles Cc1ccccc1
    """
    shared.check_paths([a], canonical, reading=reading, pictures=(plot,))
    molecules = as_molecules([a], reading, smiles=smiles, ignore=ignore, node_attr=node_attrs, edge_attr=edge_attrs)
    refuse_salts_of_graphs(molecules, salts, chiral_flag)
    if canonical is not None:
        if molecules is not None:
            raise InputError("--canonical is for graphs; a molecule has its key")
        graphiso.output_format(canonical, "graph")
    with terminal.progress_display() as progress:
        monitor = Monitor(timeout, progress)
        if molecules is None:
            found = _of_graph(a, reading, node_attrs, edge_attrs, with_hash, canonical, monitor)
        else:
            rules = {"ignore": ignore, "salts": salts, "chiral_flag": chiral_flag}
            found = _of_molecule(molecules[0], rules, with_hash, monitor)
    if plot is not None:
        graphiso.plot(found.group, plot)
    if as_json:
        sys.set_int_max_str_digits(0)  # a group's order can be longer than Python prints by default
        terminal.say_json(_as_data(found))
        return Exit.YES
    group = found.group
    count = "no symmetry: 1 automorphism" if group.order == 1 else f"{big_number(group.order)} automorphisms"
    terminal.headline(f"{count}, {counted(len(group.orbits), 'orbit')}", Exit.YES)
    terminal.facts(_orbit_facts(group.orbits, verbose))
    terminal.facts(_generator_facts(group.cycles, verbose))
    if found.digest is not None:
        terminal.facts([("hash", found.digest)])
    terminal.facts(found.facts)
    terminal.facts(saved_facts(canonical, plot))
    return Exit.YES


def _of_graph(
    path: str,
    reading: ReadOptions,
    node_attrs: shared.Texts,
    edge_attrs: shared.Texts,
    with_hash: bool,
    canonical: str | None,
    monitor: Monitor,
) -> _Found:
    options: dict[str, Any] = {"node_attrs": node_attrs, "edge_attrs": edge_attrs, "progress": monitor.relay}
    group = graphiso.automorphisms(path, reading=reading, timeout=monitor.remaining, **options)
    graph = group.graph
    digest = graphiso.canonical_hash(graph, timeout=monitor.remaining, **options) if with_hash else None
    if canonical is not None:
        graphiso.write(graphiso.canonical_form(graph, timeout=monitor.remaining, **options), canonical)
    facts = list(input_facts([graph], node_attrs, edge_attrs))
    facts += [("note", note) for note in group.notes]
    readings = [] if graph.reading is None else [graph.reading]
    return _Found(group, digest, facts, readings, group.notes)


def _of_molecule(molecule: Molecule, rules: dict[str, Any], with_hash: bool, monitor: Monitor) -> _Found:
    options: dict[str, Any] = rules | {"progress": monitor.relay}
    group = graphiso.chemistry.automorphisms(molecule, timeout=monitor.remaining, **options)
    warnings = graphiso.chemistry.warnings_of(molecule, timeout=monitor.remaining, **options)
    for warning in warnings:
        terminal.warn(warning)
    digest = graphiso.chemistry.canonical_key(molecule, timeout=monitor.remaining, **options) if with_hash else None
    readings: list[Reading] = [] if molecule.reading is None else [molecule.reading]
    facts = [("A", molecule.name), *reading_facts(readings), ("note", "atoms count from 0")]
    return _Found(group, digest, facts, readings, warnings)


def _as_data(found: _Found) -> dict[str, Any]:
    return {
        "order": found.group.order,
        "orbits": [list(map(str, orbit)) for orbit in found.group.orbits],
        "generators": [[list(map(str, cycle)) for cycle in cycles] for cycles in found.group.cycles],
        "canonical_hash": found.digest,
        "reading": [reading.to_dict() for reading in found.readings],
        "notes": list(found.notes),
    }


def _orbit_facts(orbits: list[list[Any]], verbose: bool) -> Iterator[tuple[str, str]]:
    moved = sorted((orbit for orbit in orbits if len(orbit) > 1), key=len, reverse=True)
    shown = moved if verbose else moved[:_ROWS]
    for orbit in shown:
        yield "orbits", "{" + ", ".join(_names(orbit, verbose)) + "}"
    if len(shown) < len(moved):
        yield "orbits", f"and {len(moved) - len(shown):,} more (--verbose shows all)"
    if moved and len(moved) < len(orbits):
        yield "orbits", f"and {counted(len(orbits) - len(moved), 'node')} that no automorphism moves"


def _generator_facts(generators: list[list[tuple[Any, ...]]], verbose: bool) -> Iterator[tuple[str, str]]:
    shown = generators if verbose else generators[:_ROWS]
    for cycles in shown:
        first = cycles if verbose else cycles[:_CYCLES_IN_A_ROW]
        text = "".join(f"({' '.join(_names(cycle, verbose))})" for cycle in first)
        yield "generators", text if verbose else printable(text, _ROW_LENGTH)
    if len(shown) < len(generators):
        yield "generators", f"and {len(generators) - len(shown):,} more (--verbose shows all)"


def _names(nodes: Sequence[Any], verbose: bool) -> list[str]:
    if verbose:
        return [printable(node) for node in nodes]
    names = [printable(node, _ID_LENGTH) for node in nodes[:_NODES_IN_A_ROW]]
    if len(nodes) > _NODES_IN_A_ROW:
        names.append(f"and {len(nodes) - _NODES_IN_A_ROW:,} more")
    return names
