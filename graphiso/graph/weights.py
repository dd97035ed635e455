"""An edge attribute read as exact weights."""

import numpy as np

from graphiso.errors import InputError
from graphiso.graph.structure import Graph


def edge_weights(graph: Graph, key: str) -> list[tuple[int, int]]:
    """Each as a numerator and a denominator. An edge without a weight has weight 1."""
    if graph.hyperedges:
        raise InputError(f"{graph.name or 'a graph'} has hyperedges, which have no place in an adjacency matrix")
    ratios = []
    for edge, value in enumerate(graph.edge_attrs.get(key, [None] * graph.edge_count)):
        if isinstance(value, np.datetime64 | np.timedelta64):  # `item` may give a count without its unit
            raise _no_number(graph, edge, key, value)
        try:
            if hasattr(value, "item"):  # one of NumPy's scalars
                value = value.item()
            if value is None:
                value = 1
            ratios.append(value.as_integer_ratio())
            float(value)  # the solvers also need it as a double
        except (AttributeError, ValueError, OverflowError):
            raise _no_number(graph, edge, key, value) from None
    return ratios


def _no_number(graph: Graph, edge: int, key: str, value: object) -> InputError:
    tail = graph.nodes[graph.sources[edge]]
    head = graph.nodes[graph.targets[edge]]
    message = f"the edge from {tail} to {head} has {key} = {value!r}, which is no finite number"
    if isinstance(value, str):
        message += " (see --parse-numbers)"
    if graph.name:
        message = f"{graph.name}: {message}"
    return InputError(message)
