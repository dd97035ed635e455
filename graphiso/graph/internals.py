"""What graphiso's other packages need of a `Graph`, and its users do not."""

from collections.abc import Callable, Hashable, Iterable
from operator import attrgetter
from typing import Any

import numpy as np

from graphiso.graph.provenance import Reading
from graphiso.graph.structure import Graph, Indices

cache_of: Callable[[Graph], dict[Hashable, Any]] = attrgetter("_cache")
"""Where a graph keeps the forms derived from it. A Python function would show in the time of a small comparison."""


def sorted_ends(graph: Graph) -> tuple[Indices, Indices]:
    """Sources and targets, with each undirected edge starting at its smaller end."""
    turned = ~graph.directed & (graph.sources > graph.targets)
    return np.where(turned, graph.targets, graph.sources), np.where(turned, graph.sources, graph.targets)


def described(graph: Graph, name: str, notes: Iterable[str], reading: Reading) -> Graph:
    """For readers, on a graph that nobody else has seen yet: `replace` would check it all again."""
    object.__setattr__(graph, "name", name)
    object.__setattr__(graph, "notes", tuple(notes))
    object.__setattr__(graph, "reading", reading)
    return graph
