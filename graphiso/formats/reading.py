"""From a path or an object to a `Graph`."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import Any

from graphiso._base import Monitor, PathLike, counted
from graphiso.errors import InputError
from graphiso.formats.detection import reader_of
from graphiso.formats.direction import with_direction
from graphiso.formats.options import ReadOptions
from graphiso.formats.source import Source
from graphiso.formats.values import with_numbers
from graphiso.graph import Graph, from_object


def as_graph(source: Any) -> Graph:
    """A `Graph` from a path, an adjacency matrix (NumPy, SciPy), or a NetworkX, igraph or rustworkx graph."""
    return source if type(source) is Graph else load(source)


def read(path: PathLike, **options: Any) -> Graph:
    """The graph in a file. "-" is standard input, and "many.g6#3" the third graph of many.g6.

    The options are the fields of `ReadOptions`.
    """
    return load(os.fspath(path), ReadOptions(**options))


def read_all(path: PathLike, **options: Any) -> Iterator[Graph]:
    """Each graph in a file, as it is read."""
    with closing(Source(path, ReadOptions(**options))) as source:
        for number, graph in enumerate(reader_of(source).read(source), 1):
            yield finished(graph, source, f"{source.name}#{number}")


def load(item: Any, options: ReadOptions | None = None, monitor: Monitor | None = None) -> Graph:
    """`as_graph`, with options for files and a monitor that can stop the reading."""
    if isinstance(item, Graph):
        return item
    if not isinstance(item, str | os.PathLike):
        return from_object(item)
    path, number = split_number(os.fspath(item))
    with closing(Source(path, options or ReadOptions(), monitor)) as source:
        source.monitor.begin(f"reading {source.name}")
        reader = reader_of(source)
        if number is None and hasattr(reader, "read_whole"):
            return finished(reader.read_whole(source), source, source.name)
        graph = pick(reader.read(source), number, source, "graph")
        return finished(graph, source, source.name if number is None else f"{source.name}#{number}")


def split_number(path: str) -> tuple[str, int | None]:
    """Part "file#3" into the file and the number, unless a file has that very name."""
    if "\0" in path:
        raise InputError("a file name cannot hold a null character")
    match = re.fullmatch(r"(.+)#(\d{1,18})", path)
    return (match[1], int(match[2])) if match and not os.path.exists(path) else (path, None)


def pick(records: Iterator[Any], number: int | None, source: Source, noun: str) -> Any:
    """Record `number`, counted from 1, or the only one."""
    if number == 0:
        raise source.error(f"{noun}s are numbered from 1")
    count = 0
    for count, record in enumerate(islice(records, number or 1), 1):
        if count == (number or 1):
            if number is None and next(records, None) is not None:
                raise source.error(f"it holds several {noun}s; pick one by its number, as in {source.path}#1")
            return record
    raise source.error(f"it holds only {counted(count, noun)}" if count else f"it holds no {noun}")


def finished(graph: Graph, source: Source, name: str) -> Graph:
    source.limit("nodes", graph.node_count)
    source.limit("edges", graph.edge_count)
    if source.options.parse_numbers:
        graph = graph.replace(node_attrs=with_numbers(graph.node_attrs), edge_attrs=with_numbers(graph.edge_attrs))
    return with_direction(graph, source.options.directed)._described(name, source.notes)
