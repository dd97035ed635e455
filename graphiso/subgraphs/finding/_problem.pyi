from collections.abc import Sequence

from graphiso.graph import Node
from graphiso.subgraphs.finding._sides import Bundles, Numbers, Side

class Problem:
    refuted: bool
    settled: bool
    def __init__(
        self,
        pattern: Side,
        target: Side,
        wanted: Bundles,
        offered: Bundles,
        labels: list[int],
        equal: list[int],
        induced: bool,
    ) -> None: ...
    def is_outnumbered(self) -> bool: ...
    def keep_proof(self) -> Numbers: ...
    def break_symmetry(self, anchors: dict[int, int]) -> None: ...
    def set_tail(self, nodes: list[int]) -> None: ...
    def filter(self, budget: int) -> None: ...

class Engine:
    work: int
    count: int
    exhausted: bool
    pending: int
    def take_share(self, share: int, shares: int) -> None: ...
    def advance(self, budget: int, room: int) -> None: ...
    def mappings(self, keys: tuple[Node, ...], values: Sequence[Node]) -> list[dict[Node, Node]]: ...
