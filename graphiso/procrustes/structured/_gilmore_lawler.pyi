from collections.abc import Callable

from graphiso.procrustes.structured.quadratic import Part
from graphiso.procrustes.structured.rounding import Order

class Tree:
    work: int
    def __init__(self, part: Part, judge: Callable[[Order], float], poll: Callable[[], None]) -> None: ...
    def exhaust(self, spent: float, limit: float, budget: int) -> bool: ...
