"""The least RMSD of two conformers over all mappings that the molecule's symmetry allows."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from graphiso._base import Matrix, Monitor, Vector
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.mappings import Choices, all_mappings
from graphiso.chemistry.parsing import Molecule, MoleculeLike
from graphiso.chemistry.reading import read
from graphiso.chemistry.skeletons import CONNECTIVITY, Pairing, pairing
from graphiso.chemistry.structure import ignored, skeleton_of
from graphiso.errors import InputError
from graphiso.graph import Node
from graphiso.search import Group, group_of

_LISTED = 3_000_000  # up to this many mappings times atoms, trying them all at once is quickest
_TOLERANCE = 1e-6  # of the mean square, in square angstroms, when rotations are searched
_CORNERS = np.array(list(product((-1.0, 1.0), repeat=3)))


@dataclass(frozen=True, eq=False)
class Overlay:
    """The best overlay of two conformers. ``float(overlay)`` is its value.

    Attributes
    ----------
    value : float
        The root mean square distance, in the unit of the coordinates.
    mapping : dict
        From the measured atoms of the first conformer to those of the second.
    rotation, translation : ndarray
        ``rotation @ x + translation`` takes a position of the first conformer onto the second.

    Examples
    --------
    >>> import pathlib
    >>> from graphiso import chemistry
    >>> _ = pathlib.Path("water.xyz").write_text("3\\n\\nO 0 0 0\\nH 0.96 0 0\\nH -0.24 0.93 0\\n")
    >>> _ = pathlib.Path("moved.xyz").write_text("3\\n\\nO 0 0 2\\nH 0.96 0 2\\nH -0.24 0.93 2\\n")
    >>> overlay = chemistry.rmsd("water.xyz", "moved.xyz", align=True, hydrogens=True)
    >>> round(float(overlay), 3), round(float(overlay.translation[2]), 3)
    (0.0, 2.0)
    """

    value: float
    mapping: dict[Node, Node] = field(repr=False)
    rotation: Matrix = field(repr=False)
    translation: Vector = field(repr=False)

    def __float__(self) -> float:
        return self.value


def rmsd(
    m1: MoleculeLike,
    m2: MoleculeLike,
    *,
    align: bool = False,
    hydrogens: bool = False,
    conformers: tuple[int, int] = (-1, -1),
    ignore: str | Iterable[str] = (),
    connectivity: bool = False,
) -> Overlay:
    """Find the least RMSD of two conformers over all symmetric mappings of their atoms.

    Parameters
    ----------
    m1, m2
        Anything with coordinates that `read` takes. The atoms may come in any order in each.
    align : bool
        Measure after the best proper rotation and translation, instead of in place.
    hydrogens : bool
        Count the hydrogens that are written as atoms too.
    conformers : (int, int)
        RDKit's ids. -1 is the first.
    ignore : str or iterable of str
        What may differ, as for `compare`. Stereo always may.
    connectivity : bool
        Match atoms by their elements and bonds alone.

    Returns
    -------
    Overlay
        The RMSD, with the mapping and the motion that give it.

    Raises
    ------
    InputError
        If they are not one molecule, or one has no coordinates.

    See Also
    --------
    rmsd_all : For many poses.

    Examples
    --------
    >>> import pathlib
    >>> from graphiso import chemistry
    >>> _ = pathlib.Path("water.xyz").write_text("3\\n\\nO 0 0 0\\nH 0.96 0 0\\nH -0.24 0.93 0\\n")
    >>> _ = pathlib.Path("moved.xyz").write_text("3\\n\\nO 0 0 2\\nH 0.96 0 2\\nH -0.24 0.93 2\\n")
    >>> chemistry.rmsd("water.xyz", "moved.xyz").value
    2.0
    """
    molecules = read(m1), read(m2)
    names = to_ignore(ignore, connectivity=connectivity, hydrogens=hydrogens)
    conformers = _two_ids(conformers)
    for molecule, conformer in zip(molecules, conformers, strict=True):
        positions_of(molecule, conformer)
    monitor = Monitor()
    paired = pairing(*molecules, names, monitor, hydrogens=hydrogens)
    if paired is None:
        raise mismatch(*molecules, monitor, hydrogens=hydrogens)
    return overlay(molecules, paired, conformers, align, monitor)


def _two_ids(conformers: tuple[int, int]) -> tuple[int, int]:
    try:
        first, second = map(operator.index, conformers)
    except (TypeError, ValueError):
        raise InputError(f"conformers must be two whole numbers, not {conformers!r}") from None
    return first, second


def to_ignore(ignore: str | Iterable[str], *, connectivity: bool, hydrogens: bool) -> frozenset[str]:
    names = ignored(ignore)
    if hydrogens and "hydrogens" in names:
        raise InputError("hydrogens cannot be both measured and ignored")
    return names | CONNECTIVITY if connectivity else names


def mismatch(first: Molecule, second: Molecule, monitor: Monitor, *, hydrogens: bool) -> InputError:
    """The error for two molecules that do not pair, with the option under which they would."""
    message = f"{first.name} and {second.name} are not conformers of one molecule"
    remedies: tuple[tuple[str, Iterable[str]], ...] = (
        ("their hydrogens differ; measure without those", frozenset()),
        ("they differ in protonation (see --ignore charges)", {"charges"}),
        ("they are tautomers (see --ignore tautomers)", {"tautomers"}),
        ("they differ in protonation and as tautomers (see --ignore)", {"charges", "tautomers"}),
        ("they differ in bond orders or hydrogens (see --connectivity)", CONNECTIVITY),
        ("they differ in counter-ions or solvent (see --ignore salts)", {"salts", "tautomers"}),
    )
    for remedy, ignore in remedies[not hydrogens :]:
        if pairing(first, second, frozenset(ignore), monitor, hydrogens=False) is not None:
            return InputError(f"{message}: {remedy}")
    formulas = [skeleton_of(molecule).formula() for molecule in (first, second)]
    if formulas[0] == formulas[1]:
        return InputError(f"{message}: both are {formulas[0]}, but bonded differently")
    return InputError(f"{message}: they are {formulas[0]} and {formulas[1]}")


def overlay(
    molecules: tuple[Molecule, Molecule], paired: Pairing, conformers: tuple[int, int], align: bool, monitor: Monitor
) -> Overlay:
    a, b, found = paired
    X = positions_of(molecules[0], conformers[0])[a.origins]
    Y = positions_of(molecules[1], conformers[1])[b.origins]
    centres = (X.mean(axis=0), Y.mean(axis=0))  # no mapping moves them
    X, Y = X - centres[0], Y - centres[1]
    group = group_of(Encoder(b).encoded(), monitor)
    if math.prod(group.orbit_lengths) * len(X) <= _LISTED:
        image = _best_listed(_elements(group, len(X))[:, found], X, Y, align)
    else:
        choices = all_mappings(a, b, partial(_covariance, X, Y), monitor)
        assert choices is not None
        image = _best_rotated(choices, X, Y, monitor) if align else _decode(choices, np.eye(3))
    rotation = _kabsch(Y[image].T @ X) if align else np.eye(3)
    translation = centres[1] - rotation @ centres[0] if align else np.zeros(3)
    errors = (X + centres[0]) @ rotation.T + translation - (Y[image] + centres[1])
    mapping = {molecules[0]._id(v): molecules[1]._id(b.origins[w]) for v, w in zip(a.origins, image, strict=True)}
    return Overlay(math.sqrt((errors**2).sum() / len(X)), mapping, rotation, translation)


def positions_of(molecule: Molecule, conformer: int) -> Matrix:
    try:
        positions = molecule.mol.GetConformer(conformer).GetPositions()
    except (ValueError, OverflowError):
        which = f" with the id {conformer}" if conformer >= 0 else ""
        raise InputError(f"{molecule.name} has no coordinates{which}") from None
    if not np.isfinite(positions).all():
        raise InputError(f"{molecule.name} has coordinates that are not finite")
    return positions


def _covariance(X: Matrix, Y: Matrix, pairs: list[tuple[int, int]]) -> Vector:
    """Flattened. Its inner product with a rotation is the part of the pairs' squared distances that can vary."""
    ours = [v for v, _ in pairs]
    theirs = [w for _, w in pairs]
    return (Y[theirs].T @ X[ours]).ravel()


def _elements(group: Group, n: int) -> Any:
    """Every element as a row: level by level from the deepest, each coset of what has been listed."""
    levels = group.levels
    base = group.base
    elements = np.arange(n)[None]
    generators = np.tile(np.arange(n), (len(levels), 1))
    for g, row in enumerate(generators):
        moves = group.moves(g)
        row[list(moves)] = list(moves.values())
    for level in sorted(set(levels), reverse=True):
        usable = generators[np.array(levels) >= level]
        points, representatives = [base[level]], [np.arange(n)]
        for representative in representatives:
            for candidate in usable[:, representative]:
                if candidate[base[level]] not in points:
                    points.append(candidate[base[level]])
                    representatives.append(candidate)
        elements = np.array(representatives)[:, elements].reshape(-1, n)
    return elements


def _best_listed(images: Any, X: Matrix, Y: Matrix, align: bool) -> list[int]:
    """The best rotation's score is the largest root of a quartic (Theobald), which Newton's method finds at once."""
    rows = np.array([Y[:, axis][images] @ X for axis in range(3)]).swapaxes(1, 2)  # of each covariance
    if not align:
        return images[np.trace(rows).argmax()].tolist()
    cofactors = np.cross(rows[[1, 2, 0]], rows[[2, 0, 1]], axis=1)
    square = (rows**2).sum(axis=(0, 1))
    minors = (cofactors**2).sum(axis=(0, 1))
    determinant = (rows[0] * cofactors[0]).sum(axis=0)
    kept, root = np.arange(len(images)), np.sqrt(square + 2 * np.sqrt(3 * minors))
    for step in range(1, 40):
        gap = root * root - square
        slope = 4 * root * gap - 8 * determinant
        root = root - (gap * gap - 8 * determinant * root - 4 * minors) / np.where(slope > 0, slope, np.inf)
        if step % 3 == 0:  # the iterates fall towards the root, so those below one true score are out
            leader = Y[images[kept[root.argmax()]]].T @ X
            alive = root >= min(root.max(), np.vdot(_kabsch(leader), leader) * (1 - 1e-7))
            kept, root, square, minors, determinant = (
                values[alive] for values in (kept, root, square, minors, determinant)
            )
            if len(kept) < 50:
                break
    covariances = Y[images[kept]].mT @ X
    singular = np.linalg.svd(covariances, compute_uv=False)
    scores = singular[:, :2].sum(axis=1) + np.sign(np.linalg.det(covariances)) * singular[:, 2]
    return images[kept[scores.argmax()]].tolist()


def _best_rotated(choices: Choices, X: Matrix, Y: Matrix, monitor: Monitor) -> list[int]:
    """Branch and bound over the quaternions, as cubes on four faces of the 4-cube.

    For each mapping, shift * |q|^2 + <R(q), covariance> is a convex quadratic in q, and so is the best of them. On
    a cube it is therefore largest at a corner, even after the corners are pushed out to the sphere's tangent plane.
    """
    shift = float(np.linalg.norm(X) * np.linalg.norm(Y))
    faces, centres, half = np.arange(4), np.zeros((4, 3)), 1.0
    best, image = -math.inf, list[int]()
    while len(faces):
        monitor.poll()
        half /= 2
        faces, centres = np.repeat(faces, 8), (centres[:, None] + half * _CORNERS).reshape(-1, 3)
        if half > 0.2:
            continue
        middles = _quaternions(faces, centres[:, None])
        corners = _quaternions(faces, centres[:, None] + half * _CORNERS)
        distinct, places = np.unique(corners.reshape(-1, 4), axis=0, return_inverse=True)
        rotations = _rotations(distinct)
        values = choices.best(rotations.reshape(-1, 9))
        rotation = rotations[values.argmax()]
        while values.max() > best - _TOLERANCE * len(X) or not image:  # alternate between mapping and rotation
            candidate = _decode(choices, rotation)
            rotation = _kabsch(covariance := Y[candidate].T @ X)
            if np.vdot(rotation, covariance) <= best:
                break
            best, image = float(np.vdot(rotation, covariance)), candidate
        bounds = ((values[places].reshape(-1, 8) + shift) / (corners * middles).sum(axis=2) ** 2).max(axis=1) - shift
        kept = bounds > best + _TOLERANCE * len(X) / 2
        faces, centres = faces[kept], centres[kept]
    return image


def _quaternions(faces: Any, points: Matrix) -> Matrix:
    raised = np.concatenate([np.ones((*points.shape[:2], 1)), points], axis=2)
    placed = np.take_along_axis(raised, ((np.arange(4) + faces[:, None]) % 4)[:, None], axis=2)
    return placed / np.linalg.norm(placed, axis=2, keepdims=True)


def _rotations(quaternions: Matrix) -> Matrix:
    w, v = quaternions[:, 0, None, None], quaternions[:, 1:]
    cross = np.cross(np.eye(3), v[:, None])
    return (2 * w**2 - 1) * np.eye(3) + 2 * v[:, :, None] * v[:, None] + 2 * w * cross


def _decode(choices: Choices, rotation: Matrix) -> list[int]:
    return [w for _, w in sorted(choices.argmax(rotation.ravel()))]


def _kabsch(covariance: Matrix) -> Matrix:
    U, _, Vt = np.linalg.svd(covariance)
    return (U * [1, 1, np.sign(np.linalg.det(U @ Vt))]) @ Vt
