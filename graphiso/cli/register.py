"""graphiso register"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated

import graphiso
from graphiso._base import counted, printable, write_csv
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.declarations import OUTPUT, PROBLEM, Argument, Option
from graphiso.cli.saving import save_picture, saved_facts
from graphiso.cli.shape_reports import (
    Aligned,
    Ids,
    ShapeFiles,
    check_matrix_names,
    matrix_facts,
    note_facts,
    value_facts,
)
from graphiso.cli.status import SOLVED, Exit

if TYPE_CHECKING:
    from graphiso import Registration

_NAME_LENGTH = 30  # characters

Names = tuple[Sequence[str] | None, Sequence[str] | None]
"""Of the rows of A and of C, where the file has them."""


def register(
    a: Annotated[str, Argument("A", "One point a row, in a CSV, xlsx, NPY, NPZ, MAT or Matrix Market file.")],
    c: Annotated[str, Argument("C", "The points to lay them on, in any order and number.")],
    *,
    reflection: Annotated[bool, Option("--reflection", PROBLEM, "Allow a mirror image, not only a rotation.")] = False,
    scale: Annotated[bool, Option("--scale", PROBLEM, "Also fit a scale.")] = False,
    outliers: Annotated[
        bool, Option("--outliers/--no-outliers", PROBLEM, "Whether points far beyond the noise stay without a partner.")
    ] = True,
    max_distance: Annotated[
        float | None, Option("--max-distance D", PROBLEM, "Pair no points that are farther apart, in C's units.")
    ] = None,
    ids: Ids = None,
    seed: shared.Seed = 0,
    timeout: shared.Timeout = None,
    output: Annotated[str | None, Option("--output -o FILE", OUTPUT, "Save each point's partner as CSV.")] = None,
    aligned: Aligned = None,
    plot: shared.Plot = None,
    verbose: shared.Verbose = False,
    as_json: shared.Json = False,
    reading: shared.ReadingMatrices = shared.DETECTED,
) -> Exit:
    """Lay the points A on the points C, and find out which is which.

    It finds the pairs, the rotation X and the translation t with C = A[permutation] X + t.

    Exit status: 0 found, 2 bad input, 3 out of time, 4 internal error.

    Examples:
        graphiso register A.csv C.csv --plot fit.png
        graphiso register scan.csv model.csv --scale -o pairs.csv
    """
    shared.check_paths([a, c], output, aligned, pictures=(plot,))
    shared.check_csv_name(output)
    check_matrix_names(aligned)
    inputs = ShapeFiles(reading, ids is not False)
    A, C = inputs.read(a), inputs.read(c)
    with inputs.explaining(), terminal.progress_display() as progress:
        result = graphiso.register(
            A,
            C,
            reflection=reflection,
            scale=scale,
            outliers=outliers,
            max_distance=max_distance,
            seed=seed,
            timeout=timeout,
            progress=progress,
        )
    names = inputs.names.get(a), inputs.names.get(c)
    if output is not None:
        _save_pairs(result, names, output)
    if aligned is not None:
        graphiso.write_matrix(result.aligned, aligned)
    picture = save_picture(result, plot)
    status = SOLVED.get(result.status, Exit.UNDECIDED)
    if as_json:
        readings = [inputs.readings[path].to_dict() for path in (a, c)]
        more = {"names_a": names[0], "names_c": names[1], "reading": readings, "notes": [*inputs.notes, *result.notes]}
        terminal.say_json(result.to_dict() | more)
        return status
    terminal.headline("exact" if result.exact else result.status.replace("-", " "), status)
    terminal.facts(_pair_facts(result, names, verbose))
    terminal.facts(_pose_facts(result, scale, verbose))
    terminal.facts([*inputs.facts(), *note_facts(result.notes)])
    terminal.facts(saved_facts(output, aligned, picture))
    return status


def _save_pairs(result: Registration, names: Names, path: str) -> None:
    """A row for each point of C, and then one for each point of A that has no partner."""
    laid, C = result.aligned, result.shapes[1]
    partners = [(j, i if i >= 0 else None) for j, i in enumerate(result.permutation.tolist())]

    def name(side: int, row: int | None) -> str | None:
        own = names[side]
        return own[row] if own and row is not None else None

    header = ["c", "a", "distance", "c_name", "a_name"] if any(names) else ["c", "a", "distance"]
    rows = []
    for j, i in [*partners, *((None, i) for i in result.unmatched_a.tolist())]:
        distance = None if i is None or j is None else math.dist(laid[i], C[j])
        rows.append([j, i, distance, name(1, j), name(0, i)][: len(header)])
    write_csv(path, header, rows)


def _pair_facts(result: Registration, names: Names, verbose: bool) -> Iterator[tuple[str, str]]:
    def name(side: int, row: int) -> str:
        own = names[side]
        return printable(own[row], _NAME_LENGTH) if own else str(row)

    def listing(label: str, items: list[str]) -> Iterator[tuple[str, str]]:
        return terminal.listing(label, items, len(items), "--verbose shows all", len(items) if verbose else 3)

    sizes = (f"{counted(len(points), 'point')} in {side}" for side, points in zip("AC", result.shapes, strict=True))
    yield "paired", f"{len(result.pairs):,}, of {' and '.join(sizes)}"
    yield from listing("A -> C", [f"{name(0, i)} -> {name(1, j)}" for i, j in sorted(result.pairs.tolist())])
    if not all(names):
        yield "A -> C", "(rows count from 0)"
    for side, rows in enumerate((result.unmatched_a, result.unmatched_c)):
        if len(rows):
            yield from listing(f"only in {'AC'[side]}", [name(side, row) for row in rows.tolist()])


def _pose_facts(result: Registration, has_scale: bool, verbose: bool) -> Iterator[tuple[str, str]]:
    yield "rmsd", f"{result.rmsd:.6g}"
    yield from value_facts(result.value, result.lower_bound)
    yield "found by", f"{result.method}, in {terminal.duration(result.seconds)}"
    if has_scale:
        yield "scale", f"{result.scale:.8g}"
    yield "translation", " ".join(f"{value:.6g}" for value in result.translation)
    yield from matrix_facts("X", result.X, verbose, remedy="--verbose shows it")
