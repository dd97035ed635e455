import numpy as np
from numpy.typing import NDArray

from graphiso.matching.edits.gains import Instance
from graphiso.search import Clock

class Tree:
    best_gain: int
    bound: int
    best: list[int] | None
    def __init__(self, instance: Instance, clock: Clock) -> None: ...
    def move_shares(self, even_shares: NDArray[np.int64]) -> None: ...
    def offer(self, gain: int) -> None: ...
    def search(self, target: int, work: int) -> bool: ...
