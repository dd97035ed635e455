"""Substructure search. RDKit parses and perceives; `_matcher` searches.

A query becomes a `Sketch`, whose atoms and bonds are `Condition`s, and then a `Pattern`, which orders them for the
kernel. A molecule becomes a `Target`, which measures a property of its atoms when a condition first asks for it.
"""

from graphiso.chemistry.substructure.finding import count_substructures, find_substructure, substructure_mappings
from graphiso.chemistry.substructure.query import Query
from graphiso.chemistry.substructure.query_files import read_queries
from graphiso.chemistry.substructure.result import SubstructureResult
from graphiso.chemistry.substructure.screening import Screened, screen

__all__ = [
    "Query",
    "Screened",
    "SubstructureResult",
    "count_substructures",
    "find_substructure",
    "read_queries",
    "screen",
    "substructure_mappings",
]
