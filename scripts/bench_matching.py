"""Matching beside SciPy: the paper's permutation table, large recovery, QAPLIB and its proofs, yeast, connectomes."""

import csv
import resource
from dataclasses import astuple, fields
from pathlib import Path

import numpy as np
from common import parser, print_header, print_row, timed
from scipy.optimize import linear_sum_assignment, quadratic_assignment
from scipy.spatial.distance import cdist

import graphiso
from graphiso import procrustes as pp
from graphiso._base import Monitor
from graphiso.permutations import Criteria
from graphiso.procrustes.conic import ConicSubproblem, Lifting


def paper(_: Path | None) -> None:
    print_header(
        "(m, n, p)", "recovered", "rank above m", *(f.name.replace("_", " ") for f in fields(Criteria)), "seconds"
    )
    for n, p in ((3, 10), (5, 20), (10, 30)):
        rows, rng = [], np.random.default_rng(n)
        for _ in range(100):
            A, order = rng.standard_normal((p, n)), rng.permutation(n)
            found = graphiso.recover_permutation(A, A[:, order], "l1", method="relaxation")
            lifting = Lifting(pp.describe(pp.Problem(pp.standard(A, A[:, order]), "l1", pp.Permutation())), None)
            X = ConicSubproblem(lifting, Monitor()).relax()[0].X  # before rounding
            criteria = Criteria.of(X, A[:, order] - A @ X)
            rows.append(
                (np.array_equal(found.permutation, order), criteria.epsilon_rank > n, *astuple(criteria), found.seconds)
            )
        print_row((n, n, p), *np.sum(rows, axis=0)[:2].astype(int), *np.mean(rows, axis=0)[2:])


def recovery(_: Path | None) -> None:
    print_header("norm", "noise", "right, %", "seconds", "cdist + linear_sum_assignment", "ratio")
    rng = np.random.default_rng(0)
    A, order = rng.standard_normal((50, 2000)), rng.permutation(2000)
    for norm, metric in (("l1", "cityblock"), ("fro", "sqeuclidean")):
        for noise in (0.1, 1.0):
            C = A[:, order] + noise * rng.standard_normal(A.shape)
            ours, found = timed(lambda C=C, norm=norm: graphiso.recover_permutation(A, C, norm), 3, 2)
            theirs, _ = timed(lambda C=C, metric=metric: linear_sum_assignment(cdist(C.T, A.T, metric)), 3, 2)
            print_row(norm, noise, 100 * np.mean(found.permutation == order), ours, theirs, ours / theirs)


def read_qaplib(path: Path) -> tuple[np.ndarray, np.ndarray]:
    numbers = np.array(path.read_text().split(), float)
    n = int(numbers[0])
    A, B = numbers[-2 * n * n :].reshape(2, n, n)
    return A, B


def proofs(data: Path) -> None:
    """Every instance with up to 20 rows and a solution file, for 60 s each."""
    print_header("instance", "n", "optimum", "value", "bound, % of the optimum", "proved", "seconds")
    shares, small = [], []
    for path in sorted((data / "matching" / "qaplib").glob("*.sln")):
        n, optimum = map(int, path.read_text().split()[:2])
        if n <= 20:
            found = graphiso.quadratic_assignment(*read_qaplib(path.with_suffix(".dat")), gap=0, timeout=60)
            shares.append(100 * found.lower_bound / optimum if optimum else 100.0)
            if n <= 16:
                small.append(found.optimal and found.value == optimum)
            print_row(path.stem, n, optimum, int(found.value), f"{shares[-1]:.2f}", found.optimal, found.seconds)
    print(f"\nMean bound: {np.mean(shares):.2f}%. Proved with n up to 16: {sum(small)} of {len(small)}.")


def qaplib(data: Path) -> None:
    print_header("instance", "gap, %", "seconds", "30 FAQ starts: gap, %", "seconds")
    rows = []
    for path in sorted((data / "matching" / "qaplib").glob("*.sln")):
        name, best = path.stem, int(path.read_text().split()[1])
        A, B = read_qaplib(path.with_suffix(".dat"))
        starts = [{"P0": "randomized", "rng": np.random.default_rng(seed)} for seed in range(30)]
        ours, found = timed(lambda A=A, B=B: graphiso.quadratic_assignment(A, B))
        theirs, value = timed(
            lambda A=A, B=B, starts=starts: min(quadratic_assignment(A, B, options=o).fun for o in starts)
        )
        rows.append((100 * (found.value / best - 1), ours, 100 * (value / best - 1), theirs))
        print_row(name, *rows[-1])
    gap, seconds, faq_gap, faq_seconds = np.sum(rows, axis=0)
    print_row("mean gap, total time", gap / len(rows), seconds, faq_gap / len(rows), faq_seconds)


def adjacency(edges: list[list[str]], names: list[str]) -> np.ndarray:
    index, A = {name: i for i, name in enumerate(names)}, np.zeros((len(names), len(names)))
    for tail, head, *weight in edges:
        if tail in index and head in index:
            A[index[tail], index[head]] = float(weight[0]) if weight else 1
    return A


def compare(name: str, A: np.ndarray, B: np.ndarray) -> None:
    """Node i of A is node i of B, until B is shuffled."""
    order = np.random.default_rng(0).permutation(len(B))
    B = B[np.ix_(order, order)]
    ours = timed(lambda: np.array(list(graphiso.match(A, B).mapping.values())))
    theirs = timed(lambda: quadratic_assignment(A, B, options={"maximize": True}).col_ind)
    cells = []
    for seconds, p in (ours, theirs):
        cells += [100 * np.mean(B[np.ix_(p, p)][A != 0] != 0), 100 * np.mean(order[p] == np.arange(len(p))), seconds]
    print_row(name, *cells, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def network_header() -> None:
    print_header("pair", "edges kept, %", "nodes right, %", "seconds", "FAQ: edges", "nodes", "seconds", "peak MB")


def yeast(data: Path) -> None:
    network_header()
    lists = {
        path.stem: [line.split() for line in path.read_text().splitlines()]
        for path in (data / "matching/yeast").iterdir()
    }
    names = sorted({name for edge in lists["syeast0"] for name in edge})
    matrices = {key: adjacency(edges + [edge[::-1] for edge in edges], names) for key, edges in lists.items()}
    for noise in ("05", "10", "15", "20", "25"):
        compare(f"yeast, {int(noise)}% noise", matrices["syeast0"], matrices[f"syeast{noise}"])


def connectomes(data: Path) -> None:
    network_header()
    for name in ("herm_chem", "male_chem", "maggot_subset"):
        text = {
            part: (data / f"matching/connectomes/{name}_{part}.csv").read_text().splitlines()
            for part in ("edgelist", "nodes")
        }
        nodes = sorted(csv.DictReader(text["nodes"]), key=lambda node: node["pair"])
        sides = [[next(iter(node.values())) for node in nodes if node["hemisphere"] == side] for side in "LR"]
        compare(name, *(adjacency(list(csv.reader(text["edgelist"])), names) for names in sides))


if __name__ == "__main__":
    options = parser(__doc__)
    options.add_argument("--only", default="paper,recovery,qaplib,proofs,yeast,connectomes")
    arguments = options.parse_args()
    for part in (paper, recovery, *((qaplib, proofs, yeast, connectomes) if arguments.data else ())):
        if part.__name__ in arguments.only:
            print()
            part(arguments.data)
