"""The weighted orthogonal, weighted oblique and feature-extraction tables of Fulova and Trnovska.

The weighted problems have (p, m, n, q) = (10, 4, 4, 3) and C = A X B + 0.5 N(0, 1). The Yale faces need --data.
"""

import resource
from pathlib import Path

import numpy as np
import scipy.io
from common import parser, print_header, print_row, timed

from graphiso import procrustes as pp

NORMS = ("fro", "l1", "l2", "linf")
METHODS = ("relaxation", "log-det", "convex-iteration")


def draw(seed: int, oblique: bool = False) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    rng = np.random.default_rng(seed)
    A, B, X = rng.standard_normal((10, 4)), rng.standard_normal((4, 3)), rng.standard_normal((4, 4))
    X = X / np.linalg.norm(X, axis=0) if oblique else np.linalg.qr(X).Q
    return A, B, A @ X @ B + 0.5 * rng.standard_normal((10, 3))


def weighted_table(constraint: pp.Constraint, draws: int, methods: list[str], norms: list[str]) -> None:
    print(f"\n{type(constraint).__name__}, means of {draws} draws\n")
    print_header(
        "norm",
        "method",
        "value",
        "worst violation",
        "epsilon-rank",
        "rank 4, %",
        "seconds",
        "mean gap, %",
        "worst gap, %",
        "within 0.2%",
        "within 1%",
    )
    for norm in norms:
        maps = [pp.weighted(*draw(seed, isinstance(constraint, pp.Oblique))) for seed in range(draws)]
        for method in methods:
            found = [pp.Problem(map, norm, constraint).solve(method) for map in maps]
            ranks, gaps = np.array([s.epsilon_rank for s in found]), 100 * np.array([s.gap for s in found])
            proved = (
                ["-"] * 4
                if method == "relaxation"
                else [gaps.mean(), gaps.max(), (gaps <= 0.2).sum(), (gaps <= 1).sum()]
            )
            value, seconds = np.mean([(s.value, s.seconds) for s in found], axis=0)
            violation = max(s.violation for s in found)
            print_row(
                norm, method, f"{value:.4f}", violation, ranks.mean(), 100 * (ranks == 4).mean(), seconds, *proved
            )


def yale(data: Path) -> tuple[np.ndarray, np.ndarray]:
    """A and C of the regression: the faces averaged over 2 x 2 pixels and scaled to [0, 1], and their classes."""
    faces = scipy.io.loadmat(data / "faces" / "Yale_32x32.mat")
    samples = faces["fea"].reshape(165, 16, 2, 16, 2).mean(axis=(2, 4)).reshape(165, 256) / 255
    classes = np.eye(15)[faces["gnd"].ravel() - 1]
    return samples - samples.mean(axis=0), classes - classes.mean(axis=0)


def svd_iteration(A: np.ndarray, C: np.ndarray, target: float = 0.0, steps: int = 1000) -> np.ndarray:
    """The method of Zhao, Wang and Nie: pad C to a square problem, solve that by the SVD, renew the padding."""
    H, n = A.T @ A, C.shape[1]
    pulled, X, previous = A.T @ C, np.eye(len(H)), np.inf
    for _ in range(steps):
        U, _, Vt = np.linalg.svd(np.hstack([pulled, H @ X[:, n:]]))
        X = U @ Vt
        value = np.linalg.norm(C - A @ X[:, :n])
        if value <= target or previous - value < 1e-8 * value:
            break
        previous = value
    return X[:, :n]


def yale_table(data: Path, methods: list[str], limit: float) -> None:
    A, C = yale(data)
    print("\nFeature extraction on the Yale faces, 165 x 256\n")
    print_header("norm", "method", "value", "proved bound", "violation", "epsilon-rank", "status", "seconds", "peak GB")
    seconds, X = timed(lambda: svd_iteration(A, C))
    print_row(
        "fro",
        "SVD iteration",
        f"{np.linalg.norm(C - A @ X):.4f}",
        "-",
        pp.Orthogonal().violation(X),
        256,
        "-",
        seconds,
        "-",
    )
    for method in methods:
        for norm in ("fro", "l1"):
            s = pp.Problem(pp.standard(A, C), norm, pp.Orthogonal()).solve(method, timeout=limit)
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
            print_row(
                norm,
                method,
                f"{s.value:.4f}",
                f"{s.lower_bound:.4f}",
                s.violation,
                s.epsilon_rank,
                s.status,
                s.seconds,
                peak,
            )


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--tables", default="orthogonal,oblique,yale")
    options.add_argument("--methods", default=",".join(("auto", *METHODS)))
    options.add_argument("--norms", default=",".join(NORMS), help="of the weighted tables")
    options.add_argument("--share", type=float, default=1.0, help="of the paper's 100 and 20 draws")
    options.add_argument("--limit", type=float, default=1800, help="seconds for one solve on the faces")
    arguments = options.parse_args()
    methods = arguments.methods.split(",")
    for constraint, draws in ((pp.Orthogonal(), 100), (pp.Oblique(), 20)):
        if type(constraint).__name__.lower() in arguments.tables:
            weighted_table(constraint, round(draws * arguments.share), methods, arguments.norms.split(","))
    if "yale" in arguments.tables and arguments.data:
        yale_table(arguments.data, [method for method in methods if method != "convex-iteration"], arguments.limit)


if __name__ == "__main__":
    main()
