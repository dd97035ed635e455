"""What a caller can settle about reading a file."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias, TypedDict

from graphiso._base import PathLike
from graphiso.errors import InputError

if TYPE_CHECKING:  # a help page needs these options, and must not load NumPy
    from graphiso.graph import DataFrame


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Bounds on one file. Past any of them, reading stops with an `InputError`.

    Attributes
    ----------
    max_bytes : int
        After decompression.
    max_nodes : int
        Of one graph.
    max_edges : int
        Of one graph. It also bounds the entries of a dense matrix.
    max_depth : int
        Of nested elements, lists or subgraphs.
    max_expansion : int
        How many times its own size a file may grow to, unpacked or in memory. The first 64 MiB are free.

    Examples
    --------
    >>> import graphiso
    >>> graphiso.write([[0, 1], [1, 0]], "edge.graphml")
    >>> graphiso.read("edge.graphml", limits=graphiso.Limits(max_nodes=50_000_000)).node_count
    2
    """

    max_bytes: int = 8 << 30
    max_nodes: int = 20_000_000
    max_edges: int = 500_000_000
    max_depth: int = 200
    max_expansion: int = 500


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What a caller settles about reading. These are the keyword arguments of `read`; None leaves it to the file.

    Attributes
    ----------
    format : str, optional
        Such as "graphml", "metis", "edgelist" or "matrix".
    directed : bool, optional
        True reads edge lists as directed, and turns an undirected edge into two arcs. False does the reverse.
    header : bool, optional
        Whether a table's first row names its columns.
    encoding : str, optional
        Of text that is neither Unicode nor Windows-1252.
    parse_numbers : bool
        Treat attribute text such as "1.0" as a number, even where the file calls it text.
    limits : Limits
        Bounds on the file's size.
    source, target : str or int, optional
        The columns of an edge list that hold the ends: by name, or else by number from 1. Give both or neither.
    nodes : path or data frame, optional
        A table with a row for each node. It adds attributes, and nodes that have no edge.
    separator : str, optional
        What parts a table's cells: one character, "tab" or "space".
    comments : bool, optional
        Whether a table's lines that start with #, % or // are comments.
    structure : str or int, optional
        The column of a table that holds molecules: by name, or else by number from 1.

    Raises
    ------
    InputError
        If only one of `source` and `target` is given.

    Examples
    --------
    >>> import graphiso, pandas as pd
    >>> out = pd.DataFrame({"source": ["a", "a"], "target": ["b", "c"]})
    >>> into = pd.DataFrame({"source": ["b", "c"], "target": ["a", "a"]})
    >>> print(graphiso.check(out, into, reading=graphiso.ReadOptions(directed=True)).verdict)
    not-isomorphic
    """

    format: str | None = None
    directed: bool | None = None
    header: bool | None = None
    encoding: str | None = None
    parse_numbers: bool = False
    limits: Limits = field(default_factory=Limits)
    source: str | int | None = None
    target: str | int | None = None
    nodes: PathLike | DataFrame | None = None
    separator: str | None = None
    comments: bool | None = None
    structure: str | int | None = None

    def __post_init__(self) -> None:
        if (self.source is None) != (self.target is None):
            raise InputError("--source and --target go together: name both columns")
        if self.source is not None and self.structure is not None:
            raise InputError("--structure is for a table of molecules, and --source and --target for one of edges")


class FileKeywords(TypedDict, total=False):
    """The fields of `ReadOptions` as keywords, without the columns of an edge's ends."""

    format: str | None
    directed: bool | None
    header: bool | None
    encoding: str | None
    parse_numbers: bool
    limits: Limits
    nodes: PathLike | DataFrame | None
    separator: str | None
    comments: bool | None
    structure: str | int | None


class ReadKeywords(FileKeywords, total=False):
    """All the fields of `ReadOptions` as keywords."""

    source: str | int | None
    target: str | int | None


PairOptions: TypeAlias = ReadOptions | tuple[ReadOptions, ReadOptions] | None
"""For two inputs: the same options for both, or one set for each."""
