from typing import Any

from graphiso.search._clock import Clock
from graphiso.search._coloured import ColouredGraph

def refute(a: ColouredGraph, b: ColouredGraph, clock: Clock, eager: bool = False) -> tuple[list[Any], list[Any]]: ...
