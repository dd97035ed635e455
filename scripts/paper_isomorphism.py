"""The isomorphism table of Fulova and Trnovska, and the structured solver beside their SDP as printed.

They do not say which graphs they used. These are C6, the Shrikhande graph and the 5 x 5 grid, and for the timing
also the 4 x 4 rook's graph and Paley(25). P is the last iterate, not rounded.
"""

import statistics
import time
import warnings
from dataclasses import astuple, fields

import cvxpy as cp
import numpy as np
from common import parser, print_header, print_row, timed

import graphiso
from graphiso._base import Monitor
from graphiso.permutations import Criteria, TwoSided, round_greedily
from graphiso.procrustes import describe, iterates
from graphiso.suites import generators as make

GAMMA = 1e-6


def adjacency(graph: graphiso.Graph) -> np.ndarray:
    A = np.zeros((graph.node_count, graph.node_count))
    A[graph.sources, graph.targets] = A[graph.targets, graph.sources] = 1
    return A


def table(solver: str) -> None:
    print(f"\nSolver: {solver}\n")
    print_header("method", "n", *(field.name.replace("_", " ") for field in fields(Criteria)), "seconds")
    for method in ("relaxation", "log-det", "convex-iteration"):
        for graph in (make.cycle(6), make.shrikhande(), make.grid(5, 5)):
            A, B = adjacency(graph), adjacency(make.relabelled(graph, 0))
            instance, start = TwoSided.of(A, B), time.perf_counter()
            if solver == "structured":  # it counts on the presolve's cells
                instance = presolved(A, B)
            problem = describe(instance.problem())
            for step in iterates(problem, method, solver=solver, gamma=GAMMA, seed=0, starts=20, monitor=Monitor()):
                criteria = Criteria.of(step.X, step.X @ A - B @ step.X)
                if criteria.empirical_epsilon < GAMMA and criteria.residual < 10 * GAMMA:
                    break
            print_row(method, len(A), *astuple(criteria), time.perf_counter() - start)


def presolved(A: np.ndarray, B: np.ndarray) -> TwoSided:
    from graphiso.graph import NO_ATTRIBUTES
    from graphiso.search import compare, encode

    first, second = (encode(graphiso.as_graph(M), NO_ATTRIBUTES) for M in (A, B))
    return TwoSided(A, B, *compare(first, second).cells())


def as_printed(A: np.ndarray, B: np.ndarray, seed: int) -> bool:
    """Convex iteration on the paper's program plus unit sums, compiled once, stopped as soon as rounding works."""
    n, rng = len(A), np.random.default_rng(seed)
    P, S, U = cp.Variable((n, n)), cp.Variable((n, n)), cp.Parameter((2 * n, 2 * n))
    V, R = cp.bmat([[np.eye(n), P.T], [P, np.eye(n)]]), P @ A - B @ P
    constraints = [-S <= R, R <= S, cp.sum(S, 0) <= GAMMA, P >= 0, cp.sum(P, 0) == 1, cp.sum(P, 1) == 1, V >> 0]
    problem = cp.Problem(cp.Minimize(cp.sum(cp.multiply(U, V))), constraints)
    for step in range(12):
        U.value = rng.standard_normal(U.shape) if step % 6 == 0 else U.value
        problem.solve(solver=cp.CLARABEL)
        image = round_greedily(P.value)
        if np.array_equal(B[np.ix_(image, image)], A):
            return True
        small = np.linalg.eigh(V.value).eigenvectors[:, :n]
        U.value = small @ small.T
    return False


def timing() -> None:
    print("\nTo a checked permutation by convex iteration; medians of 3 relabellings\n")
    print_header("graph", "printed SDP, s", "it succeeded", "structured, ms", "speed-up")
    graphs = {"Shrikhande (16)": make.shrikhande(), "rook (16)": make.rook(4)}
    for name, graph in (graphs | {"grid (25)": make.grid(5, 5), "Paley (25)": make.paley(25)}).items():
        pairs = [(adjacency(graph), adjacency(make.relabelled(graph, seed)), seed) for seed in range(3)]
        printed = [timed(lambda pair=pair: as_printed(*pair)) for pair in pairs]
        ours = [timed(lambda A=A, B=B: bool(graphiso.check(A, B, "convex-iteration")), 5) for A, B, _ in pairs]
        slow, fast = (statistics.median(seconds for seconds, _ in runs) for runs in (printed, ours))
        print_row(name, slow, f"{sum(found for _, found in printed)} of 3", 1e3 * fast, slow / fast)


if __name__ == "__main__":
    parser(__doc__).parse_args()
    warnings.filterwarnings("ignore", "Solution may be inaccurate")  # each candidate is checked exactly
    table("clarabel")
    table("structured")
    timing()
