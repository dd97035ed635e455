from graphiso.graph import Indices

class Numbers:
    size: int
    def tolist(self) -> list[int]: ...

class Bundles:
    def __init__(self, bundles: list[tuple[int, ...]]) -> None: ...

class Side:
    n: int
    arc_count: int
    def __init__(
        self,
        arrays: tuple[Indices, Indices, Indices, Indices],
        label_of_colour: list[int],
        loops_of_colour: list[int],
        label_count: int,
    ) -> None: ...
    @staticmethod
    def simple(n: int, sources: Indices, targets: Indices) -> Side | None: ...
    def has_odd_cycle(self) -> bool: ...
