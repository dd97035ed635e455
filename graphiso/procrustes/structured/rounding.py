"""Permutations as vectors and as matrices."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix

Order: TypeAlias = NDArray[np.intp]
"""A permutation: its matrix has the 1 of column j in row order[j]."""


def permutation_matrix(order: Order) -> Matrix:
    P = np.zeros((len(order), len(order)))
    P[order, np.arange(len(order))] = 1
    return P


def round_greedily(P: Matrix) -> Order:
    """For each column a row of its own, largest entries first. Near a permutation this is the nearest one."""
    favourites = P.argmax(axis=0).tolist()
    order = np.empty(len(P), np.intp)
    taken = np.zeros(len(P))  # minus infinity for each row that a column has
    for column in np.argsort(-P.max(axis=0)).tolist():
        row = favourites[column]
        if taken[row]:
            row = (P[:, column] + taken).argmax()
        order[column] = row
        taken[row] = -np.inf
    return order
