from graphiso.subgraphs.finding._problem import Problem

class Relations:
    count: int
    def __init__(self, problem: Problem) -> None: ...
