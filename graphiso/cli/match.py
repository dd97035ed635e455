"""graphiso match"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

import graphiso
from graphiso._base import counted, printable
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.facts import input_facts, mapping_facts
from graphiso.cli.molecules import as_molecules
from graphiso.cli.status import Exit

if TYPE_CHECKING:
    from graphiso import Match
    from graphiso.matching import Edit

_EDITS_SHOWN = 10


@click.command()
@click.argument("a")
@click.argument("b")
@shared.attributes
@shared.weight
@click.option("--norm", default="fro", metavar="NAME", help="fro (the default), l1, l2 or linf.")
@click.option("--seeds", metavar="FILE", help="Pairs to keep: a table with a node of A and a node of B in each row.")
@click.option("--output", "-o", metavar="FILE", help="Save the mapping as CSV.")
@shared.plot
@click.option("--effort", default=1.0, metavar="X", help="Scale the length of the local search.")
@shared.smiles
@shared.seed
@shared.timeout
@shared.reading_pair
@shared.verbose
@shared.as_json
def match(
    a: str,
    b: str,
    seeds: str | None,
    output: str | None,
    plot: str | None,
    smiles: bool,
    verbose: bool,
    as_json: bool,
    **options: Any,
) -> Exit:
    """Find the mapping under which A and B differ least.

    At --timeout or Ctrl-C, the best mapping so far is reported. Molecules are matched by element and bond order.
    """
    from graphiso._base import write_csv

    shared.check_paths([a, b, *filter(None, [seeds])], output, reading=options["reading"], pictures=[plot])
    molecules = as_molecules([a, b], smiles, options)
    if molecules is None:
        graphs: tuple[Any, Any] = a, b
    else:
        from graphiso.chemistry.networks import as_graph

        graphs, options = (
            (as_graph(molecules[0]), as_graph(molecules[1])),
            options | {"node_attrs": ("element",), "edge_attrs": ("order",)},
        )
    with terminal.progress_display() as progress:
        result = graphiso.match(*graphs, seeds, progress=progress, **options)
    if output is not None:
        write_csv(output, ("a", "b"), result.mapping.items())
    if plot is not None:
        from graphiso.reports import plots

        plots.draw_result(result, plot) if molecules is None else plots.plot_molecule_match(result, molecules, plot)
    if as_json:
        terminal.say_json(result.to_dict())
        return Exit.YES
    terminal.headline(f"{counted(len(result.edits), 'edit')} apart" + ", proved closest" * result.optimal, Exit.YES)
    terminal.facts(_facts(result, verbose))
    terminal.facts(
        input_facts(result.graphs, options["node_attrs"], (*options["edge_attrs"], *filter(None, [options["weight"]])))
    )
    terminal.facts(("note", note) for note in result.notes)
    terminal.facts(("saved", path) for path in (output, plot) if path)
    return Exit.YES


def _facts(result: Match, verbose: bool) -> Iterator[tuple[str, str]]:
    bound = "" if result.optimal else f"; no mapping is below {result.lower_bound:.6g}"
    yield "distance", f"{result.value:.6g} in the {result.norm} norm{bound}"
    yield from mapping_facts(result.mapping, verbose)
    directed = any(graph.directed.any() for graph in result.graphs)
    for edit in result.edits[: None if verbose else _EDITS_SHOWN]:
        yield "edits", _edit(edit, " -> " if directed else " - ")
    if not verbose and len(result.edits) > _EDITS_SHOWN:
        kinds = ", ".join(f"{count:,} to {kind}" for kind, count in Counter(edit.kind for edit in result.edits).items())
        yield "edits", f"and more: in all, {kinds} (--verbose shows all)"
    yield "found by", f"{result.method}, in {terminal.duration(result.seconds)}"
    if result.stopped:
        yield "note", f"{result.stopped.replace('-', ' ')}: this is the best mapping so far"


def _edit(edit: Edit, joiner: str) -> str:
    ends = joiner.join(printable(node, 30) for node in edit.a or edit.b or ()) + " of B" * (edit.a is None)
    if edit.kind == "change" and edit.old != edit.new:
        return f"change {ends} from {edit.old:g} to {edit.new:g}"
    return f"{'relabel' if edit.old == edit.new else edit.kind} {ends}"
