"""Random Procrustes problems with awkward numbers, judged in exact arithmetic. It fails on any false claim.

This is the long form of tests/procrustes/test_claims.py. A seed names one problem, so --first S --count 1 repeats it.
"""

import argparse
import sys
import time
import warnings
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from procrustes_draws import MAPS, draw, faults, is_solved, solve
from procrustes_oracles import NORMS
from procrustes_sets import CONVEX, NONCONVEX

WANTED_SHARE = 0.95  # of the convex problems, solved to 0.1%


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--count", type=int, default=20_000)
    options.add_argument("--seconds", type=float, default=float("inf"), help="stop early after this long")
    options.add_argument("--limit", type=float, default=30, help="seconds for one draw, which then counts as open")
    options.add_argument("--first", type=int, default=0, help="the first seed")
    options.add_argument("--only", default="", help="only the problems whose description holds this text")
    options.add_argument("--set", choices=[*CONVEX, *NONCONVEX], help="give every problem this set")
    options.add_argument("--map", choices=MAPS, help="and this map")
    options.add_argument("--norm", choices=NORMS, help="and this norm")
    options.add_argument("--verbose", action="store_true", help="also list the convex problems that stay open")
    arguments = options.parse_args()
    warnings.simplefilter("error", RuntimeWarning)
    forced = {"set_name": arguments.set, "kind": arguments.map, "norm": arguments.norm}
    counts: Counter[str] = Counter()
    start = time.monotonic()
    for seed in range(arguments.first, arguments.first + arguments.count):
        if time.monotonic() - start > arguments.seconds:
            break
        case = draw(seed, **{name: value for name, value in forced.items() if value})
        if arguments.only not in case.name:
            continue
        case.options["timeout"] = arguments.limit
        family = "convex" if case.is_convex else "other"
        counts[family] += 1
        try:
            solution, witness, gamma = solve(case, seed)
        except Exception as error:
            counts["errors"] += 1
            print(f"error {seed} ({case.name}): {error!r}", flush=True)
            continue
        if solution.status == "timed-out":
            print(f"slow {seed} ({case.name})", flush=True)
        found = list(faults(case, solution, witness, gamma))
        counts["false"] += bool(found)
        counts[f"{family} solved"] += is_solved(solution, gamma)
        for fault in found:
            print(f"false {seed} ({case.name}): {fault}", flush=True)
        if arguments.verbose and case.is_convex and not is_solved(solution, gamma):
            numbers = f"{solution.lower_bound:.6g} to {solution.value:.6g}, witness {witness:.6g}"
            print(f"open {seed} ({case.name}): {solution.status}, {numbers}", flush=True)
    print(
        f"{counts['convex'] + counts['other']} draws: {counts['false']} with a false claim, {counts['errors']} errors"
    )
    for family in ("convex", "other"):
        print(f"{family}: {counts[f'{family} solved']} of {counts[family]} solved")
    sys.exit(bool(counts["false"] or counts["errors"] or counts["convex solved"] < WANTED_SHARE * counts["convex"]))


if __name__ == "__main__":
    main()
