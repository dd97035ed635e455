import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix

def project_rows(rows: Matrix, allowed: NDArray[np.uint8], out: Matrix) -> None: ...
