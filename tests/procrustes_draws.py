"""Random problems with awkward numbers, and a judge that shares no arithmetic with the engine.

The judge values feasible matrices in fractions: a planted one, exact least squares, all permutations, and the best of
a grid of angles. No bound may be above any of them.
"""

import itertools
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from procrustes_oracles import NORMS, norms
from procrustes_sets import CONVEX, NONCONVEX, SQUARE, Set, exact, solve_exactly

from graphiso import procrustes as pp

MAPS = ("standard", "weighted", "approximation", "two-sided", "partial", "affine")
FLAWS = ("none", "overall", "rows", "columns", "rows and columns", "offset", "deficient", "large entry")
GAP = 1e-3


def rough(M):
    return np.asarray(M, float)


@dataclass
class Draw:
    """weight * ||X|| in l1 + ||W o (C - scale * the sum of A X B - translation)||."""

    name: str
    is_convex: bool
    problem: pp.Problem
    options: dict
    members: Set
    norm: str
    pairs: list
    C: np.ndarray
    W: np.ndarray
    weight: float
    has_scale: bool
    has_translation: bool

    def value(self, X, scale=1, translation=None, number=exact):
        """Exact but for the last step. Without a translation of its own, X gets that of least squares."""
        X, W = number(X) * number(scale), number(self.W)
        R = number(self.C) - sum(number(A) @ X @ number(B) for A, B in self.pairs)
        if translation is not None:
            R = R - number(translation)
        elif self.has_translation:
            weights = (W * W).sum(axis=0)
            R = R - (W * W * R).sum(axis=0) / np.where(weights > 0, weights, 1)
        penalty = self.weight * np.linalg.norm(X.astype(float), 1)
        return norms((W * R).astype(float), self.norm) + penalty

    def witness(self):
        """The least value of the feasible matrices that can be found without the engine."""
        if self.members.member is None:
            return np.inf
        found = [self.members.member, *self.members.others(lambda X: self.value(X, number=rough))]
        if not self.problem.constraints or self.name.startswith("nonnegative"):
            found += self.least_squares()
        if self.name.startswith("symmetric"):
            found.append(self.symmetric_least_squares())
        return min(self.value(X) for X in found)

    def normal_equations(self):
        """For X by rows, and then any translation."""
        W = exact(self.W)
        M = sum(np.kron(exact(A), exact(B).T) for A, B in self.pairs)
        if self.has_translation:
            M = np.c_[M, exact(np.tile(np.eye(W.shape[1]), (len(W), 1)))]
        M = M * W.reshape(-1, 1)
        return M.T @ M, M.T @ (W * exact(self.C)).ravel()

    def symmetric_least_squares(self):
        n = self.problem.shape[0]
        normal, pull = self.normal_equations()
        swapped = np.r_[np.arange(n * n).reshape(n, n).T.ravel(), np.arange(n * n, len(pull))]
        T = np.eye(len(pull), dtype=int) + np.eye(len(pull), dtype=int)[swapped]
        return (T @ solve_exactly(T @ normal @ T, T @ pull))[: n * n].reshape(n, n)

    def least_squares(self):
        """On every support if X must be nonnegative and is small, so that one of them is the best."""
        shape = self.problem.shape
        size = shape[0] * shape[1]
        normal, pull = self.normal_equations()
        choices = (True, False) if self.problem.constraints and size <= 4 else (True,)
        for support in itertools.product(choices, repeat=size):
            used = np.r_[support, np.ones(len(pull) - size, bool)]
            x = exact(np.zeros(len(pull)))
            if used.any():
                x[used] = solve_exactly(normal[np.ix_(used, used)], pull[used])[:, 0]
            yield np.maximum(x[:size], 0).reshape(shape) if self.problem.constraints else x[:size].reshape(shape)

    def magnitude(self, solution):
        X = np.abs(solution.X).max() * solution.scale * np.ones(self.problem.shape)
        sizes = np.abs(self.C) + sum(np.abs(A) @ X @ np.abs(B) for A, B in self.pairs)
        return (rough(self.W) * sizes).sum() + self.weight * X.sum()


def draw(seed, convex_share=0.6, **forced):
    """`forced` may fix the `set_name`, the `kind` of map or the `norm`."""
    rng = np.random.default_rng(seed)
    is_convex = rng.random() < convex_share
    sets = CONVEX if is_convex else NONCONVEX
    set_name, kind, norm, flaw = (str(rng.choice(list(names))) for names in (sets, MAPS, NORMS, FLAWS))
    set_name, kind, norm = ({"set_name": set_name, "kind": kind, "norm": norm} | forced).values()
    is_convex = set_name in CONVEX
    m, n = sorted(rng.integers(1, 5 if is_convex else 4, 2).tolist(), reverse=True)
    n = n if is_convex else min(n, 2)
    if set_name in SQUARE:
        m = n = 4 if set_name == "rotation" and rng.random() < 0.1 else max(m, 2)
    elif "gram" not in set_name and "metric" not in set_name and rng.random() < 0.3:
        m, n = n, m
    members = (CONVEX | NONCONVEX)[set_name](rng, m, n, flaw != "none" and rng.random() < 0.3)
    planted = members.member if members.planted is None else members.planted
    planted = np.ones((m, n)) if planted is None else planted.astype(float)
    pairs, C, W = data(rng, kind, flaw, planted)
    map = engine_map(kind, pairs, C, W)
    weights = None
    if rng.random() < 0.15:  # squares, so that the judge has their roots exactly
        factors = np.r_[1.5, rng.choice([0, 0.25, 1, 3, 1000], len(W) - 1)]
        weights = factors**2 if norm in ("fro", "l2") else factors
        W = exact(W) * exact(factors[:, None])
    has_translation = rng.random() < (0.6 if flaw == "offset" else 0.15)
    has_scale = rng.random() < 0.1
    weight = float(np.abs(C).max() / np.abs(planted).max(initial=1e-9) / 8) if rng.random() < 0.1 else 0.0
    problem = pp.Problem(
        map,
        norm,
        members.constraints,
        penalties=[pp.Term(pp.approximation(np.zeros((m, n))), "l1", weight)],
        translation=has_translation,
        scale=has_scale,
        weights=weights,
    )
    method = "auto" if rng.random() < 0.8 else str(rng.choice(["relaxation", "log-det", "convex-iteration"]))
    options = {"method": method, "gap": GAP, "max_nodes": 4, "restarts": 0}
    name = f"{set_name}, {kind}, {norm}, {flaw}, {m} x {n}, {method}"
    extras = {"moved": has_translation, "scaled": has_scale, "penalised": weight, "row weights": weights is not None}
    name += "".join(f", {word}" for word, on in extras.items() if on)
    return Draw(name, is_convex, problem, options, members, norm, pairs, C, W, weight, has_scale, has_translation)


def data(rng, kind, flaw, planted):
    """The pairs A, B and the matrices C and W, with C near the image of `planted`, or not."""
    m, n = planted.shape
    has_left, has_right = kind not in ("approximation", "two-sided"), kind in ("weighted", "partial")
    p = int(rng.integers(max(1, m - 1), m + 5)) if has_left else m
    q = int(rng.integers(max(1, n - 1), n + 3)) if has_right else n
    A = rng.standard_normal((p, m)) if kind != "approximation" else np.eye(m)
    B = rng.standard_normal((n, q)) if has_right or kind == "two-sided" else np.eye(n)
    noise = rng.standard_normal((p, q)) * rng.choice([0, 1e-6, 0.1, 1, 10]) * (np.abs(planted).max() or 1)

    def scales(*shape):
        return 10.0 ** rng.uniform(-9, 9, shape)

    factor = scales(1) if flaw == "overall" else np.ones(1)
    rows = scales(p, 1) if "rows" in flaw else factor
    columns = scales(m) if "columns" in flaw else np.ones(m)
    right = scales(q) if "columns" in flaw and has_right else np.ones(q)
    if flaw == "deficient" and kind != "approximation":
        A = (
            rng.integers(-4, 5, (p, max(1, m - 1)))
            @ rng.integers(-2, 3, (max(1, m - 1), m))
            * 2.0 ** rng.integers(-30, 31)
        )
        noise *= np.abs(A).max()
    if kind == "approximation":
        noise = noise * rows * (scales(q) if "columns" in flaw else 1)
    else:
        A, B, noise = A * rows * columns, B * (factor if kind == "two-sided" else right), noise * rows * right
        # X may make up for the columns' units, or have to live with them.
        planted = planted / columns[:, None] if rng.random() < 0.5 else planted
        if flaw == "offset":
            A = A + 10.0 ** rng.uniform(2, 9) * rng.standard_normal(m)
        if flaw == "large entry" and rng.random() < 0.7:
            A[rng.integers(p), rng.integers(m)] = 10.0 ** rng.uniform(4, 9)
    W = np.ones((p, q))
    if kind == "two-sided":
        if m == n and rng.random() < 0.5:
            A, B = A + A.T, B + B.T
        return [(-A, np.eye(n)), (np.eye(m), B)], np.zeros((m, n)), W
    if kind == "partial":
        W = (rng.random((p, q)) < 0.8) * rng.choice([1, 0.3, 7], (p, q))
    C = A @ planted @ B + noise
    if flaw == "offset" and (kind == "approximation" or rng.random() < 0.5):
        C += 10.0 ** rng.uniform(2, 9) * rng.standard_normal(q)
    if flaw == "large entry" and (kind == "approximation" or rng.random() < 0.5):
        C[rng.integers(p), rng.integers(q)] = 10.0 ** rng.uniform(4, 9)
    return [(A, B)], C, W


def engine_map(kind, pairs, C, W):
    A, B = pairs[0]
    return {
        "standard": lambda: pp.standard(A, C),
        "weighted": lambda: pp.weighted(A, B, C),
        "approximation": lambda: pp.approximation(C),
        "two-sided": lambda: pp.two_sided(-A, pairs[1][1]),
        "partial": lambda: pp.partial(A, B, C, W),
        "affine": lambda: pp.affine(lambda X: C - A @ X, (A.shape[1], len(B))),
    }[kind]()


def solve(case, seed):
    """Every tenth problem asks only for a value that the witness is known to reach."""
    witness = case.witness()
    gamma = witness * 1.01 if seed % 10 == 9 and np.isfinite(witness) else None
    return case.problem.solve(**case.options, gamma=gamma), witness, gamma


def faults(case, solution, witness, gamma):
    """Each claim of the solution's that is false."""
    if solution.lower_bound > witness * (1 + 1e-14):
        yield f"the bound {solution.lower_bound!r} is above a feasible value, {witness!r}"
    if solution.status == "infeasible" and np.isfinite(witness):
        yield "infeasible, though there is a feasible X"
    if solution.status not in ("optimal", "feasible"):
        return
    if (violation := case.members.violation(solution.X)) > 1e-7:
        yield f"{solution.status} with a violation of {violation:.1e}"
    value = case.value(solution.X, Fraction(solution.scale), solution.translation)
    rounding = 1e-14 * case.magnitude(solution)
    if abs(value - solution.value) > 1e-9 * value:
        yield f"the value is {value!r}, not {solution.value!r}"
    if gamma is not None and value > gamma * (1 + 1e-9) + rounding:
        yield f"the value {value!r} is above gamma, {gamma!r}"
    if solution.status == "optimal" and (solution.gap > GAP or value * (1 - GAP) > witness + rounding):
        yield f"optimal at {value!r} with a gap of {solution.gap:.1e}, where {witness!r} is feasible"


def is_solved(solution, gamma):
    return solution.status in ("optimal", "infeasible") or (gamma is not None and solution.status == "feasible")
