from graphiso.subgraphs.finding._problem import Engine, Problem

class SparseSearch(Engine):
    def __init__(self, problem: Problem, deciding: bool, seed: int = 0) -> None: ...
