from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix
from graphiso.procrustes.structured.rounding import Order

class CapacityTree:
    def __init__(self, n: int, most_sums: int, judge: Callable[[Order], bool], poll: Callable[[], None]) -> None: ...
    def require(self, sums: Matrix, allowed: NDArray[np.bool_]) -> None: ...
    def exhaust(self, budget: int) -> bool: ...
