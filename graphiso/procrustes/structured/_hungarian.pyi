from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

def reduce_costs(
    costs: NDArray[np.int64], enough: int, poll: Callable[[], None] | None = None
) -> tuple[int, NDArray[np.intp] | None]: ...
def least_sums(stack: NDArray[np.int64], enough: int) -> NDArray[np.int64]: ...
