from typing import Any

from graphiso._base import Monitor
from graphiso.certificates.arrays import Arrays
from graphiso.certificates.weights import Weights

def check_steps(
    arrays: Arrays, steps: list[Any], automorphisms: list[Any], weights: Weights | None, monitor: Monitor
) -> None: ...
