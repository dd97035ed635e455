from graphiso._base import Matrix
from graphiso.permutations import Permutation
from graphiso.search import Clock

def exhaust(
    pairs: Matrix, linear: Matrix, ceiling: float, step: float, budget: int, clock: Clock
) -> tuple[Permutation | None, bool]: ...
