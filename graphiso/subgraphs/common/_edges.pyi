from numpy.typing import ArrayLike

from graphiso.search import Clock
from graphiso.subgraphs.common._arcs import Arcs, ExactSearch, Incumbent

class EdgeSearch(ExactSearch):
    def __init__(
        self,
        graphs: list[Arcs],
        connected: bool,
        cyclic: ArrayLike | None,
        weights: tuple[int, int],
        best: Incumbent,
        rows: list[int],
        clock: Clock,
    ) -> None: ...
    def restart(self, goal: int) -> None: ...
    def first_bound(self) -> int: ...
