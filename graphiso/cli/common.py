"""graphiso common"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import graphiso
from graphiso._base import counted, write_csv
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.declarations import COMPARING, OUTPUT, PROBLEM, Argument, Option
from graphiso.cli.facts import input_facts, mapping_facts, reading_facts
from graphiso.cli.molecules import as_molecules, atom_name, options_for_molecules, refuse_graph_columns
from graphiso.cli.saving import save_picture, saved_facts
from graphiso.cli.status import Exit
from graphiso.errors import InputError

if TYPE_CHECKING:
    from graphiso import CommonSubgraph
    from graphiso.chemistry import CommonSubstructure, Molecule

_MEASURES = ("nodes", "edges", "atoms", "bonds")
_FOR_MOLECULES = {"nodes": "atoms", "edges": "bonds"}
_MOLECULES_SHOWN = 10
_STOPS = {
    "timed-out": "the time ran out: this is the best so far",
    "interrupted": "interrupted: this is the best so far",
    "too-large": "too large for the exact search: this is the best found",
}


def common(
    inputs: Annotated[
        shared.Texts, Argument("A B", "Two graphs; or two or more molecules; or one file with several molecules.")
    ],
    *,
    node_attrs: shared.NodeAttrs = (),
    edge_attrs: shared.EdgeAttrs = (),
    stereo: Annotated[bool, Option("--stereo", COMPARING, "Centres and double bonds must agree in space.")] = False,
    ring_matches_ring: Annotated[
        bool, Option("--ring-matches-ring", COMPARING, "Ring atoms and bonds match only those in rings.")
    ] = False,
    whole_rings: Annotated[bool, Option("--whole-rings", COMPARING, "Share no part of a ring alone.")] = False,
    any_element: Annotated[bool, Option("--any-element", COMPARING, "Any atom matches any other.")] = False,
    any_bond: Annotated[bool, Option("--any-bond", COMPARING, "Any bond matches any other.")] = False,
    aromatic_as_single: Annotated[
        bool, Option("--aromatic-as-single", COMPARING, "Aromatic bonds match single ones too.")
    ] = False,
    maximise: Annotated[
        str | None,
        Option(
            "--maximise WHAT", PROBLEM, "nodes (induced; default) or edges. In molecules: bonds or atoms.", _MEASURES
        ),
    ] = None,
    connected: Annotated[
        bool | None, Option("--connected/--disconnected", PROBLEM, "In one piece, as by default for molecules, or not.")
    ] = None,
    seed: shared.Seed = 0,
    timeout: shared.Timeout = None,
    output: Annotated[str | None, Option("--output -o FILE", OUTPUT, "Save the mapping as CSV.")] = None,
    plot: shared.Plot = None,
    verbose: shared.Verbose = False,
    as_json: shared.Json = False,
    smiles: shared.Smiles = False,
    reading: shared.ReadingPair = shared.DETECTED,
) -> Exit:
    """Find the largest part that graphs or molecules share.

    At --timeout or Ctrl-C, the best so far is reported, with a proved bound.

    Exit status: 0 a part is reported, proved largest or not, 2 bad input, 3 reading timed out, 4 internal error.

    Examples:
        graphiso common a.graphml b.graphml --connected --timeout 10
        graphiso common a.csv b.csv --maximise edges --plot shared.svg
        graphiso common --smiles Cc1ccccc1O CCc1ccccc1 --whole-rings
        graphiso common series.sdf --stereo
    """
    shared.check_paths(inputs, output, reading=reading, pictures=(plot,))
    shared.check_csv_name(output)
    likeness = {
        "stereo": stereo,
        "ring_matches_ring": ring_matches_ring,
        "whole_rings": whole_rings,
        "any_element": any_element,
        "any_bond": any_bond,
        "aromatic_as_single": aromatic_as_single,
    }
    flags = [name.replace("_", "-") for name, value in likeness.items() if value]
    molecules = _molecules(inputs, reading, smiles)
    result: CommonSubgraph | CommonSubstructure
    with terminal.progress_display() as progress:
        search: dict[str, Any] = {"seed": seed, "timeout": timeout, "progress": progress}
        if molecules is None:
            if flags:
                raise InputError(f"--{flags[0]} is for molecules; for graphs, see --node-attr and --edge-attr")
            search |= {"node_attrs": node_attrs, "edge_attrs": edge_attrs, "reading": reading}
            result = graphiso.common_subgraph(inputs[0], inputs[1], maximise or "nodes", bool(connected), **search)
            rows = list(map(list, result.mapping.items()))
            facts = _graph_facts(result, verbose)
        else:
            if node_attrs or edge_attrs:
                raise InputError("--node-attr and --edge-attr are for graphs; see --any-element and --any-bond")
            measure = "bonds" if maximise is None else _FOR_MOLECULES.get(maximise, maximise)
            search |= likeness | {"maximise": measure, "connected": connected is not False}
            result = graphiso.chemistry.common_substructure(molecules, **search)
            rows = list(map(list, zip(*result.atoms, strict=True)))
            facts = _molecule_facts(result, flags, verbose)
    if output is not None:
        write_csv(output, [name.lower() for name in _names(len(molecules or inputs))], rows)
    picture = save_picture(result, plot)
    warnings = [warning for molecule in molecules or () for warning in molecule.warnings]
    for warning in warnings:
        terminal.warn(warning)
    if as_json:
        terminal.say_json(result.to_dict() | {"notes": list(dict.fromkeys([*warnings, *result.notes]))})
    else:
        _report(result, facts)
        terminal.facts(saved_facts(output, picture))
    return Exit.YES


def _molecules(inputs: Sequence[str], reading: shared.PairOptions, smiles: bool) -> list[Molecule] | None:
    """None for two graphs."""
    if len(inputs) == 2:
        return as_molecules(inputs, reading, smiles=smiles)
    if isinstance(reading, tuple):
        raise InputError("an option for reading can be given twice only with two inputs")
    in_files = [graphiso.holds_molecules(path, reading=reading) for path in inputs]
    if len(inputs) == 1 and in_files[0]:
        refuse_graph_columns(reading)
        molecules = list(graphiso.chemistry.read_all(inputs[0], **options_for_molecules(reading)))
        if len(molecules) < 2:
            raise InputError(f"{inputs[0]}: it has {counted(len(molecules), 'molecule')}, and two or more are needed")
        return molecules
    if len(inputs) < 2 or not (smiles or any(in_files)):
        raise InputError("give two graphs, two or more molecules, or one file with several molecules")
    molecules = []
    for text in inputs:
        own = as_molecules([text], reading, smiles=smiles)
        if own is None:
            raise InputError(f"{text}: a molecule can be compared only with a molecule (see --smiles)")
        molecules += own
    return molecules


def _names(count: int) -> list[str]:
    return ["A", "B"] if count == 2 else [str(number) for number in range(1, count + 1)]


def _report(result: CommonSubgraph | CommonSubstructure, facts: Iterator[tuple[str, str]]) -> None:
    size = f"{counted(result.size, result.maximise[:-1])} in common"
    if result.optimal:
        terminal.headline(f"{size}, proved largest", Exit.YES)
    else:
        terminal.headline(f"{size}, of at most {result.upper_bound:,}", Exit.UNDECIDED)
    terminal.facts(facts)
    notes = [*result.notes, _STOPS[result.stopped]] if result.stopped else result.notes
    terminal.facts(("note", note) for note in notes)


def _graph_facts(result: CommonSubgraph, verbose: bool) -> Iterator[tuple[str, str]]:
    kind = "induced" if result.maximise == "nodes" else "need not be induced"
    sizes = f"{counted(len(result.mapping), 'node')}, {counted(len(result.edge_mapping), 'edge')}"
    yield "shared", f"{sizes}; {kind}, {_in_one_piece(result.connected)}"
    yield from mapping_facts(result.mapping, verbose)
    yield "found by", f"{result.method}, in {terminal.duration(result.seconds)}"
    yield from input_facts(result.graphs, result.node_attrs, result.edge_attrs)


def _molecule_facts(result: CommonSubstructure, flags: list[str], verbose: bool) -> Iterator[tuple[str, str]]:
    molecules = result.molecules
    sizes = f"{counted(len(result.atoms[0]), 'atom')}, {counted(len(result.bonds[0]), 'bond')}"
    yield "shared", f"{sizes}; {', '.join([_in_one_piece(result.connected), *flags])}"
    yield "SMARTS", result.smarts or "none"
    named = [[atom_name(molecule, v) for v in own] for molecule, own in zip(molecules, result.atoms, strict=True)]
    if len(molecules) == 2:
        yield from mapping_facts(dict(zip(*named, strict=True)), verbose)
        yield "mapping", "(atoms count from 0)"
    yield "found by", f"{result.method}, in {terminal.duration(result.seconds)}"
    shown = len(molecules) if verbose else _MOLECULES_SHOWN
    for name, molecule, atoms in zip(_names(len(molecules))[:shown], molecules, named, strict=False):
        yield name, molecule.name
        if len(molecules) > 2 and verbose:
            yield from terminal.listing(name, atoms, len(atoms), "", lines=len(atoms))
    if len(molecules) > shown:
        yield "", f"and {len(molecules) - shown:,} more (--verbose shows all)"
    readings = [molecule.reading for molecule in molecules]
    if len(molecules) == 2:
        yield from reading_facts(readings)
    else:
        yield from (("read", f"as {text}") for text in dict.fromkeys(str(reading) for reading in readings if reading))


def _in_one_piece(connected: bool) -> str:
    return "connected" if connected else "need not be connected"
