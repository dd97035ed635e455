"""Closed forms beside SciPy and qc-procrustes, 3-D rotations in every norm, and fits among gross outliers.

Our time is that of the whole call: checking and copying the data, X, its value, and the proved bound. SciPy's
orthogonal_procrustes returns no value, so its time is without one. Each time is the best of several calls.
"""

import time
import warnings
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import procrustes as qc
from common import parser, print_header, print_row, timed
from scipy import linalg, spatial
from scipy.spatial.transform import Rotation

from graphiso import procrustes as pp

NORMS = {
    "fro": lambda R: np.linalg.norm(R, axis=(-2, -1)),
    "l1": lambda R: np.abs(R).sum(axis=-2).max(axis=-1),
    "l2": lambda R: np.sqrt(np.linalg.eigvalsh(R.swapaxes(-1, -2) @ R)[..., -1]),
    "linf": lambda R: np.abs(R).sum(axis=-1).max(axis=-1),
    "rows": lambda R: np.linalg.norm(R, axis=-1).sum(axis=-1),
    "entries": lambda R: np.abs(R).sum(axis=(-2, -1)),
}
SIZES = ((100, 3), (1000, 3), (10_000, 3), (100, 10), (1000, 30), (100, 100), (3000, 200))
FLAWS = ("none", "exact", "mirrored", "planar", "collinear", "repeated column", "few rows")
PARTS = ("values", "speed", "rotations", "outliers")

exact = np.vectorize(Fraction, otypes=[object])


class Contest(NamedTuple):
    ours: Callable[[], pp.Solution]
    theirs: Callable[[], Any]
    value: Callable[[Any], float]  # of the peer's answer, in our terms


def solve(map: pp.Map, *constraints: pp.Constraint, **options: Any) -> pp.Solution:
    return pp.Problem(map, "fro", constraints, **options).solve()


def closed_forms(A: np.ndarray, C: np.ndarray) -> Iterator[tuple[str, Contest]]:
    def misfit(X: np.ndarray, *, is_symmetric: bool = False) -> float:
        """In fractions: on dependent columns a peer's X can be so large that floats would flatter it."""
        X = exact(X)
        return float(np.linalg.norm((exact(C) - exact(A) @ ((X + X.T) / 2 if is_symmetric else X)).astype(float)))

    yield (
        "orthogonal_procrustes",
        Contest(
            lambda: solve(pp.standard(A, C), pp.Orthogonal()),
            lambda: linalg.orthogonal_procrustes(A, C),
            lambda answer: misfit(answer[0]),
        ),
    )
    yield (
        "spatial.procrustes",
        Contest(
            lambda: solve(pp.standard(A, C), pp.Orthogonal(), translation=True, scale=True),
            lambda: spatial.procrustes(C, A),
            lambda answer: np.sqrt(answer[2]) * np.linalg.norm(C - C.mean(axis=0)),
        ),
    )
    if A.shape[1] == 3:
        weights = np.linspace(0.5, 2, len(A))
        yield (
            "align_vectors, weighted",
            Contest(
                lambda: solve(pp.standard(A, C), pp.Rotation(), weights=weights),
                lambda: Rotation.align_vectors(C, A, weights),
                lambda answer: np.sqrt(weights @ ((C - answer[0].apply(A)) ** 2).sum(axis=1)),
            ),
        )
    routines = {"orthogonal": [pp.Orthogonal()], "rotational": [pp.Rotation()], "generic": []}
    routines["permutation"] = [pp.Permutation()]
    if A.shape[1] <= len(A) <= 1000:  # it takes a full SVD, and pads a wide A
        routines["symmetric"] = [pp.Symmetric()]
    for name, rules in routines.items():
        yield (
            f"qc {name}",
            Contest(
                lambda rules=rules: solve(pp.standard(A, C), *rules),
                lambda name=name: getattr(qc, name)(A, C),
                lambda answer, name=name: misfit(answer.t, is_symmetric=name == "symmetric"),
            ),
        )
    if len(A) == A.shape[1]:
        S, T = A + A.T, C + C.T
        yield (
            "qc orthogonal_2sided",
            Contest(
                lambda: solve(pp.two_sided(S, T), pp.Orthogonal()),
                lambda: qc.orthogonal_2sided(S, T, single=True),
                lambda answer: np.linalg.norm(S @ answer.t - answer.t @ T),
            ),
        )


def searches(A: np.ndarray, C: np.ndarray) -> Iterator[tuple[str, Contest]]:
    """The two-sided problem over permutations, which has no formula."""
    S, T = np.abs(A @ A.T), np.abs(C @ C.T)
    for name, theirs in {
        "qc permutation_2sided, k-opt": lambda: qc.permutation_2sided(S, T, single=True, method="k-opt"),
        "qc permutation_2sided, nmf": lambda: qc.permutation_2sided(S, T, single=True, method="nmf"),
        "qc softassign": lambda: qc.softassign(S, T),
    }.items():
        ours = lambda: solve(pp.two_sided(S, T), pp.Permutation())  # noqa: E731
        yield name, Contest(ours, theirs, lambda answer: np.linalg.norm(S @ answer.t - answer.t @ T))


def shapes(rng: np.random.Generator, p: int, n: int, flaw: str = "none") -> tuple[np.ndarray, np.ndarray]:
    A = rng.normal(size=(2 if flaw == "few rows" else p, n))
    if flaw in ("planar", "collinear"):
        A[:, 2 if flaw == "planar" else 1 :] = 0
    if flaw == "repeated column":
        A[:, -1] = A[:, 0]
    turn = Rotation.random(rng=rng).as_matrix() if n == 3 else np.linalg.qr(rng.normal(size=(n, n))).Q
    C = A @ turn + (0 if flaw == "exact" else 0.1) * rng.normal(size=A.shape)
    if flaw == "mirrored":
        C[:, 0] *= -1
    return A, C


def values(draws: int) -> None:
    print_header("Peer", "Problems", "Ours equal or better", "Ours better", "Ours proved")
    counts: dict[str, np.ndarray] = {}
    for seed in range(draws):
        rng = np.random.default_rng(seed)
        flaw = FLAWS[seed % len(FLAWS)]
        contests = [*closed_forms(*shapes(rng, 12, 3, flaw)), *closed_forms(*shapes(rng, 6, 6, flaw))]
        if seed < len(FLAWS) and flaw != "few rows":
            contests += searches(*shapes(rng, 7, 3, flaw))
        for name, contest in contests:
            solution, theirs = contest.ours(), contest.value(contest.theirs())
            slack = 1e-10 * theirs + 1e-12
            scores = [
                1,
                solution.value <= theirs + slack,
                solution.value < theirs - slack,
                solution.status == "optimal",
            ]
            counts[name] = counts.get(name, 0) + np.array(scores)
    for name, scores in counts.items():
        print_row(name, *scores)


def speed() -> None:
    print_header("Peer", "Rows x columns", "Ours, µs", "Theirs, µs", "Ratio")
    for p, n in SIZES:
        for name, contest in closed_forms(*shapes(np.random.default_rng(0), p, n)):
            # In turns, so that a busy moment falls on both.
            rounds = [[timed(call, 50, 0.01)[0] for call in (contest.ours, contest.theirs)] for _ in range(4)]
            ours, theirs = np.min(rounds, axis=0)
            print_row(name, f"{p} x {n}", 1e6 * ours, 1e6 * theirs, ours / theirs)


def rotations(draws: int) -> None:
    """In turn: a noisy turn, unrelated shapes, a mirror image, outliers, and C - A X B. Half have a translation."""
    sample = Rotation.random(50_000, rng=0).as_matrix()
    print_header("Norm", "Draws", "Within 0.2%", "Bounds above the sample's best", "Median s", "Longest s")
    for norm, size in NORMS.items():
        gaps, seconds, false = [], [], 0
        for seed in range(draws):
            rng = np.random.default_rng(seed)
            A, C = shapes(rng, int(rng.integers(5, 21)), 3, "mirrored" if seed % 5 == 2 else "none")
            unrelated = {1: len(C), 3: len(C) // 3}.get(seed % 5, 0)
            C[:unrelated] = rng.normal(size=(unrelated, 3))
            B = rng.normal(size=(3, 3)) if seed % 5 == 4 else np.eye(3)
            map = pp.weighted(A, B, C) if seed % 5 == 4 else pp.standard(A, C)
            start = time.process_time()
            solution = pp.Problem(map, norm, pp.Rotation(), translation=seed % 2 == 1).solve()
            seconds.append(time.process_time() - start)
            gaps.append(solution.gap)
            near = Rotation.from_rotvec(rng.normal(size=(5000, 3)) * np.geomspace(1e-4, 0.1, 5000)[:, None])
            R = C - A @ np.concatenate([sample, near.as_matrix() @ solution.X]) @ B
            false += solution.lower_bound > size(R if solution.translation is None else R - solution.translation).min()
        print_row(norm, draws, sum(gap <= 2e-3 for gap in gaps), false, float(np.median(seconds)), max(seconds))


def outliers(draws: int) -> None:
    """100 points with noise of 1%, of which 30 are replaced by points 10 to 10,000 times as far out."""
    print_header("Norm", "Draws", "Within 1 degree", "Median error, degrees", "Largest", "Median s")
    for norm in ("fro", "rows", "entries"):
        errors, seconds = [], []
        for seed in range(draws):
            rng = np.random.default_rng(seed)
            A, turn = rng.normal(size=(100, 3)), Rotation.random(rng=rng)
            C = turn.apply(A) + rng.normal(size=3) + 0.01 * rng.normal(size=A.shape)
            C[:30] = 10 ** rng.uniform(1, 4) * rng.normal(size=(30, 3))
            start = time.process_time()
            X = pp.Problem(pp.standard(A, C), norm, pp.Rotation(), translation=True).solve().X
            seconds.append(time.process_time() - start)
            errors.append(float(np.degrees((Rotation.from_matrix(X) * turn).magnitude())))
        within = sum(error <= 1 for error in errors)
        print_row(norm, draws, within, float(np.median(errors)), max(errors), float(np.median(seconds)))


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--draws", type=int, default=20)
    options.add_argument("--only", choices=PARTS, help="run one part")
    arguments = options.parse_args()
    warnings.simplefilter("ignore")  # the peers warn of degenerate data
    draws = arguments.draws
    parts = [lambda: values(draws), speed, lambda: rotations(draws), lambda: outliers(draws)]
    for name, part in zip(PARTS, parts, strict=True):
        if arguments.only in (None, name):
            part()
            print()


if __name__ == "__main__":
    main()
