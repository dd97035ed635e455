from graphiso._base import Matrix, Vector

MAX_SIDE: int

def examine(M: Matrix, U: Matrix, values: Vector, Vt: Matrix, X: Matrix) -> tuple[float, float, float, bool]: ...
