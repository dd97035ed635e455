from typing import Any

from numpy.typing import NDArray

from graphiso._base import Monitor

class Checker:
    def __init__(
        self,
        pattern: tuple[NDArray[Any], ...],
        target: tuple[NDArray[Any], ...],
        induced: bool,
        paths: bool,
        automorphisms: list[dict[int, int]],
        monitor: Monitor,
    ) -> None: ...
    def check(self, cases: NDArray[Any]) -> int: ...
