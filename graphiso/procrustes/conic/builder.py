"""The cvxpy constraints of a lifted problem, as its regions add them.

X'X = Y holds exactly when V = [[I, X], [X', Y]] is PSD with the rank of I. All constraints on X'X share one Y.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np

from graphiso._base import Matrix, Shape
from graphiso.procrustes.conic.cones import triangle
from graphiso.procrustes.model import decomposition_error


@dataclass
class _Gram:
    Y: Any = None
    exact: bool = False


class Builder:
    """What regions write themselves into. `X` is the user's matrix divided by `unit`.

    Unless the problem `is_lifted`, all its regions are convex, and they add no variable for X'X.
    """

    def __init__(self, shape: Shape, unit: float, *, is_lifted: bool = True) -> None:
        self.shape, self.unit = shape, unit
        self.is_lifted = is_lifted
        self.x = cp.Variable(shape[0] * shape[1])
        self.X = cp.reshape(self.x, shape, order="C")
        self.constraints: list[Any] = []
        self.variables: list[Any] = []
        self.grams: dict[bool, _Gram] = {}  # by whether it is XX' rather than X'X
        self.metric_blocks: list[tuple[Any, int | None]] = []  # of X'MX, each with its rank or None
        self.metric_extent = 0.0  # a bound on the entries of their Y, as a multiple of ||X||^2
        self.rank: int | None = None
        self.is_orthogonal = False

    def require(self, *constraints: Any) -> None:
        self.constraints += constraints

    def compare(self, left: Any, relation: str, right: Any) -> None:
        if relation == "<=":
            self.require(left <= right)
        elif relation == ">=":
            self.require(left >= right)
        else:
            self.require(left == right)

    def semidefinite_sides(self) -> list[int]:
        return [rule.shape[0] for rule in self.constraints if isinstance(rule, cp.constraints.PSD)]

    def require_symmetry(self) -> None:
        if self.shape[0] > 1:
            self.require(cp.upper_tri(self.X) == cp.upper_tri(self.X.T))

    def gram(self, *, exact: bool, of_rows: bool = False) -> Any:
        """Y with X'X <= Y. If `exact`, a rank constraint makes them equal."""
        gram = self.grams.setdefault(of_rows, _Gram())
        gram.exact |= exact
        if gram.Y is None:
            gram.Y = self.symmetric(self.shape[0] if of_rows else self.shape[1])
        return gram.Y

    def fix_gram(self, G: Matrix, *, of_rows: bool = False) -> None:
        if of_rows in self.grams:
            upper = np.triu_indices(len(G))
            self.require(self.gram(exact=True, of_rows=of_rows)[upper] == G[upper])
        else:
            self.grams[of_rows] = _Gram(cp.Constant(G), exact=True)

    def bound_rank(self, rank: int) -> None:
        self.rank = min(rank, min(self.shape) if self.rank is None else self.rank)

    def symmetric(self, side: int) -> Any:
        rows, columns, _ = triangle(side)
        places = np.empty((side, side), int)
        places[rows, columns] = places[columns, rows] = np.arange(len(rows))
        self.variables.append(cp.Variable(len(rows)))
        return cp.reshape(self.variables[-1][places.ravel()], (side, side), order="C")

    def blocks(self) -> list[tuple[Any, int | None]]:
        """The PSD matrices, each with its rank or None: those of X'X and XX', of a rank bound, and of X'MX."""
        blocks: list[tuple[Any, int | None]] = []
        for of_rows, gram in self.grams.items():
            X = self.X.T if of_rows else self.X
            blocks.append((cp.bmat([[np.eye(X.shape[0]), X], [X.T, gram.Y]]), X.shape[0] if gram.exact else None))
            if self.rank is not None and gram.Y.is_constant() and _least_rank(gram.Y.value) > self.rank:
                self.require(self.x[0] >= 1, self.x[0] <= 0)  # X has the rank of X'X, which no relaxation sees
        if self.rank is not None:  # X has rank k exactly when it is the corner of a PSD matrix of rank k
            left, right = map(self.symmetric, self.shape)
            blocks.append((cp.bmat([[left, self.X], [self.X.T, right]]), self.rank))
        return blocks + self.metric_blocks


def _least_rank(G: Matrix) -> int:
    values, vectors = np.linalg.eigh(G)
    return int((values > 2 * decomposition_error(G, vectors, values, vectors)).sum())
