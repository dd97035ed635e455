from graphiso.search._clock import Clock
from graphiso.search._coloured import ColouredGraph
from graphiso.search._generators import Generators
from graphiso.search._memory import Ints

class Group:
    base: Ints
    generators: Generators
    def __init__(self, graph: ColouredGraph, clock: Clock) -> None: ...
    def chain(self) -> tuple[list[int], list[int], list[int]]: ...
