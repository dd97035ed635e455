"""Find a pattern in a graph: one mapping, all of them, or their number."""

from graphiso.subgraphs.finding.proving import ProofTooLargeError
from graphiso.subgraphs.finding.queries import count_subgraphs, find_subgraph, subgraph_mappings
from graphiso.subgraphs.finding.result import SubgraphResult, SubgraphVerdict
from graphiso.subgraphs.finding.targets import PreparedTarget, prepare_target

__all__ = [
    "PreparedTarget",
    "ProofTooLargeError",
    "SubgraphResult",
    "SubgraphVerdict",
    "count_subgraphs",
    "find_subgraph",
    "prepare_target",
    "subgraph_mappings",
]
