"""graphiso find"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import graphiso
from graphiso._base import Monitor
from graphiso.cli import matches, terminal
from graphiso.cli import options as shared
from graphiso.cli.declarations import COMPARING, OUTPUT, READING, Argument, Option
from graphiso.cli.facts import describe, input_facts, mapping_facts
from graphiso.cli.matches import Request, Tally
from graphiso.cli.molecules import refuse_graph_columns
from graphiso.cli.saving import save_picture, save_proof, saved_facts
from graphiso.cli.status import Exit
from graphiso.errors import InputError

if TYPE_CHECKING:
    from graphiso import SubgraphResult


def find(
    pattern: Annotated[str, Argument("PATTERN", "What to look for: a file, a SMILES or a SMARTS.")],
    where: Annotated[str, Argument("TARGET", "Where to look: a graph, a molecule, or a file of many molecules.")],
    *,
    induced: Annotated[
        bool, Option("--induced", COMPARING, "The matched nodes may have no edges between them but the pattern's.")
    ] = False,
    node_attrs: shared.NodeAttrs = (),
    edge_attrs: shared.EdgeAttrs = (),
    stereo: Annotated[bool, Option("--stereo", COMPARING, "In molecules, the pattern's stereo must match.")] = False,
    seed: shared.Seed = 0,
    timeout: shared.Timeout = None,
    listing: Annotated[bool, Option("--all", OUTPUT, "List every match.")] = False,
    counting: Annotated[bool, Option("--count", OUTPUT, "Count the matches.")] = False,
    unique: Annotated[
        bool,
        Option("--unique", OUTPUT, "List or count up to the pattern's symmetry; in molecules, by sets of atoms."),
    ] = False,
    certificate: Annotated[str | None, Option("--certificate FILE", OUTPUT, "For graphs, save the proof here.")] = None,
    plot: shared.Plot = None,
    verbose: shared.Verbose = False,
    as_json: shared.Json = False,
    smiles: shared.Smiles = False,
    smarts: Annotated[
        bool, Option("--smarts", READING, "PATTERN is a SMARTS, or a file of them. TARGET may be a SMILES.")
    ] = False,
    reading: shared.ReadingPair = shared.DETECTED,
) -> Exit:
    """Find a pattern in a graph, or a substructure in molecules.

    Without --induced, the matched nodes may have further edges between them. Direction, loops and parallel edges
    always count. Attributes count only when named.

    Exit status: 0 found, 1 absent, 2 bad input or a bad record, 3 the time ran out, 4 internal error.

    Examples:
        graphiso find motif.gml network.csv --count --unique
        graphiso find motif.gml network.csv --induced --certificate proof.json
        graphiso find --smiles 'C(=O)O' 'CC(=O)OC' --plot ester.png
        graphiso find --smarts '[CX3](=O)[OX2H1]' library.sdf
    """
    if listing and counting:
        raise InputError("give --all or --count, not both; --all counts too")
    shared.check_paths([pattern, where], certificate, reading=reading, pictures=(plot,))
    request = Request(listing, counting, unique, plot, verbose, as_json, Monitor(timeout))
    options = (shared.each_of(reading) * 2)[:2]
    if not smiles and not smarts and not _are_molecules(pattern, where, options):
        if stereo:
            raise InputError("--stereo is for molecules")
        question = {"induced": induced, "node_attrs": node_attrs, "edge_attrs": edge_attrs}
        return _in_a_graph(pattern, where, reading, question, seed, certificate, request)
    if node_attrs or edge_attrs:
        raise InputError(f"--{'node' if node_attrs else 'edge'}-attr is for graphs; for molecules, see --smarts")
    if certificate is not None:
        raise InputError("--certificate is for graphs: verify cannot check the conditions of a query on molecules")
    for own in options:
        refuse_graph_columns(own)
    from graphiso.cli import substructures  # it needs RDKit

    queries = substructures.queries_of(pattern, options[0], smiles, smarts)
    manner = {"induced": induced, "stereo": stereo}
    return substructures.search(queries, where, options[1], smiles or smarts, manner, request)


def _are_molecules(pattern: str, target: str, options: tuple[graphiso.ReadOptions, ...]) -> bool:
    is_query = graphiso.holds_molecules(pattern, reading=options[0])
    is_library = graphiso.holds_molecules(target, reading=options[1])
    if is_library and not is_query:
        raise InputError(f"{pattern}: {target} holds molecules, so give a molecule's file, or --smiles or --smarts")
    if is_query and not is_library:
        raise InputError(f"{target}: a molecule can be looked for only in molecules (see --smiles)")
    return is_query


def _in_a_graph(
    pattern: str,
    target: str,
    reading: shared.PairOptions,
    question: dict[str, Any],
    seed: int,
    certificate: str | None,
    request: Request,
) -> Exit:
    with terminal.progress_display() as progress:
        result = graphiso.find_subgraph(
            pattern, target, timeout=request.remaining, reading=reading, seed=seed, progress=progress, **question
        )
        proof = save_proof(result, certificate, request.remaining, progress)
    picture = save_picture(result, request.plot)
    if not request.as_json:
        terminal.headline(result.verdict, matches.STATUS[result.verdict])
    tally = _tally(result, question, request)
    if request.as_json:
        sys.set_int_max_str_digits(0)  # a count can be longer than Python prints by default
        counts = {} if tally is None else {"unique": request.unique} | tally.to_dict()
        terminal.say_json(result.to_dict() | {"certificate": proof} | counts)
    else:
        terminal.facts(_facts(result, tally, request))
        terminal.facts(saved_facts(picture, proof=proof))
    return matches.status_of(result.verdict, tally)


def _tally(result: SubgraphResult, question: dict[str, Any], request: Request) -> Tally | None:
    graphs: tuple[Any, Any] = (result.pattern, result.target)
    given: dict[str, Any] = question | {"unique": request.unique}

    def count() -> int:
        with terminal.progress_display() as progress:
            return graphiso.count_subgraphs(*graphs, timeout=request.remaining, progress=progress, **given)

    return matches.tally_of(
        request, result.verdict, lambda: graphiso.subgraph_mappings(*graphs, timeout=request.remaining, **given), count
    )


def _facts(result: SubgraphResult, tally: Tally | None, request: Request) -> Iterator[tuple[str, str]]:
    if result.mapping is None:
        yield "reason", result.reason
    elif tally is None:
        yield from mapping_facts(result.mapping, request.verbose)
    if tally is not None:
        meaning = "up to the pattern's symmetry" if request.unique else "every mapping; see --unique"
        yield "matches", tally.describe(meaning)
    yield matches.induced_fact(result.induced, "nodes", "edges")
    if result.method is not None:
        yield "decided by", f"{result.method}, in {terminal.duration(result.seconds)}"
    if result.pattern is not None and result.target is not None:
        yield from _input_facts(result.pattern, result.target, result)
    yield from (("note", note) for note in result.notes)


def _input_facts(pattern: graphiso.Graph, target: graphiso.Graph, result: SubgraphResult) -> Iterator[tuple[str, str]]:
    """As for any two graphs, but under their own names instead of A and B."""
    yield "pattern", describe(pattern)
    yield "target", describe(target)
    for side, graph in (("pattern", pattern), ("target", target)):
        if graph.reading is not None:
            yield "read", f"{side} as {graph.reading}"
    facts = input_facts((pattern, target), result.node_attrs, result.edge_attrs)
    yield from (fact for fact in facts if fact[0] in ("compared", "ignored"))
