from numpy.typing import ArrayLike

from graphiso.search._coloured import ColouredGraph

def build(
    n: int, sources: ArrayLike, targets: ArrayLike, codes: ArrayLike | None, labels: ArrayLike | None
) -> tuple[ColouredGraph, list[tuple[int, ...]], list[tuple[int, tuple[int, ...]]]]: ...
