"""graphiso diff"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import graphiso
from graphiso._base import counted, printable
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.declarations import OUTPUT, PROBLEM, SOLVING, Option
from graphiso.cli.facts import input_facts, mapping_facts, reading_facts
from graphiso.cli.molecules import as_molecules, refuse_salts_of_graphs
from graphiso.cli.saving import save_picture, saved_facts
from graphiso.cli.status import Exit
from graphiso.errors import InputError

if TYPE_CHECKING:
    from graphiso import Diff
    from graphiso.chemistry import MoleculeDiff

_EDITS_SHOWN = 50
_LINE_LENGTH = 200  # characters
_STATUS = {True: Exit.YES, False: Exit.NO, None: Exit.UNDECIDED}
_COSTS = "NAME is insert, delete or relabel, then -node or -edge. Each is 1 by default. Repeatable."


def diff(
    a: shared.First,
    b: shared.Second,
    *,
    node_attrs: shared.NodeAttrs = (),
    edge_attrs: shared.EdgeAttrs = (),
    ignore: shared.Ignore = (),
    salts: shared.Salts = (),
    chiral_flag: shared.ChiralFlag = False,
    by_id: Annotated[bool, Option("--by-id", PROBLEM, "A node is the same node only if it has the same id.")] = False,
    seeds: shared.Seeds = None,
    costs: Annotated[shared.Texts, Option("--cost NAME=X", PROBLEM, _COSTS)] = (),
    effort: Annotated[float, Option("--effort X", SOLVING, "Scale the length of the search.")] = 1.0,
    seed: shared.Seed = 0,
    timeout: shared.Timeout = None,
    output: Annotated[
        str | None, Option("--output -o FILE", OUTPUT, "Save the edits as CSV, or the whole result if it is .json.")
    ] = None,
    plot: shared.Plot = None,
    verbose: shared.Verbose = False,
    as_json: shared.Json = False,
    smiles: shared.Smiles = False,
    reading: shared.ReadingPair = shared.DETECTED,
) -> Exit:
    """List the fewest edits that turn A into B.

    Lines with - are deleted from A, lines with + are inserted and have the ids of B, and lines with ~ are
    relabelled. Attributes count only when named. At --timeout or Ctrl-C, the best edits so far are reported.

    Exit status: 0 same, 1 they differ, 2 bad input, 3 stopped before either was proved, 4 internal error.

    Examples:
        graphiso diff old.graphml new.graphml --plot changes.svg
        graphiso diff a.csv b.csv --by-id --edge-attr km -o edits.csv
        graphiso diff a.gml b.gml --node-attr kind --cost relabel-node=0.5
        graphiso diff --smiles CCO CCN
    """
    shared.check_paths([a, b, seeds], output, reading=reading, pictures=(plot,))
    shared.check_csv_name(output, or_json=True)
    options: dict[str, Any] = {"costs": _costs(costs), "seeds": seeds, "by_id": by_id}
    options |= {"effort": effort, "seed": seed, "timeout": timeout}
    molecules = as_molecules([a, b], reading, smiles=smiles, ignore=ignore, node_attr=node_attrs, edge_attr=edge_attrs)
    refuse_salts_of_graphs(molecules, salts, chiral_flag)
    with terminal.progress_display() as progress:
        if molecules is None:
            result = graphiso.diff(a, b, node_attrs, edge_attrs, reading=reading, progress=progress, **options)
            inputs = input_facts(result.graphs, node_attrs, edge_attrs)
        else:
            result = graphiso.chemistry.diff(
                molecules[0], molecules[1], ignore, salts=salts, chiral_flag=chiral_flag, progress=progress, **options
            )
            inputs = _molecule_facts(result, ignore)
    if output is not None:
        result.save(output)
    picture = save_picture(result, plot)
    status = _STATUS[result.same]
    if as_json:
        terminal.say_json(result.to_dict())
        return status
    terminal.headline(_headline(result), status)
    terminal.say(*_lines(result, verbose))
    terminal.facts(_facts(result, verbose))
    terminal.facts(inputs)
    terminal.facts(("note", note) for note in result.notes)
    terminal.facts(saved_facts(output, picture))
    return status


def _costs(settings: shared.Texts) -> graphiso.EditCosts:
    names = [name.replace("_", "-") for name in asdict(graphiso.EditCosts())]
    costs = {}
    for setting in settings:
        name, _, number = setting.partition("=")
        if name.replace("_", "-") not in names:
            raise InputError(f'--cost takes one of {", ".join(names)}, as in relabel-node=0.5, not "{setting}"')
        try:
            costs[name.replace("-", "_")] = float(number)
        except ValueError:
            raise InputError(f'--cost {name} needs a number, as in {name}=0.5, not "{number}"') from None
    return graphiso.EditCosts(**costs)


def _headline(result: Diff) -> str:
    if not result.edits:
        return {True: "same", False: "different, but in no atom or bond", None: "undecided"}[result.same]
    return f"{counted(len(result.edits), 'edit')}: {result.summary()}"


def _lines(result: Diff, verbose: bool) -> Iterator[str]:
    if verbose:
        yield from map(printable, result.lines())
        return
    yield from (printable(line, _LINE_LENGTH) for line in result.lines(_EDITS_SHOWN))
    if len(result.edits) > _EDITS_SHOWN:
        yield f"  and {len(result.edits) - _EDITS_SHOWN:,} more (--verbose shows all, and --output saves them)"


def _facts(result: Diff, verbose: bool) -> Iterator[tuple[str, str]]:
    if result.edits and result.optimal:
        yield "distance", f"{result.distance:,.10g}, proved least by {result.bound_method}"
    elif result.edits:
        yield "distance", f"at most {result.distance:,.10g}, and at least {result.lower_bound:,.10g}"
    if result.costs != graphiso.EditCosts():
        costs = [f"{name.replace('_', '-')}={cost:g}" for name, cost in asdict(result.costs).items() if cost != 1]
        yield "costs", ", ".join(costs)
    moved = {v: w for v, w in result.mapping.items() if str(v) != str(w)}
    if moved:
        yield from mapping_facts(moved, verbose)
        if len(moved) < len(result.mapping):
            yield "mapping", "each other survivor keeps its id"
    elif result.mapping:
        yield "mapping", "each survivor keeps its id"
    yield "found by", f"{result.method}, in {terminal.duration(result.seconds)}"
    if result.stopped:
        yield "note", f"{result.stopped.replace('-', ' ')}: these are the best edits so far"
    if result.edits and result.same is None:
        yield "note", "it is not proved that the graphs differ; graphiso check decides that"


def _molecule_facts(result: MoleculeDiff, ignore: shared.Texts) -> Iterator[tuple[str, str]]:
    if result.relation is not None:
        yield "relation", result.relation.replace("-", " ")
    for side, graph in zip("AB", result.graphs, strict=True):
        yield side, f"{graph.name}: {counted(graph.node_count, 'atom')}, {counted(graph.edge_count, 'bond')}"
    yield from reading_facts([molecule.reading for molecule in result.molecules])
    if ignore:
        yield "ignored", ", ".join(sorted(set(ignore)))
    if result.edits:
        yield "note", "atoms count from 0, and hydrogens go with their atoms"
