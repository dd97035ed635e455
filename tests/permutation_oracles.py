"""Badly scaled permutation problems, and their answers by brute force in fractions.

GRAPHISO_DRAWS=20000 turns the property tests that use these into their long form.
"""

import itertools
import os
from fractions import Fraction

import numpy as np


def draws(quick):
    return range(int(os.environ.get("GRAPHISO_DRAWS", quick)))


def fractions(M):
    return np.frompyfunc(Fraction, 1, 1)(np.asarray(M, float))


def every_order(n):
    return [np.array(order) for order in itertools.permutations(range(n))]


def awkward(rng, shape, count):
    """Some matrices that share their kind of entries, their scales and their offset. Each may have a huge entry."""
    kind = rng.integers(4)
    if kind == 0:
        stack = rng.normal(size=(count, *shape))
    elif kind == 1:
        stack = rng.integers(-9, 10, (count, *shape)) / 10
    else:  # few values make ties
        stack = rng.integers(0, 3 if kind == 2 else 20, (count, *shape)) * 1.0
    lowest = 0 if kind > 1 and rng.random() < 0.7 else -9
    for lines in ((shape[0], 1), (1, shape[1]), (1, 1)):
        if rng.random() < 0.25:
            stack = stack * 10.0 ** rng.integers(lowest, 10, lines)
    if rng.random() < 0.25:
        stack = stack + rng.choice([2000, -5e6, 1.7e12])
    for M in stack:
        if rng.random() < 0.3:
            M[rng.integers(shape[0]), rng.integers(shape[1])] = rng.choice([1e6, 1e9, -1e9, 1e15])
    return stack


def is_whole(*matrices):
    return all(np.array_equal(M, np.round(M), equal_nan=True) for M in matrices)


def level(R, norm):
    """The norm of a matrix of fractions, squared for fro and l2. Only l2 is not exact: it is low by 2^-150 of it."""
    if norm == "fro":
        return (R * R).sum()
    if norm != "l2":
        return abs(R).sum(axis=0 if norm == "l1" else 1).max()
    gram = R @ R.T if len(R) < R.shape[1] else R.T @ R
    low, high = Fraction(0), gram.trace()
    for _ in range(152 if high else 0):
        middle = (low + high) / 2
        low, high = (low, middle) if _is_definite(middle * np.eye(len(gram), dtype=int) - gram) else (middle, high)
    return low


def _is_definite(S):
    while len(S):
        if S[0, 0] <= 0:
            return False
        S = S[1:, 1:] - np.outer(S[1:, 0], S[0, 1:]) / S[0, 0]
    return True


def levels(residuals, norm):
    """As `level` for each. In l2, those that floats put clearly above the least are left at that estimate."""
    if norm != "l2":
        return [level(R, norm) for R in residuals]
    estimates = [np.linalg.norm(R.astype(float), 2) ** 2 for R in residuals]
    near = min(estimates) * (1 + 1e-6)
    return [level(R, norm) if rough <= near else Fraction(rough) for R, rough in zip(residuals, estimates, strict=True)]
