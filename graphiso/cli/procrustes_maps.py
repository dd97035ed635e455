"""graphiso procrustes, for many shapes and for two unknown matrices."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import graphiso
from graphiso import procrustes as pp
from graphiso._base import counted
from graphiso.cli import terminal
from graphiso.cli.saving import saved_facts
from graphiso.cli.shape_reports import ShapeFiles, as_data, matrix_facts, note_facts, value_facts
from graphiso.cli.status import SOLVED, Exit
from graphiso.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from graphiso._base import Matrix


@dataclass(frozen=True)
class Outputs:
    """What the user wants to see and keep."""

    matrix: str | None
    left: str | None
    aligned: str | None
    plot: str | None
    verbose: bool
    as_json: bool

    def save_fit(self, shapes: tuple[NDArray[Any], NDArray[Any]], aligned: NDArray[Any], result: Any) -> None:
        if self.aligned is not None:
            graphiso.write_matrix(aligned, self.aligned)
        if self.plot is not None:
            graphiso.plot(_Picture(shapes, aligned, result.value, result.status), self.plot)


@dataclass(frozen=True)
class _Picture:
    shapes: tuple[NDArray[Any], NDArray[Any]]
    aligned: NDArray[Any]
    value: float
    status: str


def row_weights(path: str, inputs: ShapeFiles, names: list[str] | None) -> NDArray[Any]:
    """They go by name if the file names the same rows."""
    weights = inputs.read(path)
    if min(weights.shape) > 1:
        raise InputError(f"{path}: the weights must be one column or one row; --mask weighs single entries")
    places = {name: i for i, name in enumerate(inputs.names.get(path, []))}
    if names and weights.size == len(places) and set(names) == set(places) and names != list(places):
        inputs.notes.append("the weights were matched to the rows by their names")
        return weights.ravel()[[places[name] for name in names]]
    return weights.ravel()


def fit_many(files: tuple[str, ...], weights: str | None, inputs: ShapeFiles, outputs: Outputs, **options: Any) -> Exit:
    shapes, landmarks = _read_shapes(files, inputs)
    if weights is not None:
        options["weights"] = row_weights(weights, inputs, landmarks)
    with inputs.explaining(), terminal.progress_display() as progress:
        fit = pp.generalised(shapes, **options, progress=progress)
    if outputs.matrix is not None:
        graphiso.write_matrix(fit.mean, outputs.matrix)
    if outputs.aligned is not None:
        graphiso.write_matrix(fit.aligned.reshape(-1, fit.mean.shape[1]), outputs.aligned)
    if outputs.plot is not None:
        graphiso.plot(fit, outputs.plot)
    data = fit.to_dict() | {"landmarks": landmarks}
    return _report(fit, data, _many_facts(fit, landmarks, options, outputs), inputs, outputs)


def fit_two(files: tuple[str, ...], inputs: ShapeFiles, outputs: Outputs, **options: Any) -> Exit:
    import numpy as np

    A, C = map(inputs.read, files)
    with terminal.progress_display() as progress:
        fit = pp.fit_both_sides(A, C, **options, progress=progress)
    for path, factor in ((outputs.left, fit.left), (outputs.matrix, fit.right)):
        if path is not None:
            graphiso.write_matrix(factor, path)
    A, C = (np.pad(M, [(0, len(fit.left) - len(M)), (0, len(fit.right) - M.shape[1])]) for M in (A, C))
    outputs.save_fit((A, C), fit.left @ A @ fit.right, fit)
    facts = [
        *matrix_facts("L", fit.left, outputs.verbose, outputs.left, "--output-left saves it"),
        *matrix_facts("R", fit.right, outputs.verbose, outputs.matrix),
    ]
    for name, side, factor in (("L", "left", fit.left), ("R", "right", fit.right)):
        if options[side] == "orthogonal" and np.isrealobj(factor) and np.linalg.slogdet(factor).sign < 0:
            inputs.notes.append(f"{name} is a reflection; --{side} rotation forbids that")
    data = {field.name: as_data(getattr(fit, field.name)) for field in fields(fit)} | {"gap": fit.gap}
    return _report(fit, data, iter(facts), inputs, outputs)


def _report(
    fit: pp.GeneralisedFit | pp.BothSides,
    data: dict[str, Any],
    facts: Iterator[tuple[str, str]],
    inputs: ShapeFiles,
    outputs: Outputs,
) -> Exit:
    status = SOLVED.get(fit.status, Exit.UNDECIDED)
    if outputs.as_json:
        terminal.say_json(data | inputs.to_dict() | {"notes": [*inputs.notes, *fit.notes]})
        return status
    terminal.headline(fit.status.replace("-", " "), status)
    terminal.facts(value_facts(fit.value, fit.lower_bound))
    terminal.facts([("found by", f"{fit.method}, in {terminal.duration(fit.seconds)}"), *facts])
    terminal.facts([*inputs.facts(), *note_facts(fit.notes)])
    terminal.facts(saved_facts(outputs.aligned, outputs.plot))
    return status


def _read_shapes(files: tuple[str, ...], inputs: ShapeFiles) -> tuple[list[Matrix], list[str] | None]:
    """The shapes, and the names of their landmarks. Rows go by name where the files have names in common."""
    import numpy as np

    stacks = [inputs.read(path, gaps=True, stack=True) for path in files]
    if sum(map(len, stacks)) == 1:
        raise InputError(f"{files[0]} holds one shape; give more files, or a first column that names each row's shape")
    for path, stack in zip(files, stacks, strict=True):
        if stack.shape[2] != stacks[0].shape[2]:
            raise InputError(f"{files[0]} has {counted(stacks[0].shape[2], 'column')} and {path} has {stack.shape[2]}")
    names = [inputs.names.get(path, []) for path in files]
    places = {name: j for j, name in enumerate(dict.fromkeys(name for own in names for name in own))}
    if not all(names) or (len(files) > 1 and len(places) == sum(map(len, names))):
        for path, stack in zip(files, stacks, strict=True):
            if stack.shape[1] != stacks[0].shape[1]:
                raise InputError(
                    f"{files[0]} has {counted(stacks[0].shape[1], 'landmark')} and {path} has {stack.shape[1]}; "
                    "name the rows, or write NA for the coordinates of a missing landmark"
                )
        return [shape for stack in stacks for shape in stack], None
    if any(own != names[0] for own in names):
        inputs.notes.append("the landmarks were matched by their names")
    shapes = []
    for own, stack in zip(names, stacks, strict=True):
        full = np.full((len(stack), len(places), stack.shape[2]), np.nan)
        full[:, [places[name] for name in own]] = stack
        shapes += list(full)
    return shapes, list(places)


def _many_facts(
    fit: pp.GeneralisedFit, landmarks: list[str] | None, options: dict[str, Any], outputs: Outputs
) -> Iterator[tuple[str, str]]:
    import numpy as np

    def listing(label: str, items: list[str]) -> Iterator[tuple[str, str]]:
        return terminal.listing(label, items, len(items), "--verbose shows all", len(items) if outputs.verbose else 2)

    k, p, d = fit.shapes.shape
    sizes = f"{k:,}, of {counted(p, 'landmark')} in {counted(d, 'dimension')}"
    missing = int(np.isnan(fit.aligned).any(axis=2).sum())
    yield "shapes", f"{sizes}; {missing:,} missing" if missing else sizes
    moves = ["turns and reflections" if options["reflection"] else "rotations"]
    yield "fitted", ", ".join(moves + [f"{name}s" for name in ("translation", "scale") if options[name]])
    yield from listing("distances", [f"{distance:.4g}" for distance in fit.distances])
    if options["scale"]:
        yield from listing("scales", [f"{scale:.6g}" for scale in fit.scales])
    if landmarks is not None:
        yield from listing("landmarks", landmarks)
    yield from matrix_facts("mean", fit.mean, outputs.verbose, outputs.matrix)
