"""The engine beside the paper's algorithm as printed, SciPy, pymanopt, and `check`, and the SVD iteration on Yale."""

import warnings
from functools import partial

import cvxpy as cp
import networkx as nx
import numpy as np
import pymanopt
from common import parser, print_header, print_row, timed
from paper_procrustes import NORMS, draw, svd_iteration, yale
from scipy.linalg import orthogonal_procrustes

import graphiso
from graphiso import procrustes as pp

ORDERS = {"fro": "fro", "l1": 1, "l2": 2, "linf": np.inf}


def printed_model(A: np.ndarray, B: np.ndarray, C: np.ndarray, norm: str) -> tuple:
    """Proposition 1 and the lifting of orthogonality. For the Frobenius norm, t is the square."""
    X, t, (p, q) = cp.Variable((4, 4)), cp.Variable(), C.shape
    R, V = C - A @ X @ B, cp.bmat([[np.eye(4), X], [X.T, np.eye(4)]])
    if norm == "fro":
        Z = cp.Variable((p, p), symmetric=True)
        rules = [cp.bmat([[np.eye(q), R.T], [R, Z]]) >> 0, cp.trace(Z) <= t]
    elif norm == "l2":
        rules = [cp.bmat([[t * np.eye(p), R], [R.T, t * np.eye(q)]]) >> 0]
    else:
        S = cp.Variable((p, q))
        rules = [-S <= R, R <= S, cp.sum(S, axis=int(norm == "linf")) <= t]
    return X, V, t, [*rules, V >> 0]


def printed_bisection(A: np.ndarray, B: np.ndarray, C: np.ndarray, norm: str) -> float:
    """Algorithm 1 over convex iteration, with the cvxpy problem built anew at each step.

    It starts from the relaxation's direction, and gives up on a stall; as printed it would do neither.
    """
    power = 2 if norm == "fro" else 1

    def attempt(gamma: float) -> float | None:
        V_value, previous = relaxed, np.inf
        for _ in range(100):
            small = np.linalg.eigh(V_value).eigenvectors[:, :4]
            X, V, t, rules = printed_model(A, B, C, norm)
            try:
                cp.Problem(cp.Minimize(cp.trace(small @ small.T @ V)), [*rules, t <= gamma**power]).solve(cp.CLARABEL)
            except cp.SolverError:
                return None
            if X.value is None:
                return None
            V_value = V.value
            gap = np.linalg.eigvalsh(V_value)[:4].sum()
            if gap < 1e-6:
                return np.linalg.norm(C - A @ X.value @ B, ORDERS[norm])
            if gap > 0.99 * previous:
                return None
            previous = gap
        return None

    _, V, t, rules = printed_model(A, B, C, norm)
    low = cp.Problem(cp.Minimize(t), rules).solve(cp.CLARABEL) ** (1 / power)
    relaxed = V.value
    best = high = attempt(1e2) or np.inf
    while np.isfinite(high) and high - low > 2.5e-4 * high:  # the engine's default accuracy
        gamma = (low + high) / 2
        found = attempt(gamma)
        low, high, best = (gamma, high, best) if found is None else (low, gamma, min(best, found))
    return best


def against_printed(draws: int) -> None:
    print_header("norm", "printed: value", "seconds", "graphiso: value", "seconds", "speed-up", "worst value ratio")
    totals = np.zeros(2)
    for norm in NORMS:
        rows = []
        for A, B, C in map(draw, range(draws)):
            ours = pp.Problem(pp.weighted(A, B, C), norm, pp.Orthogonal()).solve("convex-iteration")
            rows.append(
                (*timed(lambda A=A, B=B, C=C, norm=norm: printed_bisection(A, B, C, norm)), ours.seconds, ours.value)
            )
        slow, theirs, fast, value = np.array(rows).T
        totals += slow.sum(), fast.sum()
        print_row(
            norm,
            f"{theirs.mean():.4f}",
            slow.mean(),
            f"{value.mean():.4f}",
            fast.mean(),
            slow.sum() / fast.sum(),
            f"{(value / theirs).max():.5f}",
        )
    print(f"\nAll four norms: {totals[0] / totals[1]:.1f} times faster")


def pymanopt_best(A: np.ndarray, B: np.ndarray, C: np.ndarray) -> float:
    manifold = pymanopt.manifolds.Stiefel(A.shape[1], len(B))
    numeric = pymanopt.function.numpy(manifold)
    cost = numeric(lambda X: np.linalg.norm(C - A @ X @ B) ** 2)
    problem = pymanopt.Problem(manifold, cost, euclidean_gradient=numeric(lambda X: -2 * A.T @ (C - A @ X @ B) @ B.T))
    np.random.seed(0)
    return min(pymanopt.optimizers.ConjugateGradient(verbosity=0).run(problem).cost for _ in range(20)) ** 0.5


def against_peers(draws: int) -> None:
    print()
    print_header("Frobenius problem", "peer", "worst value ratio", "proved optimal", "time ratio")
    rng = np.random.default_rng(0)
    for p, m, n, q in ((200, 50, 50, 0), (10, 4, 4, 3), (30, 8, 3, 5), (40, 15, 10, 12)):
        rows = []
        for _ in range(draws):
            A, C = rng.standard_normal((p, m)), rng.standard_normal((p, q or n))
            B = rng.standard_normal((n, q)) if q else np.eye(n)
            if q:
                seconds, theirs = timed(lambda A=A, B=B, C=C: pymanopt_best(A, B, C))
            else:
                seconds, theirs = timed(lambda A=A, C=C: np.linalg.norm(C - A @ orthogonal_procrustes(A, C)[0]))
            ours = pp.Problem(pp.weighted(A, B, C), "fro", pp.Orthogonal()).solve()
            rows.append((ours.value / theirs, ours.status == "optimal", ours.seconds / seconds))
        ratios, optimal, times = np.array(rows).T
        peer = "best of 20 pymanopt starts" if q else "SciPy's closed form"
        print_row(f"X is {m} x {n}", peer, f"{ratios.max():.8f}", f"{optimal.sum():.0f} of {draws}", np.median(times))


def through_the_engine(A: np.ndarray, B: np.ndarray) -> pp.Solution:
    return pp.Problem(pp.two_sided(B, A), "l1", [pp.Permutation()]).solve("convex-iteration", gamma=1e-6)


def against_check(draws: int, sizes: list[int]) -> None:
    """Isomorphic cubic graphs, as adjacency matrices. Times and ratios are medians over the draws."""
    print()
    print_header("n", "solved", "engine, ms", "check, ms", "ratio", "check by convex iteration, ms", "ratio")
    for n in sizes:
        rows, solved = [], 0
        for seed in range(draws):
            A = nx.to_numpy_array(nx.random_regular_graph(3, n, seed))
            order = np.random.default_rng(seed).permutation(n)
            B = A[np.ix_(order, order)]
            engine, solution = timed(partial(through_the_engine, A, B), 5, 1)
            default, _ = timed(partial(graphiso.check, A, B), 5, 1)
            iterated, _ = timed(partial(graphiso.check, A, B, "convex-iteration"), 5, 1)
            solved += solution.status == "optimal" and np.array_equal(B @ solution.X, solution.X @ A)
            rows.append((1e3 * engine, 1e3 * default, engine / default, 1e3 * iterated, engine / iterated))
        print_row(n, f"{solved} of {draws}", *np.median(rows, axis=0))


def weighted_at_size(size: int, draws: int, seconds: float) -> None:
    """Square weighted orthogonal problems, drawn as in the paper."""
    print()
    print_header("size", "norm", "worst gap, %", "least bound", "the relaxation's worst gap, %", "most seconds")
    for norm in NORMS:
        rows = []
        for seed in range(draws):
            A, B, X, noise = np.random.default_rng(seed).standard_normal((4, size, size))
            problem = pp.Problem(pp.weighted(A, B, A @ np.linalg.qr(X).Q @ B + noise / 2), norm, pp.Orthogonal())
            found = problem.solve(timeout=seconds)
            relaxed = problem.solve("relaxation", timeout=seconds).lower_bound
            rows.append((100 * found.gap, found.lower_bound, 100 * (1 - relaxed / found.value), found.seconds))
        gaps, bounds, relaxed_gaps, times = np.array(rows).T
        print_row(size, norm, gaps.max(), bounds.min(), relaxed_gaps.max(), times.max())


def time_limits(size: int, seconds: float) -> None:
    print()
    print_header("size", "set", "norm", "method", "limit", "seconds", "status", "has X")
    map = pp.weighted(*np.random.default_rng(0).standard_normal((3, size, size)))
    for constraint in (pp.Nonnegative(), pp.Semidefinite(), pp.Orthogonal()):
        for norm, method in (("fro", "auto"), ("l1", "auto"), ("l1", "log-det")):
            spent, found = timed(partial(pp.Problem(map, norm, constraint).solve, method, timeout=seconds))
            print_row(size, constraint, norm, method, seconds, spent, found.status, found.X is not None)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--draws", type=int, default=10)
    options.add_argument("--nodes", type=int, nargs="*", default=[50, 200], help="of the graphs given to check")
    options.add_argument("--tables", default="printed,peers,check,large,limits")
    options.add_argument("--sizes", type=int, nargs="*", default=[20], help="of X in the table large")
    options.add_argument("--large-draws", type=int, default=3)
    options.add_argument("--seconds", type=float, default=20, help="for one solve in the table large")
    options.add_argument("--limit-sizes", type=int, nargs="*", default=[10, 60], help="of X in the table limits")
    arguments = options.parse_args()
    tables = arguments.tables.split(",")
    warnings.simplefilter("ignore")
    if arguments.draws:
        pp.Problem(pp.weighted(*draw(0)), "l1", pp.Orthogonal()).solve("relaxation")  # imports are no part of a solve
        if "printed" in tables:
            against_printed(arguments.draws)
        if "peers" in tables:
            against_peers(arguments.draws)
        if "check" in tables:
            against_check(arguments.draws, arguments.nodes)
        if "large" in tables:
            for size in arguments.sizes:
                weighted_at_size(size, arguments.large_draws, arguments.seconds)
        if "limits" in tables:
            for size in arguments.limit_sizes:
                time_limits(size, 1.0)
    if arguments.data:
        A, C = yale(arguments.data)
        ours, solution = timed(lambda: pp.Problem(pp.standard(A, C), "fro", pp.Orthogonal()).solve(), 5, 3)
        theirs, _ = timed(lambda: svd_iteration(A, C, target=solution.value * (1 + 1e-6)), 5, 3)
        print(f"\nYale: {ours:.3f} s; SVD iteration to the same value: {theirs:.3f} s; ratio {ours / theirs:.2f}")


if __name__ == "__main__":
    main()
