"""Feasible sets for random problems, each with members that lie in it exactly, as matrices of fractions."""

import itertools
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from graphiso import procrustes as pp

exact = np.vectorize(Fraction, otypes=[object])


class Set(NamedTuple):
    constraints: list
    member: np.ndarray
    violation: Callable  # of a float X, on the set's own scale
    others: Callable = lambda rough_value: []  # more members: all of them, or the best of a grid by `rough_value`
    planted: np.ndarray | None = None  # what the data is made from, if not `member`


def solve_exactly(A, b):
    """Some solution of a consistent system in fractions, with zeros for the free unknowns."""
    rows, pivots = np.c_[A, b], []
    for column in range(A.shape[1]):
        found = [i for i in range(len(pivots), len(rows)) if rows[i, column]]
        if found:
            k = len(pivots)
            rows[[k, found[0]]] = rows[[found[0], k]]
            rows[k] = rows[k] / rows[k, column]
            for i in range(len(rows)):
                if i != k and rows[i, column]:
                    rows[i] = rows[i] - rows[i, column] * rows[k]
            pivots.append(column)
    x = exact(np.zeros((A.shape[1], rows.shape[1] - A.shape[1])))
    x[pivots] = rows[: len(pivots), A.shape[1] :]
    return x


def eighths(rng, *shape):
    return exact(rng.integers(-16, 17, shape) / 8)


def frame(rng, m, n):
    """Orthonormal columns or rows, by Cayley's transform."""
    side = max(m, n)
    S = eighths(rng, side, side)
    identity = exact(np.eye(side))
    return (solve_exactly(identity + S - S.T, identity - S + S.T) * exact(rng.choice([-1.0, 1.0], side)))[:m, :n]


def circle(angle):
    t = Fraction(float(np.tan(angle / 2)))
    return np.array([1 - t * t, 2 * t]) / (1 + t * t)


def best_of_grid(build, rough_value):
    """`build` takes a point of the circle. The grid is made finer around its best point, several times."""
    angle, width = 0.0, np.pi
    for _ in range(6):
        angles = angle + width * np.linspace(-1, 1, 41)
        angle = min(angles, key=lambda a: rough_value(build(np.array([np.cos(a), np.sin(a)]))))
        width /= 15
    return build(circle(angle))


def size(X):
    return np.abs(X).max() or 1.0


def power(rng, wild):
    """A set's size. It is a power of two, so that members stay exact."""
    return 2.0 ** rng.integers(-30, 31) if wild else 1.0


def free(rng, m, n, wild):
    return Set([], eighths(rng, m, n), lambda X: 0.0)


def nonnegative(rng, m, n, wild):
    return Set([pp.Nonnegative()], np.maximum(eighths(rng, m, n), 0), lambda X: -X.min() / size(X))


def symmetric(rng, m, n, wild):
    F = eighths(rng, n, n)
    return Set([pp.Symmetric()], F + F.T, lambda X: np.abs(X - X.T).max() / size(X))


def semidefinite(rng, m, n, wild):
    F = eighths(rng, n, rng.integers(1, n + 1))
    return Set(
        [pp.Semidefinite()],
        F @ F.T,
        lambda X: max(size(X - X.T) * (X != X.T).any(), -np.linalg.eigvalsh(X)[0]) / size(X),
    )


def sums(rng, m, n, wild):
    X = (abs(eighths(rng, m, n)) + Fraction(1, 8)) * Fraction(power(rng, wild))
    rows = X.sum(axis=1).astype(float)

    def violation(X):
        return ((np.abs(X.sum(axis=1) - rows) - 1e-14 * np.abs(X).sum(axis=1)) / rows).max()

    return Set([pp.Sums(rows=rows)], X, violation)


def simplex(rng, m, n, wild):
    constraints, X, violation, *_ = sums(rng, m, n, wild)
    if rng.random() < 0.5:
        constraints.append(pp.Sums(columns=X.sum(axis=0).astype(float)))
    return Set([*constraints, pp.Nonnegative()], X, lambda X: max(violation(X), -X.min() / size(X)))


def linear(rng, m, n, wild):
    X = eighths(rng, m, n) * Fraction(power(rng, wild))
    coefficients = rng.integers(1, 5, (m, n)) * rng.choice([-1, 1], (m, n)) * power(rng, wild)
    value = float((exact(coefficients) * X).sum())
    relation = rng.choice(["<=", "==", ">="])

    def violation(X):
        terms = coefficients * X
        excess = {"<=": terms.sum() - value, "==": abs(terms.sum() - value), ">=": value - terms.sum()}[relation]
        return (excess - 1e-14 * np.abs(terms).sum()) / (abs(value) or size(terms))

    return Set([pp.Linear(coefficients, relation, value)], X, violation)


def box(rng, m, n, wild):
    side = power(rng, wild)
    rule = [lambda X: [2 * side >= X, -2 * side <= X], lambda X: abs_of(X) <= 2 * side][rng.integers(2)]
    return Set([pp.Convex(rule)], eighths(rng, m, n) * Fraction(side), lambda X: np.abs(X).max() / side - 2)


def abs_of(X):
    import cvxpy as cp

    return cp.abs(X)


def matrix_inequality(rng, m, n, wild):
    side = power(rng, wild)
    F, S = eighths(rng, n, n), eighths(rng, n, n)
    X = (F @ F.T + S - S.T + exact(np.eye(n))) * Fraction(side)
    rule = pp.MatrixInequality(lambda X: X - side * np.eye(n))
    return Set([rule], X, lambda X: (side - np.linalg.eigvalsh(X + X.T)[0] / 2 - 1e-14 * size(X)) / side)


def quadratic(kind, relation):
    """X'X or X'MX, its diagonal or its trace, against what a drawn member has."""

    def draw(rng, m, n, wild):
        X = eighths(rng, m, n) + exact(5 * np.eye(m, n))
        X = X * exact(np.array([power(rng, wild) if kind != "trace" else 1.0 for _ in range(n)]))
        X = X * Fraction(power(rng, wild and kind == "trace"))
        F = rng.integers(-2, 3, (m, m))
        M = F @ F.T + np.eye(m) if kind == "metric" else np.eye(m)
        G = (X.T @ exact(M) @ X).astype(float)
        constraint = {
            "gram": lambda: pp.Gram(relation, G),
            "metric": lambda: pp.Gram(relation, G, M),
            "diagonal": lambda: pp.GramDiagonal(relation, G.diagonal()),
            "trace": lambda: pp.GramTrace(relation, G.trace()),
        }[kind]()

        def violation(X):
            product = X.T @ M @ X
            squares = np.where(G.diagonal() > 0, np.maximum(G.diagonal(), product.diagonal()), G.max() or 1.0)
            if kind == "trace":
                excess = np.array([(product - G).trace() / (max(G.trace(), product.trace()) or 1.0)])
            else:
                scaled = (product - G) / np.sqrt(np.outer(squares, squares))
                excess = scaled.diagonal() if kind == "diagonal" else np.linalg.eigvalsh(scaled)
            return {"<=": excess, "==": np.abs(excess), ">=": -excess}[relation].max()

        return Set([constraint], X, violation)

    return draw


def orthogonal(rng, m, n, wild):
    def others(rough_value):
        if max(m, n) != 2:
            return []
        builds = [lambda c, s=s: np.array([[c[0], -s * c[1]], [c[1], s * c[0]]])[:m, :n] for s in (1, -1)]
        return [best_of_grid(build, rough_value) for build in builds]

    return Set([pp.Orthogonal()], frame(rng, m, n), lambda X: np.abs(np.linalg.svd(X)[1] - 1).max(), others)


def turn(q):
    """The rotation of a quaternion of any length."""
    w, x, y, z = q
    S = np.array([[0 * w, -z, y], [z, 0 * w, -x], [-y, x, 0 * w]])
    return np.eye(3, dtype=int) + 2 * (w * S + S @ S) / (q @ q)


def best_turn(rough_value):
    """The best of a sample, and then of ever smaller random steps from it."""
    rng = np.random.default_rng(0)
    q = np.zeros(4)
    for width in 0.6 ** np.arange(25):
        trials = [*(q + width * rng.standard_normal((20 if q.any() else 200, 4))), *([q] if q.any() else [])]
        q = min(trials, key=lambda trial: rough_value(turn(trial)))
        q = q / np.linalg.norm(q)
    return turn(exact(q))


def rotation(rng, m, n, wild):
    """Half the time the data is made from a reflection, so that the determinant matters."""
    X = frame(rng, n, n)
    member = X.copy()
    member[:, 0] *= round(np.linalg.det(X.astype(float)))

    def others(rough_value):
        if n == 2:
            return [best_of_grid(lambda c: np.array([[c[0], -c[1]], [c[1], c[0]]]), rough_value)]
        return [best_turn(rough_value)] if n == 3 else []

    def violation(X):
        return max(np.abs(np.linalg.svd(X)[1] - 1).max(), -np.linalg.det(X))

    return Set([pp.Rotation()], member, violation, others, planted=X)


def cut_rotation(rng, m, n, wild):
    return cut_orthogonal(rng, m, n, wild, rotation)


def cut_orthogonal(rng, m, n, wild, whole=orthogonal):
    constraints, X, violation, others, _ = whole(rng, m, n, wild)
    least = np.floor(8 * float(X[0, 0])) / 8
    corner = np.eye(1, m * n).reshape(m, n)
    cut = (
        pp.Linear(corner, ">=", least) if rng.random() < 0.5 else pp.Convex(lambda X: abs_of(X[0, 0] - 2) <= 2 - least)
    )
    return Set(
        [*constraints, cut],
        X,
        lambda X: max(violation(X), least - X[0, 0]),
        lambda rough_value: [other for other in others(rough_value) if other[0, 0] >= least],
    )


def oblique(rng, m, n, wild):
    X = np.hstack([frame(rng, m, 1) for _ in range(n)])

    def others(rough_value):
        return [best_of_grid(lambda c: c[:, None], rough_value)] if (m, n) == (2, 1) else []

    return Set([pp.Oblique()], X, lambda X: np.abs((X * X).sum(axis=0) - 1).max(), others)


def projection(rng, m, n, wild):
    Q = frame(rng, n, n)[:, : rng.integers(1, n + 1)]

    def others(rough_value):
        lines = [best_of_grid(lambda c: np.outer(c, c), rough_value)] if n == 2 else []
        return [exact(np.zeros((n, n))), exact(np.eye(n)), *lines]

    return Set([pp.Projection()], Q @ Q.T, lambda X: np.abs(X.T @ X - X).max(), others)


def permutation(rng, m, n, wild):
    every = [exact(np.eye(n)[list(order)]) for order in itertools.permutations(range(n))]

    def violation(X):
        return min(np.abs(X - P.astype(float)).max() for P in every)

    return Set([pp.Permutation()], every[rng.integers(len(every))], violation, lambda rough_value: every)


def rank_one(rng, m, n, wild):
    X = eighths(rng, m, 1) @ eighths(rng, 1, n)
    return Set([pp.Rank(1)], X, lambda X: np.linalg.svd(X)[1][1:].sum() / size(X))


def contradiction(rng, m, n, wild):
    side = power(rng, wild)
    constraints = [
        [pp.Nonnegative(), pp.Sums(rows=-side)],
        [pp.Sums(rows=side, columns=2 * side * m / n)],
        [pp.GramTrace("<=", side**2), pp.Linear(np.eye(1, m * n).reshape(m, n), ">=", 1.01 * side)],
    ][rng.integers(3)]
    return Set(constraints, None, lambda X: np.inf)


KINDS = ("gram", "metric", "diagonal", "trace")
CONVEX = {draw.__name__: draw for draw in (free, nonnegative, symmetric, semidefinite, sums, simplex, linear, box)}
CONVEX |= {"matrix inequality": matrix_inequality, "contradiction": contradiction}
CONVEX |= {f"{kind} <=": quadratic(kind, "<=") for kind in KINDS}
NONCONVEX = {draw.__name__: draw for draw in (orthogonal, cut_orthogonal, oblique, projection, permutation, rank_one)}
NONCONVEX |= {"rotation": rotation, "cut rotation": cut_rotation}
NONCONVEX |= {f"{kind} {relation}": quadratic(kind, relation) for kind in KINDS for relation in ("==", ">=")}
SQUARE = {"semidefinite", "matrix inequality", "projection", "permutation", "symmetric", "rotation", "cut rotation"}
