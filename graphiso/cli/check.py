"""graphiso check"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

import graphiso
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.facts import attribute_facts, graph_facts, mapping_facts
from graphiso.cli.molecules import as_molecules, comparison_facts
from graphiso.cli.status import Exit
from graphiso.errors import InputError, TimedOutError

if TYPE_CHECKING:
    from graphiso import CheckResult
    from graphiso._base import Progress
    from graphiso.isomorphism.reduction import Reduction

_STATUS = {"isomorphic": Exit.YES, "not-isomorphic": Exit.NO, "undecided": Exit.UNDECIDED}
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


@click.command()
@click.argument("a")
@click.argument("b")
@shared.attributes
@shared.weight
@shared.smiles
@shared.ignore
@shared.plot
@click.option("--plot-convergence", metavar="FILE", help="Save a picture of P sharpening into a permutation.")
@click.option("--certificate", metavar="FILE", help="Save the proof here.")
@click.option("--method", default="auto", metavar="NAME", help="auto, convex-iteration, log-det, relaxation or search.")
@click.option("--solver", metavar="NAME", help="structured (the default), clarabel, scs or mosek.")
@click.option("--gamma", default=1e-6, metavar="G", show_default=True, help="The largest ||PA - BP|| taken as zero.")
@shared.seed
@shared.timeout
@shared.reading_pair
@shared.verbose
@shared.as_json
def check(
    a: str,
    b: str,
    certificate: str | None,
    plot: str | None,
    plot_convergence: str | None,
    smiles: bool,
    verbose: bool,
    as_json: bool,
    **options: Any,
) -> Exit:
    """Decide whether two graphs or molecules are the same.

    A and B are files; - is standard input, and FILE#3 the third graph in FILE.

    Exit status: 0 isomorphic or identical, 1 not, 2 bad input, 3 undecided, 4 internal error.
    """
    shared.check_paths([a, b], certificate, reading=options["reading"], pictures=[plot, plot_convergence])
    molecules, ignore = as_molecules([a, b], smiles, options), options.pop("ignore")
    result: Any
    with terminal.progress_display() as progress:
        if molecules is None:
            result = graphiso.check(a, b, progress=progress, **options)
        else:
            result = graphiso.chemistry.compare(
                molecules[0], molecules[1], ignore, timeout=options["timeout"], progress=progress
            )
        saved = _save_proof(result, certificate, options["timeout"], progress)
    pictures = [
        path for draw, path in (("plot", plot), ("plot_convergence", plot_convergence)) if _draw(draw, result, path)
    ]
    status = _STATUS[result.verdict] if molecules is None else Exit.YES if result else Exit.NO
    course = result.reduction if molecules is None else None
    for warning in () if molecules is None else result.warnings:
        terminal.warn(warning)
    if as_json:
        terminal.say_json(result.to_dict() | {"certificate": saved} | (_course(course) if verbose else {}))
        return status
    terminal.headline((result.verdict if molecules is None else result.relation).replace("-", " "), status)
    terminal.facts(_facts(result, verbose) if molecules is None else comparison_facts(result, verbose))
    terminal.facts([("proof", f"saved in {saved}; graphiso verify checks it")] * (saved is not None))
    terminal.facts(("saved", str(path)) for path in pictures)
    if verbose and course is not None:
        _show_course(course)
    return status


def _draw(function: str, result: Any, path: str | None) -> bool:
    """A picture that cannot be drawn does not cost the answer."""
    if path is not None:
        try:
            getattr(graphiso, function)(result, path)
        except InputError as error:
            terminal.warn(f"{path} was not written: {error}")
            return False
    return path is not None


def _save_proof(result: Any, path: str | None, timeout: float | None, progress: Progress) -> str | None:
    if path is None:
        return None
    try:
        proof = result.prove(timeout=None if timeout is None else max(0, timeout - result.seconds), progress=progress)
    except TimedOutError:
        terminal.warn("the time ran out before the proof was complete, so no certificate was written")
        return None
    if proof is None:
        terminal.warn("an undecided comparison has no certificate, so none was written")
        return None
    proof.save(path)
    return path


def _facts(result: CheckResult, verbose: bool) -> Iterator[tuple[str, str]]:
    if result.mapping is None or result.weight is not None:
        yield "reason", result.reason
    if result.mapping is not None:
        yield from mapping_facts(result.mapping, verbose)
    if result.decided_by is not None:
        yield "decided by", f"{result.decided_by}, in {terminal.duration(result.seconds)}"
    yield from graph_facts(result.graphs or ())
    yield from attribute_facts("compared", result.node_attrs, (*result.edge_attrs, *filter(None, [result.weight])))
    yield from attribute_facts("ignored", result.ignored_node_attrs, result.ignored_edge_attrs)
    yield from (("note", note) for note in result.notes)
    if verbose and result.reduction is None:
        yield "iterations", "none: rank reduction did not run"


def _course(reduction: Reduction | None) -> dict[str, Any]:
    steps = () if reduction is None else reduction.steps
    criteria = None if reduction is None else reduction.criteria
    return {
        "iterations": [{"start": step.start + 1, "rank_gap": step.rank_gap} for step in steps],
        "criteria": None if criteria is None else asdict(criteria),
    }


def _show_course(reduction: Reduction) -> None:
    if reduction.criteria is None:
        terminal.facts([("iterations", "none: the subproblem has no solution that could be a permutation")])
        return
    terminal.say("", f"{reduction.method} on the {reduction.solver} solver")
    rows = [(i, step.start + 1, f"{step.rank_gap:.3g}") for i, step in enumerate(reduction.steps, 1)]
    terminal.table(("iteration", "start", "rank gap"), rows)
    terminal.say("", "the last iterate P, before rounding, on the nodes that presolve left open")
    values = asdict(reduction.criteria)
    terminal.table(("criterion", "value"), [(name, f"{values[key]:.4g}") for key, name in _CRITERIA.items()])
