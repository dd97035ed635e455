"""The type of whatever is taken as a graph. Other libraries' classes are described by a method, and not imported."""

from __future__ import annotations

from typing import Any, Protocol, TypeAlias

from numpy.typing import ArrayLike

from graphiso._base import PathLike
from graphiso.graph.structure import Graph


class NetworkxGraph(Protocol):
    def is_multigraph(self) -> bool: ...


class IgraphGraph(Protocol):
    def get_edgelist(self) -> Any: ...


class RustworkxGraph(Protocol):
    def weighted_edge_list(self) -> Any: ...


class RdkitMolecule(Protocol):
    def GetBonds(self) -> Any: ...


class SparseMatrix(Protocol):
    def tocoo(self) -> Any: ...


class DataFrame(Protocol):
    @property
    def columns(self) -> Any: ...


GraphLike: TypeAlias = (
    Graph
    | PathLike
    | NetworkxGraph
    | IgraphGraph
    | RustworkxGraph
    | RdkitMolecule
    | SparseMatrix
    | DataFrame
    | ArrayLike
)
"""Anything that is taken as a graph.

A `Graph`; a path; a NetworkX, igraph or rustworkx graph; an adjacency matrix (NumPy, SciPy, nested lists); or a pandas
or polars frame, which is an edge list or a labelled matrix by the rules for tables. Inputs are never modified.
"""
