"""graphiso symmetry"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

import graphiso
from graphiso._labels import attributes_of
from graphiso._monitor import Monitor
from graphiso._text import big_number, counted, printable
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.check import attribute_facts, describe
from graphiso.cli.status import Exit

if TYPE_CHECKING:
    from graphiso import Automorphisms, ReadOptions


@click.command()
@click.argument("a")
@shared.attributes
@click.option("--hash/--no-hash", default=True, help="The canonical hash can take longer than the group.")
@shared.timeout
@shared.reading
@shared.verbose
@shared.as_json
def symmetry(
    a: str, hash: bool, timeout: float | None, reading: ReadOptions, verbose: bool, as_json: bool, **attributes: Any
) -> Exit:
    """Show a graph's automorphisms and canonical hash."""
    nodes, edges, clock = attributes["node_attrs"], attributes["edge_attrs"], Monitor(timeout)
    with terminal.progress_display() as progress:
        group = graphiso.automorphisms(a, timeout=timeout, reading=reading, progress=progress, **attributes)
        digest = (
            graphiso.canonical_hash(group.graph, timeout=clock.remaining, progress=progress, **attributes)
            if hash
            else None
        )
    if as_json:
        sys.set_int_max_str_digits(0)  # a group's order can be longer than Python prints by default
        terminal.say_json(
            {
                "order": group.order,
                "orbits": [list(map(str, orbit)) for orbit in group.orbits],
                "generators": [[list(map(str, cycle)) for cycle in cycles] for cycles in group.cycles],
                "canonical_hash": digest,
            }
        )
        return Exit.YES
    present = attributes_of(group.graph)
    ignored = [
        tuple(key for key in keys if key not in named) for keys, named in zip(present, (nodes, edges), strict=True)
    ]
    count = "no symmetry: 1 automorphism" if group.order == 1 else f"{big_number(group.order)} automorphisms"
    terminal.headline(f"{count}, {counted(len(group.orbits), 'orbit')}", Exit.YES)
    terminal.facts(_group_facts(group, verbose))
    terminal.facts([("hash", digest)] if digest else [])
    terminal.facts([("A", describe(group.graph))])
    terminal.facts(attribute_facts("compared", nodes, edges, hint=False))
    terminal.facts(attribute_facts("ignored", ignored[0], ignored[1], hint=True))
    terminal.facts(("note", note) for note in group.graph.notes)
    return Exit.YES


def _group_facts(group: Automorphisms, verbose: bool) -> Iterator[tuple[str, str]]:
    def shown(nodes: Any, separator: str) -> str:
        names = [printable(node, None if verbose else 30) for node in (nodes if verbose else nodes[:12])]
        return separator.join(names + [f"and {len(nodes) - len(names):,} more"] * (len(nodes) > len(names)))

    moved = sorted((orbit for orbit in group.orbits if len(orbit) > 1), key=len, reverse=True)
    rows = len(group.graph.nodes) if verbose else 5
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
