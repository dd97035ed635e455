from typing import Any

from graphiso.formats.source import Source

class Parser:
    directed: bool
    index: dict[str, int]
    tails: list[int]
    heads: list[int]
    node_attrs: dict[str, list[Any]]
    edge_attrs: dict[str, list[Any]]
    def __init__(self, source: Source) -> None: ...
    def next_graph(self) -> bool: ...
