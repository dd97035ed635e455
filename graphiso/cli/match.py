"""graphiso match"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

import graphiso
from graphiso._base import counted, printable, write_csv
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.declarations import OUTPUT, SOLVING, Option
from graphiso.cli.facts import input_facts, mapping_facts, reading_facts
from graphiso.cli.molecules import as_molecules, readings_of
from graphiso.cli.saving import saved_facts
from graphiso.cli.status import Exit

if TYPE_CHECKING:
    from graphiso import Edit, Match

_EDITS_SHOWN = 10
_NODES_SHOWN = 5
_ROUNDING = 1e-9  # of the distance: a bound this near to it leaves no gap to speak of


def match(
    a: shared.First,
    b: shared.Second,
    *,
    node_attrs: shared.NodeAttrs = (),
    edge_attrs: shared.EdgeAttrs = (),
    weight: shared.Weight = None,
    norm: shared.Norm = "fro",
    seeds: shared.Seeds = None,
    gap: Annotated[
        float | None,
        Option("--gap X", SOLVING, "Search until proved within this share of the least; up to 40 nodes."),
    ] = None,
    effort: Annotated[float, Option("--effort X", SOLVING, "Scale the length of the local search.")] = 1.0,
    seed: shared.Seed = 0,
    timeout: shared.Timeout = None,
    output: Annotated[str | None, Option("--output -o FILE", OUTPUT, "Save the mapping as CSV.")] = None,
    plot: shared.Plot = None,
    verbose: shared.Verbose = False,
    as_json: shared.Json = False,
    smiles: shared.Smiles = False,
    reading: shared.ReadingPair = shared.DETECTED,
) -> Exit:
    """Find the mapping under which A and B differ least.

    At --timeout or Ctrl-C, the best mapping so far is reported. Molecules are matched by element and bond order.

    Exit status: 0 a mapping is reported, proved closest or not, 2 bad input, 3 reading timed out, 4 internal error.

    Examples:
        graphiso match old.graphml new.graphml --plot edits.svg
        graphiso match a.csv b.csv --weight km --seeds known.csv -o mapping.csv
        graphiso match --smiles CCO CCN
    """
    shared.check_paths([a, b, seeds], output, reading=reading, pictures=(plot,))
    molecules = as_molecules([a, b], reading, smiles=smiles, node_attr=node_attrs, edge_attr=edge_attrs, weight=weight)
    if molecules is not None and gap is not None:
        raise graphiso.InputError("--gap is for graphs and matrices, not for molecules")
    with terminal.progress_display() as progress:
        search: dict[str, Any] = {
            "norm": norm,
            "effort": effort,
            "seed": seed,
            "timeout": timeout,
            "progress": progress,
        }
        if molecules is None:
            search["gap"] = gap
            result = graphiso.match(
                a, b, seeds, weight=weight, node_attrs=node_attrs, edge_attrs=edge_attrs, reading=reading, **search
            )
        else:
            result = graphiso.chemistry.match(molecules[0], molecules[1], seeds, **search)
            node_attrs = ("element",)
            edge_attrs = ("order",)
    if output is not None:
        write_csv(output, ("a", "b"), result.mapping.items())
    if plot is not None:
        graphiso.plot(result, plot)
    for molecule in molecules or ():
        for warning in molecule.warnings:
            terminal.warn(warning)
    if as_json:
        terminal.say_json(result.to_dict() | ({"reading": readings_of(molecules)} if molecules else {}))
        return Exit.YES
    headline = f"{counted(sum(result.edit_counts.values()), 'edit')} apart"
    if result.optimal:
        headline += ", proved closest" if _is_closed(result) else ", proved within the gap"
    terminal.headline(headline, Exit.YES)
    terminal.facts(_facts(result, verbose))
    terminal.facts(input_facts(result.graphs, node_attrs, edge_attrs, weight))
    terminal.facts(reading_facts([molecule.reading for molecule in molecules or ()]))
    terminal.facts(("note", note) for note in result.notes)
    terminal.facts(saved_facts(output, plot))
    return Exit.YES


def _is_closed(result: Match) -> bool:
    return result.optimal and result.lower_bound >= result.value * (1 - _ROUNDING)


def _facts(result: Match, verbose: bool) -> Iterator[tuple[str, str]]:
    bound = "" if _is_closed(result) else f"; no mapping is below {result.lower_bound:.6g}"
    yield "distance", f"{result.value:.6g} in the {result.norm} norm{bound}"
    yield from mapping_facts(result.mapping, verbose)
    for side, nodes in zip("AB", result.unmatched, strict=True):
        if nodes:
            yield "unmatched", _unmatched(nodes, side, verbose)
    directed = any(graph.directed.any() for graph in result.graphs)
    counts = result.edit_counts
    for edit in islice(result.iter_edits(), None if verbose else _EDITS_SHOWN):
        yield "edits", _edit(edit, " -> " if directed else " - ")
    if not verbose and sum(counts.values()) > _EDITS_SHOWN:
        kinds = ", ".join(f"{count:,} to {kind}" for kind, count in counts.items())
        yield "edits", f"and more: in all, {kinds} (--verbose shows all)"
    yield "found by", f"{result.method}, in {terminal.duration(result.seconds)}"
    if result.stopped:
        yield "note", f"{result.stopped.replace('-', ' ')}: this is the best mapping so far"


def _unmatched(nodes: Sequence[Hashable], side: str, verbose: bool) -> str:
    shown = [printable(node, 30) for node in nodes[: None if verbose else _NODES_SHOWN]]
    if len(shown) < len(nodes):
        shown.append("... (--verbose shows all)")
    return f"{counted(len(nodes), 'node')} of {side} without a partner: {', '.join(shown)}"


def _edit(edit: Edit, joiner: str) -> str:
    ends = joiner.join(printable(node, 30) for node in edit.a or edit.b or ())
    if edit.a is None:
        ends += " of B"
    if edit.kind == "change" and edit.old != edit.new:
        return f"change {ends} from {edit.old:g} to {edit.new:g}"
    return f"{'relabel' if edit.old == edit.new else edit.kind} {ends}"
