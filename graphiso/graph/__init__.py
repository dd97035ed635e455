"""`Graph`, its adapters, and when two attribute values are equal."""

from graphiso.graph.adapters import (
    columns_of,
    from_labelled_matrix,
    from_matrix,
    from_object,
    is_frame,
    is_numbering,
    names_agree,
)
from graphiso.graph.inputs import DataFrame, GraphLike, NetworkxGraph, RdkitMolecule
from graphiso.graph.internals import cache_of, described, sorted_ends
from graphiso.graph.labels import (
    NO_ATTRIBUTES,
    Attributes,
    attributes_of,
    hyperedge_tokens,
    label_tokens,
    name_attributes,
    rank_tokens,
    require_attributes,
)
from graphiso.graph.notes import attributes_as_data, notes_of, readings_as_data
from graphiso.graph.provenance import Reading
from graphiso.graph.structure import AttributeValue, Columns, Graph, Hyperedge, Indices, Node
from graphiso.graph.structure import _restore as _restore  # stored pickles name it here
from graphiso.graph.tokens import token
from graphiso.graph.weights import edge_weights

__all__ = [
    "NO_ATTRIBUTES",
    "AttributeValue",
    "Attributes",
    "Columns",
    "DataFrame",
    "Graph",
    "GraphLike",
    "Hyperedge",
    "Indices",
    "NetworkxGraph",
    "Node",
    "RdkitMolecule",
    "Reading",
    "attributes_as_data",
    "attributes_of",
    "cache_of",
    "columns_of",
    "described",
    "edge_weights",
    "from_labelled_matrix",
    "from_matrix",
    "from_object",
    "hyperedge_tokens",
    "is_frame",
    "is_numbering",
    "label_tokens",
    "name_attributes",
    "names_agree",
    "notes_of",
    "rank_tokens",
    "readings_as_data",
    "require_attributes",
    "sorted_ends",
    "token",
]
