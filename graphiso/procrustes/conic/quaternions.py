"""Cells of rotations in two or three dimensions, and the convex hull of each as rows of a cone program.

A rotation is a unit vector q, up to its sign: its quaternion, or in the plane the point at half its angle. The matrix
Z = q q' is linear in X. A *cell* is given by as many forms f as q has entries, and holds the q with all f'q >= 0.
There f'Z g >= 0 for any two of its forms. In so few dimensions, a semidefinite Z that meets these is a mixture of the
cell's own rotations. So the relaxation is the cell's hull, and its error falls with the square of the cell's width.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from graphiso._base import Matrix, Vector
from graphiso.procrustes.conic.cones import Cone, ConeProgram
from graphiso.procrustes.conic.lifting import Lifting
from graphiso.procrustes.model import RotationRegion, error_share, spin_forms

_ROW_ERROR = error_share(64)  # of a product of two forms of length 1: sixteen terms, in each of up to ten entries
_MOST_UNEVEN = 10  # the ratio in which an edge may be cut
_FLATTEST = 1e-3  # a cell's volume, as a share of the cube of its longest edge
_NARROWEST = 1e-6  # of a cell: the products of a narrower one's forms are lost in a solver's tolerance
_ONE_ROTATION = 1e-11  # a mixture that spreads less is a single rotation, as far as a solver can tell


class Quaternions:
    """For a lifting that has `region` among its own."""

    def __init__(self, lifting: Lifting, region: RotationRegion) -> None:
        self.lifting = lifting
        n = lifting.problem.shape[0]
        entries = np.einsum("ijab,jk->ikab", spin_forms(n, is_odd=False), region.mirror(n)) * lifting.problem.unit
        self.side = entries.shape[-1]
        # Z is the sum of these matrices, times the columns of X and of the scale.
        self.basis = np.concatenate([entries.reshape(n * n, self.side, -1), [(4 - n) * np.eye(self.side)]]) / 4

    def matrix(self, x: Vector) -> Matrix:
        return np.tensordot(x[: len(self.basis)], self.basis, 1) / self.lifting.scale(x)

    def around(self, X: Matrix) -> list[Matrix]:
        """Cells that cover all rotations, and meet in the one nearest to X. A hull is at its best near a corner."""
        Z = np.tensordot(X.ravel() / self.lifting.problem.unit, self.basis[:-1], 1)
        frame = np.linalg.eigh(Z).eigenvectors.T
        signs = itertools.product((1.0, -1.0), repeat=self.side - 1)
        return [frame * np.array([*sign, 1.0])[:, None] for sign in signs]

    def within(self, cell: Matrix) -> ConeProgram:
        program = self.lifting.program
        first, second = np.triu_indices(len(cell), 1)
        A = np.zeros((len(first), len(program.c)))
        A[:, : len(self.basis)] = -np.einsum("ka,jab,kb->kj", cell[first], self.basis, cell[second])
        cone = Cone("nonnegative", sparse.csr_array(A), np.zeros(len(A)))
        return replace(program, row_error=_ROW_ERROR).extended(cone)

    def halves(self, cell: Matrix, x: Vector) -> list[Matrix]:
        """Cut the edge along which the mixture at x spreads most, at its mean. There is no cut for one rotation.

        The halves take one new form with opposite signs, so they cover the cell however that form is rounded.
        """
        corners = np.linalg.inv(cell)
        lengths = np.linalg.norm(corners, axis=0)
        corners, shares = corners / lengths, cell * lengths[:, None]
        W = shares @ self.matrix(x) @ shares.T
        sizes = np.sqrt(np.maximum(W.diagonal(), 1e-30))
        edges = np.triu(np.linalg.norm(corners[:, :, None] - corners[:, None], axis=0))
        spread = (np.outer(sizes, sizes) - W) * edges**2
        if not (spread.max() > _ONE_ROTATION and edges.max() > _NARROWEST):
            return []
        # The forms of a flat cell are nearly parallel, which a solver cannot follow. Halving its longest edge helps.
        is_flat = abs(np.linalg.det(corners)) < _FLATTEST * edges.max() ** (self.side - 1)
        i, j = np.unravel_index((edges if is_flat else spread).argmax(), edges.shape)
        ratio = 1.0 if is_flat else np.clip(sizes[i] / sizes[j], 1 / _MOST_UNEVEN, _MOST_UNEVEN)
        form = shares[i] - ratio * shares[j]
        form /= math.hypot(*form)
        near, far = cell.copy(), cell.copy()
        near[i], far[j] = form, -form
        return [near, far]
