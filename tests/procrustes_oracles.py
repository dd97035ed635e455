"""Seeded matrices, and whole feasible sets as fine grids, for the engine's tests."""

import itertools

import numpy as np
import pytest

ORDERS = {"fro": "fro", "l1": 1, "l2": 2, "linf": np.inf}
NORMS = (*ORDERS, "rows", "entries")
HEURISTICS = ["log-det", "convex-iteration"]


def normal(seed, *shapes):
    rng = np.random.default_rng(seed)
    return [rng.standard_normal(shape) for shape in shapes]


def norms(R, norm):
    if norm == "rows":
        return np.linalg.norm(R, axis=-1).sum(axis=-1)
    if norm == "entries":
        return np.abs(R).sum(axis=(-2, -1))
    return np.linalg.norm(R, ORDERS[norm], axis=(-2, -1))


def circle(count):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.stack([np.cos(angles), np.sin(angles)], axis=1)


def all_orthogonal():
    first = circle(20000)
    return np.concatenate([np.stack([first, sign * first[:, ::-1] * [-1, 1]], axis=2) for sign in (1, -1)])


def all_oblique():
    first, second = np.broadcast_arrays(circle(500)[:, None], circle(500)[None])
    return np.stack([first, second], axis=3).reshape(-1, 2, 2)


def all_projections():
    return np.concatenate([[np.zeros((2, 2)), np.eye(2)], np.einsum("ki,kj->kij", circle(20000), circle(20000))])


def all_permutations():
    return np.array([np.eye(4)[list(order)] for order in itertools.permutations(range(4))])


def assert_solves(solution, optimum, tolerance=2e-3):
    assert solution.violation < 1e-6
    assert solution.lower_bound <= optimum * (1 + 1e-7) + 1e-9
    assert solution.value == pytest.approx(optimum, rel=tolerance, abs=1e-6)
