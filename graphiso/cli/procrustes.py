"""graphiso procrustes"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import graphiso
from graphiso import procrustes as pp
from graphiso.cli import choices, terminal
from graphiso.cli import options as shared
from graphiso.cli.choices import listed
from graphiso.cli.declarations import OUTPUT, PROBLEM, SOLVING, Argument, Option
from graphiso.cli.facts import reweighting_fact
from graphiso.cli.procrustes_maps import Outputs, fit_many, fit_two, row_weights
from graphiso.cli.saving import saved_facts
from graphiso.cli.shape_reports import (
    Aligned,
    Ids,
    Norm,
    ShapeFiles,
    as_data,
    check_matrix_names,
    matrix_facts,
    note_facts,
    value_facts,
)
from graphiso.cli.status import SOLVED, Exit
from graphiso.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

_CONSTRAINTS = (
    "orthogonal (the default; it may reflect), rotation, oblique, symmetric, semidefinite, projection, permutation, "
    "nonnegative, none, rank<=K, trace<=T, diagonal<=H, gram<=FILE, row-sums=S or column-sums=S. Repeatable."
)
_MATRICES_OF = {"approximation": "C", "standard": "A C", "weighted": "A B C", "two-sided": "C A", "both-sides": "A C"}
_MAPS = (*_MATRICES_OF, "generalised")
_METHODS = choices.PROCRUSTES_METHODS
_FACTORS = choices.FACTORS
_ONE_MATRIX = ("--norm", "--mask", "--method", "--solver", "--gamma", "--epsilon", "--delta")
_TWO_MATRICES = ("--left", "--right", "--output-left")
_REFUSED = {
    "generalised": (*_ONE_MATRIX, *_TWO_MATRICES),
    "both-sides": (*_ONE_MATRIX, "--weights", "--constraint", "--partial", "--translation", "--scale"),
    "two-sided": (*_TWO_MATRICES, "--mask", "--partial", "--aligned", "--plot"),
}
_EPSILON = 1e-6


def procrustes(
    files: Annotated[
        tuple[str, ...],
        Argument("MATRICES", "CSV, xlsx, NPY, NPZ, MAT or Matrix Market files. FILE#NAME picks a variable."),
    ],
    *,
    kind: Annotated[str | None, Option("--map NAME", PROBLEM, f"{listed(_MAPS)}.", _MAPS)] = None,
    norm: Norm = "fro",
    constraints: Annotated[
        tuple[str, ...], Option("--constraint -c SET", PROBLEM, _CONSTRAINTS, choices.NAMED_CONSTRAINTS)
    ] = (),
    left: Annotated[str | None, Option("--left KIND", PROBLEM, f"L is {listed(_FACTORS)}.", _FACTORS)] = None,
    right: Annotated[
        str | None, Option("--right KIND", PROBLEM, "The same for R. Both default to orthogonal.", _FACTORS)
    ] = None,
    weights: Annotated[
        str | None, Option("--weights FILE", PROBLEM, "A weight for each row; 2 counts it twice.")
    ] = None,
    mask: Annotated[
        str | None, Option("--mask FILE", PROBLEM, "Weights W for the entries of C; 0 leaves one out.")
    ] = None,
    partial: Annotated[bool, Option("--partial", PROBLEM, "Leave out the blank and NaN entries of C.")] = False,
    translation: Annotated[
        bool | None,
        Option("--translation/--no-translation", PROBLEM, "Also fit a translation. Only generalised does by default."),
    ] = None,
    scale: Annotated[bool, Option("--scale", PROBLEM, "Also fit a scale.")] = False,
    ids: Ids = None,
    method: Annotated[str, Option("--method NAME", SOLVING, f"{listed(_METHODS)}.", _METHODS)] = "auto",
    solver: Annotated[
        str | None, Option("--solver NAME", SOLVING, f"{listed(choices.CONIC_SOLVERS)}.", choices.CONIC_SOLVERS)
    ] = None,
    gamma: Annotated[float | None, Option("--gamma G", SOLVING, "Accept any feasible X of at most this value.")] = None,
    gap: Annotated[float, Option("--gap G", SOLVING, "The relative gap that counts as optimal.")] = 1e-3,
    epsilon: Annotated[
        float, Option("--epsilon E", SOLVING, "Eigenvalues up to this count as zero in a rank.")
    ] = _EPSILON,
    delta: Annotated[float | None, Option("--delta D", SOLVING, "Stop bisecting at an interval of this width.")] = None,
    seed: shared.Seed = 0,
    timeout: shared.Timeout = None,
    output: Annotated[
        str | None, Option("--output -o FILE", OUTPUT, "Save X, R or the mean as .csv, .npy or .mat.")
    ] = None,
    output_left: Annotated[str | None, Option("--output-left FILE", OUTPUT, "Save L.")] = None,
    aligned: Aligned = None,
    plot: shared.Plot = None,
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
      A C      minimise ||C - L A R||, with --left or --right
      SHAPES   lay them on their mean, with --map generalised

    With complex data, orthogonal means unitary. If it is not known which row of A is which of C, use register.

    In trace, diagonal and gram, which constrain X'X, = and >= may stand for <=.

    Exit status: 0 solved, 1 infeasible, 2 bad input, 3 nothing found or out of time, 4 internal error.

    Examples:
        graphiso procrustes A.csv C.csv -c rotation --translation --plot fit.png
        graphiso procrustes A.csv C.csv --norm rows --weights w.csv --scale
        graphiso procrustes A.csv C.csv --norm l1 -c oblique -o X.csv
        graphiso procrustes C.npy -c semidefinite -c 'rank<=2'
        graphiso procrustes A.csv C.csv --left permutation --right rotation
        graphiso procrustes skulls.csv --map generalised -c rotation --scale
    """
    shared.check_paths([*files, mask, weights], output, output_left, aligned, pictures=(plot,))
    check_matrix_names(output, output_left, aligned)
    partial = partial or kind == "partial"
    kind = _kind(kind, len(files), has_factors=bool(left or right))
    given = {
        "--norm": norm != "fro",
        "--constraint": constraints,
        "--left": left,
        "--right": right,
        "--weights": weights,
        "--mask": mask,
        "--partial": partial,
        "--translation": translation,
        "--scale": scale,
        "--method": method != "auto",
        "--solver": solver,
        "--gamma": gamma is not None,
        "--epsilon": epsilon != _EPSILON,
        "--delta": delta is not None,
        "--output-left": output_left,
        "--aligned": aligned,
        "--plot": plot,
    }
    if refused := [flag for flag in _REFUSED.get(kind, _TWO_MATRICES) if given[flag]]:
        raise InputError(f"the {kind} map does not take {' or '.join(refused)}")
    if ids is None and kind != "standard":  # only there, and among many shapes, are the rows points
        ids = kind == "generalised"
    inputs = ShapeFiles(reading, ids, allow_complex=kind != "generalised")
    outputs = Outputs(output, output_left, aligned, plot, verbose, as_json)
    solving: dict[str, Any] = {"gap": gap, "seed": seed, "timeout": timeout}
    if kind == "generalised":
        moves = {"reflection": _may_reflect(constraints), "translation": translation is not False, "scale": scale}
        return fit_many(files, weights, inputs, outputs, **moves, **solving)
    if kind == "both-sides":
        return fit_two(files, inputs, outputs, left=left or "orthogonal", right=right or "orthogonal", **solving)
    matrices = [inputs.read(path) for path in files[:-1]] + [inputs.read(files[-1], gaps=partial or mask is not None)]
    _doubt_order(files, inputs)
    entry_weights = None if mask is None else inputs.read(mask)
    sets = pp.parse_constraints(constraints or "orthogonal", inputs.read)
    rows = None if weights is None else row_weights(weights, inputs, inputs.names.get(files[-1]))
    with inputs.explaining(), terminal.progress_display() as progress:
        map = _map(kind, matrices, partial, entry_weights)
        problem = pp.Problem(map, norm, sets, weights=rows, translation=bool(translation), scale=scale)
        solution = problem.solve(
            method, solver=solver, gamma=gamma, epsilon=epsilon, delta=delta, progress=progress, **solving
        )
    _save(solution, matrices, outputs)
    return _report(solution, scale, inputs, outputs)


def _kind(name: str | None, count: int, has_factors: bool) -> str:
    if name in (None, "partial"):
        if count > 3:
            raise InputError(f"{count} matrices were given; to lay many shapes on their mean, say --map generalised")
        name = "both-sides" if has_factors else {1: "approximation", 2: "standard"}.get(count, "weighted")
    if name in ("generalised", "generalized"):
        return "generalised"
    if name not in _MATRICES_OF:
        raise InputError(f'there is no map "{name}"; choose from {", ".join(_MAPS)}')
    if count != len(_MATRICES_OF[name].split()):
        raise InputError(f"the {name} map takes the matrices {_MATRICES_OF[name]}, but {count} were given")
    return name


def _may_reflect(constraints: tuple[str, ...]) -> bool:
    names = {name.lower() for name in constraints}
    if not names <= {"orthogonal", "rotation"}:
        raise InputError("the generalised map takes only the constraint orthogonal or rotation")
    return "rotation" not in names


def _doubt_order(files: tuple[str, ...], inputs: ShapeFiles) -> None:
    own, other = inputs.names.get(files[0], []), inputs.names.get(files[-1], [])
    if own != other and set(own) == set(other):
        inputs.notes.append("the rows have the same names in another order, but were paired by their position")


def _save(solution: pp.Solution, matrices: list[NDArray[Any]], outputs: Outputs) -> None:
    if solution.X is None:
        return
    if outputs.matrix is not None:
        graphiso.write_matrix(solution.X, outputs.matrix)
    if outputs.aligned is None and outputs.plot is None:
        return
    *factors, C = matrices
    image = solution.scale * (factors[0] @ solution.X if factors else solution.X)
    if len(factors) == 2:
        image = image @ factors[1]
    if solution.translation is not None:
        image = image + solution.translation
    outputs.save_fit((matrices[0], C), image, solution)


def _report(solution: pp.Solution, has_scale: bool, inputs: ShapeFiles, outputs: Outputs) -> Exit:
    status = SOLVED.get(solution.status, Exit.UNDECIDED)
    notes = [
        f"{note} (-c rotation)" if solution.is_reflection and note.startswith("X is a reflection") else note
        for note in solution.notes
    ]
    if outputs.as_json:
        data = {key: as_data(value) for key, value in asdict(solution).items() if outputs.verbose or key != "history"}
        terminal.say_json(data | inputs.to_dict() | {"gap": solution.gap, "notes": [*inputs.notes, *notes]})
        return status
    terminal.headline(solution.status.replace("-", " "), status)
    terminal.facts(_facts(solution, has_scale, outputs.matrix, outputs.verbose))
    terminal.facts([*inputs.facts(), *note_facts(notes)])
    if solution.X is not None:
        terminal.facts(saved_facts(outputs.aligned, outputs.plot))
    if outputs.verbose and solution.history:
        _show_history(solution)
    return status


def _show_history(solution: pp.Solution) -> None:
    rows = []
    for iteration in solution.history:
        gamma = "" if iteration.gamma is None else f"{iteration.gamma:.6g}"
        rows.append((iteration.step, f"{iteration.value:.6g}", f"{iteration.rank_gap:.2g}", gamma))
    terminal.say("")
    terminal.table(("step", "value", "rank gap", "gamma"), rows)


def _map(kind: str, matrices: list[NDArray[Any]], partial: bool, mask: NDArray[Any] | None) -> pp.Map:
    if kind == "two-sided":
        return pp.two_sided(*matrices)
    *factors, C = matrices
    A = factors[0] if factors else None
    B = factors[1] if len(factors) > 1 else None
    if partial or mask is not None:
        return pp.partial(A, B, C, mask)
    if A is None:
        return pp.approximation(C)
    return pp.standard(A, C) if B is None else pp.weighted(A, B, C)


def _facts(solution: pp.Solution, has_scale: bool, output: str | None, verbose: bool) -> Iterator[tuple[str, str]]:
    if solution.X is None:
        proved = solution.status == "infeasible"
        yield "reason", "no X meets the constraints: proved" if proved else "no X was found, which proves nothing"
        yield reweighting_fact(solution.reweighting_steps)
        return
    yield from value_facts(solution.value, solution.lower_bound)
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
    yield from matrix_facts("X", solution.X, verbose, output)
