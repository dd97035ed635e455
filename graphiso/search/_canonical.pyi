from graphiso.search._clock import Clock
from graphiso.search._coloured import ColouredGraph
from graphiso.search._memory import Ints

def canonical_order(graph: ColouredGraph, clock: Clock) -> Ints: ...
