from graphiso.subgraphs.finding._problem import Engine, Problem

class SparseSearch(Engine):
    def __init__(self, problem: Problem, patience: int, seed: int) -> None: ...
