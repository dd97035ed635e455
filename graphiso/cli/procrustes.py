"""graphiso procrustes"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from graphiso import procrustes as pp
from graphiso._base import Matrix, dimensions
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.facts import MatrixFiles
from graphiso.cli.status import SOLVED, Exit
from graphiso.errors import InputError

if TYPE_CHECKING:
    from graphiso import ReadOptions

_CONSTRAINTS = (
    "orthogonal (the default), oblique, semidefinite, projection, permutation, nonnegative, none, "
    "rank<=K, trace<=T, diagonal<=H, gram<=FILE, row-sums=S or column-sums=S"
)


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="MATRICES...")
@click.option("--map", "kind", metavar="NAME", help="approximation, standard, weighted or two-sided.")
@click.option("--norm", default="fro", metavar="NAME", help="fro (the default), l1, l2 or linf.")
@click.option("--constraint", "-c", "constraints", multiple=True, metavar="SET", help=f"{_CONSTRAINTS}. Repeatable.")
@click.option("--mask", metavar="FILE", help="Weights W for the entries of C; 0 leaves one out.")
@click.option("--partial", is_flag=True, help="Leave out the blank and NaN entries of C.")
@click.option("--translation", is_flag=True, help="Also fit a translation.")
@click.option("--scale", is_flag=True, help="Also fit a scale.")
@click.option("--output", "-o", metavar="FILE", help="Save X as .csv, .npy or .mat.")
@click.option(
    "--method",
    default="auto",
    metavar="NAME",
    help="auto, relaxation, trace, log-det, convex-iteration or rank-reduction.",
)
@click.option("--solver", metavar="NAME", help="clarabel, scs or mosek.")
@click.option("--gamma", type=float, metavar="G", help="Accept any feasible X of at most this value.")
@click.option("--gap", default=1e-3, metavar="G", show_default=True, help="The relative gap that counts as optimal.")
@shared.seed
@shared.timeout
@shared.reading_matrices
@shared.verbose
@shared.as_json
def procrustes(
    files: tuple[str, ...], output: str | None, reading: ReadOptions, verbose: bool, as_json: bool, **options: Any
) -> Exit:
    """Solve a constrained Procrustes problem.

    \b
    C        minimise ||C - X||
    A C      minimise ||C - A X||
    A B C    minimise ||C - A X B||
    C A      minimise ||C X - X A||, with --map two-sided

    Matrices are CSV, xlsx, NPY, NPZ, MAT or Matrix Market files; FILE#NAME picks a variable. In trace, diagonal and
    gram, which constrain X'X, = and >= may stand for <=.

    Exit status: 0 solved, 1 infeasible, 2 bad input, 3 nothing found or out of time, 4 internal error.
    """
    from graphiso.formats import matrix_format, write_matrix

    inputs = MatrixFiles(reading)
    shared.check_paths([*files, *filter(None, [options["mask"]])], output)
    if output is not None:
        matrix_format(output)
    has_scale = options.pop("scale")
    problem = pp.Problem(
        _map(files, options.pop("kind"), options.pop("mask"), options.pop("partial"), inputs.read),
        options.pop("norm"),
        pp.parse_constraints(options.pop("constraints") or "orthogonal", inputs.read),
        translation=options.pop("translation"),
        scale=has_scale,
    )
    with terminal.progress_display() as progress:
        solution = problem.solve(progress=progress, **options)
    if output is not None and solution.X is not None:
        write_matrix(solution.X, output)
    status = SOLVED.get(solution.status, Exit.UNDECIDED)
    if as_json:
        data = {key: value.tolist() if hasattr(value, "tolist") else value for key, value in asdict(solution).items()}
        terminal.say_json({key: value for key, value in data.items() if verbose or key != "history"} | inputs.to_dict())
        return status
    terminal.headline(solution.status.replace("-", " "), status)
    terminal.facts(_facts(solution, has_scale, output, verbose))
    terminal.facts(inputs.facts())
    if verbose and solution.history:
        terminal.say("")
        rows = [
            (s.step, f"{s.value:.6g}", f"{s.rank_gap:.2g}", "" if s.gamma is None else f"{s.gamma:.6g}")
            for s in solution.history
        ]
        terminal.table(("step", "value", "rank gap", "gamma"), rows)
    return status


def _map(
    files: tuple[str, ...], kind: str | None, mask: str | None, partial: bool, load: Callable[..., Matrix]
) -> pp.Map:
    needs = {"approximation": "C", "standard": "A C", "weighted": "A B C", "two-sided": "C A"}
    if kind == "partial":
        kind = None
        partial = True
    kind = kind or list(needs)[min(len(files), 3) - 1]
    if kind not in needs:
        raise InputError(f'there is no map "{kind}"; choose from {", ".join(needs)}')
    if len(files) != len(needs[kind].split()):
        raise InputError(f"the {kind} map takes the matrices {needs[kind]}, but {len(files)} were given")
    if kind == "two-sided":
        if mask or partial:
            raise InputError("the two-sided map takes neither --mask nor --partial")
        return pp.two_sided(*map(load, files))
    factors = [load(path) for path in files[:-1]]
    A = factors[0] if factors else None
    B = factors[1] if len(factors) > 1 else None
    C = load(files[-1], gaps=partial or mask is not None)
    if partial or mask is not None:
        return pp.partial(A, B, C, None if mask is None else load(mask))
    if A is None:
        return pp.approximation(C)
    return pp.standard(A, C) if B is None else pp.weighted(A, B, C)


def _without_dust(X: Matrix) -> Matrix:
    return X * (abs(X) > 1e-8 * abs(X).max()) + 0.0


def _facts(solution: pp.Solution, has_scale: bool, output: str | None, verbose: bool) -> Iterator[tuple[str, str]]:
    if solution.X is None:
        proved = solution.status == "infeasible"
        yield "reason", "no X meets the constraints: proved" if proved else "no X was found, which proves nothing"
        return
    yield "value", f"{solution.value:.8g}"
    yield "lower bound", f"{solution.lower_bound:.8g}, proved"
    violation = f"{solution.violation:.1e}"
    if solution.status == "not-found" and solution.method == "relaxation":
        violation += " (X is only the relaxation's)"
    yield "violation", violation
    if solution.epsilon_rank is not None:
        yield "eps-rank", str(solution.epsilon_rank)
    yield "found by", f"{solution.method}, in {terminal.duration(solution.seconds)}"
    if has_scale:
        yield "scale", f"{solution.scale:.8g}"
    if solution.translation is not None:
        yield "translation", " ".join(f"{value:.6g}" for value in solution.translation)
    if output is not None:
        yield "X", f"{dimensions(solution.X.shape)}, saved in {output}"
    elif verbose or max(solution.X.shape) <= 8:
        yield from (("X", " ".join(f"{value:>11.5g}" for value in row)) for row in _without_dust(solution.X))
    else:
        yield "X", f"{dimensions(solution.X.shape)}; --output saves it"
