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


@dataclass
class _Gram:
    Y: Any = None
    exact: bool = False


class Builder:
    """What regions write themselves into. `X` is the user's matrix divided by `unit`."""

    def __init__(self, shape: Shape, unit: float) -> None:
        self.shape, self.unit = shape, unit
        self.x = cp.Variable(shape[0] * shape[1])
        self.X = cp.reshape(self.x, shape, order="C")
        self.constraints: list[Any] = []
        self.variables: list[Any] = []
        self.grams: dict[bool, _Gram] = {}  # by whether it is XX' rather than X'X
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
        """The PSD matrices, each with its rank or None: those of the Gram matrices, then that of a rank bound."""
        blocks: list[tuple[Any, int | None]] = []
        for of_rows, gram in self.grams.items():
            X = self.X.T if of_rows else self.X
            blocks.append((cp.bmat([[np.eye(X.shape[0]), X], [X.T, gram.Y]]), X.shape[0] if gram.exact else None))
            if self.rank is not None and gram.Y.is_constant() and np.linalg.matrix_rank(gram.Y.value) > self.rank:
                self.require(self.x[0] >= 1, self.x[0] <= 0)  # X has the rank of X'X, which no relaxation sees
        if self.rank is not None:  # X has rank k exactly when it is the corner of a PSD matrix of rank k
            left, right = map(self.symmetric, self.shape)
            blocks.append((cp.bmat([[left, self.X], [self.X.T, right]]), self.rank))
        return blocks
