from graphiso.subgraphs.finding._problem import Engine, Problem
from graphiso.subgraphs.finding._relations import Relations

class BitsetSearch(Engine):
    def __init__(
        self, problem: Problem, patience: int, seed: int, relations: Relations, generators: list[dict[int, int]]
    ) -> None: ...
    def absorb(self) -> None: ...
