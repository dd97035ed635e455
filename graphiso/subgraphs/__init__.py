"""A pattern in a graph, and the largest part that two graphs share."""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.subgraphs.common import CommonSubgraph, common_subgraph, largest_common_edges
    from graphiso.subgraphs.finding import (
        PreparedTarget,
        ProofTooLargeError,
        SubgraphResult,
        SubgraphVerdict,
        count_subgraphs,
        find_subgraph,
        prepare_target,
        subgraph_mappings,
    )
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "finding": (
                "PreparedTarget ProofTooLargeError SubgraphResult SubgraphVerdict count_subgraphs find_subgraph "
                "prepare_target subgraph_mappings"
            ),
            "common": "CommonSubgraph common_subgraph largest_common_edges",
        },
    )

__all__ = [
    "CommonSubgraph",
    "PreparedTarget",
    "ProofTooLargeError",
    "SubgraphResult",
    "SubgraphVerdict",
    "common_subgraph",
    "count_subgraphs",
    "find_subgraph",
    "largest_common_edges",
    "prepare_target",
    "subgraph_mappings",
]
