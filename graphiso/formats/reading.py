"""From a path or an object to a `Graph`."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any, NamedTuple, Unpack

from graphiso._base import Monitor, PathLike, as_path
from graphiso.errors import InputError, ReadingWarning
from graphiso.formats.detection import format_of, reader_of
from graphiso.formats.finishing import finished
from graphiso.formats.molecules.recognition import refuse_molecules
from graphiso.formats.names import number_in, pick, split_name
from graphiso.formats.options import PairOptions, ReadKeywords, ReadOptions
from graphiso.formats.source import Source
from graphiso.graph import DataFrame, Graph, GraphLike, from_object, is_frame


def as_graph(source: GraphLike) -> Graph:
    """Convert anything that graphiso takes as a graph.

    Parameters
    ----------
    source
        A `Graph`; a path; a NetworkX, igraph or rustworkx graph; an adjacency matrix (NumPy, SciPy, nested
        lists); or a pandas or polars frame, which is an edge list or a labelled matrix by the rules for tables.
        `read` takes a path or a frame with options.

    Returns
    -------
    Graph
        For a path or a frame, its `reading` and `notes` say how it was read.

    Raises
    ------
    InputError
        If it is no graph, or could be read in two ways. The message names the option that settles that.

    Examples
    --------
    >>> import graphiso, networkx as nx
    >>> graphiso.as_graph(nx.petersen_graph())
    <Graph: 10 nodes, 15 edges>
    """
    return source if type(source) is Graph else load(source)


def read(path: PathLike | DataFrame, **options: Unpack[ReadKeywords]) -> Graph:
    """Read the graph in a file, or in a pandas or polars frame.

    Parameters
    ----------
    path
        "-" is standard input. "many.g6#3" is the third graph of many.g6, and "book.xlsx#Edges" or "data.mat#A" a
        sheet or variable.
    **options
        The fields of `ReadOptions`.

    Returns
    -------
    Graph
        Its `reading` and `notes` say how the file was read.

    Raises
    ------
    InputError
        If the file holds no graph or several, is past a limit, or could be read in two ways. The message names the
        place, the cause, and any option that helps.

    Examples
    --------
    >>> import graphiso, pathlib
    >>> _ = pathlib.Path("flights.csv").write_text("km,start,stop\\n417,OSL,ARN\\n400,ARN,HEL\\n")
    >>> graph = graphiso.read("flights.csv", source="start", target="stop", directed=True)
    >>> list(graph.nodes), list(graph.edge_attrs["km"])
    (['OSL', 'ARN', 'HEL'], [417, 400])
    """
    return load(path if is_frame(path) else as_path(path), ReadOptions(**options))


def read_all(path: PathLike, **options: Unpack[ReadKeywords]) -> Iterator[Graph]:
    """Yield each graph in a file, as it is read.

    Parameters
    ----------
    path
        A file of any format, such as graph6 with a graph on each line. "-" is standard input.
    **options
        The fields of `ReadOptions`.

    Yields
    ------
    Graph
        Named as `read` takes it, such as "many.g6#3".

    Raises
    ------
    InputError
        At the first graph that cannot be read. The message names the place and the cause.

    Examples
    --------
    >>> import graphiso, pathlib
    >>> _ = pathlib.Path("many.g6").write_text("Bw\\nCF\\n")
    >>> [(graph.name, graph.node_count) for graph in graphiso.read_all("many.g6")]
    [('many.g6#1', 3), ('many.g6#2', 4)]
    """
    with closing(Source(as_path(path), ReadOptions(**options))) as source:
        refuse_molecules(source)
        for number, graph in enumerate(reader_of(source).read(source), 1):
            yield finished(graph, source, f"{source.name}#{number}")


def load(item: Any, options: ReadOptions | None = None, monitor: Monitor | None = None) -> Graph:
    """`as_graph`, with a monitor that can stop the reading."""
    if isinstance(item, Graph):
        return item
    return _open(item, options, monitor, shared=False).finish()


def load_pair(a: Any, b: Any, options: PairOptions = None, monitor: Monitor | None = None) -> tuple[Graph, Graph]:
    """Two graphs, each with its own options or both with the same.

    Shared columns and a shared node table go with the inputs that they fit, and at least one must.
    """
    if isinstance(options, tuple | list):
        return load(a, options[0], monitor), load(b, options[1], monitor)
    if options is None or (options.source is None and options.nodes is None):
        return load(a, options, monitor), load(b, options, monitor)
    opened = [_open(item, options, monitor, shared=True) for item in (a, b)]
    sources = [own.source for own in opened if own.source is not None]
    if any(source.header is not None for source in sources):  # a node table is for the tables, if there are any
        for source in sources:
            if source.header is None:
                source.options = replace(source.options, nodes=None)
    first, second = (own.finish() for own in opened)
    for option in ("source", "nodes"):
        misfits = [source.passed_over[option] for source in sources if option in source.passed_over]
        if misfits and all(getattr(source.options, option) is None for source in sources):
            raise misfits[0]
    return first, second


def load_and_warn(item: Any, monitor: Monitor | None = None) -> Graph:
    """For a call whose result has no place for notes. Whoever passes a `Graph` has had them already."""
    if type(item) is Graph:
        return item
    graph = load(item, monitor=monitor)
    for note in graph.notes:
        warn(f"{graph.name}: {note}")
    return graph


def warn(message: str) -> None:
    """A `ReadingWarning` that points at the caller's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "graphiso":
        level, frame = level + 1, frame.f_back
    warnings.warn(message, ReadingWarning, stacklevel=level)


def graph_in(source: Source, name: str | None) -> Graph:
    """The graph that "file#name" means, or the file's only one. It is not finished yet."""
    reader = reader_of(source)
    number = None if name is None else number_in(name)
    if name is None and hasattr(reader, "read_whole"):
        return reader.read_whole(source)
    if name is not None and (number is None or format_of(source) == "xlsx"):
        if not hasattr(reader, "read_named"):
            raise source.error(f'its graphs have no names such as "{name}"; pick one by its number, from 1')
        return reader.read_named(source, name)
    return pick(reader.read(source), number, source, "graph")


class _Opened(NamedTuple):
    graph: Graph
    source: Source | None
    name: str

    def finish(self) -> Graph:
        return self.graph if self.source is None else finished(self.graph, self.source, self.name)


def _open(item: Any, options: ReadOptions | None, monitor: Monitor | None, *, shared: bool) -> _Opened:
    if isinstance(item, Graph):
        return _Opened(item, None, "")
    if not isinstance(options, ReadOptions | None):
        raise InputError(f"the options for reading must be a ReadOptions, not a {type(options).__name__}")
    if is_frame(item):
        from graphiso.formats.tables.frames import read_frame

        source = Source.of_frame("the data frame", options or ReadOptions())
        source.shares_options = shared
        return _Opened(read_frame(item, source), source, source.name)
    if not isinstance(item, str | os.PathLike):
        return _Opened(from_object(item), None, "")
    path, name = split_name(os.fspath(item))
    with closing(Source(path, options or ReadOptions(), monitor)) as source:
        source.shares_options = shared
        source.monitor.begin(f"reading {source.name}")
        refuse_molecules(source, name)
        return _Opened(graph_in(source, name), source, source.name if name is None else f"{source.name}#{name}")
