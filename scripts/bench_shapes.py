"""`register` beside iterated closest points with 100 starts, and `generalised` beside qc-procrustes.

Each coordinate gets Gaussian noise whose deviation is a tenth of the median distance to the nearest point. With
--noise-of point, that is the length of a point's whole displacement instead. A draw counts if 98% of the points get
their true partner. In few dimensions noise swaps close neighbours, so that even the best assignment under the true
pose fails some draws: that is the column "true pose". Times are CPU seconds.
"""

import argparse
import itertools
import statistics
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from common import parser, print_header, print_row
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.stats import special_ortho_group

import graphiso
from graphiso import procrustes as pp

KINDS = ("gaussian", "uniform", "spherical", "anisotropic")
PLACED = 0.98
ICP_STARTS = 100
ICP_STEPS = 30
ICP_SAMPLE = 100  # points that each start moves; the best start is then finished on all


class Draw(NamedTuple):
    A: np.ndarray
    C: np.ndarray
    truth: np.ndarray
    """For each row of C its row of A, or -1."""
    laid: np.ndarray
    """A under the true pose."""


def cloud(kind: str, n: int, d: int, rng: np.random.Generator) -> np.ndarray:
    if kind == "uniform":
        return rng.uniform(-1, 1, (n, d))
    points = rng.normal(size=(n, d))
    if kind == "spherical":
        return points / np.linalg.norm(points, axis=1, keepdims=True)
    return points * np.geomspace(1, 0.1, d) if kind == "anisotropic" else points


def draw(kind: str, n: int, d: int, seed: int, options: argparse.Namespace) -> Draw:
    rng = np.random.default_rng([seed, n, d, KINDS.index(kind)])
    A = cloud(kind, n, d, rng)
    noise = 0.1 * np.median(KDTree(A).query(A, 2)[0][:, 1]) / (np.sqrt(d) if options.noise_of == "point" else 1)
    turn, shift = special_ortho_group.rvs(d, random_state=rng), rng.normal(size=d)
    truth = rng.permutation(n)[: round(n * (1 - options.missing))]
    strays = round(n * options.outliers)
    C = np.r_[A[truth] + noise * rng.normal(size=(len(truth), d)), cloud(kind, strays, d, rng)]
    return Draw(A, C @ turn + shift, np.r_[truth, np.full(strays, -1)], A @ turn + shift)


def assigned(laid: np.ndarray, C: np.ndarray) -> np.ndarray:
    rows, columns = linear_sum_assignment(cdist(C, laid, "sqeuclidean"))
    permutation = np.full(len(C), -1)
    permutation[rows] = columns
    return permutation


def closest_points(A: np.ndarray, C: np.ndarray, seed: int) -> np.ndarray:
    """From random rotations about the means. The best start ends with an assignment, as `register` does."""
    rng = np.random.default_rng(seed)
    A, C = A - A.mean(axis=0), C - C.mean(axis=0)
    tree = KDTree(A)

    def descend(points: np.ndarray, turn: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        shift, before = np.zeros(len(turn)), None
        for _ in range(ICP_STEPS):
            distances, near = tree.query(points @ turn + shift)
            if np.array_equal(near, before):
                break
            before, centre = near, A[near].mean(axis=0)
            U, _, Vt = np.linalg.svd(points.T @ (A[near] - centre))
            U[:, -1] *= np.sign(np.linalg.det(U @ Vt))
            turn = U @ Vt
            shift = centre - points.mean(axis=0) @ turn
        return float(distances @ distances), turn, shift

    sample = C[rng.permutation(len(C))[:ICP_SAMPLE]]
    starts = special_ortho_group.rvs(A.shape[1], ICP_STARTS, random_state=rng)
    _, turn, _ = min((descend(sample, start) for start in starts), key=lambda found: found[0])
    _, turn, shift = descend(C, turn)
    return assigned(A, C @ turn + shift)


def cpu_timed(call: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    start = time.process_time()
    result = call(*arguments)
    return time.process_time() - start, result


def placed(permutation: np.ndarray, case: Draw) -> float:
    return float((permutation == case.truth)[case.truth >= 0].mean())


def bench_register(options: argparse.Namespace) -> None:
    titles = ("cloud", "points", "dimensions", "draws", "register", "true pose", "ICP", "mean placed, %")
    print_header(*titles, "register, s", "ICP, s")
    totals = np.zeros(4, int)
    for kind, n, d in itertools.product(options.kinds, options.points, options.dimensions):
        shares, seconds = [], []
        for seed in range(options.seed, options.seed + options.draws):
            case = draw(kind, n, d, seed, options)
            own_time, result = cpu_timed(graphiso.register, case.A, case.C)
            peer_time, peer = np.nan, np.full(len(case.C), -1)
            if n <= options.icp_up_to:
                peer_time, peer = cpu_timed(closest_points, case.A, case.C, seed)
            shares.append([placed(found, case) for found in (result.permutation, assigned(case.laid, case.C), peer)])
            seconds.append((own_time, peer_time))
        own, ideal, icp = (np.array(shares) >= PLACED).sum(axis=0).tolist()
        totals += (options.draws, own, ideal, icp)
        own_time, peer_time = np.median(seconds, axis=0).tolist()
        mean = 100 * statistics.mean(share[0] for share in shares)
        icp, peer_time = (icp, peer_time) if n <= options.icp_up_to else ("not run", "")
        print_row(kind, n, d, options.draws, own, ideal, icp, mean, own_time, peer_time)
    print_row("all", "", "", *totals.tolist(), "", "", "")


def bench_generalised(options: argparse.Namespace) -> None:
    """Both turn or mirror centred shapes. The peer's value is measured from the shapes that it returns."""
    from procrustes import generalized

    print_header("shapes", "noise", "draws", "proved", "no worse than qc", "better", "time / qc's")
    for (k, p, d), noise in itertools.product([(5, 10, 2), (10, 30, 3), (100, 100, 3), (20, 50, 8)], [0.1, 1.0, 10.0]):
        proved, ratios, times = 0, [], []
        for seed in range(options.seed, options.seed + options.draws):
            rng = np.random.default_rng(seed)
            turns = np.linalg.qr(rng.normal(size=(k, d, d))).Q
            shapes = (rng.normal(size=(p, d)) + noise * rng.normal(size=(k, p, d))) @ turns
            shapes -= shapes.mean(axis=1, keepdims=True)
            own_time, fit = cpu_timed(pp.generalised, shapes)
            peer_time, (aligned, _) = cpu_timed(generalized, list(shapes))
            proved += fit.optimal
            ratios.append(fit.value / np.linalg.norm(aligned - np.mean(aligned, axis=0)))
            times.append(own_time / peer_time)
        counts = sum(ratio <= 1 + 1e-9 for ratio in ratios), sum(ratio < 1 - 1e-6 for ratio in ratios)
        print_row(f"{k} of {p} x {d}", noise, options.draws, proved, *counts, statistics.median(times))


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--only", choices=("register", "generalised"))
    options.add_argument("--kinds", nargs="+", default=KINDS, choices=KINDS)
    options.add_argument("--points", type=int, nargs="+", default=[20, 200, 5000])
    options.add_argument("--dimensions", type=int, nargs="+", default=[2, 3, 10])
    options.add_argument("--draws", type=int, default=2)
    options.add_argument("--noise-of", choices=("coordinate", "point"), default="coordinate")
    options.add_argument("--missing", type=float, default=0, help="the share of A's points that C lacks")
    options.add_argument("--outliers", type=float, default=0, help="stray points in C, as a share of A's")
    options.add_argument("--icp-up-to", type=int, default=1000, help="points; beyond that ICP takes long")
    options.add_argument("--seed", type=int, default=0)
    arguments = options.parse_args()
    if arguments.only != "generalised":
        bench_register(arguments)
    if arguments.only != "register":
        bench_generalised(arguments)


if __name__ == "__main__":
    main()
