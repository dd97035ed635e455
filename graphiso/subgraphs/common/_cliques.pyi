from graphiso.search import Clock
from graphiso.subgraphs.common._arcs import Arcs, ExactSearch, Incumbent

class CliqueSearch(ExactSearch):
    def __init__(self, first: Arcs, second: Arcs, best: Incumbent, clock: Clock) -> None: ...
