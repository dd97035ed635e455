"""The largest part that graphs share: with the most nodes if it is induced, or with the most edges.

`coding` turns graphs into the kernels' arcs. `nodes` and `edges` each run their searches in turns, under the
`schedule`, until the best answer meets the bound. `pipeline` is the way in for two graphs.
"""

from graphiso.subgraphs.common.edges import largest_common_edges
from graphiso.subgraphs.common.pipeline import common_subgraph
from graphiso.subgraphs.common.result import CommonSubgraph

__all__ = ["CommonSubgraph", "common_subgraph", "largest_common_edges"]
