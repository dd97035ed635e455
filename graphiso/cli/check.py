"""graphiso check"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

import graphiso
from graphiso._text import counted, printable
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.status import Exit
from graphiso.errors import TimedOutError

if TYPE_CHECKING:
    from graphiso import CheckResult, Graph
    from graphiso._monitor import Progress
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
@click.option("--certificate", metavar="FILE", help="Save the proof here.")
@click.option("--method", default="auto", metavar="NAME", help="auto, convex-iteration, log-det, relaxation or search.")
@click.option("--solver", metavar="NAME", help="structured (the default), clarabel, scs or mosek.")
@click.option("--gamma", default=1e-6, metavar="G", show_default=True, help="The largest ||PA - BP|| taken as zero.")
@shared.seed
@shared.timeout
@shared.reading
@shared.verbose
@shared.as_json
def check(a: str, b: str, certificate: str | None, verbose: bool, as_json: bool, **options: Any) -> Exit:
    """Decide whether A and B are isomorphic.

    A and B are files; - is standard input, and FILE#3 the third graph in FILE.

    Exit status: 0 isomorphic, 1 not isomorphic, 2 bad input, 3 undecided, 4 internal error.
    """
    shared.check_paths([a, b], certificate)
    with terminal.progress_display() as progress:
        result = graphiso.check(a, b, progress=progress, **options)
        saved = _save_proof(result, certificate, options["timeout"], progress)
    status = _STATUS[result.verdict]
    if as_json:
        terminal.say_json(result.to_dict() | {"certificate": saved} | (_course(result.reduction) if verbose else {}))
    else:
        terminal.headline(result.verdict.replace("-", " "), status)
        terminal.facts(_facts(result, saved, verbose))
        if verbose and result.reduction is not None:
            _show_course(result.reduction)
    return status


def describe(graph: Graph) -> str:
    sizes = [counted(graph.node_count, "node"), counted(graph.edge_count, "edge")]
    if directed := int(graph.directed.sum()):
        sizes[1] += " (directed)" if directed == graph.edge_count else f" ({directed:,} directed)"
    if graph.hyperedges:
        sizes.append(counted(len(graph.hyperedges), "hyperedge"))
    return f"{graph.name}: {', '.join(sizes)}"


def attribute_facts(label: str, node: tuple[str, ...], edge: tuple[str, ...], hint: bool) -> Iterator[tuple[str, str]]:
    for kind, keys in (("node", node), ("edge", edge)):
        if keys:
            names = ", ".join(printable(key, 40) for key in keys[:12]) + f" and {len(keys) - 12} more" * (
                len(keys) > 12
            )
            yield label, f"{kind} attributes: {names}" + f" (compare with --{kind}-attr)" * hint


def _save_proof(result: CheckResult, path: str | None, timeout: float | None, progress: Progress) -> str | None:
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


def _facts(result: CheckResult, saved: str | None, verbose: bool) -> Iterator[tuple[str, str]]:
    if result.mapping is None:
        yield "reason", result.reason
    else:
        total, limit = len(result.mapping), None if verbose else 30
        pairs = [f"{printable(v, limit)} -> {printable(w, limit)}" for v, w in islice(result.mapping.items(), limit)]
        yield from terminal.listing("mapping", pairs, total, "--verbose shows all", total if verbose else 3)
    if result.decided_by is not None:
        yield "decided by", f"{result.decided_by}, in {terminal.duration(result.seconds)}"
    yield from zip("AB", map(describe, result.graphs or ()), strict=False)
    yield from attribute_facts("compared", result.node_attrs, result.edge_attrs, hint=False)
    yield from attribute_facts("ignored", result.ignored_node_attrs, result.ignored_edge_attrs, hint=True)
    yield from (("note", note) for note in result.notes)
    if saved is not None:
        yield "proof", f"saved in {saved}; graphiso verify checks it"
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
