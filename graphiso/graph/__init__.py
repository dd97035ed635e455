"""`Graph`, its adapters, and when two attribute values are equal."""

from graphiso.graph.adapters import columns_of, from_labelled_matrix, from_matrix, from_object
from graphiso.graph.labels import (
    NO_ATTRIBUTES,
    Attributes,
    attributes_of,
    hyperedge_tokens,
    label_tokens,
    name_attributes,
    rank_tokens,
    require_attributes,
    token,
)
from graphiso.graph.structure import Columns, Graph, Hyperedge, Indices, Node
from graphiso.graph.structure import _restore as _restore  # stored pickles name it here
from graphiso.graph.weights import edge_weights

__all__ = [
    "NO_ATTRIBUTES",
    "Attributes",
    "Columns",
    "Graph",
    "Hyperedge",
    "Indices",
    "Node",
    "attributes_of",
    "columns_of",
    "edge_weights",
    "from_labelled_matrix",
    "from_matrix",
    "from_object",
    "hyperedge_tokens",
    "label_tokens",
    "name_attributes",
    "rank_tokens",
    "require_attributes",
    "token",
]
