"""graphiso check"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import graphiso
from graphiso.cli import choices, terminal
from graphiso.cli import options as shared
from graphiso.cli.choices import listed
from graphiso.cli.declarations import COMPARING, OUTPUT, SOLVING, Option
from graphiso.cli.facts import attribute_facts, graph_facts, mapping_facts, reweighting_fact
from graphiso.cli.molecules import as_molecules, comparison_facts, readings_of, refuse_salts_of_graphs
from graphiso.cli.saving import save_picture, save_proof, saved_facts
from graphiso.cli.status import Exit

if TYPE_CHECKING:
    from graphiso import CheckResult
    from graphiso.chemistry import Comparison

_STATUS = {"isomorphic": Exit.YES, "not-isomorphic": Exit.NO, "undecided": Exit.UNDECIDED}
_Pictures = tuple[str | None, str | None]
_POINTER = "see also", "graphiso diff, which lists what differs"
_CRITERIA = {
    "residual": "||PA - BP||_1",
    "orthogonality": "||P'P - I||_F",
    "epsilon_rank": "epsilon-rank(V)",
    "row_sums": "||P1 - 1||_1",
    "column_sums": "||P'1 - 1||_1",
    "largest": "||o_max - 1||_1",
    "smallest": "||z_min||_1",
    "empirical_epsilon": "empirical epsilon",
}


def check(
    a: shared.First,
    b: shared.Second,
    *,
    node_attrs: shared.NodeAttrs = (),
    edge_attrs: shared.EdgeAttrs = (),
    weight: shared.Weight = None,
    gamma: Annotated[float, Option("--gamma G", COMPARING, "The largest ||PA - BP|| taken as zero.")] = 1e-6,
    ignore: shared.Ignore = (),
    salts: shared.Salts = (),
    chiral_flag: shared.ChiralFlag = False,
    method: Annotated[
        str, Option("--method NAME", SOLVING, f"{listed(choices.CHECK_METHODS)}.", choices.CHECK_METHODS)
    ] = "auto",
    solver: Annotated[
        str | None,
        Option("--solver NAME", SOLVING, "structured (the default), clarabel, scs or mosek.", choices.SOLVERS),
    ] = None,
    seed: shared.Seed = 0,
    timeout: shared.Timeout = None,
    certificate: Annotated[str | None, Option("--certificate FILE", OUTPUT, "Save the proof here.")] = None,
    plot: shared.Plot = None,
    plot_convergence: Annotated[
        str | None, Option("--plot-convergence FILE", OUTPUT, "Save a picture of P sharpening into a permutation.")
    ] = None,
    verbose: shared.Verbose = False,
    as_json: shared.Json = False,
    smiles: shared.Smiles = False,
    reading: shared.ReadingPair = shared.DETECTED,
) -> Exit:
    """Decide whether two graphs or molecules are the same.

    Direction, loops and parallel edges always count. Attributes count only when named.

    Exit status: 0 isomorphic or identical, 1 not, 2 bad input, 3 undecided, 4 internal error.

    Examples:
        graphiso check a.graphml b.gml
        graphiso check a.csv b.csv --edge-attr km --certificate proof.json
        graphiso check a.csv b.csv --weight km --gamma 0.05
        graphiso check --smiles 'C[C@H](N)O' 'C[C@@H](N)O' --ignore stereo
    """
    shared.check_paths([a, b], certificate, reading=reading, pictures=(plot, plot_convergence))
    molecules = as_molecules(
        [a, b],
        reading,
        smiles=smiles,
        ignore=ignore,
        method=method,
        node_attr=node_attrs,
        edge_attr=edge_attrs,
        weight=weight,
        solver=solver,
    )
    refuse_salts_of_graphs(molecules, salts, chiral_flag)
    result: CheckResult | Comparison
    with terminal.progress_display() as progress:
        if molecules is None:
            result = graphiso.check(
                a,
                b,
                method,
                node_attrs,
                edge_attrs,
                weight,
                gamma,
                solver,
                seed,
                timeout,
                reading=reading,
                progress=progress,
            )
        else:
            result = graphiso.chemistry.compare(
                molecules[0],
                molecules[1],
                ignore,
                timeout=timeout,
                progress=progress,
                salts=salts,
                chiral_flag=chiral_flag,
            )
        remaining = None if timeout is None else max(0, timeout - result.seconds)
        proof = save_proof(result, certificate, remaining, progress)
    pictures = save_picture(result, plot), save_picture(result, plot_convergence, of_convergence=True)
    if isinstance(result, graphiso.CheckResult):
        return _report_graphs(result, proof, pictures, verbose, as_json)
    return _report_molecules(result, proof, pictures, verbose, as_json)


def _report_graphs(result: CheckResult, proof: str | None, pictures: _Pictures, verbose: bool, as_json: bool) -> Exit:
    status = _STATUS[result.verdict]
    if as_json:
        terminal.say_json(result.to_dict() | {"certificate": proof} | _course(result, verbose))
        return status
    terminal.headline(result.verdict.replace("-", " "), status)
    terminal.facts(_facts(result, verbose))
    terminal.facts(saved_facts(*pictures, proof=proof))
    if status is Exit.NO:
        terminal.facts([_POINTER])
    if verbose:
        _show_course(result)
    return status


def _report_molecules(result: Comparison, proof: str | None, pictures: _Pictures, verbose: bool, as_json: bool) -> Exit:
    status = Exit.YES if result else Exit.NO
    for warning in result.warnings:
        terminal.warn(warning)
    if as_json:
        added = {"reading": readings_of(result.molecules), "certificate": proof}
        terminal.say_json(result.to_dict() | added | _course(None, verbose))
        return status
    terminal.headline(result.relation.replace("-", " "), status)
    terminal.facts(comparison_facts(result, verbose))
    terminal.facts(saved_facts(*pictures, proof=proof))
    if status is Exit.NO:
        terminal.facts([_POINTER])
    return status


def _facts(result: CheckResult, verbose: bool) -> Iterator[tuple[str, str]]:
    if result.mapping is None or result.weight is not None:
        yield "reason", result.reason
    if result.mapping is not None:
        yield from mapping_facts(result.mapping, verbose)
    if result.decided_by is not None:
        yield "decided by", f"{result.decided_by}, in {terminal.duration(result.seconds)}"
    yield reweighting_fact(0 if result.reduction is None else result.reduction.reweighting_steps)
    yield from graph_facts(result.graphs or ())
    yield from attribute_facts("compared", result.node_attrs, result.edge_attrs, result.weight)
    yield from attribute_facts("ignored", result.ignored_node_attrs, result.ignored_edge_attrs)
    yield from (("note", note) for note in result.notes)
    if verbose and result.reduction is None:
        yield "iterations", "none: rank reduction did not run"


def _course(result: CheckResult | None, verbose: bool) -> dict[str, Any]:
    """What the JSON says of rank reduction, which never runs on molecules."""
    reduction = None if result is None else result.reduction
    course: dict[str, Any] = {"reweighting_steps": 0 if reduction is None else reduction.reweighting_steps}
    if verbose:
        steps = () if reduction is None else reduction.steps
        criteria = None if reduction is None else reduction.criteria
        course["iterations"] = [{"start": step.start + 1, "rank_gap": step.rank_gap} for step in steps]
        course["criteria"] = None if criteria is None else asdict(criteria)
    return course


def _show_course(result: CheckResult) -> None:
    reduction = result.reduction
    if reduction is None:
        return
    if reduction.criteria is None:
        terminal.facts([("iterations", "none: the subproblem has no solution that could be a permutation")])
        return
    terminal.say("", f"{reduction.method} on the {reduction.solver} solver")
    rows = [(i, step.start + 1, f"{step.rank_gap:.3g}") for i, step in enumerate(reduction.steps, 1)]
    terminal.table(("iteration", "start", "rank gap"), rows)
    terminal.say("", "the last iterate P, before rounding, on the nodes that presolve left open")
    values = asdict(reduction.criteria)
    terminal.table(("criterion", "value"), [(name, f"{values[key]:.4g}") for key, name in _CRITERIA.items()])
