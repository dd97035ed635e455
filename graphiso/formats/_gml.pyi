from typing import Any

from graphiso.errors import InputError
from graphiso.formats.source import Source

class Listing:
    directed: bool
    says_direction: bool
    ids: list[Any]
    node_places: list[int]
    ends: list[Any]
    edge_places: list[int]
    directions: dict[int, bool]
    node_attrs: dict[str, list[Any]]
    edge_attrs: dict[str, list[Any]]

class Parser:
    def __init__(self, source: Source) -> None: ...
    def error(self, cause: str, place: int) -> InputError: ...
    def next_graph(self) -> Listing | None: ...
