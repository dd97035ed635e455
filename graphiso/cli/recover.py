"""graphiso recover"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

import graphiso
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.facts import MatrixFiles
from graphiso.cli.status import SOLVED, Exit

if TYPE_CHECKING:
    from graphiso import ReadOptions, Recovery

_UNIQUE = {True: "yes", False: "no: another permutation is as good", None: "not known"}


@click.command()
@click.argument("a")
@click.argument("c")
@click.option("--norm", default="l1", metavar="NAME", help="l1 (the default), fro, l2 or linf.")
@click.option("--rows", is_flag=True, help="Permute the rows instead of the columns.")
@click.option("--missing", is_flag=True, help="Take blank and NaN entries of C as unknown.")
@click.option(
    "--fix",
    "fixed",
    type=(int, int),
    multiple=True,
    metavar="J I",
    help="Column J of C is column I of A, from 0. Repeatable.",
)
@click.option("--forbid", "forbidden", type=(int, int), multiple=True, metavar="J I", help="It is not. Repeatable.")
@click.option(
    "--linear",
    type=(str, str, float),
    multiple=True,
    metavar="FILE REL VALUE",
    help="Require sum(FILE * X) <=, = or >= VALUE. Repeatable.",
)
@click.option("--output", "-o", metavar="FILE", help="Save the permutation as CSV.")
@click.option("--method", default="auto", metavar="NAME", help="auto, relaxation, log-det or convex-iteration.")
@click.option("--solver", metavar="NAME", help="clarabel, scs or mosek, for the methods other than auto.")
@shared.seed
@shared.timeout
@shared.reading_matrices
@shared.verbose
@shared.as_json
def recover(
    a: str, c: str, linear: Any, output: str | None, reading: ReadOptions, verbose: bool, as_json: bool, **options: Any
) -> Exit:
    """Find the order of A's columns that comes closest to C.

    Exit status: 0 found, 1 infeasible, 2 bad input, 3 nothing found or out of time, 4 internal error.
    """
    from graphiso._base import write_csv

    shared.check_paths([a, c, *(path for path, _, _ in linear)], output)
    inputs = MatrixFiles(reading)
    A, C = inputs.read(a), inputs.read(c, gaps=options["missing"])
    rules = [graphiso.procrustes.Linear(inputs.read(path), relation, value) for path, relation, value in linear]
    with terminal.progress_display() as progress:
        result = graphiso.recover_permutation(A, C, constraints=rules, progress=progress, **options)
    permutation = None if result.permutation is None else result.permutation.tolist()
    if output is not None and permutation is not None:
        write_csv(output, ("c", "a"), enumerate(permutation))
    status = SOLVED.get(result.status, Exit.UNDECIDED)
    if as_json:
        terminal.say_json(asdict(result) | {"permutation": permutation, "optimal": result.optimal} | inputs.to_dict())
    else:
        terminal.headline("exact" if result.exact else result.status.replace("-", " "), status)
        terminal.facts(_facts(result, options["norm"], verbose))
        terminal.facts(inputs.facts())
    return status


def _facts(result: Recovery, norm: str, verbose: bool) -> Iterator[tuple[str, str]]:
    if result.permutation is None:
        proved = result.status == "infeasible"
        yield "reason", "no permutation meets the constraints" if proved else "none was found, which proves nothing"
        return
    n, line = len(result.permutation), "row" if result.rows else "column"
    yield from terminal.listing(
        "order", list(map(str, result.permutation)), n, "--verbose shows all", n if verbose else 3
    )
    yield "order", f"(for each {line} of C, its {line} of A, from 0)"
    bound = ", proved least" if result.optimal else f"; no permutation is below {result.lower_bound:.6g}"
    yield "residual", f"{result.value:.6g} in the {norm} norm{bound}"
    yield "unique", _UNIQUE[result.unique]
    yield "found by", f"{result.method}, in {terminal.duration(result.seconds)}"
