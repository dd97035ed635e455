"""graphiso procrustes"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import graphiso
from graphiso import procrustes as pp
from graphiso._base import dimensions
from graphiso.cli import choices, terminal
from graphiso.cli import options as shared
from graphiso.cli.choices import listed
from graphiso.cli.declarations import OUTPUT, PROBLEM, SOLVING, Argument, Option
from graphiso.cli.facts import MatrixFiles, reweighting_fact
from graphiso.cli.status import SOLVED, Exit
from graphiso.errors import InputError

if TYPE_CHECKING:
    from graphiso._base import Matrix

_CONSTRAINTS = (
    "orthogonal (the default), oblique, semidefinite, projection, permutation, nonnegative, none, "
    "rank<=K, trace<=T, diagonal<=H, gram<=FILE, row-sums=S or column-sums=S. Repeatable."
)
_MATRICES_OF = {"approximation": "C", "standard": "A C", "weighted": "A B C", "two-sided": "C A"}
_MAPS = tuple(_MATRICES_OF)
_METHODS = choices.PROCRUSTES_METHODS
_LARGEST_SHOWN = 8  # rows or columns of X
_DUST = 1e-15  # of the largest entry; below this, an entry is taken for rounding and is shown as 0


def procrustes(
    files: Annotated[
        tuple[str, ...],
        Argument("MATRICES", "CSV, xlsx, NPY, NPZ, MAT or Matrix Market files. FILE#NAME picks a variable."),
    ],
    *,
    kind: Annotated[str | None, Option("--map NAME", PROBLEM, f"{listed(_MAPS)}.", _MAPS)] = None,
    norm: shared.Norm = "fro",
    constraints: Annotated[
        tuple[str, ...], Option("--constraint -c SET", PROBLEM, _CONSTRAINTS, choices.NAMED_CONSTRAINTS)
    ] = (),
    mask: Annotated[
        str | None, Option("--mask FILE", PROBLEM, "Weights W for the entries of C; 0 leaves one out.")
    ] = None,
    partial: Annotated[bool, Option("--partial", PROBLEM, "Leave out the blank and NaN entries of C.")] = False,
    translation: Annotated[bool, Option("--translation", PROBLEM, "Also fit a translation.")] = False,
    scale: Annotated[bool, Option("--scale", PROBLEM, "Also fit a scale.")] = False,
    method: Annotated[str, Option("--method NAME", SOLVING, f"{listed(_METHODS)}.", _METHODS)] = "auto",
    solver: Annotated[
        str | None, Option("--solver NAME", SOLVING, f"{listed(choices.CONIC_SOLVERS)}.", choices.CONIC_SOLVERS)
    ] = None,
    gamma: Annotated[float | None, Option("--gamma G", SOLVING, "Accept any feasible X of at most this value.")] = None,
    gap: Annotated[float, Option("--gap G", SOLVING, "The relative gap that counts as optimal.")] = 1e-3,
    epsilon: Annotated[float, Option("--epsilon E", SOLVING, "Eigenvalues up to this count as zero in a rank.")] = 1e-6,
    delta: Annotated[float | None, Option("--delta D", SOLVING, "Stop bisecting at an interval of this width.")] = None,
    seed: shared.Seed = 0,
    timeout: shared.Timeout = None,
    output: Annotated[str | None, Option("--output -o FILE", OUTPUT, "Save X as .csv, .npy or .mat.")] = None,
    verbose: shared.Verbose = False,
    as_json: shared.Json = False,
    reading: shared.ReadingMatrices = shared.DETECTED,
) -> Exit:
    """Solve a constrained Procrustes problem.

    The matrices that you give choose the objective:

      C        minimise ||C - X||
      A C      minimise ||C - A X||
      A B C    minimise ||C - A X B||
      C A      minimise ||C X - X A||, with --map two-sided

    In trace, diagonal and gram, which constrain X'X, = and >= may stand for <=.

    Exit status: 0 solved, 1 infeasible, 2 bad input, 3 nothing found or out of time, 4 internal error.

    Examples:
        graphiso procrustes A.csv C.csv --translation --scale
        graphiso procrustes A.csv C.csv --norm l1 -c oblique -o X.csv
        graphiso procrustes C.npy -c semidefinite -c 'rank<=2'
    """
    shared.check_paths([*files, mask], output)
    if output is not None:
        graphiso.output_format(output, "matrix")
    inputs = MatrixFiles(reading)
    problem = pp.Problem(
        _map(files, kind, mask, partial, inputs.read),
        norm,
        pp.parse_constraints(constraints or "orthogonal", inputs.read),
        translation=translation,
        scale=scale,
    )
    with terminal.progress_display() as progress:
        solution = problem.solve(
            method=method,
            solver=solver,
            gamma=gamma,
            gap=gap,
            epsilon=epsilon,
            delta=delta,
            seed=seed,
            timeout=timeout,
            progress=progress,
        )
    if output is not None and solution.X is not None:
        graphiso.write_matrix(solution.X, output)
    status = SOLVED.get(solution.status, Exit.UNDECIDED)
    if as_json:
        terminal.say_json(_as_data(solution, verbose) | inputs.to_dict())
        return status
    terminal.headline(solution.status.replace("-", " "), status)
    terminal.facts(_facts(solution, scale, output, verbose))
    terminal.facts(inputs.facts())
    if verbose and solution.history:
        _show_history(solution)
    return status


def _as_data(solution: pp.Solution, verbose: bool) -> dict[str, Any]:
    data = {key: value.tolist() if hasattr(value, "tolist") else value for key, value in asdict(solution).items()}
    if not verbose:
        del data["history"]
    return data | {"gap": solution.gap}


def _show_history(solution: pp.Solution) -> None:
    rows = []
    for iteration in solution.history:
        gamma = "" if iteration.gamma is None else f"{iteration.gamma:.6g}"
        rows.append((iteration.step, f"{iteration.value:.6g}", f"{iteration.rank_gap:.2g}", gamma))
    terminal.say("")
    terminal.table(("step", "value", "rank gap", "gamma"), rows)


def _map(
    files: tuple[str, ...], kind: str | None, mask: str | None, partial: bool, load: Callable[..., Matrix]
) -> pp.Map:
    if kind == "partial":
        kind = None
        partial = True
    kind = kind or {1: "approximation", 2: "standard"}.get(len(files), "weighted")
    if kind not in _MAPS:
        raise InputError(f'there is no map "{kind}"; choose from {", ".join(_MAPS)}')
    if len(files) != len(_MATRICES_OF[kind].split()):
        raise InputError(f"the {kind} map takes the matrices {_MATRICES_OF[kind]}, but {len(files)} were given")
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


def _rounded_down(bound: float) -> float:
    """To the digits that are shown, so that the printed bound is true as well."""
    from decimal import ROUND_FLOOR, Context

    return float(Context(prec=8, rounding=ROUND_FLOOR).create_decimal(bound))


def _without_dust(X: Matrix) -> Matrix:
    return X * (abs(X) > _DUST * abs(X).max()) + 0.0  # adding 0.0 turns -0.0 into 0.0


def _facts(solution: pp.Solution, has_scale: bool, output: str | None, verbose: bool) -> Iterator[tuple[str, str]]:
    if solution.X is None:
        proved = solution.status == "infeasible"
        yield "reason", "no X meets the constraints: proved" if proved else "no X was found, which proves nothing"
        yield reweighting_fact(solution.reweighting_steps)
        return
    yield "value", f"{solution.value:.8g}"
    yield "lower bound", f"{_rounded_down(solution.lower_bound):.8g}, proved"
    violation = f"{solution.violation:.1e}"
    if solution.status == "not-found" and solution.method == "relaxation":
        violation += " (X is only the relaxation's)"
    yield "violation", violation
    if solution.epsilon_rank is not None:
        yield "eps-rank", str(solution.epsilon_rank)
    if verbose and solution.empirical_epsilon is not None:
        yield "empirical eps", f"{solution.empirical_epsilon:.1e}"
    yield "found by", f"{solution.method}, in {terminal.duration(solution.seconds)}"
    yield reweighting_fact(solution.reweighting_steps)
    if has_scale:
        yield "scale", f"{solution.scale:.8g}"
    if solution.translation is not None:
        yield "translation", " ".join(f"{value:.6g}" for value in solution.translation)
    if output is not None:
        yield "X", f"{dimensions(solution.X.shape)}, saved in {output}"
    elif verbose or max(solution.X.shape) <= _LARGEST_SHOWN:
        yield from (("X", " ".join(f"{value:>11.5g}" for value in row)) for row in _without_dust(solution.X))
    else:
        yield "X", f"{dimensions(solution.X.shape)}; --output saves it"
