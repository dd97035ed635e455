"""The exact search: compare two graphs, find a group or a canonical order, prove a difference.

Everything works on an `Encoding`, which holds a graph in the kernels' form.

>>> from graphiso.graph import NO_ATTRIBUTES, Graph
>>> from graphiso.search import compare, encode, group_of
>>> path = encode(Graph(3, [0, 1], [1, 2]), NO_ATTRIBUTES)
>>> fork = encode(Graph(3, [0, 0], [1, 2]), NO_ATTRIBUTES)
>>> int(compare(path, fork).find_isomorphism()[1])
0
>>> group_of(path).orbit_lengths
[2]
"""

# docs/search.md explains the kernels.

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.search._clock import Clock
    from graphiso.search._coloured import ColouredGraph
    from graphiso.search._tiny import tiny_graph6_keys
    from graphiso.search.comparing import Pairing, Surplus, are_isomorphic, compare, refined_cells
    from graphiso.search.encoding import Encoding, edge_code, encode, encode_labelled, encode_plain
    from graphiso.search.groups import Group, group_of
    from graphiso.search.ordering import canonical_order, canonical_serialisation, serialisation_and_order, tiny_key
    from graphiso.search.proving import prove
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "_clock": "Clock",
            "_coloured": "ColouredGraph",
            "_tiny": "tiny_graph6_keys",
            "comparing": "Pairing Surplus are_isomorphic compare refined_cells",
            "encoding": "Encoding edge_code encode encode_labelled encode_plain",
            "groups": "Group group_of",
            "ordering": "canonical_order canonical_serialisation serialisation_and_order tiny_key",
            "proving": "prove",
        },
    )

__all__ = [
    "Clock",
    "ColouredGraph",
    "Encoding",
    "Group",
    "Pairing",
    "Surplus",
    "are_isomorphic",
    "canonical_order",
    "canonical_serialisation",
    "compare",
    "edge_code",
    "encode",
    "encode_labelled",
    "encode_plain",
    "group_of",
    "prove",
    "refined_cells",
    "serialisation_and_order",
    "tiny_graph6_keys",
    "tiny_key",
]
