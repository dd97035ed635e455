"""graphiso recover"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import graphiso
from graphiso._base import write_csv
from graphiso.cli import choices, terminal
from graphiso.cli import options as shared
from graphiso.cli.choices import listed
from graphiso.cli.declarations import OUTPUT, PROBLEM, SOLVING, Argument, Option
from graphiso.cli.saving import saved_facts
from graphiso.cli.shape_reports import Ids, Norm, ShapeFiles
from graphiso.cli.status import SOLVED, Exit

if TYPE_CHECKING:
    from graphiso import Recovery

_UNIQUE = {True: "yes", False: "no: another permutation is as good", None: "not known"}


Pairs = tuple[tuple[int, int], ...]
Rules = tuple[tuple[str, str, float], ...]


def recover(
    a: Annotated[str, Argument("A", "A CSV, xlsx, NPY, NPZ, MAT or Matrix Market file.")],
    c: Annotated[str, Argument("C", "A matrix of the same shape.")],
    *,
    norm: Norm = "l1",
    rows: Annotated[bool, Option("--rows", PROBLEM, "Permute the rows instead of the columns.")] = False,
    missing: Annotated[bool, Option("--missing", PROBLEM, "Take blank and NaN entries of C as unknown.")] = False,
    fixed: Annotated[Pairs, Option("--fix J I", PROBLEM, "Column J of C is column I of A, from 0. Repeatable.")] = (),
    forbidden: Annotated[Pairs, Option("--forbid J I", PROBLEM, "It is not. Repeatable.")] = (),
    linear: Annotated[
        Rules, Option("--linear FILE REL VALUE", PROBLEM, "Require sum(FILE * X) <=, = or >= VALUE. Repeatable.")
    ] = (),
    ids: Ids = None,
    method: Annotated[
        str, Option("--method NAME", SOLVING, f"{listed(choices.RECOVER_METHODS)}.", choices.RECOVER_METHODS)
    ] = "auto",
    solver: Annotated[
        str | None,
        Option(
            "--solver NAME",
            SOLVING,
            f"{listed(choices.CONIC_SOLVERS)}, for the methods other than auto.",
            choices.CONIC_SOLVERS,
        ),
    ] = None,
    seed: shared.Seed = 0,
    timeout: shared.Timeout = None,
    output: Annotated[str | None, Option("--output -o FILE", OUTPUT, "Save the permutation as CSV.")] = None,
    verbose: shared.Verbose = False,
    as_json: shared.Json = False,
    reading: shared.ReadingMatrices = shared.DETECTED,
) -> Exit:
    """Find the order of A's columns that comes closest to C.

    Exit status: 0 found, 1 infeasible, 2 bad input, 3 nothing found or out of time, 4 internal error.

    Examples:
        graphiso recover A.csv C.csv --output order.csv
        graphiso recover A.csv C.csv --missing --fix 0 3 --forbid 1 1
    """
    shared.check_paths([a, c, *(path for path, _, _ in linear)], output)
    inputs = ShapeFiles(reading, bool(ids))
    A = inputs.read(a)
    C = inputs.read(c, gaps=missing)
    rules = [graphiso.procrustes.Linear(inputs.read(path), relation, value) for path, relation, value in linear]
    with inputs.explaining(), terminal.progress_display() as progress:
        result = graphiso.recover_permutation(
            A,
            C,
            norm=norm,
            rows=rows,
            missing=missing,
            fixed=fixed,
            forbidden=forbidden,
            constraints=rules,
            method=method,
            solver=solver,
            seed=seed,
            timeout=timeout,
            progress=progress,
        )
    permutation = None if result.permutation is None else result.permutation.tolist()
    if output is not None and permutation is not None:
        write_csv(output, ("c", "a"), enumerate(permutation))
    status = SOLVED.get(result.status, Exit.UNDECIDED)
    if as_json:
        terminal.say_json(asdict(result) | {"permutation": permutation, "optimal": result.optimal} | inputs.to_dict())
    else:
        terminal.headline("exact" if result.exact else result.status.replace("-", " "), status)
        terminal.facts(_facts(result, norm, verbose))
        terminal.facts(inputs.facts())
        terminal.facts(saved_facts(None if permutation is None else output))
    return status


def _facts(result: Recovery, norm: str, verbose: bool) -> Iterator[tuple[str, str]]:
    if result.permutation is None:
        proved = result.status == "infeasible"
        yield "reason", "no permutation meets the constraints" if proved else "none was found, which proves nothing"
        return
    order = [str(index) for index in result.permutation]
    yield from terminal.listing("order", order, len(order), "--verbose shows all", len(order) if verbose else 3)
    line = "row" if result.rows else "column"
    yield "order", f"(for each {line} of C, its {line} of A, from 0)"
    bound = ", proved least" if result.optimal else f"; no permutation is below {result.lower_bound:.6g}"
    yield "residual", f"{result.value:.6g} in the {norm} norm{bound}"
    yield "unique", _UNIQUE[result.unique]
    yield "found by", f"{result.method}, in {terminal.duration(result.seconds)}"
