"""Two unknown matrices, beside qc-procrustes: values on seeded draws, and the closed form's time."""

import contextlib
from collections.abc import Iterator

import numpy as np
import procrustes as qc
from common import parser, print_header, print_row, timed

from graphiso import procrustes as pp

SHAPES = [(4, 4), (8, 5), (5, 9), (12, 12), (40, 6), (30, 20)]
PEERS = {"orthogonal": qc.orthogonal_2sided, "permutation": qc.permutation_2sided}


def draws(shape: tuple[int, int], count: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """In turn: unrelated, shuffled with noise, of rank 1, and of zeros and ones."""
    for seed in range(count):
        rng = np.random.default_rng(seed)
        A, C = rng.normal(size=(2, *shape))
        if seed % 4 == 2:
            A = np.outer(A[:, 0], A[0])
        if seed % 4 == 3:
            A, C = (A > 0).astype(float), 0 * C
        if seed % 4:
            C = A[rng.permutation(shape[0])][:, rng.permutation(shape[1])] + 0.1 * C
        yield A, C


def compare_values(count: int) -> None:
    print_header("Factors", "Shape", "Better", "Equal", "Worse", "Proved optimal", "Seconds a draw")
    for kind, peer in PEERS.items():
        options = {"method": "flip-flop"} if kind == "permutation" else {}
        for shape in SHAPES:
            signs, proved, seconds = [], 0, 0.0
            for A, C in draws(shape, count):
                fit = pp.fit_both_sides(A, C, kind, kind)
                with contextlib.redirect_stdout(None):  # the peer prints its progress
                    theirs = np.sqrt(peer(A, C, single=False, **options).error)
                signs.append(0 if abs(fit.value - theirs) <= 1e-9 * np.linalg.norm(C) else np.sign(fit.value - theirs))
                proved += fit.status == "optimal"
                seconds += fit.seconds / count
            print_row(kind, f"{shape[0]} x {shape[1]}", *map(signs.count, (-1, 0, 1)), proved, seconds)


def compare_times() -> None:
    """The peer gets its faster LAPACK driver, which is the one that we use."""
    print_header("Shape", "graphiso with its bound, s", "qc-procrustes, s", "Ratio")
    for shape in (100, 3), (100, 100), (1000, 30), (500, 500):
        A, C = np.random.default_rng(0).normal(size=(2, *shape))
        ours, _ = timed(lambda A=A, C=C: pp.fit_both_sides(A, C), 50, 1)
        theirs, _ = timed(lambda A=A, C=C: qc.orthogonal_2sided(A, C, single=False, lapack_driver="gesdd"), 50, 1)
        print_row(f"{shape[0]} x {shape[1]}", ours, theirs, ours / theirs)


if __name__ == "__main__":
    arguments = parser(__doc__)
    arguments.add_argument("--draws", type=int, default=8, help="for each shape")
    compare_values(arguments.parse_args().draws)
    print()
    compare_times()
