"""How much `auto` proves of weighted orthogonal problems that are too large to lift, beside the relaxation."""

import numpy as np
from common import parser, print_header, print_row

from graphiso import procrustes as pp

NORMS = ("fro", "l1", "l2", "linf")
KINDS = {"square": (1, 1, True), "tall": (2, 1, True), "unrelated": (1.5, 1.25, False)}
"""The rows of A and the columns of B as multiples of X's side, and whether C is A X B plus noise."""
MAX_RELAXED = 20  # the side of X past which a conic solver takes minutes


def draw(kind: str, n: int, seed: int) -> pp.Map:
    rows, columns, is_planted = KINDS[kind]
    rng = np.random.default_rng(seed)
    A, B = rng.standard_normal((int(rows * n), n)), rng.standard_normal((n, int(columns * n)))
    image = A @ np.linalg.qr(rng.standard_normal((n, n))).Q @ B
    noise = rng.standard_normal(image.shape)
    return pp.weighted(A, B, image + 0.5 * noise if is_planted else noise)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--sides", type=int, nargs="+", default=[20, 100])
    options.add_argument("--kinds", nargs="+", default=list(KINDS), choices=KINDS)
    options.add_argument("--norms", nargs="+", default=NORMS, choices=NORMS)
    options.add_argument("--timeout", type=float, default=20)
    options.add_argument("--seed", type=int, default=0)
    options.add_argument("--relaxation", action="store_true", help=f"run it too, up to a side of {MAX_RELAXED}")
    arguments = options.parse_args()
    print_header("X", "kind", "norm", "value", "proved, %", "seconds", "relaxation proves, %")
    for n in arguments.sides:
        for kind in arguments.kinds:
            for norm in arguments.norms:
                problem = pp.Problem(draw(kind, n, arguments.seed), norm, pp.Orthogonal())
                found = problem.solve(timeout=arguments.timeout)
                relaxed: float | str = "not run"
                if arguments.relaxation and n <= MAX_RELAXED:
                    relaxed = 100 * problem.solve("relaxation", timeout=arguments.timeout).lower_bound / found.value
                proved = 100 * found.lower_bound / found.value
                print_row(f"{n} x {n}", kind, norm, found.value, proved, found.seconds, relaxed)


if __name__ == "__main__":
    main()
