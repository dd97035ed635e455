"""graphiso symmetry"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import click

import graphiso
from graphiso._base import Monitor, big_number, counted, printable
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.facts import input_facts
from graphiso.cli.molecules import as_molecules
from graphiso.cli.status import Exit
from graphiso.errors import InputError

if TYPE_CHECKING:
    from graphiso import Reading


@click.command()
@click.argument("a")
@shared.attributes
@shared.smiles
@shared.ignore
@shared.plot
@click.option("--canonical", metavar="FILE", help="Save the canonical form as .graphml, .g6, .s6 or .d6.")
@click.option("--hash/--no-hash", "with_hash", default=True, help="The hash can take longer than the group.")
@shared.timeout
@shared.reading
@shared.verbose
@shared.as_json
def symmetry(
    a: str, plot: str | None, canonical: str | None, smiles: bool, verbose: bool, as_json: bool, **options: Any
) -> Exit:
    """Show the automorphisms, orbits and canonical hash of a graph or molecule."""
    shared.check_paths([a], canonical, reading=options["reading"], pictures=[plot])
    molecules = as_molecules([a], smiles, options)
    if molecules is not None and canonical is not None:
        raise InputError("--canonical is for graphs; a molecule has its key")
    with terminal.progress_display() as progress:
        monitor = Monitor(options["timeout"], progress)
        found = (
            _of_graph(a, plot, canonical, monitor, options)
            if molecules is None
            else _of_molecule(molecules[0], plot, monitor, options)
        )
    if as_json:
        sys.set_int_max_str_digits(0)  # a group's order can be longer than Python prints by default
        orbits = [list(map(str, orbit)) for orbit in found.orbits]
        generators = [[list(map(str, cycle)) for cycle in cycles] for cycles in found.cycles]
        terminal.say_json(
            {
                "order": found.order,
                "orbits": orbits,
                "generators": generators,
                "canonical_hash": found.digest,
                "reading": [reading.to_dict() for reading in found.readings],
                "notes": list(found.notes),
            }
        )
        return Exit.YES
    count = "no symmetry: 1 automorphism" if found.order == 1 else f"{big_number(found.order)} automorphisms"
    terminal.headline(f"{count}, {counted(len(found.orbits), 'orbit')}", Exit.YES)
    terminal.facts(_group_facts(found, verbose))
    terminal.facts([("hash", found.digest)] if found.digest else [])
    terminal.facts(found.facts)
    terminal.facts(("saved", path) for path in (canonical, plot) if path)
    return Exit.YES


class _Symmetry(NamedTuple):
    order: int
    orbits: list[list[Any]]
    cycles: list[list[tuple[Any, ...]]]
    digest: str | None
    facts: list[tuple[str, str]]
    readings: list[Reading]
    notes: tuple[str, ...]


def _of_graph(
    path: str, plot: str | None, canonical: str | None, monitor: Monitor, options: dict[str, Any]
) -> _Symmetry:
    from graphiso.formats import graph_format

    def run(function: Any, graph: Any, **more: Any) -> Any:
        shared_options = {key: options[key] for key in ("node_attrs", "edge_attrs")}
        return function(graph, timeout=monitor.remaining, progress=monitor.relay, **shared_options, **more)

    kind = canonical and graph_format(canonical)
    group = run(graphiso.automorphisms, path, reading=options["reading"])
    digest = run(graphiso.canonical_hash, group.graph) if options["with_hash"] else None
    if canonical is not None:
        graphiso.write(run(graphiso.canonical_form, group.graph), canonical, format=kind)
    if plot is not None:
        graphiso.plot(group, plot)
    facts = list(input_facts((group.graph,), options["node_attrs"], options["edge_attrs"]))
    facts += [("note", note) for note in group.notes]
    return _Symmetry(group.order, group.orbits, group.cycles, digest, facts, [group.graph.reading], group.notes)


def _of_molecule(molecule: Any, plot: str | None, monitor: Monitor, options: dict[str, Any]) -> _Symmetry:
    from graphiso.chemistry.identity import canonical_key, symmetry_of
    from graphiso.chemistry.structure import ignored

    order, orbits, cycles = symmetry_of(molecule, ignored(options["ignore"]), monitor)
    if plot is not None:
        from graphiso.reports.plots import plot_molecule_symmetry

        plot_molecule_symmetry(molecule, order, orbits, plot)
    for warning in molecule.warnings:
        terminal.warn(warning)
    digest = canonical_key(molecule, options["ignore"]) if options["with_hash"] else None
    return _Symmetry(
        order, orbits, cycles, digest, [("A", molecule.name), ("note", "atoms count from 0")], [], molecule.warnings
    )


def _group_facts(group: _Symmetry, verbose: bool) -> Iterator[tuple[str, str]]:
    def shown(nodes: Any, separator: str) -> str:
        names = [printable(node, None if verbose else 30) for node in (nodes if verbose else nodes[:12])]
        return separator.join(names + [f"and {len(nodes) - len(names):,} more"] * (len(nodes) > len(names)))

    moved = sorted((orbit for orbit in group.orbits if len(orbit) > 1), key=len, reverse=True)
    rows = sum(map(len, group.orbits)) if verbose else 5
    yield from (("orbits", f"{{{shown(orbit, ', ')}}}") for orbit in moved[:rows])
    if len(moved) > rows:
        yield "orbits", f"and {len(moved) - rows:,} more (--verbose shows all)"
    if moved and len(moved) < len(group.orbits):
        yield "orbits", f"and {counted(len(group.orbits) - len(moved), 'node')} that no automorphism moves"
    for cycles in group.cycles[:rows]:
        text = "".join(f"({shown(cycle, ' ')})" for cycle in (cycles if verbose else cycles[:30]))
        yield "generators", printable(text, None if verbose else 80)
    if len(group.cycles) > rows:
        yield "generators", f"and {len(group.cycles) - rows:,} more (--verbose shows all)"
